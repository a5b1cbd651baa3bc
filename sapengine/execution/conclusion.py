"""Everything that the results say of one hypothesis."""

from typing import Literal

from sapengine.execution import monitoring, remarks
from sapengine.execution.bounds import Bound
from sapengine.execution.evidence import Evidence
from sapengine.execution.faults import blaming
from sapengine.execution.standing import Standing
from sapengine.results.common import as_float
from sapengine.results.run import Estimate, HypothesisResult, Intersection, Nuisance


def conclude(standing: Standing, bound: Bound) -> HypothesisResult:
    hypothesis, evidence, looks = standing.hypothesis, standing.evidence, standing.plan.study.analyses
    finding = evidence.finding if evidence else None
    estimate = _estimate(evidence) if evidence else None
    sensitivity = evidence.sensitivity() if evidence else {}
    sequential = standing.course.p_value(len(looks), look_back=True)
    # Only a confirmatory test is adjusted, and only a rule that is defined at every level has a smallest one.
    adjustable = hypothesis.role == "confirmatory" and sequential is not None
    notes = [*remarks.notes(standing, estimate, sensitivity), *filter(None, [bound.note])]
    return HypothesisResult(
        role=hypothesis.role,
        decision=standing.decision,
        rejected_at=None if standing.rejected_at is None else looks[standing.rejected_at],
        direction=_direction(evidence) if evidence and standing.decision == "rejected" else None,
        look=evidence.look if evidence else None,
        p_value=as_float(finding.p_value if finding else None),
        statistic=finding.statistic if finding else None,
        degrees_of_freedom=finding.degrees_of_freedom if finding else None,
        estimate=estimate,
        arms=evidence.arms if evidence else (),
        accounting=evidence.data.accounting if evidence and evidence.data else (),
        sensitivity={name: as_float(found.p_value) for name, found in sensitivity.items()},
        nuisance=_nuisance(evidence) if evidence else None,
        alpha=float(standing.level),
        adjusted_p_value=float(standing.verdicts.outcome.adjusted_p_values[hypothesis.name]) if adjustable else None,
        simultaneous_bound=bound.value,
        intersection=_intersection(standing),
        looks=monitoring.history(standing),
        overall_alpha=monitoring.true_level(standing),
        sequential_p_value=as_float(sequential),
        conditional_power=monitoring.conditional_power(standing),
        after_stopping=monitoring.after_stopping(standing),
        notes=tuple(dict.fromkeys(notes)),
        looks_to_come=monitoring.looks_to_come(standing),
    )


def _estimate(evidence: Evidence) -> Estimate | None:
    hypothesis, estimator = evidence.hypothesis, evidence.estimator
    if estimator is None:
        return None
    with blaming(hypothesis, "estimate"):
        lower, upper = estimator.limits((1 - hypothesis.confidence) / 2)
    return Estimate(
        measure=hypothesis.estimate.name if hypothesis.estimate else "reported",
        value=estimator.value,
        lower=lower,
        upper=upper,
        confidence=float(hypothesis.confidence),
        unrounded=(estimator.value, lower, upper),
    )


def _direction(evidence: Evidence) -> Literal["greater", "less"] | None:
    if evidence.hypothesis.alternative != "two_sided":
        return evidence.hypothesis.alternative
    z = evidence.finding.z
    return None if not (z and evidence.directed) else "greater" if z > 0 else "less"


def _nuisance(evidence: Evidence) -> Nuisance | None:
    found = evidence.finding.nuisance
    if found is None:
        return None
    return Nuisance(rate=found.rate, p_lower=found.p_lower, p_upper=found.p_upper, curve=found.curve())


def _intersection(standing: Standing) -> Intersection | None:
    if standing.verdicts.closed is None:
        return None
    deciding = standing.verdicts.closed.deciding[standing.hypothesis.name]
    weights = {name: float(weight) for name, weight in deciding.weights.items()}
    return Intersection(weights=weights, p_value=float(deciding.p_value), exact=deciding)
