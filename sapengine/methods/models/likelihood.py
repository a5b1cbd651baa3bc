"""Maximum likelihood for the treatment's coefficient, shared by logistic and Cox regression."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Protocol, Self

import numpy as np

from sapengine.methods.models.arrays import Flags, Floats, Integers
from sapengine.methods.models.contrast import Contrast, NotEstimable
from sapengine.methods.models.separation import separated
from sapengine.methods.models.terms import Column, Design, design
from sapengine.progress import track

_ITERATIONS = 100
_HALVINGS = 30
_CONVERGED = 1e-9
# Information below this share of the largest is lost in rounding, and a small step then proves nothing.
_FLAT = 1e-11
# Where the likelihood is nearly flat a full step would leap far past the maximum.
_LONGEST_STEP = 5.0


@dataclass(frozen=True)
class Evaluation:
    log_likelihood: float
    score: Floats
    information: Floats


class Likelihood(Protocol):
    @property
    def rows(self) -> Integers:
        """The subjects who contribute, in the order in which `x` holds them."""

    @property
    def strata(self) -> Integers:
        """Their strata, numbered from 0."""

    def regressors(self, x: Floats) -> Floats:
        """The columns `x`, after the intercept if the model has one."""

    def evaluate(self, x: Floats, predictor: Floats) -> Evaluation:
        """The log likelihood at a linear predictor, and its derivatives in the coefficients of `x`."""

    def comparisons(self, x: Floats) -> Floats:
        """Rows whose products with the coefficients the likelihood rises in."""

    def limit(self, certain: Flags) -> Self:
        """The likelihood that remains once these comparisons are predicted with certainty."""


def treatment_effect(
    likelihood: Likelihood, columns: Sequence[Column], ratio: str, failure: str, notes: tuple[str, ...] = ()
) -> Contrast | NotEstimable:
    """The last column's coefficient and Wald standard error, or their limits where only other coefficients diverge.

    `ratio` is the estimate's name in messages, and `failure` the model's name for a likelihood with no maximum.
    """
    model = whole = design(columns, likelihood.rows, likelihood.strata)
    notes += whole.notes()
    if not whole.kept[-1]:
        reason = f"the model's other terms determine the arm, so the treatment's {ratio} cannot be told from theirs"
        return NotEstimable(reason, notes)
    while True:
        certain = _separated_by_a_level(likelihood, columns)
        if not certain.any():
            if fit := _maximise(likelihood, model):
                break
            certain = separated(likelihood.comparisons(_regressors(likelihood, model.standardised[:, model.kept])))
        if not certain.any():
            return NotEstimable(f"the fit did not converge, so there is no estimate of the {ratio}", notes)
        likelihood = likelihood.limit(certain)
        if not likelihood.rows.size:
            reason = f"the model predicts every outcome perfectly ({failure}), so the {ratio} does not exist"
            return NotEstimable(reason, notes)
        model = design(columns, likelihood.rows, likelihood.strata)
        if not model.kept[-1]:
            reason = (
                f"the model predicts outcomes perfectly ({failure}) and leaves none that compare the arms, "
                f"so the {ratio} has no finite estimate"
            )
            return NotEstimable(reason, notes)
    notes += tuple(
        f"a coefficient of {term} has no finite estimate ({failure}), as when a group of subjects has no events; "
        f"the treatment's {ratio} is the limit that it approaches as the likelihood rises"
        for term in whole.coefficients() - model.coefficients()
    )
    return Contrast(*fit, notes=notes)


def _separated_by_a_level(likelihood: Likelihood, columns: Sequence[Column]) -> Flags:
    """The common kind of separation, such as a site with no events: found by signs alone, with no failed fit."""
    indicators: list[Flags] = []
    for _, of_term in groupby(columns, key=lambda column: column.term):
        if levels := [column.values for column in of_term if column.values.dtype == np.bool_]:
            indicators += [*np.array(levels, dtype=np.bool_), ~np.any(levels, axis=0)]
    x = np.array(indicators).take(likelihood.rows, axis=1).T.astype(np.float64, order="C")
    comparisons = np.ascontiguousarray(likelihood.comparisons(x).T)
    one_signed = (comparisons.min(axis=1) >= 0) | (comparisons.max(axis=1) <= 0)
    certain: Flags = np.any(comparisons[one_signed], axis=0)
    return certain


def _regressors(likelihood: Likelihood, unit_columns: Floats) -> Floats:
    """Columns of mean square 1, like the intercept, so that one tolerance serves them all."""
    return likelihood.regressors(unit_columns * math.sqrt(len(unit_columns)))


def _maximise(likelihood: Likelihood, model: Design) -> tuple[float, float] | None:
    """Newton–Raphson with step halving: the treatment's coefficient and standard error, or None without a maximum.

    It is the coefficients that must settle. The likelihood settles under separation too.
    """
    x = _regressors(likelihood, model.basis)
    coefficients = np.zeros(x.shape[1])
    predictor = np.zeros(len(x))
    current = likelihood.evaluate(x, predictor)
    for _ in track(range(_ITERATIONS), "Fitting the model"):
        curvatures, axes = np.linalg.eigh(current.information)
        if curvatures[0] <= _FLAT * max(curvatures[-1], 1):
            return None
        step = axes @ (current.score @ axes / curvatures)
        if np.abs(step).max() <= _CONVERGED * (1 + np.abs(coefficients).max()):
            unit = math.sqrt(len(x)) / model.treatment_size
            return unit * float(coefficients[-1] + step[-1]), unit * math.sqrt(axes[-1] ** 2 @ (1 / curvatures))
        step *= min(1, (_LONGEST_STEP + np.abs(predictor).max()) / np.abs(x @ step).max())
        floor = current.log_likelihood - 1e-10 * (1 + abs(current.log_likelihood))
        for _ in range(_HALVINGS):
            predictor = x @ (coefficients + step)
            current = likelihood.evaluate(x, predictor)
            if current.log_likelihood >= floor:
                break
            step /= 2
        else:
            return None
        coefficients += step
    return None


def without_events(event: Flags, in_a: Flags, ratio: str) -> NotEstimable | None:
    """The plainest reasons that a ratio does not exist."""
    if not event.any():
        return NotEstimable(f"there are no events in either arm, so the {ratio} cannot be estimated")
    for name, arm in (("first", in_a), ("second", ~in_a)):
        if not event[arm].any():
            return NotEstimable(f"there are no events in the {name} arm, so the {ratio} has no finite estimate")
    return None
