"""The true size and exact power of a test at given arm sizes (Hasselblad and Lokhnygina 2007)."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np

from sapengine.methods.common import MethodError
from sapengine.methods.two_by_two import arguments
from sapengine.methods.two_by_two.approximation import approximate_power
from sapengine.methods.two_by_two.arguments import DESIGN_LIMIT, Number, count, exact, log_of, within_limit
from sapengine.methods.two_by_two.hypergeometric import Diagonals
from sapengine.methods.two_by_two.profile import Profile, margin_profile
from sapengine.methods.two_by_two.regions import Region
from sapengine.methods.two_by_two.rejection import rejected_tables
from sapengine.methods.two_by_two.results import Curve
from sapengine.methods.two_by_two.rule import MARGIN_TESTS, SIX_TESTS, Rule, always_keeps_level, level, null
from sapengine.methods.two_by_two.table import Table
from sapengine.progress import track


@dataclass(frozen=True)
class MaximumSize:
    """A proven upper bound on the type I error, B's rate where it peaks, and whether it is at most α."""

    size: float
    rate: float
    keeps_level: bool


@dataclass(frozen=True)
class PowerCurve:
    """Exact and approximate power at each of a series of rates in arm A."""

    rates: tuple[float, ...]
    exact: tuple[float, ...]
    approximate: tuple[float, ...]


@dataclass(frozen=True)
class LevelMap:
    """`keeps_level[i][j]` is for arms of `subjects_a[i]` and `subjects_b[j]`."""

    subjects_a: tuple[int, ...]
    subjects_b: tuple[int, ...]
    keeps_level: tuple[tuple[bool, ...], ...]


@dataclass(frozen=True)
class Design:
    """A rule at given arm sizes. Its rejection region is found once, when first needed."""

    rule: Rule
    subjects_a: int
    subjects_b: int

    def __post_init__(self) -> None:
        if not isinstance(self.rule, Rule):
            raise MethodError(f"a design needs a Rule, not a {type(self.rule).__name__}")
        object.__setattr__(self, "subjects_a", count(self.subjects_a, "the size of arm A", 1))
        object.__setattr__(self, "subjects_b", count(self.subjects_b, "the size of arm B", 1))
        within_limit(self.subjects_a + self.subjects_b, DESIGN_LIMIT, "exact design")

    def rejects(self, events_a: int, events_b: int) -> bool:
        table = Table(events_a, self.subjects_a, events_b, self.subjects_b)
        return not self._region.lower[table.events] < table.events_a < self._region.upper[table.events]

    def power(self, rate_a: Number, rate_b: Number) -> float:
        """The chance of rejecting, in either direction if the test is two-sided."""
        rates = arguments.rate(rate_a, "A's rate"), arguments.rate(rate_b, "B's rate")
        power = self._region.probability(*rates)
        return power if power > 1e-8 else self._region.probability(*rates, depth=750)

    def size(self, rate_b: Number) -> float:
        """The type I error when B has this rate, and A the same plus any margin."""
        return self.power(exact(rate_b, "B's rate") + null(self.rule), rate_b)

    def maximum_size(self) -> MaximumSize:
        peak, alpha = self._profile.peak, float(level(self.rule))
        size = math.exp(peak.log_upper)
        if always_keeps_level(self.rule):
            return MaximumSize(min(size, alpha), peak.rate, True)
        return MaximumSize(size, peak.rate, math.exp(peak.log_lower) <= alpha)

    def size_curve(self) -> Curve:
        """The type I error against B's rate, including its peak."""
        return self._profile.curve()

    def power_curve(self, rate_b: Number) -> PowerCurve:
        """Power against A's rate, from the null value out to where it is all but 1."""
        centre = math.asin(math.sqrt(min(1, max(0, arguments.rate(rate_b, "B's rate") + null(self.rule)))))
        reach = (2 + math.sqrt(-log_of(level(self.rule)) / 2)) * math.sqrt(1 / self.subjects_a + 1 / self.subjects_b)
        below, above = {"greater": (0.2, 1), "less": (1, 0.2), "two_sided": (1, 1)}[self.rule.alternative]
        angles = np.linspace(max(0, centre - below * reach), min(math.pi / 2, centre + above * reach), 61)
        rates = tuple((np.sin(angles) ** 2).tolist())
        return PowerCurve(
            rates,
            tuple(self._region.probability(rate, float(rate_b), depth=25) for rate in rates),
            tuple(approximate_power(self.rule, self.subjects_a, self.subjects_b, rate, rate_b) for rate in rates),
        )

    def side_by_side(self) -> dict[str, "Design"]:
        """The paper's six tests at these sizes, or the three that take a margin. This rule's test keeps its options."""
        rule = self.rule
        return {
            test: self
            if test == rule.test
            else Design(Rule(test, rule.alpha, rule.alternative, margin=rule.margin), self.subjects_a, self.subjects_b)
            for test in (MARGIN_TESTS if null(rule) else SIX_TESTS)
        }

    def level_map(self) -> LevelMap:
        """Where the test keeps its level, among arms within 7 subjects of these; within fewer when arms are large."""
        subjects = self.subjects_a + self.subjects_b
        reach = 7 if subjects <= 200 else 4 if subjects <= 1_000 else 2
        over = max(0, subjects + 2 * reach - DESIGN_LIMIT + 1) // 2
        sizes_a, sizes_b = (
            tuple(range(max(1, n - reach), n + reach - over + 1)) for n in (self.subjects_a, self.subjects_b)
        )
        keeps = [
            always_keeps_level(self.rule) or Design(self.rule, *pair).maximum_size().keeps_level
            for pair in track(product(sizes_a, sizes_b), "Size at nearby arm sizes", len(sizes_a) * len(sizes_b))
        ]
        rows = (tuple(keeps[at : at + len(sizes_b)]) for at in range(0, len(keeps), len(sizes_b)))
        return LevelMap(sizes_a, sizes_b, tuple(rows))

    @cached_property
    def _region(self) -> Region:
        return rejected_tables(self.rule, Diagonals.every(self.subjects_a, self.subjects_b))

    @cached_property
    def _profile(self) -> Profile:
        return margin_profile(self._region, float(null(self.rule)), log_of(level(self.rule)) - 10)
