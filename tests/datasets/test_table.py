from datetime import date
from fractions import Fraction
from unittest import mock

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sapengine.datasets.readers import delimited
from sapengine.datasets.table import Labels
from sapengine.diagnostics import InputError
from tests.datasets.readers.reading import column, listed, refused

JUNE_30 = (date(2014, 6, 30) - date(1970, 1, 1)).days


def test_labels_keep_only_the_distinct_values_in_use():
    labels = Labels.of(np.array([3, 0, 2]), ["b", "unused", "b", "a"])
    assert (labels.values, labels.texts()) == (("a", "b"), ["a", "b", "b"])
    assert labels.among(["b", "c"]).tolist() == [False, True, True]


@pytest.mark.parametrize(
    ("cells", "kind"),
    [
        (["1", "NA", "2.5"], "number"),
        (["1,5", ".A"], "number"),
        (["1", "two"], "text"),
        (["true", "FALSE", "."], "boolean"),
        (["2014-06-30", "NA"], "date"),
        (["", ""], "text"),
        (["NA", ""], "number"),
    ],
)
def test_the_kind_follows_the_values_that_are_not_missing(cells, kind):
    assert column(*cells).kind == kind


def test_missing_codes_are_text_in_a_text_column():
    numbers, regions = column("1", "", ".", "NA", ".A", ".z", "._"), column("EU", "NA", ".", " ")
    assert listed(numbers.numbers()) == [1] + [None] * 6
    assert numbers.missing().tolist() == [False] + [True] * 6
    assert numbers.labels().texts() == ["1"] + [""] * 6
    assert regions.labels().texts() == ["EU", "NA", ".", ""]
    assert regions.missing().tolist() == [False, False, False, True]


@pytest.mark.parametrize(
    ("cells", "options", "expected"),
    [
        (["−1.5", "+2", ".5", "1E3", "5."], {}, [-1.5, 2, 0.5, 1000, 5]),
        (["1,5", "1,234"], {}, [1.5, 1.234]),
        (["0,125"], {}, [0.125]),
        (["1,234.5", "2,000"], {}, [1234.5, 2000]),
        (["1.234,5", "2.000"], {}, [1234.5, 2000]),
        (["1\u202f234,5"], {}, [1234.5]),
        (["1.234"], {}, [1.234]),
        (["1,234"], {"decimal": ","}, [1.234]),
        (["1,234"], {"decimal": "."}, [1234]),
        (["1.234"], {"decimal": ","}, [1234]),
        (["1.234", "0.5"], {"separator": ";"}, [1.234, 0.5]),
    ],
)
def test_spellings_of_numbers(cells, options, expected):
    assert listed(column(*cells, **options).numbers()) == expected


@pytest.mark.parametrize(
    ("cells", "separator"),
    [(["7", "1,234"], ","), (["1.5", "1,234"], ","), (["1.5", "2,5"], ","), (["7", "1.234"], ";")],
)
def test_an_ambiguous_number_names_the_setting(cells, separator):
    fault = refused(column(*cells, separator=separator).numbers)
    assert (fault.code, fault.line) == ("ambiguous-number", 3)
    assert "decimal =" in fault.hint


@pytest.mark.parametrize("text", ["<5", "inf", "nan", "NaN", "1_000", "1e400", "0x1F", "٣", "1-2", "5%", "1,23,4"])
def test_text_among_numbers_is_refused_only_in_the_selected_rows(text):
    values = column("1", text, "3")
    assert values.numbers(np.array([2, 0])).tolist() == [3, 1]
    fault = refused(values.numbers, np.array([2, 1]))
    assert (fault.code, fault.line) == ("not-a-number", 3)
    assert f'"{text}" in column x on line 3 of plan.sap' in fault.message


def test_a_stated_mark_is_not_overruled():
    assert "decimal mark" in refused(column("1.5", decimal=",").numbers).message


@given(st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=1), st.sampled_from(["{}", '"{}"']))
def test_every_double_survives_its_shortest_decimal(values, spelling):
    cells = column(*(spelling.format(value) for value in values))
    assert cells.numbers(np.array([0])).tolist() == values[:1]
    assert cells.numbers().tolist() == values


