"""Numbers as trial reports print them.

Halves round away from zero, zero has no sign, and None or NaN is "NE". Rounding never changes which side of its
level a p-value is on, nor which side of the null value a confidence limit is on.
"""

import itertools
import math
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple, TypeAlias, TypeGuard

Number: TypeAlias = float | Fraction | None

NOT_ESTIMABLE = "NE"
MINUS = "−"

_P_PLACES = 4
_SMALLEST_P = Fraction(1, 10**_P_PLACES)
# Outside this range a row of zeros is harder to read than a power of ten.
_SMALLEST_PLAIN, _LARGEST_PLAIN = Fraction(1, 10**6), 10**9
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


class Compared(NamedTuple):
    """A value and the threshold that it is judged by, printed so that their order shows."""

    value: str
    threshold: str


class Estimate(NamedTuple):
    """An estimate and its confidence limits. As a string: "0.75 (0.57 to 0.99)"."""

    value: str
    lower: str
    upper: str

    @property
    def interval(self) -> str:
        return NOT_ESTIMABLE if self.lower == self.upper == NOT_ESTIMABLE else f"{self.lower} to {self.upper}"

    def __str__(self) -> str:
        return NOT_ESTIMABLE if self.value == self.interval == NOT_ESTIMABLE else f"{self.value} ({self.interval})"


def fixed(value: Number, places: int) -> str:
    """So many decimal places: "−1,234.50"."""
    return _plain(_decimal(value), places) if _finite(value) else _not_finite(value)


def count(value: Number) -> str:
    """A whole number with separators: "12,345"."""
    return fixed(value, 0)


def significant(value: Number, digits: int = 3) -> str:
    """So many significant digits, but every digit before the point: "0.0457", "1,235", "1.20 × 10⁻⁹"."""
    return _significant(_decimal(value), digits) if _finite(value) else _not_finite(value)


def amount(value: Number) -> str:
    """An amount of information: whole if it is a count, and otherwise to four digits."""
    return count(value) if _finite(value) and value % 1 == 0 else significant(value, 4)


def outward(bound: float, *, up: bool, digits: int = 9) -> str:
    """A proven bound, rounded in the direction that keeps it one."""
    number = Fraction(repr(float(bound)))
    unit = Fraction(10) ** (_exponent(number) + 1 - digits)
    return _significant((math.ceil if up else math.floor)(number / unit) * unit, digits)


def exact(value: Number) -> str:
    """A number that the plan states or implies, unrounded: "0.025", "1/3". A float shows up to 14 digits."""
    if not _finite(value):
        return _not_finite(value)
    number = _decimal(value)
    places = number.denominator.bit_length()
    if 10**places % number.denominator:
        return str(number).replace("-", MINUS)
    digits = len(Decimal(int(abs(number) * 10**places)).as_tuple().digits)
    mantissa, times, power = _significant(number, digits).partition(" × ")
    return (mantissa.rstrip("0").rstrip(".") if "." in mantissa else mantissa) + times + power


def percent(proportion: Number, places: int | None = 1) -> str:
    """A proportion as "12.5%". Only none is 0% and only all is 100%. With `places=None`, as stated: "97.5%"."""
    if not _finite(proportion):
        return _not_finite(proportion)
    number = 100 * _decimal(proportion)
    if places is None:
        return f"{exact(number)}%" if "/" not in exact(number) else f"{_plain(number, 2)}%"
    step, shown = Fraction(1, 10**places), _round(number, places)
    if 0 < proportion < 1 and shown in (0, 100):
        return f">{_plain(100 - step, places)}%" if shown else f"<{_plain(step, places)}%"
    return f"{_plain(number, places)}%"


def share(part: int, whole: int) -> str:
    """A count out of a total: "12/96 (12.5%)"."""
    return f"{count(part)}/{count(whole)} ({percent(Fraction(part, whole) if whole else None)})"


def p_value(p: Number) -> str:
    """A p-value or other probability that is compared with nothing: "0.0312", "<0.0001", ">0.9999"."""
    return _probability(_decimal(p), _P_PLACES) if _finite(p) else _not_finite(p)


def level(alpha: Number) -> str:
    """A significance level by itself, which is never "<0.0001": "0.0250", "0.000015", "1.4 × 10⁻¹²"."""
    if not _finite(alpha):
        return _not_finite(alpha)
    number = _decimal(alpha)
    return _significant(number, 2) if number < _SMALLEST_PLAIN else _plain(number, _level_places(number))


def p_against(p: Number, alpha: Number) -> Compared:
    """A p-value and its level, with the digits needed to tell them apart: ("0.02504", "0.02500")."""
    if not (_finite(p) and _finite(alpha)) or alpha == 0:
        return Compared(p_value(p), level(alpha))
    value, threshold = _decimals(p, alpha)
    if threshold < _SMALLEST_PLAIN:
        if value >= _SMALLEST_P:
            return Compared(p_value(p), level(alpha))
        if value == 0:  # Too small for a float, which is not to say impossible.
            return Compared(f"<{level(alpha)}", level(alpha))
        digits = _digits_apart(value, threshold, 2)
        return Compared(_significant(value, digits), _significant(threshold, digits))
    places = _places_apart(value, threshold, _level_places(threshold))
    if value < _SMALLEST_P <= threshold or threshold < _SMALLEST_P <= value / 2:
        return Compared(p_value(p), level(alpha))
    return Compared(_probability(value, places), _plain(threshold, places))


