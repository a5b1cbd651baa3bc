"""Whether a matrix is a correlation matrix, decided without NumPy."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations

from sapengine.methods.common import MethodError

Matrix = Sequence[Sequence[Fraction]]

# Elimination runs in fixed point. A matrix passes if adding 2⁻¹⁰⁰ to its diagonal makes it positive definite: that
# admits every singular correlation matrix, and is far beyond both the rounding here and what a float can tell.
_UNIT, _SLACK = 1 << 400, 1 << 300


def check_correlation(rows: Matrix, size: int | None = None) -> None:
    """Raise MethodError unless the matrix is square, symmetric, has a unit diagonal and is positive semi-definite."""
    if size is not None and len(rows) != size:
        raise MethodError(f"the correlation matrix has {len(rows)} rows, but there are {size} hypotheses")
    for i, row in enumerate(rows):
        if len(row) != len(rows):
            raise MethodError(
                f"a correlation matrix is square, but this one has {len(rows)} rows and {len(row)} in row {i + 1}"
            )
        if row[i] != 1:
            raise MethodError(f"the correlation of a statistic with itself is 1, but row {i + 1} gives another value")
    for i, j in combinations(range(len(rows)), 2):
        if rows[i][j] != rows[j][i]:
            raise MethodError(
                f"a correlation matrix is symmetric, but row {i + 1}, column {j + 1} "
                f"differs from row {j + 1}, column {i + 1}"
            )
        if abs(rows[i][j]) > 1:
            raise MethodError(f"a correlation lies between -1 and 1, but that in row {i + 1}, column {j + 1} does not")
    upper = [[_UNIT + _SLACK, *(int(value * _UNIT) for value in row[i + 1 :])] for i, row in enumerate(rows)]
    for i, (pivot, *rest) in enumerate(upper):
        if pivot <= 0:
            raise MethodError(
                f"no statistics can have these correlations: those among the first {i + 1} rows contradict each other "
                "(the matrix is not positive semi-definite)"
            )
        for offset, value in enumerate(rest):
            factor, below = value * _UNIT // pivot, upper[i + 1 + offset]
            below[:] = [entry - factor * above // _UNIT for entry, above in zip(below, rest[offset:], strict=True)]


def equal_correlation(size: int, correlation: Fraction) -> Matrix:
    """The matrix in which every pair has the same correlation."""
    return [[Fraction(1) if i == j else correlation for j in range(size)] for i in range(size)]
