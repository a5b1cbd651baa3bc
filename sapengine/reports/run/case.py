"""One hypothesis with its result, and its numbers as every part of the report prints them."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from sapengine.plan.hypothesis import Hypothesis
from sapengine.plan.model import Plan
from sapengine.reports import numbers
from sapengine.reports.formats import Style
from sapengine.reports.parts import naming
from sapengine.reports.parts.estimand import is_ratio, measure_of, scale_of
from sapengine.reports.parts.stopping import look_words
from sapengine.results.run import HypothesisResult, Look

_MOST_PLACES = 6


def places_for(spread: float | None, digits: int = 3) -> int | None:
    """The decimal places that give a spread so many digits; None where significant digits would serve better."""
    if spread is None or not 0 < spread < math.inf:
        return None
    places = max(0, digits - 1 - math.floor(math.log10(spread)))
    return places if places <= _MOST_PLACES and spread < 1e9 else None


@dataclass(frozen=True)
class Case:
    plan: Plan
    hypothesis: Hypothesis
    result: HypothesisResult
    style: Style

    @property
    def name(self) -> str:
        return self.hypothesis.name

    @cached_property
    def title(self) -> str:
        return naming.titled(self.plan, self.hypothesis, self.style)

    @cached_property
    def arms(self) -> list[str]:
        return naming.arms(self.hypothesis, self.style)

    @property
    def confirmatory(self) -> bool:
        return self.hypothesis.role == "confirmatory"

    @property
    def in_graph(self) -> bool:
        return self.confirmatory and len(self.plan.strategy.weights) > 1

    @property
    def monitored(self) -> bool:
        return self.hypothesis.monitoring is not None

    @property
    def symbol(self) -> str:
        return self.style.wording("hypothesis")(f"symbol_{measure_of(self.hypothesis)}")

    @property
    def confidence(self) -> str:
        return numbers.percent(self.hypothesis.confidence, None)

    @cached_property
    def quoted(self) -> Look | None:
        """The look that its p-value and estimate come from."""
        return next((look for look in self.result.looks if look.name == self.result.look), None)

    @property
    def went_on(self) -> bool:
        """Whether data arrived after it had stopped."""
        return any(look.after_stop for look in self.result.looks)

    @property
    def counts_later_looks(self) -> bool:
        """Whether its sequential p-value takes in looks after its stop. Those after all α was spent do not count."""
        return any(look.after_stop and look.nominal_alpha for look in self.result.looks)

    @cached_property
    def futile_at(self) -> Look | None:
        """The latest look at which the futility rule was met, before any stop."""
        met = [look for look in self.result.looks if look.futile and not look.after_stop]
        return met[-1] if met else None

    @property
    def binding(self) -> bool:
        monitoring = self.plan.monitoring_of(self.hypothesis)
        return monitoring is not None and monitoring.binding

    @property
    def may_go_on(self) -> bool:
        """Whether it is still open, or futile by a rule that may be overruled."""
        return self.result.decision == "continue" or (self.result.decision == "futile" and not self.binding)

    @property
    def looks_back(self) -> bool:
        return self.plan.graph is None or self.plan.graph.look_back

    @property
    def only_describes(self) -> bool:
        """Whether its p-value and estimate come from data that arrived after it had stopped."""
        return self.quoted is not None and self.quoted.after_stop and self.result.decision != "rejected"

    def at(self, look: str | None) -> str:
        """A look in a sentence; nothing in a study of one analysis."""
        return look_words(look, self.style) if look and len(self.plan.study.looks) > 1 else ""

    @property
    def level(self) -> float | None:
        """What its p-value is compared with. A closed test has no such level, and nor have data after a stop."""
        if self.quoted is None or self.result.intersection or self.only_describes:
            return None
        level = self.quoted.nominal_alpha if self.monitored else self.result.alpha
        return None if level == 0 and self.result.decision == "rejected" else level  # Too small for a float.

    @cached_property
    def p(self) -> numbers.Compared:
        return p_and_level(self.result.p_value, self.level)

    @property
    def adjusted(self) -> numbers.Compared:
        return numbers.p_against(self.result.adjusted_p_value, self.plan.study.alpha)

    def on_scale(self, value: float | None, lower: float | None, upper: float | None) -> numbers.Estimate:
        """Any estimate of its effect, to the precision of its own."""
        hypothesis = self.hypothesis
        places = self._places
        if is_ratio(hypothesis) and any(0 < n < 0.1 or 100 <= n < math.inf for n in (value, lower, upper) if n):
            places = None
        return numbers.estimate(
            value, lower, upper, null=hypothesis.null_value, places=places, scale=scale_of(hypothesis)
        )

    @cached_property
    def _places(self) -> int | None:
        if is_ratio(self.hypothesis):
            return 2
        _, lower, upper = self.result.estimate.unrounded if self.result.estimate else (0, 0, 0)
        if scale_of(self.hypothesis) == 1:
            return places_for((upper - lower) / 2)
        return max(1, places_for(100 * (upper - lower) / 2, 2) or 1)

    @cached_property
    def estimate(self) -> numbers.Estimate | None:
        return self.on_scale(*self.result.estimate.unrounded) if self.result.estimate else None

    @property
    def has_interval(self) -> bool:
        return self.estimate is not None and self.estimate.interval != numbers.NOT_ESTIMABLE

    @property
    def estimate_cell(self) -> str:
        """Such as "0.75 (0.57 to 0.99)". A value that was reported alone stands alone."""
        if self.estimate is None:
            return ""
        return self.estimate.value if self.hypothesis.reported and not self.has_interval else str(self.estimate)


def p_and_level(p_value: numbers.Number, level: numbers.Number) -> numbers.Compared:
    """A share of α that ends within a few places, such as 0.00625, is given whole, so that the shares add up."""
    p, shown = numbers.p_against(p_value, level)
    if not level:
        return numbers.Compared(p, "" if level is None else "0")
    if p_value is not None and p_value > max(2 * level, 0.01):  # So far above, it needs none of the level's digits.
        p = numbers.p_value(p_value)
    whole = numbers.exact(float(level))
    if len(shown) < len(whole) <= len("0.") + _MOST_PLACES:
        return numbers.Compared(whole if p_value == level else p, whole)
    return numbers.Compared(p, shown)


def level_of(level: float | Fraction) -> str:
    return p_and_level(None, level).threshold
