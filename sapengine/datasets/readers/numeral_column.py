"""A text file's column of plain numbers. Measurements rarely repeat, so each is converted only when it is used."""

import re
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from sapengine.datasets.readers.numerals import Decimals
from sapengine.datasets.readers.text_column import TextColumn
from sapengine.datasets.table import Floats, Kind, Mask, Origin, Rows

_ABSENT = [b"", b".", b"NA"]
_NUMERALS = re.compile(rb"(?:(?:-?+[0-9]++(?:\.[0-9]++)?+(?:[eE][+-]?+[0-9]{1,2}+)?+|\.|NA|)\0++)*+")


def are_numerals(fields: NDArray[np.bytes_], decimals: Decimals) -> bool:
    """Whether every field is missing or a finite number with a decimal point, and nothing is in doubt."""
    if decimals.mark != "." or fields.dtype.kind != "S" or fields.itemsize > 64:
        return False
    return bool(_NUMERALS.fullmatch(fields.astype(f"S{fields.itemsize + 1}").tobytes()))


class NumeralColumn(TextColumn):
    """It answers as a `TextColumn` of the same `fields` would, provided that they `are_numerals`."""

    def __init__(self, name: str, origin: Origin, codes: Rows, fields: NDArray[np.bytes_], decimals: Decimals) -> None:
        super().__init__(name, origin, codes, (), decimals, None)
        self._fields = fields
        self._values = np.full(len(fields), np.nan)
        self._converted = self._absent.copy()

    def numbers(self, rows: Rows | None = None) -> Floats:
        codes = self._at(rows)
        due = np.zeros(len(self._fields), bool)
        due[codes] = True
        due &= ~self._converted
        self._values[due] = list(map(float, self._fields[due].tolist()))
        self._converted |= due
        return self._values[codes]

    @cached_property
    def _texts(self) -> Sequence[str]:
        return [field.decode() for field in self._fields.tolist()]

    @cached_property
    def _absent(self) -> Mask:
        return np.isin(self._fields, _ABSENT)

    def _inferred_kind(self) -> Kind:
        return "number" if self._fields.view(np.uint8).any() else "text"
