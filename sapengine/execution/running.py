"""Running a plan: each hypothesis's evidence, then the graph's decisions, then what follows from them."""

import os
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from sapengine.datasets.trial import Trial
from sapengine.diagnostics import refusal, suggestion
from sapengine.execution import remarks
from sapengine.execution.bounds import Bound, bounds
from sapengine.execution.conclusion import conclude
from sapengine.execution.course import follow
from sapengine.execution.evidence import gather
from sapengine.execution.faults import blaming, for_each, with_plan_warnings
from sapengine.execution.multiplicity import Verdicts, decide
from sapengine.execution.secrecy import open_summary
from sapengine.execution.standing import Standing
from sapengine.execution.threads import one_thread
from sapengine.methods.graphical import shortcut
from sapengine.plan.hypothesis import Hypothesis
from sapengine.plan.model import Plan
from sapengine.results.common import PlanIdentity
from sapengine.results.run import GraphResult, HypothesisResult, RunResult, Step


@one_thread()
def run(
    plan: Plan,
    identity: PlanIdentity,
    look: str | int | None = None,
    data: str | os.PathLike[str] | Mapping[str, Any] | None = None,
) -> RunResult:
    looks, trial = plan.study.analyses, Trial(plan, data)
    through = _latest_with_data(plan, trial) if look is None else _named_look(plan, trial, str(look))
    courses = for_each(plan, "Analysing", lambda hypothesis: follow(plan, trial, hypothesis, through))
    shared, verdicts = decide(plan, courses, through)
    standings = {name: Standing(plan, course, verdicts[name]) for name, course in courses.items()}
    for_each(plan, "Analysing", lambda hypothesis: _require_data(trial, standings[hypothesis.name]))
    bound = bounds(plan, standings)

    def conclusion(hypothesis: Hypothesis) -> HypothesisResult:
        with blaming(hypothesis):
            return conclude(standings[hypothesis.name], bound.get(hypothesis.name, Bound()))

    results = for_each(plan, "Estimating", conclusion)
    warnings = [found for name, result in results.items() for found in remarks.warnings(standings[name], result)]
    return RunResult(
        plan=identity,
        look=looks[through],
        diagnostics=with_plan_warnings(plan, [*trial.warnings, *warnings]),
        graph=_graph(shared, looks),
        hypotheses=results,
        inputs=trial.inputs,
        open_summary=open_summary(plan, identity, looks[through], standings) if through + 1 < len(looks) else None,
    )


def _with_data(plan: Plan, trial: Trial) -> set[str]:
    return set().union(*for_each(plan, "Reading the data", trial.looks_with_data).values())


def _latest_with_data(plan: Plan, trial: Trial) -> int:
    """With no data at all, the first look that needs some, so that the error says what is wanted."""
    looks, available = plan.study.analyses, _with_data(plan, trial)
    if available:
        return max(map(looks.index, available))
    return min(looks.index(plan.looks_of(hypothesis)[0]) for hypothesis in plan.hypotheses.values())


def _named_look(plan: Plan, trial: Trial, name: str) -> int:
    looks = plan.study.analyses
    look = next((known for known in looks if known.casefold() == name.strip().casefold()), None)
    if look is None:
        hint = (
            suggestion(name, looks, "its looks are") if plan.study.looks else "it has one analysis; leave the look out"
        )
        raise refusal("unknown-look", f'the study has no look named "{name}"', plan.study.place("looks"), hint)
    if look not in _with_data(plan, trial):
        for hypothesis in plan.hypotheses.values():
            if look in plan.looks_of(hypothesis):
                gather(plan, trial, hypothesis, look)  # Refuses, naming the file or the rows that are wanted.
    return looks.index(look)


def _require_data(trial: Trial, standing: Standing) -> None:
    """Only a hypothesis that has stopped may go without data at a look that was due."""
    with blaming(standing.hypothesis, "monitoring"):
        if not standing.excused and standing.course.absent:
            gather(standing.plan, trial, standing.hypothesis, standing.course.absent)  # Refuses, as above.


def _graph(verdicts: Verdicts, looks: tuple[str, ...]) -> GraphResult:
    error = max(verdicts.closed.errors.values()) if verdicts.closed else None
    steps = tuple(_step(step, looks) for step in verdicts.outcome.steps)
    return GraphResult(weights=_floats(verdicts.outcome.weights), steps=steps, integration_error=error)


def _step(step: shortcut.Step, looks: tuple[str, ...]) -> Step:
    edges: dict[str, dict[str, float]] = {name: {} for name in step.weights}
    for (source, target), share in (step.edges or {}).items():
        edges[source][target] = float(share.limit)
    return Step(
        rejected=step.rejected,
        look=looks[step.look],
        alpha=float(step.level),
        weights=_floats(step.weights),
        edges=None if step.edges is None else edges,
        exact=step,
    )


def _floats(weights: Mapping[str, Fraction]) -> dict[str, float]:
    return {name: float(weight) for name, weight in weights.items()}
