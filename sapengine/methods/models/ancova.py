"""Analysis of covariance, with least-squares means as SAS PROC GLM defines them."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import solve_triangular

from sapengine.methods.common import MethodError
from sapengine.methods.models.arrays import ROUNDING, Floats, centred, numbers, require_subjects
from sapengine.methods.models.contrast import Contrast, NotEstimable
from sapengine.methods.models.terms import ALIASING, Column, Columns, Design, adjustments, design

# A residual under this share of the outcome's spread is the error of the arithmetic.
_EXACT_FIT = 1e-11


@dataclass(frozen=True)
class LeastSquaresMean:
    """An arm's fitted mean with the covariates at their means, averaged equally over each factor's levels."""

    mean: float
    standard_error: float | None


@dataclass(frozen=True)
class Ancova:
    """The contrast of two arms, and each arm's least-squares mean by its code (None where it is not estimable)."""

    contrast: Contrast | NotEstimable
    means: Mapping[int, LeastSquaresMean | None]


def ancova(
    outcome: ArrayLike,
    arm: ArrayLike,
    a: int,
    b: int,
    *,
    covariates: Columns | None = None,
    factors: Columns | None = None,
) -> Ancova:
    """Fit every arm by least squares, with common slopes and variance, then contrast the arms coded `a` and `b`."""
    y = numbers(outcome, "the outcome")
    arms = numbers(arm, "the arm", y.size)
    if a == b or (arms % 1).any():
        raise MethodError("the arms must be coded as whole numbers, and the two compared must differ")
    require_subjects(int((arms == a).sum()), int((arms == b).sum()))
    # With B as the reference and A last, the last coefficient is the contrast.
    indicated = [*(int(code) for code in np.unique(arms) if code not in (a, b)), a]
    adjusted = adjustments(covariates, factors, y.size)
    columns = [*adjusted, *(Column("the effect of the other arms", arms == code) for code in indicated)]
    model = design(columns, np.arange(y.size), np.zeros(y.size, dtype=np.intp))

    deviations = centred(y)
    effects = model.basis.T @ deviations
    freedom = y.size - 1 - effects.size
    residual = float(np.linalg.norm(deviations - model.basis @ effects))
    slopes = solve_triangular(model.coordinates[:, model.kept], effects)
    rounding = ROUNDING / 4 * np.linalg.norm(y) + np.abs(slopes) @ model.rounding[model.kept]
    exact = residual <= rounding + _EXACT_FIT * np.linalg.norm(deviations)
    sd = None if freedom == 0 or exact else residual / math.sqrt(freedom)

    # A covariate's reference is its mean, so its offset is exactly 0 however large its values.
    offset = np.array([column.reference - column.values.mean() for column in columns])
    means = {}
    for code in sorted([*indicated, b]):
        indicators = np.array([0] * len(adjusted) + [code == other for other in indicated])
        means[code] = _fitted_mean(model, (offset + indicators) / model.scale, float(y.mean()), effects, sd)
    return Ancova(_contrast(model, effects, sd, freedom), MappingProxyType(means))


def _contrast(model: Design, effects: Floats, sd: float | None, freedom: int) -> Contrast | NotEstimable:
    notes = model.notes()
    if not model.kept[-1]:
        return NotEstimable(
            "the covariates and factors determine the arm, so the treatment's effect cannot be told from theirs", notes
        )
    estimate = float(effects[-1]) / model.treatment_size
    if freedom == 0:
        reason = "the model has as many coefficients as subjects, which leaves no degrees of freedom for the variance"
        return NotEstimable(reason, notes, estimate)
    if sd is None:
        reason = "the model fits every outcome exactly, so the difference has no standard error"
        return NotEstimable(reason, notes, estimate)
    return Contrast(estimate, sd / model.treatment_size, freedom, notes)


def _fitted_mean(
    model: Design, point: Floats, grand_mean: float, effects: Floats, sd: float | None
) -> LeastSquaresMean | None:
    """The fit at a standardised point: estimable only if the point obeys the relations that alias the columns."""
    weights = solve_triangular(model.coordinates[:, model.kept], point[model.kept], trans="T")
    tolerance = (ALIASING + model.rounding.sum()) * np.linalg.norm(weights)
    if np.abs(weights @ model.coordinates - point).max() > tolerance:
        return None
    leverage = 1 / len(model.basis) + weights @ weights
    return LeastSquaresMean(grand_mean + float(weights @ effects), None if sd is None else sd * math.sqrt(leverage))
