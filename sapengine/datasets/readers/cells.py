"""Columns from Python values, as workbooks, JSON and DataFrames give them."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import datetime
from decimal import Decimal
from itertools import count
from typing import TypeVar

import numpy as np

from sapengine.datasets.readers.number_column import NumberColumn, moment_label
from sapengine.datasets.readers.numerals import Decimals, number_label
from sapengine.datasets.readers.text_column import TextColumn
from sapengine.datasets.table import Column, Kind, Origin, Rows, clean

T = TypeVar("T")


def cell_column(
    name: str, origin: Origin, cells: Sequence[object], decimals: Decimals, declared: Kind | None = None
) -> Column:
    """A column of any values. One that mixes numbers with text is kept as text, so that nothing is lost."""
    types = set(map(type, cells)) - {type(None)}
    if types <= {str, int}:  # no two of these are equal, as 1, 1.0 and True are
        codes, values = coded(cells)
        return TextColumn(name, origin, codes, [clean(cell_text(v, decimals)) for v in values], decimals, declared)
    if not any(cell for cell in cells if isinstance(cell, str)):
        types -= {str}
    if types == {float} and declared != "text":
        return NumberColumn(name, origin, np.array([None if c == "" else c for c in cells], np.float64), "number")
    if float in types:
        decimals = beside_stored_numbers(cells, decimals)
    texts = [cell if type(cell) is str else cell_text(cell, decimals) for cell in cells]
    codes, distinct = coded(texts)
    return TextColumn(name, origin, codes, [clean(text) for text in distinct], decimals, declared)


def beside_stored_numbers(cells: Iterable[object], decimals: Decimals) -> Decimals:
    """A stored 1.234 must not become a thousand and more because a neighbour was typed as "2,5"."""
    stored = (cell for cell in cells if isinstance(cell, float | np.floating | Decimal))
    return decimals._replace(proven=any("." in cell_text(cell, Decimals()) for cell in stored))


def cell_text(cell: object, decimals: Decimals) -> str:
    """A value as a text file with these `decimals` would spell it."""
    if isinstance(cell, bool | np.bool_):
        return "TRUE" if cell else "FALSE"
    if isinstance(cell, float):
        label = "" if cell != cell else number_label(float(cell))
        return label.replace(".", decimals.mark or ".")
    if isinstance(cell, datetime):
        return moment_label(cell)
    if isinstance(cell, bytes):
        return cell.decode(errors="backslashreplace")
    return "" if cell is None else str(cell)


def coded(values: Sequence[T]) -> tuple[Rows, list[T]]:
    """Codes into the distinct values."""
    positions: defaultdict[T, int] = defaultdict(count().__next__)
    return np.fromiter(map(positions.__getitem__, values), np.intp, len(values)), list(positions)
