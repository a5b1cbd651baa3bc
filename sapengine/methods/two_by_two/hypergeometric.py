"""The null law of A's events given all the events, for many totals at once."""

from dataclasses import dataclass

import numpy as np

from sapengine.methods.two_by_two.binomial import LOG_ZERO, log_choose, safe_log
from sapengine.methods.two_by_two.table import Flags, Floats, Integers, Table


@dataclass(frozen=True, eq=False)
class Diagonals:
    """The tables with arms of n_a and n_b, grouped by total events. Within a total, x is the number in arm A."""

    n_a: int
    n_b: int
    totals: Integers

    @classmethod
    def every(cls, n_a: int, n_b: int) -> "Diagonals":
        return cls(n_a, n_b, np.arange(n_a + n_b + 1))

    @property
    def subjects(self) -> int:
        return self.n_a + self.n_b

    @property
    def least(self) -> Integers:
        return np.maximum(self.totals - self.n_b, 0)

    @property
    def most(self) -> Integers:
        return np.minimum(self.totals, self.n_a)

    @property
    def mode(self) -> Integers:
        return (self.totals + 1) * (self.n_a + 1) // (self.subjects + 2)

    def location(self, margin: float) -> tuple[Floats, Floats]:
        """Roughly the mean and standard deviation of x under the null: a place to start searches from."""
        rate_b = np.clip((self.totals - margin * self.n_a) / self.subjects, max(0, -margin), min(1, 1 - margin))
        rate_a = rate_b + margin
        variance_a, variance_b = self.n_a * rate_a * (1 - rate_a) + 0.01, self.n_b * rate_b * (1 - rate_b) + 0.01
        share = variance_a / (variance_a + variance_b)
        centre = self.n_a * rate_a + share * (self.totals - self.n_a * rate_a - self.n_b * rate_b)
        return centre, np.sqrt(share * variance_b)

    def near(self, z: float, margin: float = 0) -> Integers:
        """Roughly the first x whose score is at least z."""
        centre, spread = self.location(margin)
        return np.ceil(np.clip(centre + z * spread, 0, self.n_a)).astype(np.int64)

    def swap_arms(self) -> "Diagonals":
        return Diagonals(self.n_b, self.n_a, self.totals)

    def only(self, rows: Integers | Flags) -> "Diagonals":
        return Diagonals(self.n_a, self.n_b, self.totals[rows])

    def table(self, row: int, x: int) -> Table:
        return Table(x, self.n_a, self.totals[row] - x, self.n_b)

    def log_probability(self, x: Integers) -> Floats:
        y = self.totals - x
        logs = log_choose(self.n_a).take(x, mode="clip") + log_choose(self.n_b).take(y, mode="clip")
        possible = (x >= 0) & (x <= self.n_a) & (y >= 0) & (y <= self.n_b)
        return np.where(possible, logs - log_choose(self.subjects)[self.totals], LOG_ZERO)

    def log_at_least(self, x: Integers) -> Floats:
        """log P(X ≥ x), summed from whichever side does not hold the mode."""
        outer = x > self.mode
        logs = np.empty(len(x))
        logs[outer] = self.only(outer)._log_outer_tail(x[outer])
        rest = self.only(~outer).swap_arms()._log_outer_tail((self.totals - x + 1)[~outer])
        logs[~outer] = safe_log(-np.expm1(rest))
        return logs

    def log_at_most(self, x: Integers) -> Floats:
        return self.swap_arms().log_at_least(self.totals - x)

    def _log_outer_tail(self, start: Integers) -> Floats:
        """Each term is the last times a falling ratio, so the sum can stop once the terms no longer count."""
        sums = np.ones(len(start))
        rows = np.flatnonzero(start < self.most)
        x = start[rows].astype(float)
        y = self.totals[rows] - x
        term = np.ones(len(rows))
        while rows.size:
            gained = np.zeros(len(rows))
            for _ in range(12):
                term *= (self.n_a - x) * y
                x += 1
                y -= 1
                term /= x * (self.n_b - y)
                gained += term
            sums[rows] += gained
            going = term > 1e-16
            rows, x, y, term = rows[going], x[going], y[going], term[going]
        return self.log_probability(start) + np.log(sums)
