"""Every method that needs a case. It is read from the tables that define the language, so it grows with them."""

from collections.abc import Iterator
from typing import Any

from sapengine.catalogue import ESTIMATES, TESTS, Test
from sapengine.language.values import Kind
from sapengine.plan.endpoint import OUTCOMES, Endpoint
from sapengine.plan.family import Family
from sapengine.plan.graph import GROUP_TESTS
from sapengine.plan.hypothesis import ASSUMPTIONS, Hypothesis
from sapengine.plan.monitoring import FIXED_BOUNDARIES, FUTILITY_BOUNDS, SPENDING_FUNCTIONS
from sapengine.plan.procedure import PROCEDURES
from sapengine.qualification import usage
from sapengine.qualification.usage import Method


def inventory() -> list[Method]:
    efficacy = [form.name for form in FIXED_BOUNDARIES + SPENDING_FUNCTIONS]
    names = {
        "tests": [*(name for test in TESTS.values() for name in _of_test(test)), "sensitivity"],
        "estimates": [*_estimates(), *_settings("median_limits", Endpoint.kinds()["median_limits"])],
        "monitoring": [
            *(f"efficacy = {name}, in {command}" for name in efficacy for command in ("design", "run")),
            *(f"futility = {form.name}" for form in SPENDING_FUNCTIONS + FUTILITY_BOUNDS),
            *(f"binding = {choice}" for choice in ("false", "true")),
            *(f"spending_time = {choice}" for choice in ("observed", "minimum", usage.STATED)),
            *usage.AFTER_MONITORING.values(),
        ],
        "graphs": [
            "weights and edges",
            "eps",
            *(f"procedure = {name}" for name in PROCEDURES),
            *(f"family: {name}" for name in Family.kinds()["procedure"].choices),
            *(f"groups: {name}" for name in GROUP_TESTS),
            *(f"look_back = {choice}" for choice in ("true", "false")),
            *usage.OF_GRAPHS.values(),
        ],
        "design": [*(f"assume = {form.name}" for form in ASSUMPTIONS), *usage.OF_DESIGN.values()],
        "data": [
            *(f"outcome = {form.name}" for form in OUTCOMES),
            *_settings("missing", Endpoint.kinds()["missing"]),
            "datalines",
            *usage.FORMATS.values(),
        ],
        "audit": ["fingerprint"],
    }
    return [Method(group, name) for group, listed in names.items() for name in dict.fromkeys(listed)]


def _of_test(test: Test) -> Iterator[str]:
    for alternative in Hypothesis.kinds()["alternative"].choices:
        yield f"{test.name}, {alternative}"
    for option in test.form.parameters:
        if option.named:
            yield from (usage.with_option(test.name, option.name, word) for word in option.kind.choices or [None])
    yield from (f"{test.name} with {setting}" for setting in test.accepts)


def _estimates() -> Iterator[str]:
    for measure in ESTIMATES.values():
        for name, interval in measure.intervals.items():
            yield str(measure.by(name))
            if interval.takes_strata:
                yield f"{measure.by(name)} with strata"
    yield from (f"estimate of {test.name}" for test in TESTS.values() if usage.has_own_estimate(test))


def _settings(key: str, kind: Kind[Any]) -> list[str]:
    return [f"{key} = {choice}" for choice in kind.choices]
