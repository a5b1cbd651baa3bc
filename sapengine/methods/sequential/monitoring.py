"""A trial as it really happens: boundaries at the observed information, decisions, and sequential p-values."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from scipy.special import log_ndtr

from sapengine.methods.common import MethodError
from sapengine.methods.sequential import efficacy
from sapengine.methods.sequential.futility import planned_boundaries, stated_futility
from sapengine.methods.sequential.inference import AfterStopping, conditional_power, stagewise
from sapengine.methods.sequential.integration import CLOSEST_LOOKS
from sapengine.methods.sequential.numerics import Number, critical_z, root, upper_tail
from sapengine.methods.sequential.rules import Nominal, Rule, WangTsiatis, ZBelow, require_rising
from sapengine.methods.sequential.spending import Spending

_SMALLEST_SCORE = -38.5  # Φ of this is the smallest positive float
_LARGEST_SCORE = 6.1  # Φ of this is within 1e-9 of 1
_TOO_CLOSE = 1e-7  # the accuracy promised for a boundary


@dataclass(frozen=True)
class Observation:
    """One look's result. z is positive toward a one-sided alternative, and signed like the effect otherwise.

    The p-value, if given, is what meets the nominal level; as a Fraction it does so exactly.
    """

    information: Number
    z: float
    p_value: Number | None = None


@dataclass(frozen=True)
class ObservedLook:
    fraction: float  # of the planned final information
    boundary_z: float  # ∞ where the look spends nothing
    nominal_alpha: Number
    futility_z: float | None
    crossed: bool
    futile: bool  # z is below the futility bound


class Monitor:
    """A rule and the looks seen so far, counted from 0.

    `planned_alpha` and `power` are the design's. They fix futility bounds that spend β or use conditional power.
    """

    def __init__(
        self,
        rule: Rule,
        observations: Sequence[Observation],
        planned_alpha: Number | None = None,
        power: Number | None = None,
    ) -> None:
        amounts = [seen.information for seen in observations]
        require_rising(amounts, "observed")
        if len(amounts) > rule.looks:
            raise MethodError(f"{len(amounts)} looks have data, but only {rule.looks} were planned")
        if not all(abs(seen.z) >= 0 and 0 <= (seen.p_value or 0) <= 1 for seen in observations):
            raise MethodError("every look needs a z value, and a p-value must lie between 0 and 1")
        self.rule, self.observations = rule, tuple(observations)
        self._seen = len(amounts)
        self._spending = rule.efficacy if isinstance(rule.efficacy, Spending) else None
        self._has_amounts = self._spending is not None or rule.information[-1] != 1
        projected = amounts + self._later_information()
        self._information = [float(amount) for amount in projected]
        self._times = rule.spending_times(projected)

        #: The look that ends the trial: the planned last, or an observed interim whose spending time has reached 1.
        self.last_look = rule.looks - 1
        if self._spending and 1 in self._times[: self._seen]:
            self.last_look = self._times.index(Fraction(1))
        self._futility = self._planned_futility(planned_alpha, power)
        self._futility[self.last_look :] = [-math.inf] * (rule.looks - self.last_look)
        self._floor = self._futility if rule.binds else efficacy.no_floor(rule)
        self._shares = efficacy.exact_shares(rule, self._times[: self._seen], self._floor)
        self._boundaries: dict[tuple[Number, tuple[int, ...]], list[float]] = {}
        self._repeated: dict[int, Number] = {}

    @property
    def finished(self) -> bool:
        """Whether the last look has been seen."""
        return self._seen > self.last_look

    def looks(self, alpha: Number) -> tuple[ObservedLook, ...]:
        """Each observed look at level α. Looks after `last_look` have an infinite boundary."""
        rule = self.rule
        upper = self._boundary(alpha, range(self._seen))
        levels = efficacy.nominal_levels(rule, alpha, upper, self._shares)
        final = float(rule.information[-1])
        looks, barred = [], False
        for look, (bound, level, futility) in enumerate(zip(upper, levels, self._futility, strict=False)):
            crossed = not barred and self._crosses(look, alpha, bound, level)
            futile = not crossed and self._z(look) < futility
            barred = barred or (futile and rule.binds)
            looks.append(
                ObservedLook(
                    fraction=self._information[look] / final if self._has_amounts else rule.fractions[look],
                    boundary_z=bound,
                    nominal_alpha=level,
                    futility_z=None if futility == -math.inf else futility,
                    crossed=crossed,
                    futile=futile,
                )
            )
        return tuple(looks)

    def stopping_look(self, alpha: Number) -> int | None:
        """Where the trial stops: at a crossing, binding futility, the last look, or futility at the latest look."""
        for look, found in enumerate(self.looks(alpha)):
            if found.crossed or look == self.last_look:
                return look
            if found.futile and (self.rule.binds or look == self._seen - 1):
                return look
        return None

    def repeated_p_value(self, look: int = -1) -> Number | None:
        """The smallest α at which this look's own boundary is crossed; 1 if there is none."""
        return self._repeated_p_value(range(self._seen)[look]) if self.rule.has_p_value else None

    def sequential_p_value(self, look: int = -1) -> Number | None:
        """The smallest α at which some boundary has been crossed by this look (Liu and Anderson 2008)."""
        if not self.rule.has_p_value:
            return None
        look = range(self._seen)[look]
        if isinstance(self.rule.efficacy, WangTsiatis):
            shape = self.rule.efficacy.shape(self.rule.fractions)
            return self._repeated_p_value(max(range(look + 1), key=lambda k: self._score(k) / shape[k]))
        # Only a look that crosses at the smallest level found so far can lower it.
        smallest, rivals = self._repeated_p_value(look), list(range(look))
        while rivals and smallest > 0:
            upper = self._boundary(min(smallest, upper_tail(-_LARGEST_SCORE)), range(max(rivals) + 1))
            excess = {k: self._score(k) - upper[k] for k in rivals}
            rivals = sorted((k for k in rivals if excess[k] > -_TOO_CLOSE), key=excess.__getitem__)
            if rivals:
                smallest = min(smallest, self._repeated_p_value(rivals.pop()))
        return smallest

    def conditional_power(self, alpha: Number) -> float | None:
        """The chance of crossing at a later look on the trend's side, if the trend at the latest look is the truth.

        None where the latest look crosses, after binding futility, or with no planned information left to come.
        An earlier look beyond its boundary is no bar: in a graph that does not look back, it has stopped nothing.
        """
        looks = self.looks(alpha)
        stopped = looks[-1].crossed or (self.rule.binds and any(look.futile for look in looks))
        if stopped or self.finished or self._overtaken(self.rule.information[-1]):
            return None
        information, upper, floor = self._whole_trial(alpha)
        lower = efficacy.lower_bounds(self.rule, upper, floor)
        z, now, later = self._z(-1), information[self._seen - 1], slice(self._seen, None)
        return conditional_power(
            abs(z) if self.rule.two_sided else z, now, information[later], lower[later], upper[later]
        )

    def true_level(self, alpha: Number) -> float:
        """The type I error with the looks where they fell, and the rest as planned. A fixed boundary's may exceed α."""
        return efficacy.level_of(self.rule, *self._whole_trial(alpha))

    def after_stopping(self, alpha: Number, confidence: Number, look: int | None = None) -> AfterStopping | None:
        """Stage-wise inference at `look`, by default the stopping look. None while the trial goes on."""
        look = self.stopping_look(alpha) if look is None else range(self._seen)[look]
        if look is None:
            return None
        upper = self._boundary(alpha, range(self._seen))[:look]
        lower = efficacy.lower_bounds(self.rule, upper, self._floor[:look])
        information = self._information[: look + 1]
        return stagewise(self._z(look), information, lower, upper, self.rule.two_sided, float(confidence))

    def _planned_futility(self, alpha: Number | None, power: Number | None) -> list[float]:
        if self.rule.futility is None or isinstance(self.rule.futility, ZBelow):
            return stated_futility(self.rule)
        if not alpha:
            raise MethodError("these futility bounds follow from the design, so they need a planned level above 0")
        return list(planned_boundaries(self.rule, alpha, power).futility)

    def _overtaken(self, planned: Number) -> bool:
        return self._has_amounts and planned <= self.observations[-1].information * (1 + 2 * CLOSEST_LOOKS)

    def _later_information(self) -> list[Number]:
        """As planned; or, without a planned final amount ahead, in the planned proportion to the latest look."""
        planned = self.rule.information
        if self._has_amounts and not self._overtaken(planned[-1]):
            return list(planned[self._seen :])
        scale = Fraction(self.observations[-1].information) / Fraction(planned[self._seen - 1])
        return [amount * scale for amount in planned[self._seen :]]

    def _whole_trial(self, alpha: Number) -> tuple[list[float], list[float], list[float]]:
        """Information, boundary and floor of the looks seen and to come. One that has been overtaken is not held."""
        held = [k for k in range(self.rule.looks) if k < self._seen or not self._overtaken(self._information[k])]
        return [self._information[k] for k in held], self._boundary(alpha, held), [self._floor[k] for k in held]

    def _boundary(self, alpha: Number, looks: Sequence[int]) -> list[float]:
        efficacy.require_level(alpha)
        key = (alpha, tuple(looks) if self._spending else ())
        if key not in self._boundaries:
            if self._spending:
                upper = self._spend(self._spending, efficacy.log_one_side(self.rule, alpha), looks)
            else:
                upper = efficacy.planned_boundary(self.rule, alpha, self._floor)
            if self.rule.binds:
                efficacy.require_spendable(upper)
            self._boundaries[key] = upper
        upper = self._boundaries[key]
        return upper if self._spending else [upper[look] for look in looks]

    def _spend(self, function: Spending, log_level: float, looks: Sequence[int]) -> list[float]:
        clock = function.clock(self._times)
        increments = function.log_increments(log_level, [clock[look] for look in looks])
        information, floor = [self._information[look] for look in looks], [self._floor[look] for look in looks]
        return efficacy.spend(self.rule, information, increments, floor)

    def _z(self, look: int) -> float:
        """The look's z, held finite: far short of this, every chance is already 0 or 1."""
        return min(max(float(self.observations[look].z), -1e9), 1e9)

    def _p_value(self, look: int) -> Number | None:
        """The look's own p-value, unless it is absent or has underflowed."""
        p_value = self.observations[look].p_value
        return p_value if p_value and (isinstance(p_value, Fraction) or p_value > 1e-300) else None

    def _score(self, look: int) -> float:
        """What meets the boundary: the normal score of the look's p-value."""
        p_value = self._p_value(look)
        if p_value is not None:
            return max(critical_z(efficacy.log_one_side(self.rule, p_value)), -1e9)
        return abs(self._z(look)) if self.rule.two_sided else self._z(look)

    def _crosses(self, look: int, alpha: Number, bound: float, level: Number) -> bool:
        if bound == math.inf:
            return False
        score, p_value = self._score(look), self._p_value(look)
        if abs(score - bound) > _TOO_CLOSE:
            return score > bound
        # Too close for the boundary to tell. The p-value decides, so that the two can never disagree.
        if self.rule.has_p_value:
            return self._repeated_p_value(look) <= alpha
        exact = isinstance(self.rule.efficacy, Nominal) or self._shares[look] is not None
        return p_value <= level if exact and p_value is not None else score >= bound

    def _repeated_p_value(self, look: int) -> Number:
        if look not in self._repeated:
            self._repeated[look] = self._smallest_level(look)
        return self._repeated[look]

    def _smallest_level(self, look: int) -> Number:
        rule, function, score, share = self.rule, self._spending, self._score(look), self._shares[look]
        p_value = self._p_value(look) or rule.sides * upper_tail(score)
        if share is not None and (share == 0 or p_value >= share):
            return Fraction(1)
        if share is not None and (isinstance(p_value, Fraction) or p_value > 1e-300):
            return p_value / share
        if function is None:
            assert isinstance(rule.efficacy, WangTsiatis)
            shape = rule.efficacy.shape(rule.fractions)
            constant = score / shape[look]
            if -constant < _SMALLEST_SCORE:
                return 0.0
            return efficacy.level_of(rule, rule.fractions, [constant * ratio for ratio in shape], self._floor)
        clock = [Fraction(0), *function.clock(self._times)]
        if clock[look + 1] == clock[look]:
            return Fraction(1)

        def excess(level_score: float) -> float:
            return score - self._spend(function, float(log_ndtr(level_score)), range(look + 1))[-1]

        highest = 0.0 if rule.two_sided else _LARGEST_SCORE
        found = root(excess, -score * math.sqrt(clock[look + 1]), _SMALLEST_SCORE, highest)
        return Fraction(1) if found == highest else rule.sides * upper_tail(-found)
