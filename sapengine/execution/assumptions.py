"""An assumed effect, as normal theory sees it: what size a power needs, and what a size gives."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Protocol

from scipy.special import ndtri

from sapengine.methods import two_by_two
from sapengine.methods.common import Alternative
from sapengine.methods.sequential import Effect
from sapengine.methods.two_by_two.approximation import effect_and_errors
from sapengine.methods.two_by_two.crossing import difference_to_cross
from sapengine.methods.two_by_two.rule import normal_bound
from sapengine.plan.hypothesis import Hypothesis


class Assumed(Protocol):
    """Information is subjects in both arms, or events for a hazard ratio."""

    def information(self, alpha: Fraction, power: Fraction) -> float: ...

    def drift(self, information: float) -> float: ...

    def at_boundary(self, z: float, information: float) -> float | None: ...


@dataclass(frozen=True)
class Rates:
    """By Fleiss's formula, whose two variances make the drift depend a little on the level."""

    rate_a: Fraction
    rate_b: Fraction
    alternative: Alternative
    allocation: Fraction
    margin: Fraction | None
    alpha: Fraction

    def _rule(self, alpha: Fraction) -> two_by_two.Rule:
        return two_by_two.Rule("farrington_manning", alpha, self.alternative, margin=self.margin)

    def _arms(self, information: float) -> tuple[float, float]:
        in_b = information / float(1 + self.allocation)
        return information - in_b, in_b

    def information(self, alpha: Fraction, power: Fraction) -> float:
        return two_by_two.approximate_size(self._rule(alpha), power, self.rate_a, self.rate_b, self.allocation)

    def drift(self, information: float) -> float:
        rule = self._rule(self.alpha)
        effect, null_error, error = effect_and_errors(rule, *self._arms(information), self.rate_a, self.rate_b)
        bound = normal_bound(rule)
        return bound + (effect - bound * null_error) / max(error, 1e-9) if effect else 0.0

    def at_boundary(self, z: float, information: float) -> float | None:
        lower = self.alternative == "less" or (self.alternative == "two_sided" and self.rate_a < self.rate_b)
        return difference_to_cross(
            -z if lower else z, *self._arms(information), float(self.rate_b), float(self.margin or 0)
        )


def assumed_effect(hypothesis: Hypothesis, alpha: Fraction, allocation: Fraction) -> Assumed | None:
    assume, alternative = hypothesis.assume, hypothesis.alternative
    if assume is None or assume.name == "marginal_power":
        return None
    if assume.name == "rates":
        return Rates(assume["first rate"], assume["second rate"], alternative, allocation, hypothesis.margin, alpha)
    if assume.name == "difference":
        return Effect.difference(assume["size"], assume["sd"], alternative, allocation, hypothesis.assumed_null)
    return Effect.hazard_ratio(assume["ratio"], alternative, allocation, hypothesis.assumed_null)


def marginal_drift(hypothesis: Hypothesis, alpha: Fraction) -> float | None:
    """The drift at which a one-look test at the study's whole α has the assumed power."""
    if hypothesis.assume is None or hypothesis.assume.name != "marginal_power":
        return None
    return float(ndtri(float(hypothesis.assume["power"])) - ndtri(float(alpha) / (1 + hypothesis.two_sided)))
