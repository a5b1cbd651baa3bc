"""What the tests and estimates return."""

from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction


@dataclass(frozen=True)
class Curve:
    """A probability at each of a rising series of event rates."""

    rates: tuple[float, ...]
    probabilities: tuple[float, ...]


@dataclass(frozen=True)
class Nuisance:
    """Where an unconditional test's tail probability peaks (B's rate), and proven bounds on the p-value."""

    rate: float
    p_lower: float
    p_upper: float
    _curve: Callable[[], Curve] = field(repr=False, compare=False)

    def curve(self) -> Curve:
        """The p-value that each rate searched would give, with any doubling and γ, so that its peak is the p-value."""
        return self._curve()


@dataclass(frozen=True)
class Result:
    """The outcome of a test.

    `log_p_value` stays finite where `p_value` underflows. `score` is the z statistic for A minus B at the null value.
    `exact_p_value` is given by the conditional tests, unless its denominator would pass about 4,000 digits.
    """

    p_value: float
    log_p_value: float
    statistic: float | None
    score: float
    exact_p_value: Fraction | None = field(default=None, repr=False)
    nuisance: Nuisance | None = None


@dataclass(frozen=True)
class Estimate:
    """A comparison of A with B and its two-sided limits: `inf` where unbounded, `nan` where undefined."""

    value: float
    lower: float
    upper: float