def test_fractions_are_the_written_decimals():
    values = column("0.0175", "1e-400", "NA", "1e-99999999")
    assert [values.fraction(row) for row in range(3)] == [Fraction(7, 400), Fraction(1, 10**400), None]
    assert refused(values.fraction, 3).code == "not-a-number"
    assert column("0,0175").fraction(0) == Fraction(7, 400)


def test_identifiers_keep_what_tells_them_apart():
    cells = ["007", "7", "1001.0", "1.1", "1.10", "12345678901234567891"]
    assert column(*cells).identifiers().texts() == ["007", "7", "1001", "1.1", "1.10", "12345678901234567891"]
    assert column("1.0", "A").identifiers().texts() == ["1.0", "A"]


def test_categories_unite_spellings_of_one_value():
    assert column("1", "1.0", "0.50", "0.5", "007", "-0.0", "0").categories().values == ("0", "0.5", "007", "1")
    assert column("0,50", "2,0").categories().values == ("0.5", "2")
    assert column("true", "TRUE").categories().values == ("TRUE",)


def test_text_is_trimmed_and_composed():
    assert column("Zu\u0308rich", " Zürich\u00a0").labels().values == ("Zürich",)


@pytest.mark.parametrize(
    "text",
    [
        *["2014-06-30", "2014-06-30T23:59:59.5+02:00", "2014/6/30 08:00", "20140630", "30JUN2014", "30-Jun-2014"],
        *["30JUN2014:13:05:00", "30 June 2014", "June 30, 2014", "30/06/2014", "6/30/2014 1:05 PM", "30.06.2014"],
    ],
)
def test_spellings_of_dates(text):
    assert listed(column(text, "").dates()) == [JUNE_30, None]


def test_only_the_column_can_settle_the_order_of_day_and_month():
    assert column("01/07/2014", "30/06/2014").dates().tolist() == [JUNE_30 + 1, JUNE_30]
    assert column("07/01/2014", "06/30/2014").dates().tolist() == [JUNE_30 + 1, JUNE_30]
    assert refused(column("01/02/2014", "2014-06-30").dates).code == "ambiguous-date"
    assert refused(column("30/06/2014", "06/30/2014").dates).code == "ambiguous-date"


@pytest.mark.parametrize("text", ["2014-06", "2014-02-30", "30JUN14", "41820", "30 Foo 2014"])
def test_incomplete_and_impossible_dates_are_refused(text):
    assert refused(column(text).dates).code == "not-a-date"


def test_truth_values():
    assert listed(column("1", "0.0", "true", "FALSE", "", "NA").truth()) == [1, 0, 1, 0, None, None]
    assert 'x == "Y"' in refused(column("Y").truth).hint
    assert refused(column("1", "2").truth).line == 3


def test_no_rows_give_empty_answers():
    values, none = column("a"), np.array([], np.intp)
    assert [len(read(none)) for read in (values.numbers, values.dates, values.truth, values.missing)] == [0] * 4
    assert values.labels(none).values == ()


@pytest.mark.parametrize("mark", ".,")
@given(cells=st.lists(st.from_regex(r'[+-]?[0-9]{0,9}[.,]?[0-9]{0,9}(e-?[0-9]{1,3})?|NA|"1"', fullmatch=True)))
def test_plain_numerals_read_as_any_other_text_does(mark, cells):
    def readings():
        found = column(*cells, decimal=mark)
        try:
            numbers = listed(found.numbers())
        except InputError as fault:
            numbers = fault.diagnostics
        return found.kind, numbers, found.missing().tolist(), found.categories().texts(), found.identifiers().texts()

    with mock.patch.object(delimited, "are_numerals", return_value=False):
        expected = readings()
    assert readings() == expected


@pytest.mark.parametrize("last", ["0.5", "0.5x"])
def test_numbers_that_never_repeat_are_all_checked_and_read_exactly(last):
    values = np.random.default_rng(1).normal(size=20_000).tolist()
    with mock.patch.object(delimited, "rarely_repeat", return_value=True):
        found = column(*map(repr, values), last)
    assert found.numbers(np.arange(len(values))).tolist() == values
    assert found.kind == ("number" if last == "0.5" else "text")
