"""The open summary: all that investigators may learn from an interim look."""

from collections.abc import Mapping

from sapengine.execution.standing import Standing
from sapengine.plan.model import Plan
from sapengine.results.common import PlanIdentity, as_float
from sapengine.results.interim import OpenSummary, Pooled


def open_summary(plan: Plan, identity: PlanIdentity, look: str, standings: Mapping[str, Standing]) -> OpenSummary:
    deciding = plan.confirmatory or plan.hypotheses.values()
    arms = {arm for hypothesis in plan.hypotheses.values() for arm in hypothesis.compare or ()}
    return OpenSummary(
        plan=identity,
        title=plan.study.title,
        look=look,
        looks=plan.study.analyses,
        go_on=any(_has_more_to_learn(standings[hypothesis.name]) for hypothesis in deciding),
        pooled=tuple(_pooled(standing, len(arms)) for standing in standings.values() if standing.course.evidence),
    )


def _has_more_to_learn(standing: Standing) -> bool:
    return standing.decision == "continue" and not standing.course.finished


def _pooled(standing: Standing, arms_in_plan: int) -> Pooled:
    hypothesis, evidence = standing.hypothesis, standing.course.evidence[-1]
    monitoring = standing.plan.monitoring_of(hypothesis)
    counts = evidence.data.pooled if evidence.data else None
    by_events = evidence.data is not None and evidence.data.sample.event is not None
    return Pooled(
        hypothesis=hypothesis.name,
        label=hypothesis.label,
        look=evidence.look,
        subjects=counts.subjects if counts else None,
        missing=counts.missing if counts else None,
        events=counts.events if counts else None,
        information=as_float(evidence.information) if (counts.arms if counts else arms_in_plan) <= 2 else None,
        planned_information=as_float(monitoring.planned_amount) if monitoring else None,
        unit=None if counts is None else "events" if by_events else "subjects",
    )
