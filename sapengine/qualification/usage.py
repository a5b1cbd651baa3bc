"""Which methods a number in a result depends on. That is read from the plan: no case says what it covers."""

from collections.abc import Iterator, Mapping
from pathlib import PurePath
from typing import NamedTuple

from sapengine.catalogue import ESTIMATES, Test
from sapengine.datasets.readers import READERS
from sapengine.plan.hypothesis import Hypothesis
from sapengine.plan.model import Plan
from sapengine.plan.monitoring import is_spending
from sapengine.qualification.case import Steps
from sapengine.results.qualification import Value

STATED = "[…]"

# Methods that no setting names, by the field that shows them.
AFTER_MONITORING = {
    "sequential_p_value": "sequential p-value",
    "looks.repeated_lower": "repeated confidence interval",
    "looks.repeated_upper": "repeated confidence interval",
    "conditional_power": "conditional power",
    "after_stopping.p_value": "p-value after stopping",
    "after_stopping.estimate": "estimate after stopping",
    "after_stopping.lower": "interval after stopping",
    "after_stopping.upper": "interval after stopping",
    "overall_alpha": "true level of a boundary",
}
OF_GRAPHS = {
    "simultaneous_bound": "simultaneous bounds",
    "levels.boundary_z": "boundaries at each recycled level",
    "graph.power.local": "power by simulation",
    "graph.power.success": "success criteria",
}
OF_DESIGN = {
    "inflation": "inflation",
    "expected_ratio.null": "expected size",
    "expected_ratio.alternative": "expected size",
    "approximate_power": "approximate power",
    "tests.maximum_size": "exact size",
    "tests.power": "exact power",
    "size": "subjects needed",
    "events": "events needed",
}
# Extensions that share a reader are one method, named for the first of them.
FORMATS = {
    extension: f"reader of {next(first for first in READERS if READERS[first] is reader)} files"
    for extension, reader in READERS.items()
}

_P_VALUES = ("p_value", "looks.p_value")
_LIMITS = ("estimate.lower", "estimate.upper")
_BOUNDARIES = ("looks.boundary_z", "looks.nominal_alpha")
_SIZES = ("fixed_information", "maximum_information", "power")


class Method(NamedTuple):
    group: str
    name: str


def with_option(test: str, option: str, value: object) -> str:
    return f"{test}({option} = {value if isinstance(value, str) else '…'})"


def has_own_estimate(test: Test) -> bool:
    return test.own_estimate is not None or any(ESTIMATES[name].estimate is None for name in test.measures)


def methods_used(plan: Plan, command: str, steps: Steps, expected: Mapping[Steps, Value]) -> list[Method]:
    """The methods behind the field at `steps`. `expected` is all that the case expects."""
    if steps == ("plan", "fingerprint"):
        return [Method("audit", "fingerprint")]
    if name := OF_GRAPHS.get(".".join(steps[:3])):
        return [Method("graphs", name)]
    if len(steps) < 3 or steps[0] != "hypotheses" or steps[1] not in plan.hypotheses:
        return []
    hypothesis = plan.hypotheses[steps[1]]
    field = ".".join(step for step in steps[2:] if not step.isdigit())
    if steps[2] == "tests":
        field = f"tests.{steps[-1]}"
    missing = expected.get((*steps[:2], "arms", "missing"))
    names = {
        "tests": _tests(hypothesis, field),
        "estimates": _estimates(plan, hypothesis, field),
        "monitoring": _monitoring(plan, hypothesis, field, command),
        "graphs": _graphs(plan, hypothesis, field),
        "design": _design(hypothesis, field),
        "data": _data(plan, hypothesis, field, any_missing=isinstance(missing, tuple) and any(missing)),
    }
    return [Method(group, name) for group, used in names.items() for name in used]


def _tests(hypothesis: Hypothesis, field: str) -> Iterator[str]:
    test = hypothesis.test
    if field.startswith("sensitivity."):
        yield "sensitivity"
    if field in _P_VALUES:
        yield f"{test.name}, {hypothesis.alternative}"
        options = (option.name for option in hypothesis.method.form.parameters if option.named)
        yield from (with_option(test.name, option, test[option]) for option in options if option in test.arguments)
        yield from (f"{test.name} with {key}" for key in hypothesis.method.accepts if getattr(hypothesis, key))


def _estimates(plan: Plan, hypothesis: Hypothesis, field: str) -> Iterator[str]:
    if field in _LIMITS and has_own_estimate(hypothesis.method):
        yield f"estimate of {hypothesis.test.name}"
    elif field in _LIMITS and hypothesis.estimate:
        yield f"{hypothesis.estimate}{' with strata' if hypothesis.strata else ''}"
    elif field in ("arms.median_lower", "arms.median_upper") and (endpoint := plan.endpoint_of(hypothesis)):
        yield f"median_limits = {endpoint.median_limits}"


def _monitoring(plan: Plan, hypothesis: Hypothesis, field: str, command: str) -> Iterator[str]:
    if (monitoring := plan.monitoring_of(hypothesis)) is None:
        return
    if field in AFTER_MONITORING:
        yield AFTER_MONITORING[field]
    if field == "looks.futility_z" and monitoring.futility:
        yield f"futility = {monitoring.futility.name}"
    if field in _BOUNDARIES:
        yield f"efficacy = {monitoring.efficacy.name}, in {command}"
        if monitoring.futility:
            yield f"binding = {monitoring.spelt('binding')}"
        if command == "run" and is_spending(monitoring.efficacy):
            times = monitoring.spending_time
            yield f"spending_time = {times if isinstance(times, str) else STATED}"


def _graphs(plan: Plan, hypothesis: Hypothesis, field: str) -> Iterator[str]:
    if (graph := plan.graph) is None or hypothesis.role != "confirmatory":
        return
    if field in OF_GRAPHS:
        yield OF_GRAPHS[field]
    if field != "adjusted_p_value":
        return
    yield f"procedure = {graph.procedure.name}" if graph.procedure else "weights and edges"
    if any(edge.share != edge.share.limit for edge in graph.edges):
        yield "eps"
    yield from (f"family: {f.procedure.name}" for f in plan.families.values() if hypothesis.name in f.members)
    yield from (f"groups: {group.name}" for group in graph.groups if hypothesis.name in group["members"])
    if hypothesis.monitoring:
        yield f"look_back = {graph.spelt('look_back')}"


def _design(hypothesis: Hypothesis, field: str) -> Iterator[str]:
    # A size or a power that the plan states is only repeated in the result.
    if field in OF_DESIGN and (field not in ("size", "events") or hypothesis.power):
        yield OF_DESIGN[field]
    if field in _SIZES and hypothesis.assume:
        yield f"assume = {hypothesis.assume.name}"


def _data(plan: Plan, hypothesis: Hypothesis, field: str, *, any_missing: bool) -> Iterator[str]:
    if field not in _P_VALUES or hypothesis.reported or (endpoint := plan.endpoint_of(hypothesis)) is None:
        return
    yield f"outcome = {endpoint.outcome.name}"
    if endpoint.missing and any_missing:
        yield f"missing = {endpoint.missing}"
    file = plan.outcome_data(hypothesis).file
    yield FORMATS.get(PurePath(file).suffix.lower(), file) if file else "datalines"
