"""Exact polynomials in ε: tuples of coefficients from the constant term up, with no trailing zero."""

from collections.abc import Iterable
from fractions import Fraction
from itertools import zip_longest

from sapengine.methods.common import MethodError

Polynomial = tuple[Fraction, ...]

ONE: Polynomial = (Fraction(1),)
_MOST_BITS = 8192


def polynomial(coefficients: Iterable[Fraction]) -> Polynomial:
    terms = list(coefficients)
    while terms and not terms[-1]:
        terms.pop()
    return tuple(terms)


def order(terms: Polynomial) -> int:
    """The lowest power of ε that is present, which outweighs all the others."""
    return next((power for power, coefficient in enumerate(terms) if coefficient), 0)


def add(first: Polynomial, second: Polynomial) -> Polynomial:
    return polynomial(a + b for a, b in zip_longest(first, second, fillvalue=Fraction(0)))


def scale(terms: Polynomial, factor: Fraction) -> Polynomial:
    return terms if factor == 1 else tuple(coefficient * factor for coefficient in terms)


def multiply(first: Polynomial, second: Polynomial) -> Polynomial:
    if second == ONE:
        return first
    product = [Fraction(0)] * (len(first) + len(second))
    for i, a in enumerate(first):
        if a:
            for j, b in enumerate(second):
                product[i + j] += a * b
    return polynomial(product)


def lowest_terms(numerator: Polynomial, denominator: Polynomial) -> tuple[Polynomial, Polynomial]:
    """Cancel common factors, and make the denominator's lowest term 1."""
    if not numerator:
        return (), ONE
    if denominator == ONE:
        return numerator, ONE
    power = min(order(numerator), order(denominator))
    numerator, denominator = numerator[power:], denominator[power:]
    common = _common_factor(numerator[order(numerator) :], denominator[order(denominator) :])
    numerator, denominator = _divide(numerator, common)[0], _divide(denominator, common)[0]
    factor = 1 / denominator[order(denominator)]
    return scale(numerator, factor), scale(denominator, factor)


def _divide(dividend: Polynomial, divisor: Polynomial) -> tuple[Polynomial, Polynomial]:
    remainder, quotient = list(dividend), []
    for power in range(len(dividend) - len(divisor), -1, -1):
        quotient.append(remainder.pop() / divisor[-1])
        for offset, coefficient in enumerate(divisor[:-1]):
            remainder[power + offset] -= quotient[-1] * coefficient
    return tuple(reversed(quotient)), polynomial(remainder)


def _common_factor(first: Polynomial, second: Polynomial) -> Polynomial:
    """Euclid's algorithm, given up when its coefficients grow beyond any reasonable plan's."""
    while len(first) > 1 and len(second) > 1:
        if any(c.numerator.bit_length() + c.denominator.bit_length() > _MOST_BITS for c in second):
            raise MethodError("this expression in eps is too intricate to simplify exactly")
        second = scale(second, 1 / second[-1])
        first, second = second, _divide(first, second)[1]
    return ONE if second else first
