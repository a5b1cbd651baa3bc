"""A one-look binary hypothesis by enumeration: true size, exact power, and the other tests beside its own."""

import math
from dataclasses import dataclass
from fractions import Fraction

from sapengine.catalogue.entry import Question
from sapengine.methods import two_by_two
from sapengine.methods.two_by_two.rule import TESTS
from sapengine.plan.hypothesis import Hypothesis
from sapengine.plan.model import Plan
from sapengine.progress import track
from sapengine.results.design import Dip, ExactTest, TableFigures

_SIZES_DRAWN = 25
_SAME_POWER = 1e-9  # Tests that reject the same tables differ by rounding alone.


@dataclass(frozen=True)
class ExactDesign:
    chosen: str
    size: tuple[int, int]
    power: float | None
    approximate_power: float | None
    tests: dict[str, ExactTest]
    dips: tuple[Dip, ...]
    figures: TableFigures | None

    @property
    def best_test(self) -> str | None:
        powers = {name: test.power for name, test in self.tests.items() if test.keeps_level and test.power is not None}
        most = max(powers.values(), default=0)
        equals = [name for name, power in powers.items() if power > most - _SAME_POWER]
        return self.chosen if self.chosen in equals else next(iter(equals), None)


def is_enumerable(plan: Plan, hypothesis: Hypothesis) -> bool:
    return hypothesis.test.name in TESTS and not hypothesis.strata and len(plan.looks_of(hypothesis)) == 1


def enumerate_design(hypothesis: Hypothesis, alpha: Fraction, size: tuple[int, int], figures: bool) -> ExactDesign:
    """`size` is the plan's, unless the plan asks for a power. Raises `MethodError` past the limit on size."""
    options = Question(hypothesis.test, hypothesis.alternative, hypothesis.margin).table_options
    rule = two_by_two.Rule(hypothesis.test.name, alpha, hypothesis.alternative, **options)
    assume = hypothesis.assume
    rates = (assume["first rate"], assume["second rate"]) if assume and assume.name == "rates" else None
    found = None
    if hypothesis.power and rates:
        found = two_by_two.smallest_size(rule, hypothesis.power, *rates, hypothesis.allocation)
        size = found.subjects_a, found.subjects_b
    chosen = two_by_two.Design(rule, *size)
    designs = chosen.side_by_side() | {rule.test: chosen}
    tests = {}
    for name, design in track(designs.items(), "True size and exact power", len(designs)):
        largest = design.maximum_size()
        power = design.power(*rates) if rates else None
        tests[name] = ExactTest(
            maximum_size=largest.size, at_rate=largest.rate, keeps_level=largest.keeps_level, power=power
        )
    dips = tuple(Dip(size=(dip.subjects_a, dip.subjects_b), power=dip.power) for dip in (found.dips if found else ()))
    curves = None
    if figures:
        curves = TableFigures(
            sizes={name: design.size_curve() for name, design in designs.items()},
            powers={name: design.power_curve(rates[1]) for name, design in designs.items()} if rates else {},
            level_map=chosen.level_map(),
            power_by_size=_saw_tooth(rule, found, rates, hypothesis.allocation) if found and rates else (),
        )
    approximate = two_by_two.approximate_power(rule, *size, *rates) if rates else None
    return ExactDesign(rule.test, size, tests[rule.test].power, approximate, tests, dips, curves)


def _saw_tooth(
    rule: two_by_two.Rule, found: two_by_two.SampleSize, rates: tuple[Fraction, Fraction], allocation: Fraction
) -> tuple[two_by_two.SizeAndPower, ...]:
    first = max(1, found.subjects_b - _SIZES_DRAWN // 3)
    sizes = [
        (math.ceil(in_b * allocation), in_b) for in_b in range(first, min(first + _SIZES_DRAWN, found.checked_to + 1))
    ]
    return tuple(
        two_by_two.SizeAndPower(*size, two_by_two.Design(rule, *size).power(*rates))
        for size in track(sizes, "Power at nearby sizes", len(sizes))
    )
