"""The counts of a two-arm trial with a binary outcome, whole or by stratum."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sapengine.methods.common import MethodError
from sapengine.methods.two_by_two.arguments import TABLE_LIMIT, count, within_limit

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]


@dataclass(frozen=True)
class Table:
    """Events and subjects in arms A and B. An arm may be empty only in a stratum, which is then uninformative."""

    events_a: int
    subjects_a: int
    events_b: int
    subjects_b: int

    def __post_init__(self) -> None:
        for arm in "ab":
            events = count(getattr(self, f"events_{arm}"), f"the number of events in arm {arm.upper()}")
            subjects = count(getattr(self, f"subjects_{arm}"), f"the number of subjects in arm {arm.upper()}")
            if events > subjects:
                raise MethodError(f"arm {arm.upper()} has more events ({events:,}) than subjects ({subjects:,})")
            object.__setattr__(self, f"events_{arm}", events)
            object.__setattr__(self, f"subjects_{arm}", subjects)

    @property
    def events(self) -> int:
        return self.events_a + self.events_b

    @property
    def subjects(self) -> int:
        return self.subjects_a + self.subjects_b

    def swap_arms(self) -> "Table":
        return Table(self.events_b, self.subjects_b, self.events_a, self.subjects_a)

    def swap_outcomes(self) -> "Table":
        return Table(self.subjects_a - self.events_a, self.subjects_a, self.subjects_b - self.events_b, self.subjects_b)


class Strata(NamedTuple):
    """The informative strata as columns: x events of n_a in arm A, y of n_b in arm B."""

    x: Floats
    n_a: Floats
    y: Floats
    n_b: Floats

    @property
    def subjects(self) -> Floats:
        return self.n_a + self.n_b

    @property
    def weights(self) -> Floats:
        """Mantel–Haenszel weights, summing to 1."""
        weights = self.n_a * self.n_b / self.subjects
        return weights / float(weights.sum())

    @property
    def difference(self) -> float:
        return float(self.weights @ ((self.x * self.n_b - self.y * self.n_a) / (self.n_a * self.n_b)))

    def swap_arms(self) -> "Strata":
        return Strata(self.y, self.n_b, self.x, self.n_a)


def check_table(table: Table, limit: int = TABLE_LIMIT, what: str = "a 2×2 table") -> None:
    if not isinstance(table, Table):
        raise MethodError(f"this method takes one Table, without strata, not a {type(table).__name__}")
    if not (table.subjects_a and table.subjects_b):
        raise MethodError(f"arm {'B' if table.subjects_a else 'A'} has no subjects")
    within_limit(table.subjects, limit, what)


def informative(tables: Table | Sequence[Table]) -> Strata:
    """Set aside the strata with an empty arm, which say nothing of how the arms compare."""
    if isinstance(tables, Table):
        check_table(tables)
    given = list(tables) if isinstance(tables, Iterable) else [tables]
    if not all(isinstance(table, Table) for table in given):
        raise MethodError("this method takes a Table, or a list of them with one for each stratum")
    within_limit(sum(table.subjects for table in given), TABLE_LIMIT, "a 2×2 table")
    rows = [(t.events_a, t.subjects_a, t.events_b, t.subjects_b) for t in given if t.subjects_a and t.subjects_b]
    if not rows:
        raise MethodError("no stratum has subjects in both arms, so the arms cannot be compared")
    return Strata(*np.array(rows, dtype=float).T)


def single_table(strata: Strata, what: str) -> Table:
    if len(strata.x) > 1:
        raise MethodError(f"{what} cannot be stratified")
    return Table(*(int(column[0]) for column in strata))
