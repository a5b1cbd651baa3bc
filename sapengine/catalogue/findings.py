"""The methods' results, each turned into the one `Finding` that execution understands."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import TYPE_CHECKING

from sapengine.catalogue.entry import Estimator, Finding, Question
from sapengine.methods.common import Alternative

if TYPE_CHECKING:
    from sapengine.methods.models import Contrast, NotEstimable, Significance
    from sapengine.methods.two_by_two import Result


def toward(alternative: Alternative, z: float) -> float:
    """From A minus B to the direction of the alternative."""
    return -z if alternative == "less" else z


def normal_score(log_p: float, alternative: Alternative, direction: float) -> float:
    from scipy.special import ndtri_exp

    if alternative != "two_sided":
        return -float(ndtri_exp(log_p))
    return math.copysign(float(ndtri_exp(log_p - math.log(2))), direction or 1.0)


def of_score_test(result: Result, question: Question) -> Finding:
    return Finding(Fraction(result.p_value), toward(question.alternative, result.score), result.statistic)


def of_exact_test(result: Result, question: Question) -> Finding:
    p_value = Fraction(result.p_value) if result.exact_p_value is None else result.exact_p_value
    if question.alternative != "two_sided" and 2 * p_value >= 1:
        # Such a p-value can jump to 1, whose normal score would say nothing about the trend.
        z = min(0.0, toward(question.alternative, result.score))
    else:
        z = normal_score(result.log_p_value, question.alternative, result.score)
    return Finding(p_value, z, result.statistic, nuisance=result.nuisance)


def of_significance(test: Significance, alternative: Alternative, notes: tuple[str, ...]) -> Finding:
    return Finding(Fraction(test.p_value), toward(alternative, test.z), test.statistic, notes=notes)


def of_contrast(fit: Contrast | NotEstimable, question: Question, *, ratio: bool = False) -> Finding:
    from sapengine.methods.models import NotEstimable

    if isinstance(fit, NotEstimable):
        return Finding(None, estimator=estimator_of(fit, ratio=ratio), notes=(fit.reason, *fit.notes))
    null = 0.0 if question.margin is None else math.log(question.margin) if ratio else float(question.margin)
    test = fit.test(question.alternative, null)
    z, estimator = toward(question.alternative, test.z), estimator_of(fit, ratio=ratio)
    return Finding(
        Fraction(test.p_value), z, test.statistic, fit.degrees_of_freedom, estimator=estimator, notes=fit.notes
    )


def estimator_of(fit: Contrast | NotEstimable, *, ratio: bool = False) -> Estimator:
    from sapengine.methods.models import NotEstimable

    if isinstance(fit, NotEstimable):
        value = math.nan if fit.estimate is None else fit.estimate
        return Estimator(value, lambda _: (math.nan, math.nan), (fit.reason,))

    def scaled(value: float) -> float:
        return value if not ratio else math.exp(value) if value < 700 else math.inf

    def limits(error: Fraction | float) -> tuple[float, float]:
        return scaled(fit.bound("greater", float(error))), scaled(fit.bound("less", float(error)))

    return Estimator(scaled(fit.estimate), limits)
