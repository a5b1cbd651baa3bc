import operator
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.datasets.plans import analyse, codes, data, hypothesis, refused


def subjects(table):
    """The rows as arm A, and a copy as arm B."""
    header, *rows = table.split(" / ")
    lines = [f"{arm}{number:02},{arm},{row}" for arm in "AB" for number, row in enumerate(rows)]
    return data("d", " / ".join([f"id,arm,{header}", *lines]))


def selection(condition, table):
    endpoint = f"population p {{ }}\nendpoint e {{ outcome = any_record({condition}) }}"
    return analyse(subjects(table), endpoint, hypothesis("population = p"))


def selects(condition, table):
    return "".join("FT"[int(value)] for value in selection(condition, table)[0].sample.values_of(0))


def answers(condition, table):
    """T, F or ? for each row."""
    endpoints = (f"endpoint e {{ outcome = binary({condition}); missing = {rule} }}" for rule in ("non_event", "event"))
    low, high = (analyse(subjects(table), endpoint, hypothesis())[0].sample.values_of(0) for endpoint in endpoints)
    return "".join("F?T"[int(total)] for total in low + high)


@pytest.mark.parametrize(
    ("condition", "table", "expected"),
    [
        ("x < 65", "x / 61 / . / 70 / NA / .A", "T?F??"),
        ("not x < 65", "x / 61 / . / 70", "F?T"),
        ("x > 0 and y > 0", "x,y / 1,. / 0,. / 1,1", "?FT"),
        ("x > 0 or y > 0", "x,y / 1,. / 0,. / 0,0", "T?F"),
        ('t != "Y"', "t / Y / N / ", "FT?"),
        ('t not in ["CR", "PR"]', "t / CR / SD / ", "FT?"),
        ('t == "Y" or t is missing', "t / Y / N / ", "TFT"),
        ("x in [1, 0.1, 1e400]", "x / 1.0 / 0.10 / 2 / .", "TTF?"),
        ("x == 1/3", "x / 0.3333333333333333", "F"),
        ("x < 1/3", "x / 0.3333333333333333 / 0.33333333333333337", "TF"),
        ("x - y >= 0.2", "x,y / 0.3,0.1 / 0.3,0.1000001", "TF"),
        ("(x - y) / y <= -30%", "x,y / 0.7,1 / 2.1,3 / 7.7,11 / 0.71,1", "TTTF"),
        ("x < 1e400 and x > -1e400", "x / 1e308 / -1e308", "TT"),
        ("x * x > x * 1e300", "x / 1e301 / 1e299", "TF"),
        ("x > 1e-400", "x / 0 / 1e-300", "FT"),
        ("x == 9007199254740993", "x / 9007199254740993 / 9007199254740992", "TF"),
        ("1 / (x - y - 0.2) > 0", "x,y / 0.3,0.1 / 1,0", "?T"),
        ("x / y is missing", "x,y / 1,0 / 1,. / 0,1", "TTF"),
        ("3 < x", "x / 2 / 4", "FT"),
        ('x == "007"', "x / 007 / 7 / .", "TF?"),
        ("x == 7", "x / 007 / 7 / 8", "TTF"),
        ('x == "701"', "x / 701 / 701.0 / 702", "TTF"),
        ('x > "9"', "x / 10 / 8", "TF"),
        ('t < "M"', "t / Alpha / Zulu / ", "TF?"),
        ("t == u", "t,u / a,a / a,A / ,a", "TF?"),
        ("f", "f / 1 / 0 / .", "TF?"),
        ("f == 1 and f == true", "f / TRUE / false / NA", "TF?"),
        ("(x > 0) != (y > 0)", "x,y / 1,0 / 1,1 / .,1", "TF?"),
        ('d <= date("2014-06-30")', "d / 2014-06-30T23:00 / 2014-07-01 / ", "TF?"),
        ('d <= "2014-06-30"', "d / 30JUN2014 / 01JUL2014", "TF"),
        ('d in [date("2014-06-30")]', "d / 2014-06-30 / 2014-07-01", "TF"),
        ("d - s + 1 > 30", "d,s / 2016-03-01,2016-01-31 / 2015-03-01,2015-01-31", "TF"),
        ("d <= s + 7", "d,s / 2014-01-08,2014-01-01 / 2014-01-09,2014-01-01", "TF"),
        ("d - s > 30", "d,s / 2014-01-08,", "?"),
        ('p == "X" and x > 3', "p,x / X,4 / X,2 / Y,mild", "TFF"),
        ('x > 3 and p == "X"', "p,x / X,4 / X,2 / Y,mild", "TFF"),
        ('(x > 3 or x < 0) and (p == "X" or p == "Z" or p == "W")', "p,x / X,4 / Y,mild", "TF"),
        ('x > y and p == "X"', "p,x,y / X,10,9 / Y,mild,severe", "TF"),
    ],
)
def test_answers(condition, table, expected):
    assert answers(condition, table) == expected


@pytest.mark.parametrize(
    ("condition", "table", "expected"),
    [
        ('t != "Y"', "t / Y / N / ", "FTT"),
        ('t == ""', "t / Y / ", "FT"),
        ('d == ""', "d / 2014-06-30 / ", "FT"),
        ("t == u", "t,u / a,a / , / ,a", "TTF"),
        ("x != 1", "x / 1 / 2 / .", "FTF"),
    ],
)
def test_blank_text_compares_as_empty_when_selecting(condition, table, expected):
    assert selects(condition, table) == expected


