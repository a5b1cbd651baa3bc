"""Where the header of a text file or sheet is, and which separator and decimal mark a text file uses."""

import csv
import io
import re
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from sapengine.datasets.readers.numerals import MISSING, is_numeral, proven_mark
from sapengine.datasets.readers.request import Request
from sapengine.datasets.table import clean, column_key
from sapengine.diagnostics import refusal

SAMPLE_ROWS = 100

_SEPARATORS = ",;\t|"
_NAMED = {"tab": "\t", "\\t": "\t", "comma": ",", "semicolon": ";", "space": " "}
_DECLARATION = re.compile(r'\s*"?sep=(.)"?[,;\t ]*\n', re.IGNORECASE)


class Layout(NamedTuple):
    """`line` is where the header starts, and `sample` the first rows below it."""

    separator: str
    line: int
    headers: list[str]
    sample: list[list[str]]


def header_row(rows: Sequence[Sequence[str]], wanted: frozenset[str]) -> int:
    """The first row that names the most wanted columns; where none names any, the first that is not a title."""
    filled = [sum(map(bool, row)) for row in rows]
    named = [_named(row, wanted) for row in rows]
    if max(named):
        # A title may be a column's name and nothing else.
        return max(range(len(rows)), key=lambda row: (named[row], filled[row] > 1))
    return next(row for row, count in enumerate(filled) if 2 * count > max(filled))


def find_layout(start: str, request: Request) -> Layout | None:
    """The layout that fits the `start` of a file best, or None if it holds nothing."""
    declaration = _DECLARATION.match(start)
    stated = request.options.separator
    if stated is None and declaration:
        stated = declaration[1]
    separators = _SEPARATORS if stated is None else _separator(stated, request)
    if declaration:
        start = "\n" * declaration[0].count("\n") + start[declaration.end() :]
    layouts = [_layout(start, separator, request.wanted) for separator in separators]
    if layouts[0] is None or (None in layouts and not start.strip(_SEPARATORS + ' "\n')):
        return None
    return max(filter(None, layouts), key=lambda layout: _fit(layout, request.wanted))


def likely_mark(layout: Layout) -> str | None:
    """The decimal mark of the first rows' numeric columns, to read a column that does not show its own."""
    if layout.separator == ",":
        return "."
    proven = set()
    for column in zip(*(row for row in layout.sample if len(row) >= len(layout.headers)), strict=False):
        if all(text in MISSING or is_numeral(text) for text in column):
            proven |= set(map(proven_mark, column)) - {None}
    if len(proven) == 1:
        return proven.pop()
    # Semicolons usually come with decimal commas, so 1.234 may well be over a thousand.
    return None if layout.separator == ";" else "."


def _separator(stated: str, request: Request) -> str:
    separator = _NAMED.get(stated.lower(), stated)
    if len(separator) != 1 or not (" " <= separator <= "~" or separator == "\t") or separator == '"':
        hint = 'use one plain character, such as "," or ";", or the word "tab"'
        raise refusal("invalid-setting", f'"{stated}" cannot separate the values of a row', request.place, hint)
    return separator


def _layout(start: str, separator: str, wanted: frozenset[str]) -> Layout | None:
    reader = csv.reader(io.StringIO(start), delimiter=separator, skipinitialspace=separator != " ")
    rows, lines, previous = [], [], 0
    # A fault in the sample only shortens it; it is reported when the rows are read.
    with suppress(csv.Error):
        for row in reader:
            if any(cells := [clean(cell) for cell in row]):
                rows.append(cells)
                lines.append(previous + 1)
            previous = reader.line_num
            if len(rows) == SAMPLE_ROWS:
                break
    if not rows:
        return None
    header = header_row(rows, wanted)
    return Layout(separator, lines[header], rows[header], rows[header + 1 :])


def _named(row: Sequence[str], wanted: frozenset[str]) -> int:
    return len(wanted.intersection(map(column_key, row)))


def _fit(layout: Layout, wanted: frozenset[str]) -> tuple[int, bool, int, int]:
    width = len(layout.headers)
    regular = sum(len(row) == width for row in layout.sample)
    return _named(layout.headers, wanted), width > 1, regular, width
