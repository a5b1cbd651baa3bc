from datetime import date
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

from sapengine.datasets.readers import read_frame
from tests.datasets.readers.reading import listed, refused


def table(values, dtype=None):
    return read_frame(pd.DataFrame({"X": pd.Series(values, dtype=dtype)}), ["x"], "adsl")


@pytest.mark.parametrize("dtype", ["float64", "float32", "Float32", "Int64", "category", "object"])
def test_numbers(dtype):
    values = table([7, None, 1001], dtype)["x"]
    assert (values.kind, listed(values.numbers())) == ("number", [7, None, 1001])
    assert values.identifiers().texts() == ["7", "", "1001"]


@pytest.mark.parametrize("dtype", ["object", "string", "category"])
def test_text(dtype):
    assert table([" A", None, "NA"], dtype)["x"].labels().texts() == ["A", "", "NA"]


@pytest.mark.parametrize("dtype", ["boolean", "object", "category"])
def test_truth(dtype):
    values = table([True, None, False], dtype)["x"]
    assert (values.kind, listed(values.truth())) == ("boolean", [1, None, 0])


@pytest.mark.parametrize(
    ("first", "dtype"),
    [
        (date(2014, 6, 30), "object"),
        (pd.Timestamp("2014-06-30 23:30"), "datetime64[s]"),
        (pd.Timestamp("2014-06-30 23:30-05:00"), None),
        (pd.Timestamp("2014-06-30"), "category"),
    ],
)
def test_dates_follow_the_local_clock(first, dtype):
    values = table([first, None], dtype)["x"]
    assert (values.kind, listed(values.dates())) == ("date", [16251, None])


def test_no_digit_is_lost_or_invented():
    assert table([2**53, 2**53 + 1])["x"].identifiers().texts() == ["9007199254740992", "9007199254740993"]
    assert table([0.0175], "float32")["x"].fraction(0) == Fraction(7, 400)
    assert table([Decimal("1e-400")])["x"].fraction(0) == Fraction(1, 10**400)


def test_typed_text_cannot_change_a_stored_number():
    values = table([1.234, "2,5"])["x"]
    assert values.numbers(np.array([0])).tolist() == [1.234]
    assert refused(values.numbers).code == "ambiguous-number"


def test_infinity_is_refused():
    assert "row 2 of adsl" in refused(table([1, np.inf])["x"].numbers).message


def test_a_named_index_is_a_column():
    frame = pd.DataFrame({"id": ["a", "b"], "x": [1, 2]}).set_index("id")
    assert read_frame(frame, ["id"], "adsl")["id"].labels().texts() == ["a", "b"]


def test_the_hash_follows_the_values():
    same = [table([1, 2]), table([1.0, 2.0]), table([1, 2], "Int8")]
    others = [table([2, 1]), table([1, 2, None]), table(["a", "b"]), table(["b", "a"]), table(["ab", ""])]
    assert len({found.source.sha256 for found in same}) == 1
    assert len({found.source.sha256 for found in same + others}) == 6


def test_other_objects_and_repeated_names_are_refused():
    assert refused(read_frame, {"x": [1]}, ["x"], "adsl").code == "wrong-format"
    assert refused(read_frame, pd.DataFrame([[1, 2]], columns=["x", "X"]), ["x"], "adsl").code == "duplicate-column"


def test_the_hash_tells_a_stored_number_from_text_that_reads_differently():
    stored, typed = table([1.234, "2,5"], object), table(["1.234", "2,5"], object)
    assert stored["x"].numbers(np.array([0])).tolist() == [1.234]
    assert refused(typed["x"].numbers).code == "ambiguous-number"
    assert stored.source.sha256 != typed.source.sha256