@pytest.mark.parametrize(
    ("condition", "table", "code"),
    [
        ('p == "X" and x > 3', "p,x / X,<5 / Y,2", "not-a-number"),
        ("x > y", "x,y / 10,9 / mild,severe", "not-a-number"),
        ("d > 3", "d / 2014-06-30", "not-a-number"),
        ('x > date("2014-06-30")', "x / 19904", "not-a-date"),
        ('d > date("2014-06-30")', "d / 2014-07-01 / 2014-06", "not-a-date"),
        ("d + d > 3", "d / 2014-06-30", "wrong-kind"),
        ("d + 1 > 3", "d / 2014-06-30", "wrong-kind"),
        ('x > "old"', "x / 3", "wrong-kind"),
        ("t", "t / Y", "not-a-condition"),
    ],
)
def test_refusals(condition, table, code):
    assert codes(refused(answers, condition, table)) == [code]


def test_a_value_that_never_occurs_is_warned_of_even_if_no_row_is_left():
    _, (found,) = selection('x > 5 and t == "Yes"', "x,t / 1,Y / 2,N")
    assert found.code == "value-never-occurs"
    assert '"N" and "Y"' in found.hint


@pytest.mark.parametrize("slip", ["cr", "CR.", "C R", "ＣＲ"])
def test_a_value_that_nearly_matches_is_warned_of_unless_it_is_named(slip):
    table = f"t / CR / {slip} / PD"
    assert selects('t == "CR"', table) == "TFF"
    _, (found,) = selection('t == "CR"', table)
    assert (found.code, found.message.partition(":")[0]) == ("similar-value", f'"{slip}" in column t is not "CR"')
    assert not selection(f't in ["CR", "{slip}"]', table)[1]


def test_unknown_rows_are_counted():
    _, (found,) = selection("x > 5", "x / 1 / . / NA")
    assert "unknown in 4 rows" in found.message


@pytest.mark.parametrize(("condition", "expected"), [('t == "Y"', [1, 0]), ("t is missing", [0, 0])])
def test_na_among_text_is_text_with_a_warning(condition, expected):
    found, warnings = analyse(subjects("t / Y / NA"), f"endpoint e {{ outcome = binary({condition}) }}", hypothesis())
    assert (found.sample.values_of(0).tolist(), codes(warnings)) == (expected, ["text-looks-missing"])


def test_brackets_at_their_limit():
    condition = "x > 0"
    for _ in range(98):
        condition = f"x > 9 or x < 5 and not ({condition})"
    assert selects(condition, "x / 1 / 0 / 7 / 10 / .") == "TFFTF"


# Each strategy gives a spelling and its meaning for one row, by the definitions and in fractions. None is unknown.
NUMERALS = ["0", "0.1", "0.2", "0.3", "-0.1", "1", "3", "0.30000000000000004", "1e300", "1e-300"]
SIGNS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": lambda a, b: a / b if b else None}
ORDERS = {"==": operator.eq, "!=": operator.ne, "<": operator.lt, "<=": operator.le, ">": operator.gt}


def applied(operations):
    def build(left, sign, right):
        def meaning(row):
            a, b = left[1](row), right[1](row)
            return None if a is None or b is None else operations[sign](a, b)

        return f"({left[0]} {sign} {right[0]})", meaning

    return build


def joined(left, word, right):
    def meaning(row):
        both, deciding = (left[1](row), right[1](row)), word == "or"
        return deciding if deciding in both else None if None in both else not deciding

    return f"({left[0]} {word} {right[0]})", meaning


def negated(operand):
    return f"(not {operand[0]})", lambda row: {True: False, False: True, None: None}[operand[1](row)]


CONSTANTS = st.sampled_from([*NUMERALS[1:], "1e400"]).map(lambda text: (text, lambda _: Fraction(text)))
TEXTS = st.sampled_from("ab").map(lambda text: (f'"{text}"', lambda _: text))
TEXT_COLUMN = st.just(("t", lambda row: row["t"]))
QUANTITIES = st.recursive(
    st.sampled_from("xy").map(lambda name: (name, lambda row: row[name])),
    lambda inner: st.builds(applied(SIGNS), inner, st.sampled_from(list(SIGNS)), inner | CONSTANTS),
    max_leaves=3,
)
CONDITIONS = st.recursive(
    st.builds(applied(ORDERS), QUANTITIES, st.sampled_from(list(ORDERS)), QUANTITIES | CONSTANTS)
    | st.builds(applied(ORDERS), TEXT_COLUMN, st.sampled_from(list(ORDERS)), TEXTS)
    | QUANTITIES.map(lambda value: (f"({value[0]} is missing)", lambda row: value[1](row) is None)),
    lambda inner: st.builds(joined, inner, st.sampled_from(["and", "or"]), inner) | inner.map(negated),
    max_leaves=4,
)
CELLS = st.sampled_from([*NUMERALS, "", "."])


@settings(max_examples=150)
@given(CONDITIONS, st.lists(st.tuples(CELLS, CELLS, st.sampled_from(["a", "b", ""])), min_size=4, max_size=12))
def test_agrees_with_row_by_row_evaluation(condition, rows):
    spelling, meaning = condition
    table = " / ".join(["x,y,t", *map(",".join, rows)])

    def slowly(blank):
        numbers = {text: Fraction(text) for text in NUMERALS}
        return [meaning({"x": numbers.get(x), "y": numbers.get(y), "t": t or blank}) for x, y, t in rows]

    assert answers(spelling, table) == "".join({True: "T", False: "F", None: "?"}[found] for found in slowly(None))
    assert selects(spelling, table) == "".join("T" if found else "F" for found in slowly(""))
