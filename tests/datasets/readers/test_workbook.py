from datetime import date, datetime

import numpy as np
import openpyxl
import pytest

from tests.datasets.readers.reading import listed, read, refused


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a.xlsx"


def written(path, **sheets):
    book = openpyxl.Workbook()  # its first sheet stays empty
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path.read_bytes()


def test_a_sheet_as_people_keep_it(path):
    header = [None, " ID", "X", "Seen", "OK"]
    rows = [[None, 1001, 1.234, date(2014, 6, 30), True], [], [None, "007", "NA", datetime(2014, 7, 1, 9), False]]
    written(path, Data=[["Trial 1"], [], header, *rows])
    table = read(path, columns=["id", "x", "seen", "ok"])
    assert (table.source.sheet, table.source.header_line, table.source.empty_rows) == ("Data", 3, 1)
    assert (table["id"].identifiers().texts(), table.words(1)) == (["1001", "007"], "row 6")
    assert listed(table["x"].numbers()) == [1.234, None]
    assert table["seen"].dates().tolist() == [16251, 16252]
    assert table["ok"].truth().tolist() == [1, 0]


def test_stored_numbers_do_not_depend_on_the_decimal_mark_of_text(path):
    written(path, Data=[["x"], [1.234], ["2,5"], ["1.234,5"]])
    assert read(path, decimal=",")["x"].numbers().tolist() == [1.234, 2.5, 1234.5]
    assert refused(read(path)["x"].numbers).code == "ambiguous-number"


@pytest.mark.parametrize("cell", ["#DIV/0!", "=1+1"])
def test_errors_and_uncalculated_formulas_are_not_missing_values(path, cell):
    written(path, Data=[["id", "x"], [1, 5], [None, cell]])
    values = read(path)["x"]
    assert values.numbers(np.array([0])).tolist() == [5]
    assert f'"{cell}" in column x in row 3' in refused(values.numbers).message


def test_one_of_several_sheets_must_be_chosen(path):
    written(path, First=[["x"], [1]], Second=[["x"], [2]])
    assert '"First" and "Second"' in refused(read, path).message
    assert read(path, sheet="second")["x"].text(0) == read(path, sheet=3)["x"].text(0) == "2"
    assert refused(read, path, sheet="Secnd").hint == 'did you mean "Second"?'
    assert refused(read, path, sheet="Sheet").code == "empty-file"


def test_a_stray_cell_cannot_exhaust_memory(path):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1000000"] = "x"
    book.save(path)
    assert refused(read, path).code == "file-too-large"


def test_damage_is_refused(path):
    raw = written(path, Data=[["x"], *([row] for row in range(200))])
    at = raw.index(b"xl/worksheets/sheet2.xml") + 500
    for damaged in (raw[: len(raw) // 2], raw[:at] + b"??" + raw[at + 2 :]):
        assert refused(read, path, damaged).code == "damaged-file"
