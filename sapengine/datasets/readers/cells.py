"""Columns from Python values, as workbooks, JSON and DataFrames give them."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from decimal import Decimal

import numpy as np

from sapengine.datasets.readers.number_column import NumberColumn, moment_label
from sapengine.datasets.readers.numerals import Decimals, number_label
from sapengine.datasets.readers.text_column import TextColumn
from sapengine.datasets.table import Column, Kind, Origin, Rows, clean


def cell_column(
    name: str, origin: Origin, cells: Sequence[object], decimals: Decimals, declared: Kind | None = None
) -> Column:
    """A column of any values. One that mixes numbers with text is kept as text, so that nothing is lost."""
    types = {type(cell) for cell in cells if cell is not None and not (isinstance(cell, str) and not cell)}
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


def coded(texts: Sequence[str]) -> tuple[Rows, list[str]]:
    """Codes into the distinct texts."""
    positions = {text: position for position, text in enumerate(dict.fromkeys(texts))}
    return np.fromiter(map(positions.__getitem__, texts), np.intp, len(texts)), list(positions)