def against(value: Number, threshold: Number, places: int = 3) -> Compared:
    """A statistic and its boundary, with the digits needed to tell them apart: ("1.9604", "1.9600")."""
    if not (_finite(value) and _finite(threshold)):
        return Compared(fixed(value, places), fixed(threshold, places))
    first, second = _decimals(value, threshold)
    places = _places_apart(first, second, places)
    return Compared(_plain(first, places), _plain(second, places))


def estimate(
    value: Number, lower: Number, upper: Number, *, null: Number = None, places: int | None = None, scale: int = 1
) -> Estimate:
    """An estimate and its limits, to three significant digits or to `places` decimal places.

    All three get more digits if a limit would otherwise touch or cross `null`, the value of no effect or the margin.
    `scale=100` prints proportions as percentage points; `null` is given unscaled, like the rest.
    """
    numbers = (value, lower, upper)

    def shown(number: float | Fraction) -> Fraction:
        return scale * (_decimals(number, null)[0] if _finite(null) else _decimal(number))

    def keeps_side(limit: Number, precision: int) -> bool:
        if not (_finite(limit) and _finite(null)):
            return True
        number, bound = (scale * part for part in _decimals(limit, null))
        rounded = _round_significant(number, precision) if places is None else _round(number, precision)
        return _order(rounded, bound) == _order(number, bound) or (number == bound and precision >= 6)

    start = 3 if places is None else places
    precision = next(n for n in itertools.count(start) if keeps_side(lower, n) and keeps_side(upper, n))
    write = _significant if places is None else _plain
    return Estimate(*(write(shown(n), precision) if _finite(n) else _not_finite(n) for n in numbers))


def _finite(value: Number) -> TypeGuard[float | Fraction]:
    return value is not None and (isinstance(value, Fraction | int) or math.isfinite(value))


def _not_finite(value: Number) -> str:
    if value is None or math.isnan(value):
        return NOT_ESTIMABLE
    return "∞" if value > 0 else f"{MINUS}∞"


def _decimal(value: float | Fraction) -> Fraction:
    """The decimal that a float stands for. Its last digits are noise: 0.35 − 0.225 is a half, 0.125."""
    return Fraction(value) if isinstance(value, Fraction | int) else Fraction(f"{value:.14g}")


def _decimals(first: float | Fraction, second: float | Fraction) -> tuple[Fraction, Fraction]:
    """Two numbers as decimals in the same order, even when only their last digits differ."""
    if not (isinstance(first, float) or isinstance(second, float)):
        return Fraction(first), Fraction(second)
    first, second = float(first), float(second)
    if first != second and _decimal(first) == _decimal(second):
        return Fraction(repr(first)), Fraction(repr(second))
    return _decimal(first), _decimal(second)


def _order(first: Fraction, second: Fraction) -> int:
    return (first > second) - (first < second)


def _round(value: Fraction, places: int) -> Fraction:
    unit = Fraction(10) ** -places
    return math.floor(abs(value) / unit + Fraction(1, 2)) * (unit if value > 0 else -unit)


def _exponent(value: Fraction) -> int:
    """The power of ten of the first digit."""
    if not value:
        return 0
    guess = Decimal(value.numerator).adjusted() - Decimal(value.denominator).adjusted()
    return guess if abs(value) >= Fraction(10) ** guess else guess - 1


def _round_significant(value: Fraction, digits: int) -> Fraction:
    places = digits - 1 - _exponent(value)
    return _round(value, max(places, 0) if abs(value) < _LARGEST_PLAIN else places)


def _plain(value: Fraction, places: int) -> str:
    rounded = _round(value, places)
    whole, decimals = divmod(int(abs(rounded) * 10**places), 10**places)
    return f"{MINUS if rounded < 0 else ''}{whole:,}" + (f".{decimals:0{places}}" if places else "")


def _significant(value: Fraction, digits: int) -> str:
    if not value:
        return "0"
    rounded = _round_significant(value, digits)
    exponent = _exponent(rounded)
    if _SMALLEST_PLAIN <= abs(rounded) < _LARGEST_PLAIN:
        return _plain(rounded, max(digits - 1 - exponent, 0))
    return f"{_plain(rounded / Fraction(10) ** exponent, digits - 1)} × 10{str(exponent).translate(_RAISED)}"


def _probability(p: Fraction, places: int) -> str:
    step = Fraction(1, 10**places)
    if p < step:
        return f"<{_plain(step, places)}"
    if p < 1 == _round(p, places):
        return f">{_plain(1 - step, places)}"
    return _plain(p, places)


def _level_places(alpha: Fraction) -> int:
    """Four places, or enough for two significant digits of a level that four do not show exactly."""
    return _P_PLACES if _round(alpha, _P_PLACES) == alpha else max(_P_PLACES, 1 - _exponent(alpha))


def _places_apart(first: Fraction, second: Fraction, start: int) -> int:
    return next(n for n in itertools.count(start) if first == second or _round(first, n) != _round(second, n))


def _digits_apart(first: Fraction, second: Fraction, start: int) -> int:
    return next(
        n
        for n in itertools.count(start)
        if first == second or _round_significant(first, n) != _round_significant(second, n)
    )
