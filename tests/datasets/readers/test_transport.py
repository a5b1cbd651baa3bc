"""The files are written by ReadStat, through pyreadstat."""

from fractions import Fraction

import numpy as np
import pandas as pd
import pyreadstat
import pytest

from tests.datasets.readers.reading import listed, read, refused

ONE = bytes.fromhex("4110000000000000")


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a.xpt"


def written(path, columns, version=5, **settings):
    pyreadstat.write_xport(pd.DataFrame(columns), path, file_format_version=version, **settings)
    return path.read_bytes()


@pytest.mark.parametrize("version", [5, 8])
def test_values_survive(path, version):
    x = [0.0, -1.0, 0.0175, None, *np.random.default_rng(1).normal(0, 1, 200) * 10.0 ** np.arange(-50, 50, 0.5)]
    arms = ["Zürich", "NA", "", " B"] * 51
    written(path, {"ID": np.arange(1001.0, 1205), "ARM": arms, "X": x}, version, column_labels=["l" * 60, "a", "x"])
    table = read(path)
    assert (table.source.format, len(table), table.words(6)) == (f"xpt{version}", 204, "row 7")
    assert listed(table["x"].numbers()) == x
    assert table["x"].fraction(2) == Fraction(7, 400)
    assert table["arm"].labels().texts() == [arm.strip() for arm in arms]
    assert table["id"].identifiers().texts()[:2] == ["1001", "1002"]


def test_long_names(path):
    written(path, {"A_RATHER_LONG_NAME": [2.0]}, 8)
    assert read(path, columns=["a_rather_long_name"])["a_rather_long_name"].numbers().tolist() == [2]


@pytest.mark.parametrize("code", [b".", b"A", b"Z", b"_"])
def test_special_missing_values(path, code):
    raw = written(path, {"X": [1.0, 2.0]}).replace(ONE, code + bytes(7))
    assert listed(read(path, raw)["x"].numbers()) == [None, 2]


def test_numbers_stored_in_fewer_than_eight_bytes(path):
    raw = bytearray(written(path, {"X": [1.0]}))
    raw[8 * 80 + 5] = 3
    raw[-80:] = bytes.fromhex("426400 c11800").ljust(80)
    assert read(path, bytes(raw))["x"].numbers().tolist() == [100, -1.5]


def test_formats_mark_dates(path):
    day = 19904.0  # 30 June 2014 counted from 1960; it is day 16251 from 1970
    formats = {"D": "YYMMDD10.", "DT": "DATETIME20.", "T": "TIME8."}
    written(path, {"D": [day, None], "DT": [day * 86400 + 86399, None], "T": [60.0, 0]}, variable_format=formats)
    table = read(path, columns=formats)
    assert listed(table["d"].dates()) == listed(table["dt"].dates()) == [16251, None]
    assert (table["d"].text(0), table["dt"].text(0)) == ("2014-06-30", "2014-06-30T23:59:59")
    assert refused(table["d"].numbers).code == "not-a-number"
    assert refused(table["t"].dates).code == "not-a-date"


def test_legacy_text_and_labels(path):
    raw = written(path, {"ARM": ["Z#rich"]}, column_labels=["caf#"]).replace(b"#", b"\xfc")
    table = read(path, raw)
    assert (table["arm"].text(0), table.source.encoding) == ("Zürich", "windows-1252")
    assert refused(read, path, encoding="utf-8").code == "wrong-encoding"


@pytest.mark.parametrize("rows", [0, 1, 9, 10, 11])
def test_padding_is_not_a_row(path, rows):
    written(path, {"X": np.ones(rows)})
    assert len(read(path)) == rows


@pytest.mark.parametrize("version", [5, 8])
def test_every_cut_is_refused_unless_version_5_ends_on_both_a_record_and_a_row(path, version):
    raw = written(path, {"ID": [f"P{number:04}" for number in range(100)], "X": np.ones(100)}, version)
    start, width = raw.index(b"P0000"), 13
    for size in {*range(80, len(raw), 80), *range(37, len(raw), 37)}:
        if version == 5 and size % 80 == 0 and size >= start and (size - start) % width == 0:
            assert len(read(path, raw[:size])) == (size - start) // width
        else:
            assert refused(read, path, raw[:size]).code == "damaged-file"


def test_one_of_several_members_must_be_chosen(path):
    raw = written(path, {"X": [1.0]}, table_name="ADSL") + written(path, {"X": [2.0, 3.0]}, table_name="ADAE")[240:]
    assert '"ADSL" and "ADAE"' in refused(read, path, raw).message
    assert read(path, sheet="adsl")["x"].numbers().tolist() == [1]
    assert read(path, sheet="adae")["x"].numbers().tolist() == [2, 3]


def test_zeroed_rows_are_refused(path):
    raw = written(path, {"ID": ["P1"] * 100, "X": np.ones(100)})
    assert refused(read, path, raw[:-400] + bytes(400)).code == "damaged-file"
