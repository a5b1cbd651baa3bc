"""Sets of extreme tables: the tail behind a p-value, or the tables that a test rejects."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from sapengine.methods.two_by_two.binomial import likely_counts
from sapengine.methods.two_by_two.hypergeometric import Diagonals
from sapengine.methods.two_by_two.table import Flags, Floats, Integers


@dataclass(frozen=True, eq=False)
class Region:
    """For each total of events, the tables whose count in A is at most `lower` or at least `upper`.

    The two parts do not overlap. An empty part has its bound one step outside the possible counts.
    """

    diagonals: Diagonals
    lower: Integers
    upper: Integers

    @classmethod
    def above(cls, diagonals: Diagonals, upper: Integers) -> "Region":
        return cls(diagonals, diagonals.least - 1, np.clip(upper, diagonals.least, diagonals.most + 1))

    @property
    def spared(self) -> Integers:
        """How many tables of each total are outside the region."""
        return self.upper - self.lower - 1

    def replaced(self, other: "Region", rows: Flags) -> "Region":
        return Region(self.diagonals, np.where(rows, other.lower, self.lower), np.where(rows, other.upper, self.upper))

    def swap_arms(self) -> "Region":
        totals = self.diagonals.totals
        return Region(self.diagonals.swap_arms(), totals - self.upper, totals - self.lower)

    def union(self, other: "Region") -> "Region":
        upper = np.minimum(self.upper, other.upper)
        return Region(self.diagonals, np.minimum(np.maximum(self.lower, other.lower), upper - 1), upper)

    def log_conditional(self) -> Floats:
        """The log null probability of the region given each total."""
        diagonals = self.diagonals
        above = diagonals.log_at_least(self.upper)
        mirrored = np.array_equal(diagonals.totals, diagonals.subjects - diagonals.totals[::-1]) and np.array_equal(
            self.lower, diagonals.n_a - self.upper[::-1]
        )
        below = above[::-1] if mirrored else diagonals.log_at_most(self.lower)
        return np.where(self.spared == 0, 0.0, np.minimum(np.logaddexp(above, below), 0))

    def probability(self, rate_a: float, rate_b: float, depth: float = 45) -> float:
        """The chance of the region, short by under 4·exp(-depth). Its totals must be consecutive."""
        (x,), (log_a,) = likely_counts(self.diagonals.n_a, np.array([rate_a]), depth)
        (y,), (log_b,) = likely_counts(self.diagonals.n_b, np.array([rate_b]), depth)
        rows = np.arange(x[0] + y[0], x[-1] + y[-1] + 1) - self.diagonals.totals[0]
        lower, upper = (
            np.lib.stride_tricks.sliding_window_view(bound.take(rows, mode="clip"), len(y))
            for bound in (self.lower, self.upper)
        )
        inside = (x[:, None] <= lower) | (x[:, None] >= upper)
        return min(1.0, float(np.exp(log_a) @ (inside @ np.exp(log_b))))


def first_count(
    start: Integers, stop: Integers, holds: Callable[[Integers, Integers], Flags], guess: Integers
) -> Integers:
    """For each row, the first x from `start` at which the rising condition `holds(rows, x)` is met, else `stop`.

    It bisects, but strays from the guess only by doubling steps.
    """
    low, high, reach = start.copy(), stop.copy(), 0
    while (rows := np.flatnonzero(low < high)).size:
        first, last, near = low[rows], high[rows] - 1, guess[rows]
        middle = np.minimum(np.maximum((first + last) // 2, near - reach), near + reach)
        middle = np.minimum(np.maximum(middle, first), last)
        met = holds(rows, middle)
        high[rows[met]] = middle[met]
        low[rows[~met]] = middle[~met] + 1
        reach = min(2 * reach or 1, 2**40)
    return low
