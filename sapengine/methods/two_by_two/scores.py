"""Score statistics for the difference A minus B, for one table or many at once."""

from decimal import Decimal, localcontext
from fractions import Fraction

import numpy as np

from sapengine.methods.two_by_two.table import Floats, Integers, Strata, Table

Counts = Floats | Integers | float


def standardise(excess: Floats, variance: Floats) -> Floats:
    """With no events, or nothing but events, there is no variance and z is 0."""
    z: Floats = excess / np.sqrt(np.where(variance > 0, variance, np.inf))
    return z


def pooled_z(x: Counts, n_a: int, y: Counts, n_b: int, *, corrected: bool = False) -> Floats:
    """The signed root of Pearson's χ², or of Yates's, whose correction stops at zero."""
    subjects = n_a + n_b
    events = np.asarray(x + y, dtype=float)
    excess = np.asarray(x * n_b - y * n_a, dtype=float)
    if corrected:
        excess = excess - np.clip(excess, -subjects / 2, subjects / 2)
    return standardise(excess, events * (subjects - events) * (n_a * n_b / subjects))


def restricted_rates(x: Counts, n_a: Counts, y: Counts, n_b: Counts, margin: float) -> tuple[Floats, Floats]:
    """The most likely rates of A and B that differ by `margin` (Farrington and Manning 1990, appendix)."""
    if margin < 0:
        return restricted_rates(y, n_b, x, n_a, -margin)[::-1]
    subjects = n_a + n_b
    pooled = np.divide(x + y, subjects)
    if margin < 1e-100:
        return pooled, pooled
    square = (margin * (n_a + 2 * n_b) / subjects - 1 - pooled) / 3
    linear = pooled + margin * (n_b * margin - subjects - 2 * y) / subjects
    v = square * square * square - square * linear / 2 + y * margin * (1 - margin) / (2 * subjects)
    u = np.sqrt(np.maximum(square * square - linear / 3, 1e-30))
    rate = 2 * u * np.cos((np.pi + np.arccos(_between(v / (u * u * u), -1, 1))) / 3) - square
    # The cubic loses half its digits near a double root. Newton's method on the likelihood restores them.
    span = 1 - margin
    least, most = span * y / subjects, span * (1 - (n_a - x) / subjects)
    for _ in range(3):
        rate = _between(rate, least, most)
        slope = curvature = 0 * rate
        for cell, chance in ((x, rate + margin), (n_a - x, rate - span), (y, rate), (n_b - y, rate - 1)):
            inverse = 1 / (chance + 1e-120)
            term = cell * inverse
            slope, curvature = slope + term, curvature + term * inverse
        rate = rate + slope / curvature
    rate = _between(rate, least, most)
    return np.minimum(rate + margin, 1), rate


def _between(values: Floats, least: Counts, most: Counts) -> Floats:
    """As np.clip, whose overhead would dominate for a single table."""
    if isinstance(values, np.ndarray):
        return np.minimum(np.maximum(values, least), most)
    return min(max(values, least), most)


def restricted_variance(x: Counts, n_a: Counts, y: Counts, n_b: Counts, margin: float) -> Floats:
    rate_a, rate_b = restricted_rates(x, n_a, y, n_b, margin)
    return rate_a * (1 - rate_a) / n_a + rate_b * (1 - rate_b) / n_b


def margin_z(x: Counts, n_a: int, y: Counts, n_b: int, margin: float) -> Floats:
    """Farrington and Manning's z, which with no margin is the pooled z."""
    if not margin:
        return pooled_z(x, n_a, y, n_b)
    excess = np.asarray((x * n_b - y * n_a) / (n_a * n_b) - margin)
    return standardise(excess, restricted_variance(x, n_a, y, n_b, margin))


def table_z(table: Table, margin: float = 0.0) -> float:
    return float(margin_z(table.events_a, table.subjects_a, table.events_b, table.subjects_b, margin))


def stratified_variance(strata: Strata, margin: float, *, unbiased: bool = True) -> float:
    """The null variance of the weighted difference; `unbiased` is Miettinen and Nurminen's factor N/(N − 1)."""
    if len(strata.x) == 1:
        # Plain numbers are several times faster than arrays of one.
        x, n_a, y, n_b = (column.item() for column in strata)
        return float(restricted_variance(x, n_a, y, n_b, margin)) / (1 - unbiased / (n_a + n_b))
    return float(strata.weights**2 @ (restricted_variance(*strata, margin) / (1 - unbiased / strata.subjects)))


def precise_z(table: Table, margin: Fraction) -> Decimal:
    """Farrington and Manning's z to better than 50 digits, for tables too close to order in floating point."""
    x, n_a, y, n_b = table.events_a, table.subjects_a, table.events_b, table.subjects_b
    excess = Fraction(x, n_a) - Fraction(y, n_b) - margin
    if not excess:
        return Decimal(0)
    with localcontext(prec=100):
        delta = Decimal(margin.numerator) / margin.denominator
        low, high = max(Decimal(0), -delta), min(Decimal(1), 1 - delta)
        for _ in range(250):
            b = (low + high) / 2
            a = b + delta
            rising = (x - n_a * a) * b * (1 - b) + (y - n_b * b) * a * (1 - a) > 0
            low, high = (b, high) if rising else (low, b)
        return Decimal(excess.numerator) / excess.denominator / (a * (1 - a) / n_a + b * (1 - b) / n_b).sqrt()
