"""A regression model's columns: built from its terms, standardised, and cleared of those that repeat others."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import solve_triangular

from sapengine.methods.common import MethodError
from sapengine.methods.models.arrays import ROUNDING, Flags, Floats, Integers, centred, codes, numbers

Columns = Mapping[str, ArrayLike]

MOST_COEFFICIENTS = 1000
# A column is aliased if earlier ones leave less than this share of its length unexplained, as in R's lm.
ALIASING = 1e-7


@dataclass(frozen=True)
class Column:
    """`term` names it in notes. `reference` is its value where least-squares means are taken."""

    term: str
    values: Floats | Flags
    reference: float = 0.0


def adjustments(covariates: Columns | None, factors: Columns | None, subjects: int) -> list[Column]:
    """A column for each covariate, and an indicator for each level of a factor but its first."""
    columns = []
    for name, given in (covariates or {}).items():
        term = f"the covariate {name}"
        values = numbers(given, term, subjects)
        columns.append(Column(term, values, float(values.mean())))
    for name, given in (factors or {}).items():
        term = f"the factor {name}"
        level = codes(given, term, subjects)
        levels = int(level.max()) + 1
        if len(columns) + levels - 1 > MOST_COEFFICIENTS:
            raise MethodError(
                f"{term} has {levels:,} levels, which takes the model past its limit of {MOST_COEFFICIENTS:,} "
                "coefficients; pool its levels, or use it as a covariate if it is a measurement"
            )
        # A lone level keeps its constant indicator, so that a note names the factor.
        columns += [Column(term, level == k, 1 / levels) for k in range(min(1, levels - 1), levels)]
    return columns


@dataclass(frozen=True)
class Design:
    """Standardised columns, (values − mean) / scale, with an orthonormal basis for those that are kept.

    `standardised` is `basis @ coordinates` once centred within strata; `coordinates[:, kept]` is upper triangular.
    The treatment's column is the last, so that it is kept only if no other term can stand in for it.
    """

    columns: Sequence[Column]
    standardised: Floats
    scale: Floats
    rounding: Floats
    kept: Flags
    basis: Floats
    coordinates: Floats

    @property
    def treatment_size(self) -> float:
        """Dividing the last basis vector's coefficient by this gives the treatment's."""
        return float(self.coordinates[-1, -1] * self.scale[-1])

    def coefficients(self) -> Counter[str]:
        """How many coefficients each term keeps, the treatment aside."""
        return Counter(column.term for column, kept in zip(self.columns[:-1], self.kept, strict=False) if kept)

    def notes(self) -> tuple[str, ...]:
        kept = self.coefficients()
        aliased = Counter(column.term for column in self.columns[:-1]) - kept
        return tuple(
            f"{term} is partly determined by the model's other terms, so its redundant levels were left out"
            if kept[term]
            else f"{term} is constant or determined by the model's other terms, so it was left out"
            for term in aliased
        )


def design(columns: Sequence[Column], rows: Integers, strata: Integers) -> Design:
    """The design for the subjects `rows`, whose `strata`, numbered in order from 0, each have a free intercept."""
    standardised = np.empty((rows.size, len(columns)), order="F")
    within = np.empty_like(standardised)
    scale, rounding = np.ones(len(columns)), np.zeros(len(columns))
    sizes = np.bincount(strata)
    for j, column in enumerate(columns):
        values = column.values[rows].astype(np.float64)
        deviations = centred(values)
        if widest := np.abs(deviations).max():
            scale[j] = widest * np.linalg.norm(deviations / widest)
            rounding[j] = ROUNDING / 4 * np.abs(values).max() * np.sqrt(rows.size) / scale[j]
        standardised[:, j] = deviations / scale[j]
        within[:, j] = standardised[:, j] - (np.bincount(strata, standardised[:, j]) / sizes)[strata]
    kept, coordinates = _independent(np.asarray(np.linalg.qr(within, mode="r")), rounding)
    basis = solve_triangular(coordinates[:, kept], within[:, kept].T, trans="T").T
    return Design(columns, standardised, scale, rounding, kept, basis, coordinates)


def _independent(matrix: Floats, rounding: Floats) -> tuple[Flags, Floats]:
    """Gram–Schmidt from left to right, passing over each column that the earlier ones explain."""
    count = matrix.shape[1]
    kept = np.zeros(count, dtype=np.bool_)
    basis = np.zeros((count, matrix.shape[0]))
    coordinates, inverse = np.zeros((count, count)), np.zeros((count, count))
    rank = 0
    for j in range(count):
        residual = matrix[:, j].copy()
        for _ in range(2):  # the second pass removes the first one's rounding error
            along = basis[:rank] @ residual
            residual -= along @ basis[:rank]
            coordinates[:rank, j] += along
        length = np.linalg.norm(residual)
        weights = inverse[:rank, :rank] @ coordinates[:rank, j]
        # Under a large offset, collinear covariates differ by the rounding of their stored values.
        if length > ALIASING + rounding[j] + np.abs(weights) @ rounding[kept]:
            kept[j], basis[rank], coordinates[rank, j] = True, residual / length, length
            inverse[:rank, rank], inverse[rank, rank] = -weights / length, 1 / length
            rank += 1
    return kept, coordinates[:rank]
