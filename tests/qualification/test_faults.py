"""No case is toothless: a small fault, planted in each method in turn, makes that very method fail."""

import dataclasses
import pkgutil
import re
import sys
from fractions import Fraction

import pytest

from sapengine.catalogue import TESTS
from sapengine.methods.graphical.graph import Graph
from sapengine.methods.graphical.share import Share
from sapengine.plan.procedure import PROCEDURES
from sapengine.qualification.case import CASES
from sapengine.qualification.coverage import bearings
from sapengine.qualification.inventory import inventory
from sapengine.qualification.running import run_case

SMALL = Fraction(9_999, 10_000)


def scaled(value, *fields, by=SMALL):
    """A number, the numbers of a collection, or the named fields of a record, each times `by`."""
    if isinstance(value, dict):
        return {key: scaled(item, *fields, by=by) for key, item in value.items()}
    if type(value) in (list, tuple):
        return type(value)(scaled(item, *fields, by=by) for item in value)
    if value is None or not fields:
        return value and value * by
    parts = [field.split(".", 1) for field in fields]
    changes = {name: scaled(getattr(value, name), *rest, by=by) for name, *rest in parts}
    if hasattr(value, "model_copy"):
        return value.model_copy(update=changes)
    return value._replace(**changes) if isinstance(value, tuple) else dataclasses.replace(value, **changes)


def changing(change):
    return lambda function: lambda *arguments, **options: change(function(*arguments, **options))


def off(*fields, by=SMALL):
    return changing(lambda value: scaled(value, *fields, by=by))


def lighter(graph):
    return Graph(scaled(dict(graph.weights)), graph.edges)


def leaking(graph):
    return Graph(graph.weights, {edge: share * SMALL for edge, share in graph.edges.items()})


def with_a_number_for_eps(graph):
    def at(terms):
        return sum(term * Fraction(1, 10_000) ** power for power, term in enumerate(terms))

    return Graph(
        graph.weights, {e: Share(at(s.coefficients[0]) / at(s.coefficients[1])) for e, s in graph.edges.items()}
    )


def on_another_scale(distance):
    return lambda survival, scale: distance(survival, {"log_log": "linear", "linear": "log", "log": "log_log"}[scale])


def forgetting_to_look_back(p_value):
    return lambda course, looks, look_back: p_value(course, looks, look_back=not look_back)


def miscounting(analysis_set):
    """The first subject's outcome is changed: a measurement by a little, and an event to none or the reverse."""

    def faulty(*arguments):
        found = analysis_set(*arguments)
        value = found.sample.value.astype(float)
        value[0] = value[0] + 1 if found.sample.event is not None or value.max() > 1 else 1 - value[0]
        return dataclasses.replace(found, sample=dataclasses.replace(found.sample, value=value))

    return faulty


