"""A data set as read from any format: its source, and the columns that a plan uses.

Rows count from 0. Every method of a `Column` takes the rows to look at (default: all) and answers in their order.
Only those rows can raise an error, because one column of an ADaM file holds the values of many parameters.
"""

import operator
from abc import ABC, abstractmethod
from bisect import bisect_left
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import compress
from typing import Literal, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from sapengine.decoding import plain
from sapengine.diagnostics import InputError, Place, refusal
from sapengine.record import Record

Rows = NDArray[np.intp]
Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
Kind = Literal["number", "text", "date", "boolean"]


def clean(text: str) -> str:
    """Text as it is compared: trimmed, and, as in a plan, with accents composed and non-breaking spaces ordinary."""
    text = text.strip()
    if text.isascii():
        return text
    return plain(text).strip("\ufeff\u200b").strip()


def column_key(name: str) -> str:
    """What two spellings of one column's name have in common."""
    return clean(clean(name).casefold())


class Source(Record):
    """What was read, and how. A detail that does not apply to the format is None."""

    file: str
    format: str
    sha256: str
    size: int | None
    rows: int
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    header_line: int | None = None
    sheet: str | None = None
    empty_rows: int = 0


@dataclass(frozen=True, eq=False)
class Origin:
    """How a message points to a row. `numbers` are the rows' lines or sheet rows; without them, rows count from 1."""

    file: str
    unit: Literal["line", "row"] = "row"
    numbers: Rows | None = None

    def place(self, row: int) -> Place:
        return Place(self.file, self._number(row) if self.unit == "line" else None)

    def words(self, row: int) -> str:
        return f"{self.unit} {self._number(row)}"

    def _number(self, row: int) -> int:
        return int(row + 1 if self.numbers is None else self.numbers[row])


class Labels(NamedTuple):
    """Text for each row, which is `values[codes[i]]`. The values are distinct and sorted, and each of them occurs."""

    codes: Rows
    values: tuple[str, ...]

    @classmethod
    def of(cls, codes: Rows, texts: Sequence[str]) -> Self:
        """From codes into texts that may repeat or go unused."""
        used = np.zeros(len(texts), bool)
        used[codes] = True
        found = texts if used.all() else list(compress(texts, used.tolist()))
        recode = np.cumsum(used) - 1
        if not all(map(operator.lt, found, found[1:])):
            values = sorted(dict.fromkeys(found))
            positions = dict(zip(values, range(len(values)), strict=True))
            recode[used] = np.fromiter(map(positions.__getitem__, found), np.intp, len(found))
            found = values
        return cls(recode.take(codes), tuple(found))

    def among(self, texts: Iterable[str]) -> Mask:
        """Which rows hold one of these texts."""
        places = ((bisect_left(self.values, text), text) for text in texts)
        wanted = [code for code, text in places if self.values[code : code + 1] == (text,)]
        if len(wanted) == 1:
            return np.asarray(self.codes == wanted[0])
        held = np.zeros(len(self.values), bool)
        held[wanted] = True
        return held.take(self.codes)

    def texts(self) -> list[str]:
        return [self.values[code] for code in self.codes.tolist()]


class Column(ABC):
    """One column. `name` is spelled as in the file."""

    def __init__(self, name: str, origin: Origin) -> None:
        self.name = name
        self.origin = origin

    @property
    @abstractmethod
    def kind(self) -> Kind:
        """As the format declares it, or else as all the values that are not missing are spelled.

        Any column can be asked for any reading: text that spells numbers or dates gives them.
        """

    @abstractmethod
    def missing(self, rows: Rows | None = None) -> Mask:
        """Blanks; outside a text column also `.`, `NA` and SAS's special missing values."""

    @abstractmethod
    def numbers(self, rows: Rows | None = None) -> Floats:
        """Finite numbers, or NaN where missing. Dates are refused."""

    @abstractmethod
    def fraction(self, row: int) -> Fraction | None:
        """Exactly the decimal that was written (for a binary number, its shortest decimal), or None where missing."""

    @abstractmethod
    def dates(self, rows: Rows | None = None) -> Floats:
        """Whole days since 1970-01-01, or NaN where missing. A time of day is left out."""

    @abstractmethod
    def labels(self, rows: Rows | None = None) -> Labels:
        """Text as written, or "" where missing. A stored number 7.0 is "7", and a stored date is in ISO 8601."""

    def identifiers(self, rows: Rows | None = None) -> Labels:
        """Labels for joining subjects: `007` is not `7`, but among numbers `1001.0` is `1001`."""
        return self.labels(rows)

    def categories(self, rows: Rows | None = None) -> Labels:
        """Labels for strata and factors: `007` is not `7`, but among numbers `0.50` and `0,5` are `0.5`."""
        return self.labels(rows)

    def truth(self, rows: Rows | None = None) -> Floats:
        """1 for 1 or TRUE, 0 for 0 or FALSE, and NaN where missing."""
        values, faulty = self._truth(rows)
        if faulty.any():
            row = first(faulty, rows)
            hint = f'compare it with a value, as in {self.name} == "{self.text(row)[:40]}"'
            if self.kind == "number":
                hint = f"compare it with a value, as in {self.name} != 0"
            raise self.fault("not-a-condition", row, "is not 1, 0, TRUE or FALSE", hint)
        return values

    @abstractmethod
    def _truth(self, rows: Rows | None) -> tuple[Floats, Mask]:
        """The truth values, and the rows that have none."""

    def text(self, row: int) -> str:
        return self.labels(np.array([row])).values[0]

    def fault(self, code: str, row: int, what: str, hint: str | None = None) -> InputError:
        """An error about one cell: `"x" in column AGE on line 3 of a.csv`, followed by `what`."""
        text, origin = self.text(row), self.origin
        value = text if len(text) <= 60 else f"{text[:60]}…"
        where = f"{'on' if origin.unit == 'line' else 'in'} {origin.words(row)} of {origin.file}"
        return refusal(code, f'"{value}" in column {self.name} {where} {what}', origin.place(row), hint)


def first(found: Mask, rows: Rows | None) -> int:
    """The table's row for the first of `rows` that was `found`."""
    position = int(found.argmax())
    return position if rows is None else int(rows[position])


@dataclass(frozen=True, eq=False)
class Table:
    """`headers` names every column of the file; `columns` holds those that were asked for, by `column_key`."""

    source: Source
    origin: Origin
    headers: tuple[str, ...]
    columns: Mapping[str, Column]

    def __len__(self) -> int:
        return self.source.rows

    def __contains__(self, name: str) -> bool:
        return column_key(name) in self.columns

    def __getitem__(self, name: str) -> Column:
        return self.columns[column_key(name)]

    def place(self, row: int) -> Place:
        return self.origin.place(row)

    def words(self, row: int) -> str:
        """The row as a message names it: "line 12" or "row 7"."""
        return self.origin.words(row)
