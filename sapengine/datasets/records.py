"""Rows of a data set, perhaps joined to a population's, and how messages name them."""

import unicodedata
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, field
from typing import Literal, TypeVar

import numpy as np
from numpy.typing import NDArray

from sapengine.datasets.table import Column, Floats, Labels, Mask, Rows, Table
from sapengine.diagnostics import Diagnostic, InputError, Place, error, listing, nearest, warning
from sapengine.plan.data import Data

T = TypeVar("T")
Reading = Literal["labels", "identifiers", "categories"]
Warn = Callable[[Diagnostic], None]
Named = tuple[str, Place]

MOST_NAMED = 8


@dataclass(frozen=True, eq=False)
class Dataset:
    """A data block's table. `name` is what messages call it."""

    block: Data
    table: Table
    name: str
    _texts: dict[tuple[Column, Reading], Labels] = field(default_factory=dict)

    def texts(self, column: Column, reading: Reading) -> Labels:
        """A whole column as text, worked out once."""
        if (column, reading) not in self._texts:
            self._texts[column, reading] = getattr(column, reading)()
        return self._texts[column, reading]

    def words(self, rows: Rows) -> str:
        """As in "line 3 and line 7 of adsl.csv"."""
        return f"{some(rows, self.table.words)} of {self.name}"


@dataclass(frozen=True, eq=False)
class Cells:
    """One column at some rows."""

    dataset: Dataset
    column: Column
    rows: Rows
    _texts: dict[Reading, Labels] = field(default_factory=dict)

    def numbers(self) -> Floats:
        return self.column.numbers(self.rows)

    def texts(self, reading: Reading = "labels") -> Labels:
        """Its `values` are those of the whole column, so some may not occur in these rows."""
        if reading not in self._texts:
            whole = self.dataset.texts(self.column, reading)
            self._texts[reading] = Labels(whole.codes.take(self.rows), whole.values)
        return self._texts[reading]

    def spellings(self) -> list[Labels]:
        """The whole column as text can name it: as the file spells it, and in plain form, so `701.0` is "701"."""
        return [self.dataset.texts(self.column, reading) for reading in self._readings()]

    def hold(self, texts: Collection[str]) -> Mask:
        found = np.zeros(len(self.rows), bool)
        for reading in self._readings():
            if any(text in self.dataset.texts(self.column, reading).values for text in texts):
                found |= self.texts(reading).among(texts)
        return found

    def _readings(self) -> list[Reading]:
        return ["labels", "categories"] if self.column.kind in ("number", "boolean") else ["labels"]


@dataclass(frozen=True, eq=False)
class Records:
    """`rows` of a data set. Where the population's is another, `joined` has its row for each row of the whole table."""

    dataset: Dataset
    rows: Rows
    joined: "Records | None" = None
    _cells: dict[str, Cells] = field(default_factory=dict)  # Many endpoints select from the same records.

    def __len__(self) -> int:
        return len(self.rows)

    def __contains__(self, name: str) -> bool:
        return name in self.dataset.table

    def __getitem__(self, name: str) -> Cells:
        if name not in self._cells:
            if self.joined is not None and name not in self:
                self._cells[name] = self.joined.take(self.rows)[name]
            else:
                self._cells[name] = Cells(self.dataset, self.dataset.table[name], self.rows)
        return self._cells[name]

    def take(self, which: Rows | Mask) -> "Records":
        return Records(self.dataset, self.rows[which], self.joined)

    def words(self) -> str:
        return self.dataset.words(self.rows)

    def place(self, position: int = 0) -> Place:
        return self.dataset.table.place(int(self.rows[position]))


class Faults:
    """Collects independent errors, so that they are reported together."""

    def __init__(self, found: Iterable[Diagnostic] = ()) -> None:
        self._found = list(found)

    def add(self, code: str, message: str, place: Place, hint: str | None = None) -> None:
        self._found.append(error(code, message, place, hint))

    def attempt(self, step: Callable[[], T], otherwise: T) -> T:
        try:
            return step()
        except InputError as fault:
            self._found += fault.diagnostics
            return otherwise

    def settle(self) -> None:
        if self._found:
            raise InputError(*self._found)


def absent_columns(wanted: Iterable[Named], *datasets: Dataset) -> list[Diagnostic]:
    """An error for each column that none of the data sets has, at its place in the plan."""
    searched = list(dict.fromkeys(datasets))
    headers = list(dict.fromkeys(header for dataset in searched for header in dataset.table.headers if header))
    found = []
    for name, place in wanted:
        if not any(name in dataset.table for dataset in searched):
            message = f'there is no column "{name}" in {" or in ".join(dataset.name for dataset in searched)}'
            there = f"the columns are {listing(headers, most=60, quoted=False)}" if headers else "there are no columns"
            hint = choices(name, headers, there)
            found.append(error("unknown-column", message, place, hint))
    return found


def warn_of_missing_marks(cells: Cells, meant: Collection[str], place: Place, warn: Warn) -> None:
    """R writes NA and SAS a dot for what is missing, but in a text column either may be a real value."""
    for mark in ("NA", "."):
        if mark not in meant and len(rows := cells.rows[cells.hold([mark])]):
            message = f'"{mark}" in column {cells.column.name} is taken as text, not as missing: '
            hint = "in a text column only a blank is missing; if that is what is meant, save it as a blank"
            warn(warning("text-looks-missing", message + cells.dataset.words(rows), place, hint))


def letters(text: str) -> str:
    """What is left of text without the slips of a keyboard: case, spaces, wide letters and a closing full stop."""
    return "".join(unicodedata.normalize("NFKC", text).casefold().split()).rstrip(".")


def choices(wrong: str, known: list[str], listed: str) -> str:
    """A hint that lists what there is, and points to what was probably meant."""
    return f'{listed}; did you mean "{meant}"?' if (meant := nearest(wrong, known)) else listed


def some(positions: Rows, name: Callable[[int], str]) -> str:
    """The first few by name, and how many more there are."""
    names = [name(position) for position in positions[:MOST_NAMED].tolist()]
    more = len(positions) - len(names)
    return listing([*names, f"{more:,} more"] if more else names, quoted=False)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def combinations(keys: Iterable[NDArray[np.generic]], size: int) -> Rows:
    """A code from 0 for each combination of the keys that occurs, in sorted order."""
    codes = np.zeros(size, np.intp)
    for key in keys:
        if size and (key != key[0]).any():
            distinct, ranks = np.unique(key, return_inverse=True)
            codes = np.unique(codes * len(distinct) + ranks, return_inverse=True)[1] if codes.any() else ranks
    return codes


def repeated(codes: Rows) -> Mask:
    """Which entries share their code with another."""
    found: Mask = np.bincount(codes)[codes] > 1
    return found
