"""Checks on what callers pass, and the limits on size."""

import math
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Rational, Real
from typing import get_args

from sapengine.methods.common import Alternative, MethodError

Number = float | Fraction

TABLE_LIMIT = 10_000_000
UNCONDITIONAL_LIMIT = 50_000
DESIGN_LIMIT = 5_000


def exact(value: object, name: str) -> Fraction:
    """A float stands for the decimal that it prints as, so that 0.05 is 1/20."""
    if isinstance(value, Rational) and not isinstance(value, bool):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, Real | Decimal) and not isinstance(value, bool) and math.isfinite(value):
        return Fraction(str(value))
    raise MethodError(f"{name} must be a finite number, not {value!r}")


def count(value: object, name: str, least: int = 0) -> int:
    number = int(value) if isinstance(value, Integral) and not isinstance(value, bool) else exact(value, name)
    if number.denominator != 1 or number < least:
        raise MethodError(f"{name} must be a whole number, {least} or more, not {value}")
    return int(number)


def probability(value: object, name: str) -> Fraction:
    number = exact(value, name)
    if not 0 < number < 1:
        raise MethodError(f"{name} must be above 0 and below 1, not {value}")
    return number


def rate(value: object, name: str) -> float:
    number = exact(value, name)
    if not 0 <= number <= 1:
        raise MethodError(f"{name} must be from 0 to 1, not {value}")
    return float(number)


def one_of(value: object, choices: tuple[str, ...], name: str) -> None:
    if value not in choices:
        raise MethodError(f"{name} must be one of {', '.join(choices)}, not {value!r}")


def check_alternative(alternative: Alternative, doubled: bool = False) -> None:
    one_of(alternative, get_args(Alternative), "the alternative")
    if doubled not in (True, False):
        raise MethodError(f"doubled must be True or False, not {doubled!r}")
    if doubled and alternative != "two_sided":
        raise MethodError("only a two-sided p-value can be doubled")


def null_difference(margin: Number | None, alternative: Alternative) -> Fraction:
    number = Fraction(0) if margin is None else exact(margin, "the margin")
    if not (-1 < number < 1 and abs(float(number)) < 1):
        raise MethodError(f"a margin on the risk difference must be above -1 and below 1, not {margin}")
    if number and alternative == "two_sided":
        raise MethodError("a margin needs a one-sided test")
    return number


def berger_boos_level(berger_boos: Number | None, margin: Fraction) -> Fraction:
    """Berger and Boos's γ, which is 0 when every rate is searched."""
    if berger_boos is None:
        return Fraction(0)
    if margin:
        raise MethodError("berger_boos cannot be used with a margin")
    return probability(berger_boos, "berger_boos")


def within_limit(subjects: int, limit: int, what: str) -> None:
    if subjects > limit:
        raise MethodError(f"the limit for {what} is {limit:,} subjects, and here there are {subjects:,}")


def log_of(number: Fraction) -> float:
    """The logarithm of a positive fraction, even of one too small for a float."""
    if number > 0.5:
        return math.log1p(number - 1)
    if number > 1e-300:
        return math.log(number)
    return math.log(number.numerator) - math.log(number.denominator)
