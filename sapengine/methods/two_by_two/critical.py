"""The search for an unconditional test's critical tables."""

import numpy as np

from sapengine.methods.two_by_two.arguments import log_of
from sapengine.methods.two_by_two.hypergeometric import Diagonals
from sapengine.methods.two_by_two.orderings import fisher_tail, score_tail
from sapengine.methods.two_by_two.profile import common_profile, margin_profile
from sapengine.methods.two_by_two.regions import Region
from sapengine.methods.two_by_two.rule import Rule, gamma, level, null
from sapengine.methods.two_by_two.table import Flags, Table
from sapengine.methods.two_by_two.unconditional import clopper_pearson, restricted_profile


class CriticalSearch:
    """Closes in on a rejection region: every table in `inner` is rejected, and none outside `outer` is.

    A probe tests one table between the two. If it is rejected, so is every more extreme table; if not, nor is any less
    extreme. With Berger and Boos's interval the verdict differs from total to total. `guess`, a z near the critical
    one, and `worst_rate`, near which the size peaks, affect only the speed.
    """

    def __init__(self, rule: Rule, diagonals: Diagonals, guess: float, worst_rate: float = 0.5) -> None:
        self._rule, self._diagonals, self._guess, self._reach = rule, diagonals, guess, 0.0
        self._margin, self._gamma, self._budget = null(rule), gamma(rule), level(rule) - gamma(rule)
        self._two_sided = rule.alternative == "two_sided"
        self._ranges = clopper_pearson(diagonals.totals, diagonals.subjects, self._gamma) if self._gamma else None
        self.worst_rate = worst_rate
        self.inner = Region.above(diagonals, diagonals.most + 1)
        split = diagonals.mode if self._two_sided else diagonals.least
        self.outer = Region(diagonals, split - 1, split) if self._budget > 0 else self.inner

    def probe(self) -> bool:
        """Narrow the gap between `inner` and `outer`; false once there is none."""
        if np.array_equal(self.inner.spared, self.outer.spared):
            return False
        pivot = self._pivot()
        tail = self._tail(pivot, strict=False)
        rejected, accepted = self._verdicts(pivot, tail)
        self.inner = self.inner.replaced(tail, rejected & (tail.spared < self.inner.spared))
        if accepted.any():
            # The first probe often settles a question of power, and can do so without setting the ties aside.
            beyond = self._tail(pivot, strict=True) if self._reach else tail
            self.outer = self.outer.replaced(beyond, accepted & (beyond.spared > self.outer.spared))
        self._reach = 2 * self._reach or 0.03
        return True

    def _tail(self, table: Table, strict: bool) -> Region:
        if self._rule.test == "barnard":
            return score_tail(table, self._two_sided, strict, margin=self._margin)
        return fisher_tail(table, self._two_sided, strict)

    def _verdicts(self, pivot: Table, tail: Region) -> tuple[Flags, Flags]:
        """The totals at which a table with this tail is surely rejected, and those at which it surely is not."""
        log_budget = log_of(self._budget)
        if self._ranges is None:
            rejected = np.full(len(tail.upper), self._rare(tail, log_budget))
            return rejected, ~rejected
        rejected, accepted = common_profile(tail).compare(log_budget, *self._ranges)
        own = pivot.events
        if not (rejected[own] or accepted[own]):
            rejected[own] = restricted_profile(tail, own, self._gamma).peak.log_upper <= log_budget
            accepted[own] = not rejected[own]
        return rejected, accepted

    def _rare(self, tail: Region, log_budget: float) -> bool:
        margin = float(self._margin)
        rate = min(max(self.worst_rate, -margin), 1 - margin)
        if tail.probability(rate + margin, rate, depth=10) > self._budget:
            return False
        peak = margin_profile(tail, margin, log_budget).peak
        self.worst_rate = peak.rate
        return peak.log_upper <= log_budget

    def _pivot(self) -> Table:
        """An undecided table near the middle of the gap, or near the guess while the gap is still wide."""
        inner, outer = self.inner, self.outer
        first = np.concatenate([np.maximum(outer.upper, inner.lower + 1), inner.lower + 1])
        last = np.concatenate([inner.upper - 1, np.minimum(outer.lower, inner.upper - 1)])
        runs = np.flatnonzero(first <= last)
        first, last, rows = first[runs], last[runs], runs % len(inner.upper)
        centre, spread = self._diagonals.only(rows).location(float(self._margin))
        outward = np.where(runs == rows, spread, -spread)
        middle = float(np.median(((first + last) / 2 - centre) / outward))
        aim = min(max(middle, self._guess - self._reach), self._guess + self._reach)
        x = np.clip(np.rint(centre + aim * outward), first, last)
        # Far from the answer, prefer totals with many tables: there z follows every ordering closely.
        at = int(np.argmin(np.abs((x - centre) / outward - aim) + (0 if aim == middle else 0.25 / spread)))
        return self._diagonals.table(rows[at], int(x[at]))
