"""The smallest trial whose exact power reaches a target.

Power saws up and down with size, so every smaller size is either tried or ruled out by proof.
"""

import math
from bisect import bisect_left
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from scipy.special import ndtri

from sapengine.methods.common import MethodError
from sapengine.methods.two_by_two.approximation import approximate_size, effect_and_errors, null_rates, positive
from sapengine.methods.two_by_two.arguments import DESIGN_LIMIT, Number
from sapengine.methods.two_by_two.binomial import bernstein_reach, likely_counts, log_binomial
from sapengine.methods.two_by_two.critical import CriticalSearch
from sapengine.methods.two_by_two.design import Design
from sapengine.methods.two_by_two.hypergeometric import Diagonals
from sapengine.methods.two_by_two.regions import Region
from sapengine.methods.two_by_two.rejection import assemble, rejected_tables
from sapengine.methods.two_by_two.rule import UNCONDITIONAL, Rule, always_keeps_level, level, normal_bound, parts
from sapengine.progress import track

# Sizes are screened on the likely tables alone, and looked at in full only when the screen cannot tell.
SCREEN_DEPTH = 10
SCREEN_ERROR = 6 * math.exp(-SCREEN_DEPTH)


@dataclass(frozen=True)
class SizeAndPower:
    subjects_a: int
    subjects_b: int
    power: float


@dataclass(frozen=True)
class SampleSize(SizeAndPower):
    """The smallest arms, and the larger ones whose power is below the target again, up to `checked_to` in arm B."""

    dips: tuple[SizeAndPower, ...]
    checked_to: int


def smallest_size(rule: Rule, power: Number, rate_a: Number, rate_b: Number, allocation: Number = 1) -> SampleSize:
    """The first of n_b = 1, 2, … with n_a = ⌈allocation·n_b⌉ whose exact power is at least `power`."""
    approximate = approximate_size(rule, power, rate_a, rate_b, allocation)
    goal = _Goal(rule, float(power), float(rate_a), float(rate_b), positive(allocation, "the allocation"))
    largest = math.floor(DESIGN_LIMIT / (1 + goal.allocation))
    hopeless = approximate > 1.1 * DESIGN_LIMIT
    sizes = range(0) if hopeless else range(goal.ruled_out(largest) + 1, largest + 1)
    expected = max(1, round(approximate / (1 + goal.allocation)) - sizes.start) if sizes else None
    first = next(filter(goal.reached, track(sizes, "Exact sample size", expected)), None)
    if first is None:
        raise MethodError(
            f"the limit for exact design is {DESIGN_LIMIT:,} subjects, and this power needs more "
            f"(about {approximate:,.0f} by normal theory)"
        )
    # The teeth of the saw are about √n_b wide.
    checked_to = min(largest, first + max(10, math.ceil(1.5 * math.sqrt(first))))
    above = track(range(first + 1, checked_to + 1), "Power at larger sizes", checked_to - first)
    dips = tuple(goal.exact_power(n_b) for n_b in above if not goal.reached(n_b))
    found = goal.exact_power(first)
    return SampleSize(found.subjects_a, found.subjects_b, found.power, dips, checked_to)


@dataclass
class _Goal:
    rule: Rule
    power: float
    rate_a: float
    rate_b: float
    allocation: Fraction
    worst_rate: float = 0.5

    def arms(self, n_b: int) -> tuple[int, int]:
        return math.ceil(self.allocation * n_b), n_b

    def exact_power(self, n_b: int) -> SizeAndPower:
        arms = self.arms(n_b)
        return SizeAndPower(*arms, Design(self.rule, *arms).power(self.rate_a, self.rate_b))

    def ruled_out(self, largest: int) -> int:
        """A size up to which no test of this level has the power. A mid-p test's size is at most twice its level."""
        if not always_keeps_level(self.rule) and self.rule.test != "fisher_mid_p":
            return 0
        size = float(level(self.rule)) * (1 if always_keeps_level(self.rule) else 2)
        return bisect_left(range(1, largest + 1), True, key=lambda n: self._best_power(n, size) >= self.power - 1e-7)

    def reached(self, n_b: int) -> bool:
        n_a = self.arms(n_b)[0]
        if self.rule.test in UNCONDITIONAL:
            return self._reached_unconditionally(n_a, n_b)
        mean = round(n_a * self.rate_a + n_b * self.rate_b)
        variance = n_a * self.rate_a * (1 - self.rate_a) + n_b * self.rate_b * (1 - self.rate_b)
        reach = bernstein_reach(variance, SCREEN_DEPTH) + 1
        likely = Diagonals(n_a, n_b, np.arange(max(0, mean - reach), min(n_a + n_b, mean + reach) + 1))
        lead = rejected_tables(self.rule, likely).probability(self.rate_a, self.rate_b, SCREEN_DEPTH) - self.power
        return lead > 0 if abs(lead) > SCREEN_ERROR else self.exact_power(n_b).power >= self.power

    def _reached_unconditionally(self, n_a: int, n_b: int) -> bool:
        """Close in on the rejection region only until the answer is known."""
        effect, null_error, error = effect_and_errors(self.rule, n_a, n_b, self.rate_a, self.rate_b)
        # The critical z that would give just the power. One between it and the true critical z settles the matter.
        needed = (effect - float(ndtri(min(self.power, 1 - 1e-16))) * error) / null_error
        guess = max(needed + 0.01, (needed + normal_bound(self.rule)) / 2)
        diagonals = Diagonals.every(n_a, n_b)
        searches = [
            CriticalSearch(part, diagonals.swap_arms() if swapped else diagonals, guess, self.worst_rate)
            for part, swapped in parts(self.rule)
        ]
        while True:
            probed = [search.probe() for search in searches]
            self.worst_rate = searches[0].worst_rate
            if not self._enough([search.outer for search in searches]):
                return False
            if not any(probed) or self._enough([search.inner for search in searches]):
                return True

    def _enough(self, regions: list[Region]) -> bool:
        region = assemble(self.rule, regions)
        lead = region.probability(self.rate_a, self.rate_b, SCREEN_DEPTH) - self.power
        return lead > 0 if abs(lead) > SCREEN_ERROR else region.probability(self.rate_a, self.rate_b) >= self.power

    def _best_power(self, n_b: int, size: float) -> float:
        """The power of Neyman and Pearson's test against one null pair of rates. Smaller trials have no more."""
        arms, rates = self.arms(n_b), (self.rate_a, self.rate_b)
        assumed, null = [], []
        for n, rate, null_rate in zip(arms, rates, null_rates(self.rule, *arms, *rates), strict=True):
            counts, logs = likely_counts(n, np.array([rate]), 20)
            assumed.append(logs[0])
            null.append(log_binomial(counts, n, np.array([null_rate]))[0])
        log_assumed, log_null = np.add.outer(*assumed).ravel(), np.add.outer(*null).ravel()
        order = np.argsort(log_null - log_assumed)
        sizes, powers = (np.cumsum(np.append(0, np.exp(logs[order]))) for logs in (log_null, log_assumed))
        return float(np.interp(size, sizes, powers))
