"""The decisions. The confirmatory hypotheses share α through their graph; each other one is a graph of its own."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

from sapengine.execution.course import Course
from sapengine.execution.faults import blaming
from sapengine.methods.graphical.closed import ClosedOutcome, closed_test
from sapengine.methods.graphical.graph import Graph
from sapengine.methods.graphical.groups import Group, Parametric, Simes
from sapengine.methods.graphical.outlook import still_open
from sapengine.methods.graphical.shortcut import Outcome, across_looks
from sapengine.plan.graph import GraphBlock, correlation_matrix
from sapengine.plan.model import Plan


@dataclass(frozen=True)
class Verdicts:
    """`rejected_at` holds positions among the study's looks. `open` are those that a later look could still change."""

    outcome: Outcome
    rejected_at: Mapping[str, int]
    open: frozenset[str]
    closed: ClosedOutcome | None = None


def groups_of(graph: GraphBlock) -> list[Group]:
    return [
        Parametric(group["members"], correlation_matrix(group["correlation"], group["members"]))
        if group.name == "parametric"
        else Simes(group["members"])
        for group in graph.groups
    ]


def decide(plan: Plan, courses: Mapping[str, Course], through: int) -> tuple[Verdicts, dict[str, Verdicts]]:
    """The verdicts of the graph, and for each hypothesis those of the graph that it is in."""
    with blaming(plan.graph or plan.study):
        shared = _test(plan.strategy, plan.study.alpha, plan.graph, courses, through)
    verdicts = dict.fromkeys(plan.strategy.weights, shared)
    for name, hypothesis in plan.hypotheses.items():
        if name not in verdicts:
            with blaming(hypothesis):
                alone = Graph({name: Fraction(1)}, {})
                verdicts[name] = _test(alone, plan.initial_level(hypothesis), None, courses, through)
    return shared, verdicts


def _test(
    graph: Graph, alpha: Fraction, block: GraphBlock | None, courses: Mapping[str, Course], through: int
) -> Verdicts:
    members = [courses[name] for name in graph.weights]
    if len(members) == 1:
        looks = _alone(members[0], alpha, through)
    else:
        look_back = block is None or block.look_back
        looks = [_p_values(members, position, look_back) for position in range(through + 1)]
    if block and block.groups and len(looks[-1]) == len(members):
        return _closed(graph, alpha, looks[-1], groups_of(block), members[0].positions[0])
    outcome = across_looks(graph, alpha, looks)
    finished = [course.hypothesis.name for course in members if course.finished]
    # Futility that does not bind may be overruled, so such a hypothesis may yet pass its level on.
    going_on = {course.hypothesis.name for course in members if not (course.finished or course.absent)}
    ongoing = going_on - set(outcome.rejected)
    left = [name for name in finished if name not in outcome.rejected]
    opened = still_open(graph, outcome.rejected, ongoing, left) if ongoing else frozenset()
    return Verdicts(outcome, {step.rejected: step.look for step in outcome.steps}, opened)


def _p_values(members: list[Course], position: int, look_back: bool) -> dict[str, Fraction]:
    found = {course.hypothesis.name: course.p_value(position, look_back) for course in members}
    return {name: p_value for name, p_value in found.items() if p_value is not None}


def _alone(course: Course, alpha: Fraction, through: int) -> list[dict[str, Fraction]]:
    """A lone hypothesis keeps one level, so its boundary says when it fell, even under a rule with no p-value."""
    looks: list[dict[str, Fraction]] = [{} for _ in range(through + 1)]
    looks[through] = _p_values([course], through, look_back=True)
    seen = course.monitor.looks(alpha) if course.monitor else ()
    crossing = next((position for position, look in zip(course.positions, seen, strict=True) if look.crossed), None)
    if crossing is not None:
        looks[crossing] = _p_values([course], crossing, look_back=True) or {course.hypothesis.name: alpha}
    return looks


def _closed(
    graph: Graph, alpha: Fraction, p_values: dict[str, Fraction], groups: list[Group], position: int
) -> Verdicts:
    """A closed test has no steps. A rejected hypothesis is given its level in the intersection that decided it."""
    closed = closed_test(graph, alpha, p_values, groups)
    left = graph.chain().without(closed.rejected).weights
    weights = {**left, **{name: closed.deciding[name].weights[name] for name in closed.rejected}}
    levels = {name: alpha * weights[name] for name in graph.weights}
    outcome = Outcome((), left, levels, closed.adjusted_p_values)
    return Verdicts(outcome, dict.fromkeys(closed.rejected, position), frozenset(), closed)
