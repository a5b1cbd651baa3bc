"""A hypothesis's monitoring history, and the inference that allows for its stopping rule."""

import math
from fractions import Fraction

from scipy.special import ndtr

from sapengine.catalogue.entry import Estimator
from sapengine.catalogue.findings import toward
from sapengine.execution.standing import Standing
from sapengine.methods import sequential
from sapengine.methods.common import MethodError
from sapengine.progress import track
from sapengine.results.common import as_float
from sapengine.results.run import AfterStopping, Look, LookToCome

_UNDEFINED = (math.nan, math.nan)


def limits(estimator: Estimator | None, error: Fraction | float) -> tuple[float, float]:
    """The limits with this error on each side, where the interval reaches that far."""
    try:
        return estimator.limits(error) if estimator and 0 < error < 0.5 else _UNDEFINED
    except MethodError:
        return _UNDEFINED


def history(standing: Standing) -> tuple[Look, ...]:
    sides, looks = 1 + standing.hypothesis.two_sided, []
    pairs = enumerate(zip(standing.course.evidence, standing.looks, strict=True))
    for index, (evidence, seen) in track(pairs, "Repeated confidence intervals", len(standing.looks)):
        lower, upper = limits(evidence.estimator, seen.nominal_alpha / sides)
        looks.append(
            Look(
                name=evidence.look,
                information=as_float(evidence.information),
                fraction=seen.fraction,
                p_value=as_float(evidence.finding.p_value),
                z=evidence.finding.z,
                boundary_z=seen.boundary_z,
                nominal_alpha=float(seen.nominal_alpha),
                futility_z=seen.futility_z,
                crossed=seen.crossed,
                futile=seen.futile,
                after_stop=standing.after_stop(index),
                estimate=evidence.estimator.value if evidence.estimator else None,
                repeated_lower=lower,
                repeated_upper=upper,
                arms=evidence.arms,
            )
        )
    return tuple(looks)


def looks_to_come(standing: Standing) -> tuple[LookToCome, ...]:
    monitor, hypothesis, plan = standing.course.monitor, standing.hypothesis, standing.plan
    if monitor is None or monitor.finished:
        return ()
    rule = monitor.rule
    boundary = sequential.efficacy_boundary(rule, standing.level, hypothesis.power)
    futility: list[float | None] = [None] * rule.looks
    if rule.futility:
        planned = sequential.design(rule, plan.initial_level(hypothesis), hypothesis.power)
        futility = [look.futility_z for look in planned.looks]
    rows = zip(plan.looks_of(hypothesis), rule.fractions, boundary, futility, strict=True)
    looks = [LookToCome(name=name, fraction=at, boundary_z=z, futility_z=floor) for name, at, z, floor in rows]
    return tuple(looks[len(standing.looks) :])


def true_level(standing: Standing) -> float | None:
    """Only a fixed boundary's level can stray from α."""
    monitor = standing.course.monitor
    if monitor is None or monitor.rule.looks == 1 or isinstance(monitor.rule.efficacy, sequential.Spending):
        return None
    return monitor.true_level(standing.level)


def conditional_power(standing: Standing) -> float | None:
    monitor = standing.course.monitor
    if monitor is None or standing.rejected_at is not None or standing.course.evidence[-1].finding.z is None:
        return None
    return monitor.conditional_power(standing.level)


def after_stopping(standing: Standing) -> AfterStopping | None:
    monitor, hypothesis, index = standing.course.monitor, standing.hypothesis, standing.stopped_at
    if monitor is None or not hypothesis.monitoring or index is None:
        return None
    evidence = standing.course.evidence[index]
    z = evidence.finding.z
    found = None if z is None else monitor.after_stopping(standing.level, hypothesis.confidence, index)
    if found is None or z is None:
        return None
    # The stopping rule moves each limit by so many standard errors; the estimate's interval puts them on its scale.
    shifts = sorted(toward(hypothesis.alternative, drift - z) for drift in (found.lower, found.estimate, found.upper))
    lower, estimate, upper = (_shifted(evidence.estimator, shift) for shift in shifts)
    return AfterStopping(look=evidence.look, p_value=found.p_value, estimate=estimate, lower=lower, upper=upper)


def _shifted(estimator: Estimator | None, errors: float) -> float:
    if estimator and abs(errors) < 1e-7:
        return estimator.value
    return limits(estimator, float(ndtr(-abs(errors))))[errors > 0]
