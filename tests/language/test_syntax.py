from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sapengine.language.spelling import spell_number
from tests.plan.plans import DATA, SMALL, STUDY, condition, errors, meaning, read, reported


def margin(text):
    return read(STUDY + DATA + reported(more=f"margin = {text}")).hypotheses["H"].margin


@pytest.mark.parametrize(
    "text",
    ["0.025", ".025", "2.5%", "2.5 %", "1/40", "2.5e-2", "25.E-3", "250e-2%", "(1 - 0.95) / 2", "0--1/40", "−−.025"],
)
def test_spellings_of_one_number(text):
    assert margin(text) == Fraction(1, 40)


@pytest.mark.parametrize(("text", "value"), [("1 + 2 * 3", 7), ("8 / 4 / 2", 1), ("1 - 2 - 3", -4), ("-2 * -3", 6)])
def test_arithmetic(text, value):
    assert margin(text) == value


@given(st.integers(0, 10**20), st.integers(1, 25))
def test_decimal_per_cent_ratio_and_exponent_agree(digits, places):
    padded = str(digits).zfill(places + 1)
    spellings = [f"{padded[:-places]}.{padded[-places:]}", f"{digits}e-{places}", f"{digits}/1{'0' * places}"]
    assert {margin(text) for text in [*spellings, f"{digits}E{2 - places:+}%"]} == {Fraction(digits, 10**places)}


@given(st.fractions(-(10**30), 10**30, max_denominator=10**30))
def test_a_number_is_spelt_so_that_it_reads_back(value):
    assert margin(spell_number(value)) == value


@pytest.mark.parametrize(
    ("text", "bracketed"),
    [
        ("a or b and not c == 1", "a or (b and (not (c == 1)))"),
        ("a + b * -c > 0", "(a + (b * (-c))) > 0"),
        ("x<-1", "x < (-1)"),
        ("a--1>1.e3", "(a - (-1)) > 1000"),
        ("not a in [1, 2,]", "not (a in [1, 2])"),
        ("a ^= 1 AND b IS NOT MISSING", "(a != 1) and (b is not missing)"),
        ("a and  # why\n\n b or\n c", "(a and b) or c"),
        ("(a\n and b)", "a and b"),
        ("`in` == ' Y '", '`in` == "Y"'),
        ("android or notes or missing or date", "`android` or `notes` or `missing` or `date`"),
    ],
)
def test_precedence_and_line_ends(text, bracketed):
    assert condition(text) == condition(bracketed)


def test_brackets_matter():
    assert condition("a or b and c") != condition("(a or b) and c")


COLUMNS = st.sampled_from(["AGE", "`a b`", "`not`", "größe"])
QUANTITIES = st.recursive(
    COLUMNS | st.sampled_from(["2", "1/3", "0.5", "-7", "1e-30"]),
    lambda inner: (
        st.builds("({} {} {})".format, inner, st.sampled_from("+-*"), inner)
        | st.builds("({} / {})".format, inner, COLUMNS)
        | st.builds("(-{})".format, inner)
    ),
    max_leaves=5,
)
CONDITIONS = st.recursive(
    st.builds("{} {} {}".format, QUANTITIES, st.sampled_from(["==", "^=", "<", ">="]), QUANTITIES)
    | st.builds("{} {}".format, QUANTITIES, st.sampled_from(["is missing", "is not missing", "not in [1/3, -2]"]))
    | st.builds("{} == {}".format, COLUMNS, st.sampled_from(["'\"'", "“'\"”", '""', "true", 'date("2014-06-30")']))
    | COLUMNS,
    lambda inner: (
        st.builds("({}) {} ({})".format, inner, st.sampled_from(["and", "or", "=="]), inner)
        | st.builds("not ({})".format, inner)
    ),
    max_leaves=6,
)


@given(CONDITIONS)
def test_a_condition_is_spelt_so_that_it_reads_back(text):
    assert condition(str(condition(text))) == condition(text)


@pytest.mark.parametrize(
    ("written", "title"),
    [
        ('"C:\\new\\"', "C:\\new\\"),
        ("'say \"no\"'", 'say "no"'),
        ('“it\'s "so"”', 'it\'s "so"'),
        ('"# /* ; } //"', "# /* ; } //"),
        ('""""quoted""""', '"quoted"'),
        ('""""""', ""),
        ('"""\n    one\n      two\n  """', "one\n  two"),
    ],
)
def test_text(written, title):
    assert read(SMALL.replace("alpha", f"title = {written}; alpha")).study.title == title


PROSE = SMALL.replace("alpha", "title = “Größe – 5 µg”\n  alpha").replace("0.025", "2.5 %")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "windows-1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("space", [" ", "\xa0"])
def test_however_it_was_saved(encoding, line_end, space):
    assert meaning(PROSE.replace("\n", line_end).replace(" ", space).encode(encoding)) == meaning(PROSE)


@pytest.mark.parametrize(
    "text",
    [
        SMALL.replace(" ", "\t"),
        SMALL.replace("\n", " "),
        SMALL.replace("\n", ";;"),
        SMALL.replace(" {", "  # why\n\n{"),
        SMALL.replace(" ", " /* a\nb */ "),
        SMALL.replace("; ", ";\n").rstrip(),
        "sap 1\n" + reported() + DATA + STUDY.removeprefix("sap 1"),
    ],
)
def test_layout_means_nothing(text):
    assert meaning(text) == meaning(SMALL)


def test_places_count_characters_and_any_line_end():
    [found] = errors(SMALL.replace("alpha = 0.025", "title = 'é'\n\talpha = 5").replace("\n", "\r\n").encode("utf-16"))
    assert (found.file, found.line, found.column) == ("plan.sap", 3, 10)
