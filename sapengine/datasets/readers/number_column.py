"""A column that its file stores in binary: numbers, truth values, or dates as seconds since 1970."""

import math
from datetime import datetime, timedelta
from fractions import Fraction
from typing import Literal

import numpy as np

from sapengine.datasets.readers.dates import DAY, SAS_EPOCH, sas_unit
from sapengine.datasets.readers.numerals import number_label
from sapengine.datasets.table import Column, Floats, Kind, Labels, Mask, Origin, Rows, first


class NumberColumn(Column):
    """NaN is a missing value."""

    def __init__(self, name: str, origin: Origin, values: Floats, kind: Literal["number", "date", "boolean"]) -> None:
        super().__init__(name, origin)
        self._values = values
        self._values.flags.writeable = False
        self._kind = kind

    @property
    def kind(self) -> Kind:
        return self._kind

    def missing(self, rows: Rows | None = None) -> Mask:
        return np.isnan(self._at(rows))

    def numbers(self, rows: Rows | None = None) -> Floats:
        values = self._at(rows)
        if self._kind == "date" and (present := ~np.isnan(values)).any():
            hint = 'a date compares with another, or with date("2014-06-30")'
            raise self.fault("not-a-number", first(present, rows), "is a date, not a number", hint)
        if (infinite := np.isinf(values)).any():
            raise self.fault("not-a-number", first(infinite, rows), "is not a finite number")
        return values

    def fraction(self, row: int) -> Fraction | None:
        value = float(self.numbers(np.array([row]))[0])
        return None if math.isnan(value) else Fraction(repr(value))

    def dates(self, rows: Rows | None = None) -> Floats:
        values = self._at(rows)
        if self._kind != "date" and (present := ~np.isnan(values)).any():
            hint = "a bare number does not say from when it counts: save the column with a date format"
            raise self.fault("not-a-date", first(present, rows), "is not a date", hint)
        return np.floor(values / DAY)

    def labels(self, rows: Rows | None = None) -> Labels:
        distinct, codes = np.unique(self._at(rows), return_inverse=True)
        label = {"number": number_label, "date": _date_label, "boolean": _truth_label}[self._kind]
        return Labels.of(codes, ["" if math.isnan(value) else label(value) for value in distinct.tolist()])

    def _truth(self, rows: Rows | None) -> tuple[Floats, Mask]:
        values = self._at(rows)
        return values, ~np.isnan(values) & (~np.isin(values, (0, 1)) | (self._kind == "date"))

    def _at(self, rows: Rows | None) -> Floats:
        return self._values.copy() if rows is None else self._values[rows]


def sas_column(name: str, origin: Origin, values: Floats, sas_format: str) -> NumberColumn:
    """A SAS numeric variable, which only its format marks as a date."""
    unit = sas_unit(sas_format)
    if unit is None:
        return NumberColumn(name, origin, values, "number")
    with np.errstate(over="ignore"):
        return NumberColumn(name, origin, values * (DAY if unit == "days" else 1) + SAS_EPOCH * DAY, "date")


def moment_label(moment: datetime) -> str:
    """ISO 8601 by the local clock; midnight is the date alone."""
    return moment.replace(tzinfo=None).isoformat().removesuffix("T00:00:00")


def _date_label(value: float) -> str:
    try:
        return moment_label(datetime(1970, 1, 1) + timedelta(seconds=value))
    except OverflowError:
        return number_label(value / DAY)


def _truth_label(value: float) -> str:
    return "TRUE" if value else "FALSE"
