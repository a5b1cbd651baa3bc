"""A column that its file spells out. Each distinct text is interpreted once, however many rows hold it."""

import math
import re
from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

import numpy as np

from sapengine.datasets.readers.dates import column_days, is_date
from sapengine.datasets.readers.numerals import (
    MARKS,
    MISSING,
    Decimals,
    is_numeral,
    number_label,
    plain_numbers,
    reading,
    readings,
)
from sapengine.datasets.table import Column, Floats, Kind, Labels, Mask, Origin, Rows, first
from sapengine.diagnostics import InputError

_TRUTH = {"true": 1.0, "false": 0.0}
_WHOLE = re.compile(r"([+-]?[0-9]+)(?:[.,]0*)?")


class TextColumn(Column):
    """Row i holds `texts[codes[i]]`. The texts are already clean, and need not be distinct."""

    def __init__(
        self, name: str, origin: Origin, codes: Rows, texts: Sequence[str], decimals: Decimals, declared: Kind | None
    ) -> None:
        super().__init__(name, origin)
        self._codes = codes
        self._given = texts
        self._decimals = decimals
        self._declared = declared

    @cached_property
    def kind(self) -> Kind:
        return self._declared or self._inferred_kind()

    def _inferred_kind(self) -> Kind:
        if not any(self._texts):
            return "text"
        if self._plain is not None or self._all(is_numeral):
            return "number"
        if self._all(lambda text: text.lower() in _TRUTH):
            return "boolean"
        return "date" if self._all(is_date) else "text"

    def missing(self, rows: Rows | None = None) -> Mask:
        absent = np.array([not text for text in self._texts], bool) if self.kind == "text" else self._absent
        return absent[self._at(rows)]

    def numbers(self, rows: Rows | None = None) -> Floats:
        codes = self._at(rows)
        values = self._numbers[codes]
        faulty = ~np.isfinite(values) & ~self._absent[codes]
        if faulty.any():
            raise self._not_a_number(first(faulty, rows))
        return values

    def fraction(self, row: int) -> Fraction | None:
        code = self._codes[row]
        if self._absent[code]:
            return None
        plain = self._readings[code]
        if plain is None:
            raise self._not_a_number(row)
        return Fraction(Decimal(plain))

    def dates(self, rows: Rows | None = None) -> Floats:
        codes = self._at(rows)
        days = self._days[codes]
        faulty = np.isnan(days) & ~self._absent[codes]
        if faulty.any():
            row = first(faulty, rows)
            hint = "write dates in full as year-month-day, as in 2014-06-30"
            if is_date(self.text(row)):
                what = "is ambiguous: the column does not show whether the day or the month comes first"
                raise self.fault("ambiguous-date", row, what, hint)
            raise self.fault("not-a-date", row, "is not a complete date", hint)
        return days

    def labels(self, rows: Rows | None = None) -> Labels:
        if self._declared == "number":
            return self.categories(rows)
        return Labels.of(self._at(rows), self._labels)

    def identifiers(self, rows: Rows | None = None) -> Labels:
        if self.kind != "number" or self._declared:
            return self.labels(rows)
        texts = zip(self._labels, self._numbers.tolist(), strict=True)
        return Labels.of(self._at(rows), [_whole(text, value) or text for text, value in texts])

    def categories(self, rows: Rows | None = None) -> Labels:
        if self.kind == "boolean":
            return Labels.of(self._at(rows), [text.upper() for text in self._labels])
        if self.kind != "number":
            return self.labels(rows)
        texts = zip(self._labels, self._numbers.tolist(), strict=True)
        return Labels.of(
            self._at(rows),
            [_whole(text, value) or (number_label(value) if math.isfinite(value) else text) for text, value in texts],
        )

    def _truth(self, rows: Rows | None) -> tuple[Floats, Mask]:
        words = np.array([_TRUTH.get(text.lower(), np.nan) for text in self._texts])
        codes = self._at(rows)
        values = np.where(np.isin(self._numbers, (0, 1)), self._numbers, words)[codes]
        return values, np.isnan(values) & ~self._absent[codes]

    def _at(self, rows: Rows | None) -> Rows:
        return self._codes if rows is None else self._codes[rows]

    def _all(self, test: Callable[[str], bool]) -> bool:
        return all(text in MISSING or test(text) for text in self._texts)

    @cached_property
    def _texts(self) -> Sequence[str]:
        return self._given

    @cached_property
    def _absent(self) -> Mask:
        if self._plain is not None:
            return np.isnan(self._plain)
        return np.array([text in MISSING for text in self._texts], bool)

    @cached_property
    def _labels(self) -> Sequence[str]:
        return self._texts if self.kind == "text" else ["" if text in MISSING else text for text in self._texts]

    @cached_property
    def _plain(self) -> Floats | None:
        return plain_numbers(self._texts, self._decimals.mark)

    @cached_property
    def _readings(self) -> list[str | None]:
        return readings(self._texts, self._decimals)

    @cached_property
    def _numbers(self) -> Floats:
        if self._plain is not None:
            return self._plain
        return np.array([float(plain or "nan") for plain in self._readings], np.float64)

    @cached_property
    def _days(self) -> Floats:
        return np.array(column_days(self._texts), np.float64)

    def _not_a_number(self, row: int) -> InputError:
        text = self.text(row)
        point, comma = (reading(text, mark) for mark in MARKS)
        setting = 'name the decimal mark in the data block: decimal = "." or decimal = ","'
        if np.isinf(self._numbers[self._codes[row]]):
            return self.fault("not-a-number", row, "is too large a number")
        if point and comma:
            return self.fault("ambiguous-number", row, f"is ambiguous: it could be {point} or {comma}", setting)
        if (point or comma) and self._decimals.stated:
            what = f'is not a number when the decimal mark is "{self._decimals.mark}"'
            return self.fault("not-a-number", row, what, "correct the value, or the data block's `decimal`")
        if point or comma:
            what = "is in a column that mixes decimal points and decimal commas"
            return self.fault("ambiguous-number", row, what, f"write every number in one way, and {setting}")
        hint = "correct the value, or leave the row out with `where`; a missing number is a blank, . or NA"
        return self.fault("not-a-number", row, "is not a number", hint)


def _whole(text: str, value: float) -> str | None:
    """The digits of a whole number as written, so that leading zeros and very long numbers survive."""
    if text.isdigit():
        return text
    found = _WHOLE.fullmatch(text)
    # In 1,000 the mark may group thousands, and -0.0 is plain 0.
    return found[1] if found and float(found[1]) == value and value else None
