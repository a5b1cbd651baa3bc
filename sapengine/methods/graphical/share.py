"""The share of level on an edge: an exact number that may involve the infinitesimal ε."""

from __future__ import annotations

from fractions import Fraction
from functools import total_ordering
from math import lcm

from sapengine.methods.common import MethodError
from sapengine.methods.graphical.polynomial import ONE, Polynomial, add, lowest_terms, multiply, order, scale

HIGHEST_POWER = 100
_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


@total_ordering
class Share:
    """A ratio of polynomials in ε, where ε is above 0 and below every positive number."""

    __slots__ = ("_denominator", "_numerator")
    _numerator: Polynomial
    _denominator: Polynomial

    def __init__(self, value: Fraction | int = 0, power: int = 0) -> None:
        """The number `value` × ε^`power`, for a power of 0 or more."""
        self._numerator = (*(Fraction(0),) * power, Fraction(value)) if value else ()
        self._denominator = ONE

    @property
    def coefficients(self) -> tuple[Polynomial, Polynomial]:
        """Numerator and denominator, in a form that equal shares have in common and that never changes.

        Each runs from the constant term up and has no trailing zero, so the numerator of 0 is empty. They have no
        common factor, and the denominator's first coefficient that is not 0 is 1.
        """
        return self._numerator, self._denominator

    @property
    def leading(self) -> tuple[Fraction, int]:
        """The c and k of the leading term c·εᵏ."""
        if not self._numerator:
            return Fraction(0), 0
        power = order(self._numerator)
        return self._numerator[power], power - order(self._denominator)

    @property
    def limit(self) -> Fraction:
        """The value as ε goes to 0."""
        coefficient, power = self.leading
        if power < 0:
            raise MethodError(f"{self} grows without bound as eps goes to 0")
        return Fraction(0) if power else coefficient

    @property
    def label(self) -> str:
        """Short enough for a picture: the share itself if it has at most two terms, else its leading behaviour."""
        coefficient, power = self.leading
        if power < 0 or (self._denominator == ONE and sum(map(bool, self._numerator)) <= 2):
            return str(self)
        return str(1 - Share(*(1 - self).leading) if self.limit == 1 else Share(coefficient, power))

    def __add__(self, other: Share | Fraction | int) -> Share:
        return _ratio(*self._unreduced_sum(_share(other)))

    def __neg__(self) -> Share:
        return _ratio(scale(self._numerator, Fraction(-1)), self._denominator)

    def __sub__(self, other: Share | Fraction | int) -> Share:
        return self + -other

    def __rsub__(self, other: Fraction | int) -> Share:
        return -self + other

    def __mul__(self, other: Share | Fraction | int) -> Share:
        numerator, denominator = _share(other).coefficients
        return _ratio(multiply(self._numerator, numerator), multiply(self._denominator, denominator))

    def __truediv__(self, other: Share | Fraction | int) -> Share:
        numerator, denominator = _share(other).coefficients
        if not numerator:
            raise ZeroDivisionError("division by zero")
        return _ratio(multiply(self._numerator, denominator), multiply(self._denominator, numerator))

    def __rtruediv__(self, other: Fraction | int) -> Share:
        return Share(other) / self

    __radd__ = __add__
    __rmul__ = __mul__

    def __bool__(self) -> bool:
        return bool(self._numerator)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Share | Fraction | int):
            return NotImplemented
        return self.coefficients == _share(other).coefficients

    def __lt__(self, other: Share | Fraction | int) -> bool:
        difference, _ = self._unreduced_sum(_share(-other))
        return bool(difference) and difference[order(difference)] < 0

    def __hash__(self) -> int:
        is_number = len(self._numerator) <= 1 and self._denominator == ONE
        return hash(self.limit if is_number else self.coefficients)

    def __repr__(self) -> str:
        return f"<Share {self}>"

    def __str__(self) -> str:
        if self._denominator == ONE and len({abs(term) for term in self._numerator if term}) > 1:
            return _written(self._numerator)
        whole = Fraction(lcm(*(term.denominator for term in self._numerator + self._denominator)))
        above, below = _written(scale(self._numerator, whole)), _written(scale(self._denominator, whole))
        if below == "1":
            return above
        bare = below.isdigit() or (below.startswith("ε") and " " not in below)
        return f"{f'({above})' if ' ' in above else above}/{below if bare else f'({below})'}"

    def _unreduced_sum(self, other: Share) -> tuple[Polynomial, Polynomial]:
        (a, b), (c, d) = self.coefficients, other.coefficients
        return (add(a, c), b) if b == d else (add(multiply(a, d), multiply(c, b)), multiply(b, d))


def _share(value: Share | Fraction | int) -> Share:
    return value if isinstance(value, Share) else Share(value)


def _ratio(numerator: Polynomial, denominator: Polynomial) -> Share:
    share = Share()
    share._numerator, share._denominator = lowest_terms(numerator, denominator)
    if max(map(len, share.coefficients)) > HIGHEST_POWER + 1:
        raise MethodError(f"a share may involve powers of eps up to {HIGHEST_POWER}, and this one goes higher")
    return share


def _written(terms: Polynomial) -> str:
    text = ""
    for power, coefficient in enumerate(terms):
        if not coefficient:
            continue
        sign = (" − " if text else "−") if coefficient < 0 else (" + " if text else "")
        above, below = abs(coefficient).as_integer_ratio()
        symbol = ("ε" if power else "") + (str(power).translate(_SUPERSCRIPTS) if power > 1 else "")
        text += sign + ("" if symbol and above == 1 else str(above)) + symbol + (f"/{below}" if below > 1 else "")
    return text or "0"


EPS = Share(1, power=1)
