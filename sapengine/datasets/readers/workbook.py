"""Excel workbooks, through calamine."""

import io
import posixpath
import re
import zipfile
from collections.abc import Sequence
from functools import cache
from xml.etree import ElementTree

import numpy as np
from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from sapengine.datasets.readers.cells import cell_column, cell_text
from sapengine.datasets.readers.layout import SAMPLE_ROWS, header_row
from sapengine.datasets.readers.request import LARGEST_FILE, Request
from sapengine.datasets.table import Origin, Table, clean
from sapengine.diagnostics import InputError, refusal

_MOST_CELLS = 100_000_000
_VALUE = re.compile(rb"[<:](?:v|is)>")
_FILLED_CELL = re.compile(rb' r="([A-Z]{1,3})([0-9]+)"[^>/]*+>')


def read_workbook(raw: bytes, request: Request) -> Table:
    if not raw.startswith(b"PK"):
        hint = "save it as an Excel workbook (.xlsx) without a password, or give it the extension of its real format"
        raise refusal("wrong-format", f"{request.file} is not an .xlsx workbook", request.place, hint)
    try:
        sheet, grid = _sheet(raw, request)
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException as fault:  # calamine's panics are not an Exception
        raise request.damaged("its sheets cannot be read") from fault

    filled = [number for number, row in enumerate(grid) if any(not isinstance(c, str) or c.strip() for c in row)]
    decimals = request.decimals()
    sample = [[clean(cell_text(cell, decimals)) for cell in grid[number]] for number in filled[:SAMPLE_ROWS]]
    if not any(map(any, sample)):
        raise refusal("empty-file", f'sheet "{sheet}" of {request.file} is empty', request.place)
    header = header_row(sample, request.wanted)
    rows = filled[header + 1 :]
    origin = Origin(request.file, "row", np.array(rows, np.intp) + 1)
    columns = [
        cell_column(name, origin, [grid[row][position] for row in rows], decimals)
        for position, name in request.positions(sample[header]).items()
    ]
    empty = len(grid) - filled[header] - 1 - len(rows)
    how = {"format": "xlsx", "rows": len(rows), "sheet": sheet, "header_line": filled[header] + 1, "empty_rows": empty}
    return request.table(origin, sample[header], columns, how)


def _sheet(raw: bytes, request: Request) -> tuple[str, Sequence[Sequence[object]]]:
    """The chosen sheet's name, and its cells from A1 on."""
    stored = _stored_sheets(raw, request)
    book = CalamineWorkbook.from_filelike(io.BytesIO(raw))
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    names = [sheet.name for sheet in sheets]
    usable = [s.name for s in sheets if s.visible == SheetVisibleEnum.Visible and _VALUE.search(stored[s.name])]
    name = names[request.choose(names, usable, "sheet")]
    xml = stored[name]
    if _area(xml) > _MOST_CELLS:
        message = f'sheet "{name}" of {request.file} spans more than the limit of {_MOST_CELLS:,} cells'
        raise refusal(
            "file-too-large", message, request.place, "clear any stray cell far from the data, or save as CSV"
        )
    grid: list[list[object]] = list(map(list, book.get_sheet_by_name(name).to_python(skip_empty_area=False)))
    if spoilt := _spoilt_cells(xml):
        grid += [[] for _ in range(len(grid), max(row for row, _ in spoilt) + 1)]
        width = max(len(grid[0]), *(column + 1 for _, column in spoilt))
        grid = [row + [""] * (width - len(row)) for row in grid]
        for (row, column), text in spoilt.items():
            grid[row][column] = text
    return name, grid


def _stored_sheets(raw: bytes, request: Request) -> dict[str, bytes]:
    """The XML of each sheet, once the archive has been checked."""
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        if sum(part.file_size for part in archive.infolist()) > LARGEST_FILE:
            message = f"{request.file} unpacks to more than the limit of 2 GB for a data file"
            raise refusal("file-too-large", message, request.place, "save the sheet as CSV")
        if archive.testzip():
            raise request.damaged("its contents do not match their checksums")
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        parts = {link.get("Id"): posixpath.normpath(posixpath.join("/xl", link.attrib["Target"])) for link in links}
        return {
            sheet.attrib["name"]: archive.read(parts[link].lstrip("/"))
            for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind("{*}sheets/{*}sheet")
            for key, link in sheet.items()
            if key.endswith("}id") and link
        }


def _area(xml: bytes) -> int:
    """How many cells lie between A1 and the furthest value. Calamine would make room for every one of them."""
    rows = columns = 0
    for found in _FILLED_CELL.finditer(xml):
        rows, columns = max(rows, int(found[2])), max(columns, _column_number(found[1].decode()))
    return rows * columns


def _spoilt_cells(xml: bytes) -> dict[tuple[int, int], str]:
    """Errors such as #DIV/0!, and formulas never calculated. Calamine gives them as blanks, which would be missing."""
    if not re.search(rb"""t=["']e["']|[<:]f[ >/]""", xml):
        return {}
    spoilt = {}
    for _, cell in ElementTree.iterparse(io.BytesIO(xml)):
        if cell.tag.endswith("}c"):
            value, formula = cell.findtext("{*}v"), cell.findtext("{*}f")
            if cell.get("t") == "e":
                spoilt[_position(cell.attrib["r"])] = value or "#ERROR"
            elif formula is not None and not value and cell.get("t") not in ("str", "inlineStr"):
                spoilt[_position(cell.attrib["r"])] = f"={formula}"
        elif cell.tag.endswith("}row"):
            cell.clear()
    return spoilt


def _position(reference: str) -> tuple[int, int]:
    letters = reference.rstrip("0123456789")
    return int(reference[len(letters) :]) - 1, _column_number(letters.upper()) - 1


@cache
def _column_number(letters: str) -> int:
    return 26 * _column_number(letters[:-1]) + ord(letters[-1]) - ord("A") + 1 if letters else 0