TABLE_TESTS = [name for name, test in TESTS.items() if "counts" in test.outcomes]
SPENDING = {
    "lan_demets_obrien_fleming": "LanDeMetsOBrienFleming",
    "lan_demets_pocock": "LanDeMetsPocock",
    "hwang_shih_decani": "HwangShihDeCani",
    "kim_demets": "KimDeMets",
    "cumulative": "Cumulative",
}
# Where the fault is planted, the fault, and a pattern for the methods that must then fail.
FAULTS = [
    *((f"methods.two_by_two:{name}", off("p_value", "exact_p_value"), rf"{name}\b") for name in TABLE_TESTS),
    ("methods.two_by_two:fisher", off("p_value", "exact_p_value"), "sensitivity"),
    *(
        (f"methods.two_by_two:{name}", off(limit), rf"{name}\(")
        for name, limit in [("risk_difference", "lower"), ("risk_ratio", "upper"), ("odds_ratio", "lower")]
    ),
    *(
        (f"methods.models:{name}", off("standard_error"), rf"(estimate of )?{name}\b")
        for name in ("z_test", "t_test", "welch", "logistic", "cox")
    ),
    ("methods.models:cox", off("standard_error"), r"hazard_ratio\("),
    ("methods.models:ancova", off("contrast.standard_error"), "(estimate of )?ancova"),
    ("methods.models:log_rank", off("variance"), "log_rank"),
    ("methods.models.contrast:significance", off("p_value"), "reported"),
    ("methods.models.kaplan_meier:_distance_from_half", on_another_scale, "median_limits"),
    *(
        (
            f"methods.sequential:{kind}._log_between",
            changing(lambda log: log - 1e-4),
            rf"(efficacy|futility) = {name}\b",
        )
        for name, kind in SPENDING.items()
    ),
    (
        "methods.sequential.efficacy:fixed_boundary",
        off(by=1 / SMALL),
        "efficacy = (pocock|obrien|wang|haybittle|nominal)",
    ),
    ("methods.sequential.efficacy:spend", off(by=1 / SMALL), "binding|boundaries at each"),
    ("methods.sequential.futility:stated_futility", off(), "futility = z_below"),
    ("methods.sequential.inference:conditional_power", off(), "conditional power|futility = conditional"),
    ("methods.sequential:Rule.spending_times", off(), "spending_time"),
    ("methods.sequential:Monitor._smallest_level", off(), "sequential p-value|look_back"),
    ("methods.sequential:Monitor.true_level", off(), "true level"),
    ("methods.sequential.inference:stagewise", off("p_value", "estimate", "lower"), ".* after stopping"),
    ("execution.monitoring:limits", off(), "repeated confidence|simultaneous"),
    ("methods.sequential:design", off("inflation", "power"), "inflation|assume = marginal"),
    ("methods.sequential.planning:_stopping", off("expected_fraction"), "expected size"),
    ("methods.sequential:Effect.information", off(), "assume = (difference|hazard)"),
    ("methods.two_by_two:approximate_size", off(), "assume = rates"),
    ("methods.two_by_two:approximate_power", off(), "approximate power"),
    ("methods.two_by_two:Design.power", off(), "exact power"),
    ("methods.two_by_two:Design.maximum_size", off("size"), "exact size"),
    *(("plan.procedure:expand", changing(lighter), f"procedure = {name}$") for name in PROCEDURES),
    ("methods.graphical.procedures:expand_families", changing(leaking), "weights and edges|family"),
    ("methods.graphical.procedures:expand_families", changing(with_a_number_for_eps), "eps"),
    ("methods.graphical.closed:_simes_p_value", off(), "groups: simes"),
    ("methods.graphical.closed:_parametric_p_value", off(), "groups: parametric"),
    ("audit.terms:number", changing(lambda text: f"{text}.0"), "fingerprint"),
    ("execution.course:Course.p_value", forgetting_to_look_back, "look_back"),
    ("datasets.trial:Trial.analysis_set", miscounting, "outcome = |missing = |datalines|reader of"),
    # These are whole numbers, or are compared with a simulation, so only a larger fault can show.
    ("methods.sequential:Effect.information", off(by=0.99), "subjects needed|events needed"),
    ("execution.graph_design:drift", off(by=0.98), "power by simulation|success criteria"),
]


def forget():
    for name, module in list(sys.modules.items()):
        if name.startswith(("sapengine.methods", "sapengine.execution")):
            for member in vars(module).values():
                getattr(member, "cache_clear", lambda: None)()


@pytest.fixture
def plant(monkeypatch):
    def plant(place, fault):
        module, _, path = place.partition(":")
        original = pkgutil.resolve_name(f"sapengine.{place}")
        if "." in path:
            owners = [pkgutil.resolve_name(f"sapengine.{module}:{path.split('.')[0]}")]
        else:
            owners = [module for name, module in sys.modules.items() if name.startswith("sapengine")]
        for owner in owners:
            for name in [name for name, member in vars(owner).items() if member is original]:
                monkeypatch.setattr(owner, name, fault(original))
        forget()

    yield plant
    monkeypatch.undo()
    forget()


@pytest.mark.parametrize(("place", "fault", "pattern"), FAULTS, ids=[pattern for *_, pattern in FAULTS])
def test_a_planted_fault_fails_its_methods(qualified, plant, place, fault, pattern):
    unnoticed = {method.name: method.cases for method in qualified.methods if re.match(pattern, method.name)}
    assert unnoticed
    plant(place, fault)
    for case in sorted({case for cases in unnoticed.values() for case in cases}, reverse=True):
        if any(case in cases for cases in unnoticed.values()):
            ran = run_case(CASES / f"{case}.toml")
            for method, passed in bearings(ran):
                if not passed and not ran.result.errors:  # It is the number that must be noticed, not a crash.
                    unnoticed.pop(method.name, None)
    assert not unnoticed


def test_every_method_has_a_planted_fault():
    assert [m.name for m in inventory() if not any(re.match(pattern, m.name) for *_, pattern in FAULTS)] == []
