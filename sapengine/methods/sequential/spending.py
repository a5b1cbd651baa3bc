"""Error-spending functions, for α and for β. Each gives the logarithm of what it spends, so nothing underflows."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from scipy.special import log_ndtr

from sapengine.methods.common import MethodError
from sapengine.methods.sequential.numerics import Number, critical_z, log


class Spending(ABC):
    """How a one-sided error is spent as time runs from 0 to 1 (Lan and DeMets 1983)."""

    def clock(self, times: Sequence[Fraction]) -> list[Fraction]:
        """The function's argument at the first looks, from their spending times."""
        return list(times)

    def exact_share(self, time: Fraction) -> Fraction | None:
        """The share spent by this time, where it is rational and the same at every level."""
        return time if time in (0, 1) else None

    def log_increments(self, log_level: float, clock: Sequence[Fraction]) -> list[float]:
        """The logarithm of what each look spends."""
        return [
            self._log_between(log_level, start, end) if end > start and log_level > -math.inf else -math.inf
            for start, end in pairwise([0.0, *map(float, clock)])
        ]

    @abstractmethod
    def _log_between(self, log_level: float, start: float, end: float) -> float:
        """The logarithm of what is spent between two times, without subtracting nearly equal numbers."""


def _log_complement(log_share: float) -> float:
    """log(1 − share)."""
    return log(-math.expm1(min(log_share, 0.0)))


@dataclass(frozen=True)
class LanDeMetsOBrienFleming(Spending):
    """2 − 2Φ(z(1 − α/2)/√t)."""

    def _log_between(self, log_level: float, start: float, end: float) -> float:
        z = critical_z(log_level - math.log(2))
        by_end = float(log_ndtr(-z / math.sqrt(end)))
        by_start = float(log_ndtr(-z / math.sqrt(start))) if start else -math.inf
        return math.log(2) + by_end + _log_complement(by_start - by_end)


@dataclass(frozen=True)
class LanDeMetsPocock(Spending):
    """α·ln(1 + (e − 1)t)."""

    def _log_between(self, log_level: float, start: float, end: float) -> float:
        return log_level + math.log(math.log1p((end - start) / (start + 1 / (math.e - 1))))


@dataclass(frozen=True)
class HwangShihDeCani(Spending):
    """α(1 − exp(−γt))/(1 − exp(−γ)), and αt at γ = 0 (Hwang, Shih and DeCani 1990)."""

    gamma: Number

    def __post_init__(self) -> None:
        if not -1000 <= self.gamma <= 1000:
            raise MethodError("the Hwang–Shih–DeCani parameter γ must lie between −1000 and 1000")

    def exact_share(self, time: Fraction) -> Fraction | None:
        return time if self.gamma == 0 else super().exact_share(time)

    def _log_between(self, log_level: float, start: float, end: float) -> float:
        rate = abs(float(self.gamma))
        if rate < 1e-100:
            return log_level + math.log(end - start)
        decay = rate * (start if self.gamma > 0 else 1 - end)
        return log_level - decay + _log_complement(-rate * (end - start)) - _log_complement(-rate)


@dataclass(frozen=True)
class KimDeMets(Spending):
    """α·t^ρ (Kim and DeMets 1987)."""

    rho: Number

    def __post_init__(self) -> None:
        if not 1e-6 <= self.rho <= 1000:
            raise MethodError("the Kim–DeMets exponent ρ must be positive, between 0.000001 and 1000")

    def exact_share(self, time: Fraction) -> Fraction | None:
        return time ** int(self.rho) if self.rho == int(self.rho) else super().exact_share(time)

    def _log_between(self, log_level: float, start: float, end: float) -> float:
        rho = float(self.rho)
        return log_level + rho * math.log(end) + _log_complement(rho * log(start / end))


@dataclass(frozen=True)
class Cumulative(Spending):
    """A stated share of the error by each look, whatever its information. The last share is 1."""

    shares: tuple[Number, ...]

    def __post_init__(self) -> None:
        if not self.shares or self.shares[-1] != 1 or not all(a <= b for a, b in pairwise((0, *self.shares))):
            raise MethodError("cumulative shares must start at 0 or more, never fall, and end in 1")

    def clock(self, times: Sequence[Fraction]) -> list[Fraction]:
        return [time if time == 1 else Fraction(share) for time, share in zip(times, self.shares, strict=False)]

    def exact_share(self, time: Fraction) -> Fraction | None:
        return time

    def _log_between(self, log_level: float, start: float, end: float) -> float:
        return log_level + math.log(end - start)
