"""A stopping rule as a protocol states it: when to look, when to stop for efficacy, and when for futility."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import Literal

from sapengine.methods.common import MethodError
from sapengine.methods.sequential.numerics import Number
from sapengine.methods.sequential.spending import Cumulative, Spending

MOST_LOOKS_WITH_CONDITIONAL_POWER = 50


@dataclass(frozen=True)
class WangTsiatis:
    """The boundary c·t^(Δ − ½) at the fraction t (Wang and Tsiatis 1987)."""

    delta: Number

    def __post_init__(self) -> None:
        if not -5 <= self.delta <= 5:
            raise MethodError("the Wang–Tsiatis parameter Δ must lie between −5 and 5; from 0 to 0.5 is usual")

    def shape(self, fractions: Sequence[float]) -> list[float]:
        """Each look's boundary over the lowest of them."""
        exponent = float(self.delta) - 0.5
        lowest_at = fractions[0] if exponent > 0 else fractions[-1]
        return [math.pow(fraction / lowest_at, exponent) for fraction in fractions]


POCOCK = WangTsiatis(Fraction(1, 2))
OBRIEN_FLEMING = WangTsiatis(Fraction(0))


@dataclass(frozen=True)
class HaybittlePeto:
    """This z at every interim look; the last look has the level that is left."""

    z: Number

    def __post_init__(self) -> None:
        if not 0 < self.z < 1e6:
            raise MethodError("the Haybittle–Peto boundary must be a positive z value, such as 3")


@dataclass(frozen=True)
class Nominal:
    """A stated level for each look: the two-sided level in a two-sided rule."""

    levels: tuple[Number, ...]

    def __post_init__(self) -> None:
        if not all(0 <= level < 1 for level in self.levels):
            raise MethodError("a nominal level must be at least 0 and below 1")
        if not any(self.levels):
            raise MethodError("every nominal level is 0, so no look can reject")


@dataclass(frozen=True)
class ZBelow:
    """Futility when z is below the look's bound. One entry for each look: None where it has none, as the last must."""

    bounds: tuple[Number | None, ...]

    def __post_init__(self) -> None:
        if self.bounds and self.bounds[-1] is not None:
            raise MethodError("the last look ends the trial anyway, so it cannot have a futility bound")
        if not all(bound is None or -1e6 < bound < 1e6 for bound in self.bounds):
            raise MethodError("a futility bound must be a z value, such as 0")


@dataclass(frozen=True)
class ConditionalPowerBelow:
    """Futility when the chance of crossing at a later look, under the current trend, is below the threshold."""

    threshold: Number

    def __post_init__(self) -> None:
        if not 0 < self.threshold < 1:
            raise MethodError("a threshold for conditional power must lie between 0 and 1")


Efficacy = WangTsiatis | HaybittlePeto | Nominal | Spending
Futility = Spending | ZBelow | ConditionalPowerBelow
SpendingTime = Literal["observed", "minimum"] | tuple[Number, ...]


@dataclass(frozen=True)
class Rule:
    """A stopping rule. `information` is planned, by look: amounts, or fractions that end in 1."""

    information: tuple[Number, ...]
    efficacy: Efficacy
    two_sided: bool = False
    futility: Futility | None = None
    binding: bool = False
    spending_time: SpendingTime = "observed"

    def __post_init__(self) -> None:
        require_rising(self.information, "planned")
        for what, values in self._lists():
            if len(values) != self.looks:
                raise MethodError(f"there are {self.looks} looks but {len(values)} {what}")
        times = self.spending_time
        if not isinstance(times, str) and not all(a <= b for a, b in pairwise((0, *times, 1))):
            raise MethodError("spending times must lie between 0 and 1, and never fall")
        if self.futility and self.two_sided:
            raise MethodError("a futility bound needs a one-sided test")
        if isinstance(self.futility, ConditionalPowerBelow) and self.looks > MOST_LOOKS_WITH_CONDITIONAL_POWER:
            raise MethodError(f"futility by conditional power is limited to {MOST_LOOKS_WITH_CONDITIONAL_POWER} looks")

    def _lists(self) -> list[tuple[str, Sequence[object]]]:
        lists: list[tuple[str, Sequence[object]]] = [
            ("cumulative shares", part.shares)
            for part in (self.efficacy, self.futility)
            if isinstance(part, Cumulative)
        ]
        if isinstance(self.efficacy, Nominal):
            lists.append(("nominal levels", self.efficacy.levels))
        if isinstance(self.futility, ZBelow):
            lists.append(("futility bounds", self.futility.bounds))
        if not isinstance(self.spending_time, str):
            lists.append(("spending times", self.spending_time))
        return lists

    @property
    def looks(self) -> int:
        return len(self.information)

    @property
    def sides(self) -> int:
        return 2 if self.two_sided else 1

    @property
    def binds(self) -> bool:
        return self.binding and self.futility is not None

    @property
    def has_p_value(self) -> bool:
        """Whether the rule is defined at every level, so that it has a sequential p-value and can take recycled α."""
        return not (self.binds or isinstance(self.efficacy, Nominal | HaybittlePeto))

    @cached_property
    def fractions(self) -> tuple[float, ...]:
        return tuple(float(amount) / float(self.information[-1]) for amount in self.information)

    @cached_property
    def planned_times(self) -> tuple[Fraction, ...]:
        return tuple(self.spending_times(self.information))

    def spending_times(self, information: Sequence[Number]) -> list[Fraction]:
        """The spending times of the first looks, if they have this information. The last look's is always 1."""
        if not isinstance(self.spending_time, str):
            times = [Fraction(time) for time in self.spending_time[: len(information)]]
        else:
            final = Fraction(self.information[-1])
            caps = self.information if self.spending_time == "minimum" else [final] * self.looks
            times = [Fraction(min(amount, cap)) / final for amount, cap in zip(information, caps, strict=False)]
        if len(times) == self.looks:
            times[-1] = Fraction(1)
        return times


def require_rising(information: Sequence[Number], kind: str) -> None:
    if not information:
        raise MethodError(f"there is no {kind} look")
    for look, (earlier, amount) in enumerate(pairwise((0, *information)), start=1):
        if not earlier < amount:
            raise MethodError(f"{kind} information must be positive and rise from look to look; look {look} does not")
    if not (information[0] > 1e-100 and information[-1] < 1e100):
        raise MethodError(f"{kind} information must lie between 1e-100 and 1e100")
