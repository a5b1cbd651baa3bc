"""Column widths for the paged formats, so that every table fits between the margins.

Headings and prose wrap first, then hashes; then the type shrinks. A table that is still too wide is printed in
panels, each of which repeats its first column. Widths are estimated, in ems, on the generous side of a book face.
"""

import math
import unicodedata
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from sapengine.reports.document import TEXT_WIDTH
from sapengine.reports.formats.outline import LONG_WORD, Node, Runs, blocks_of

_WIDTH = 72 * TEXT_WIDTH  # points
_PADDING = 9.0  # points, both sides of a cell together
_AIR = 40.0  # points; more than this beside a column's text is a gap
_SHORT_CELL = 12.0  # ems; up to here a cell is likely to be a number and its interval
_SHORT_TABLE = 18  # lines; up to here a table, or a row of a longer one, stays on one page
_FACT_LABEL = 0.34 * _WIDTH
# By how many points the type shrinks, and what then stays on one line.
_ATTEMPTS = ((0, "long_words"), (1, "long_words"), (0, "short_cells"), (1, "short_cells"), (1, "words"), (1.5, "words"))


class _Need(NamedTuple):
    """The widths that a cell or a column could do with, from the least to the most."""

    words: float
    short_cells: float
    long_words: float
    everything: float


def fit_tables(page: Node, text_size: float) -> None:
    """Give each table its `panels`, and each list of facts its `widths`, in points."""
    for table in blocks_of(page, "table"):
        table["panels"] = panels(table, text_size)
    for facts in blocks_of(page, "facts"):
        widest = max(_need(row["cells"][0], bold=False).everything for row in facts["rows"])
        beside_hash = _WIDTH - text_size * max(_need(row["cells"][1], bold=False).long_words for row in facts["rows"])
        label = max(0.6 * _FACT_LABEL, min(_FACT_LABEL, widest * text_size + 2 * _PADDING, beside_hash))
        facts["widths"] = [label, _WIDTH - label]
        for row in facts["rows"]:
            row["tall"] = _height(row["cells"], facts["widths"], text_size) > _SHORT_TABLE


def panels(table: Node, text_size: float) -> list[Node]:
    """The table in as many parts as its width needs: nearly always one."""
    size = text_size - 1
    needs = [_column(table, index) for index in range(len(table["header"]))]
    everything = range(len(needs))
    for smaller, kept in _ATTEMPTS:
        least = [getattr(need, kept) * (size - smaller) + _PADDING for need in needs]
        if sum(least) <= _WIDTH:
            return [_panel(table, everything, least, needs, size - smaller)]
    least = [min(need.short_cells * (size - 1) + _PADDING, _WIDTH / 2) for need in needs]
    groups = [[0]]
    for index in everything[1:]:
        if sum(least[column] for column in groups[-1]) + least[index] > _WIDTH:
            groups.append([0])
        groups[-1].append(index)
    return [_panel(table, group, least, needs, size - 1) for group in groups]


def _panel(table: Node, columns: Sequence[int], least: list[float], needs: list[_Need], size: float) -> Node:
    most = [needs[index].everything * size + _PADDING for index in columns]
    widths = _widened([least[index] for index in columns], most)
    rows = [row if row["group"] else row | {"cells": [row["cells"][i] for i in columns]} for row in table["rows"]]
    heights = [_height(row["cells"], [_WIDTH] if row["group"] else widths, size) for row in rows]
    return {
        "size": size,
        "widths": widths,
        "align": [table["align"][index] for index in columns],
        "indented": [_indented(table["align"], index) for index in columns],
        "header": [table["header"][index] for index in columns],
        "rows": [row | {"tall": height > _SHORT_TABLE} for row, height in zip(rows, heights, strict=True)],
        "short": sum(heights) <= _SHORT_TABLE,
    }


def _widened(least: list[float], most: list[float]) -> list[float]:
    """Share the spare width: by need while any column wraps, and then equally."""
    wanted = [high - low for low, high in zip(least, most, strict=True)]
    spare = _WIDTH - sum(least)
    if sum(wanted) <= spare:
        # The eye loses its row across a few columns that are spread over the whole page.
        total = min(_WIDTH, max(sum(most) + _AIR * len(most), _WIDTH / 4 * len(most)))
        return [high + (total - sum(most)) / len(most) for high in most]
    return [low + spare * want / sum(wanted) for low, want in zip(least, wanted, strict=True)]


def _height(cells: list[Runs], widths: list[float], size: float) -> int:
    return max(
        math.ceil(_need(cell, bold=False).everything * size / width) + sum(run["text"] == "\n" for run in cell) or 1
        for cell, width in zip(cells, widths, strict=True)
    )


def _column(table: Node, index: int) -> _Need:
    heading = _need(table["header"][index], bold=True)
    cells = [_need(row["cells"][index], bold=row["emphasised"]) for row in table["rows"] if not row["group"]]
    wrapped = _Need(heading.words, heading.words, heading.words, heading.everything)
    indent = 1.0 if _indented(table["align"], index) else 0.0
    return _Need(*(max(widths) + indent for widths in zip(wrapped, *cells, strict=True)))


def _indented(align: list[str], index: int) -> bool:
    """Whether a column of words follows one of figures, and needs an em to keep the two apart."""
    return index > 0 and align[index - 1 : index + 1] == ["right", "left"]


def _need(cell: Runs, *, bold: bool) -> _Need:
    line = word = longest_line = longest_word = 0.0
    letters, longest_short_word = 0, 1.0
    for run in cell:
        weight = 1.1 if bold or "strong" in run["styles"] else 1.0
        for character in run["text"]:
            width = 0.505 if "code" in run["styles"] else weight * _width(character)
            line = 0 if character == "\n" else line + width
            word, letters = (0, 0) if character in " \n" else (word + width, letters + 1)
            longest_line, longest_word = max(longest_line, line), max(longest_word, word)
            if letters < LONG_WORD:
                longest_short_word = max(longest_short_word, word)
    short_cell = max(longest_short_word, min(longest_line, _SHORT_CELL))
    return _Need(longest_short_word, short_cell, max(short_cell, longest_word), max(short_cell, longest_line))


@cache
def _width(character: str) -> float:
    if character in " \u00a0.,:;'()[]/ijlI":
        return 0.31
    if character in "frt-":
        return 0.38
    if character in "mw%":
        return 0.83
    if character in "MW@—∞" or unicodedata.east_asian_width(character) in "WF":
        return 1.0
    if character.isupper():
        return 0.72
    return 0.52 if character.isascii() and character.isalnum() else 0.6
