"""A text file's column of plain numbers. Measurements rarely repeat, so each is converted only when it is used."""

import re
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from sapengine.datasets.readers.fields import Fields, distinct, words
from sapengine.datasets.readers.numerals import Decimals
from sapengine.datasets.readers.text_column import TextColumn
from sapengine.datasets.table import Floats, Kind, Mask, Origin, Rows

_ABSENT = np.array([b"", b".", b"NA"], "S8").view(np.uint64)
_SHAPE = rb"[+-]?(?:0+(?:[%s]0*)?|[%s]0+)(?:[eE][+-]?00?)?|\.|NA|"
_BATCH = 1 << 14
_UNREAD = np.inf  # No numeral of that shape is so large.


def are_numerals(fields: Fields, decimals: Decimals) -> bool:
    """Whether every field is missing or a finite number with the likely decimal mark, and nothing is in doubt.

    With each digit written as 0, a million numbers have only a few shapes.
    """
    if decimals.mark is None or fields.dtype.kind != "S" or fields.itemsize > 64:
        return False
    numeral = re.compile(_SHAPE.replace(b"%s", decimals.mark.encode()))
    for start in range(0, len(fields), _BATCH):
        text = fields[start : start + _BATCH].view(np.uint8)
        digits = text - ord("0")
        digits *= (digits < 10).view(np.uint8)
        shapes = (text - digits).view(fields.dtype)
        if not all(map(numeral.fullmatch, distinct(shapes)[1].tolist())):
            return False
    return True


class NumeralColumn(TextColumn):
    """It answers as a `TextColumn` of the same `fields` would, provided that they `are_numerals`."""

    def __init__(self, name: str, origin: Origin, codes: Rows, fields: Fields, decimals: Decimals) -> None:
        super().__init__(name, origin, codes, (), decimals, None)
        self._fields = fields
        self._values = np.where(self._absent, np.nan, _UNREAD)

    def numbers(self, rows: Rows | None = None) -> Floats:
        codes = self._at(rows)
        values = self._values[codes]
        if not len(unread := codes.compress(values == _UNREAD)):
            return values
        marked = np.zeros(len(self._fields), bool)
        marked[unread] = True
        due = np.flatnonzero(marked)
        spelled = self._fields[due].tolist()
        if self._decimals.mark == ",":
            spelled = [field.replace(b",", b".") for field in spelled]
        self._values[due] = np.fromiter(map(float, spelled), np.float64, len(due))
        return self._values[codes]

    @cached_property
    def _texts(self) -> Sequence[str]:
        return [field.decode() for field in self._fields.tolist()]

    @cached_property
    def _absent(self) -> Mask:
        first = words(self._fields)[:, 0]
        return np.asarray(np.logical_or.reduce([first == word for word in _ABSENT]))

    def _inferred_kind(self) -> Kind:
        return "number" if words(self._fields)[:, 0].any() else "text"
