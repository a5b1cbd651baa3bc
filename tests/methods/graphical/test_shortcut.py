import math
import random
from fractions import Fraction
from statistics import NormalDist

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sapengine.methods.graphical.bounds import Inversion, simultaneous_bounds
from sapengine.methods.graphical.graph import Graph
from sapengine.methods.graphical.procedures import holm, parallel_gatekeeping
from sapengine.methods.graphical.share import EPS, Share
from sapengine.methods.graphical.shortcut import across_looks
from tests.methods.graphical.reference import (
    ALPHA,
    brute_force,
    cases,
    graph_of,
    graphs,
    names,
    numbered,
    p_values_for,
    sequentially_rejective,
)

FALLBACK = graph_of("1/2 1/3 1/6", "1>2 1, 2>1 1-eps, 2>3 eps, 3>1 1")


@given(cases())
def test_the_shortcut_is_the_closed_test(case):
    graph, p_values = case
    outcome, adjusted = sequentially_rejective(graph, ALPHA, p_values), brute_force(graph, p_values)
    assert outcome.adjusted_p_values == adjusted
    assert set(outcome.rejected) == {name for name, p in adjusted.items() if p <= ALPHA}
    assert all(
        (p_values[name] <= level and level > 0) == (name in outcome.rejected) for name, level in outcome.levels.items()
    )


def test_the_worked_examples_of_bretz_et_al():
    outcome = sequentially_rejective(FALLBACK, ALPHA, numbered("0.02 0.01 0.06"))
    assert outcome.adjusted_p_values == numbered("0.03 0.03 0.06")
    gatekeeping = parallel_gatekeeping(["H1", "H2"], ["H3", "H4"])
    assert sequentially_rejective(gatekeeping, ALPHA, numbered("0.01 0.005 0.001 0.04")).rejected == ("H2", "H3", "H1")


def test_a_step_says_where_the_level_went():
    step = sequentially_rejective(FALLBACK, ALPHA, numbered("0.5 0.5 0.001")).steps[0]
    assert (step.rejected, step.level, step.passed, step.lost) == ("H3", ALPHA / 6, {"H1": ALPHA / 6}, 0)
    assert step.weights == numbered("2/3 1/3")
    assert step.edges == {("H1", "H2"): 1, ("H2", "H1"): 1}


def test_eps_is_not_small():
    graph = graph_of("1 0 0", "1>2 1-eps, 1>3 eps, 2>3 1")
    assert sequentially_rejective(graph, ALPHA, numbered("0.001 0.5 1e-300")).rejected == ("H1",)


def test_ties_go_by_name_whatever_the_case():
    graph = holm(["B", "c", "a"])
    assert sequentially_rejective(graph, ALPHA, dict.fromkeys("Bca", ALPHA / 3)).rejected == ("a", "B", "c")


@pytest.mark.parametrize(("count", "share"), [(10, 1 - EPS), (11, 1), (21, None)])
def test_larger_graphs_give_less_detail_of_their_edges(count, share):
    graph = graph_of("1" + " 0" * (count - 1), "1>2 1, 2>3 1-eps, 2>4 eps")
    edges = sequentially_rejective(graph, ALPHA, {"H1": ALPHA}).steps[0].edges
    assert (edges and edges["H2", "H3"]) == share


def test_a_large_graph_with_long_numbers_is_still_decided_exactly_on_the_boundary():
    generator, nodes = random.Random(1), names(22)
    edges = {(a, b): Share(Fraction(1, generator.randint(30, 10**6))) for a in nodes for b in nodes if a != b}
    graph = Graph(dict.fromkeys(nodes, Fraction(1, 22)), edges)
    assert graph.chain(exact=False).without(nodes[:8]).rounded
    level = ALPHA * graph.chain().without(nodes[:8]).weights["H9"]
    for p, rejected in ((level, True), (level * (1 + Fraction(1, 10**500)), False)):
        outcome = sequentially_rejective(graph, ALPHA, dict.fromkeys(nodes[:8], Fraction(0)) | {"H9": p})
        assert ("H9" in outcome.rejected) == (outcome.adjusted_p_values["H9"] <= ALPHA) == rejected


@given(graphs(most=4, eps=False), st.data())
def test_across_looks_an_adjusted_p_value_is_the_smallest_alpha_that_rejects(graph, data):
    looks = [data.draw(p_values_for(graph)) for _ in range(3)]
    del looks[0]["H1"]
    for name, p in across_looks(graph, ALPHA, looks).adjusted_p_values.items():
        assert p == 1 or name in across_looks(graph, p, looks).rejected
        assert p == 0 or name not in across_looks(graph, p * Fraction(999_999, 10**6), looks).rejected


def test_level_recycled_late_reopens_an_earlier_look_only_when_looking_back():
    graph, interim = holm(names(2)), numbered("0.2 0.02")
    back = across_looks(graph, ALPHA, [interim, numbered("0.01 0.02")])
    assert [(step.rejected, step.look, step.level) for step in back.steps] == [("H1", 1, ALPHA / 2), ("H2", 1, ALPHA)]
    latest = across_looks(graph, ALPHA, [interim, numbered("0.01 0.3")])
    assert (latest.rejected, latest.adjusted_p_values) == (("H1",), numbered("0.02 0.04"))


def normal_bounds(graph, estimates, errors, sign=1, null=0.0):
    normal, p_values, tests = NormalDist(), {}, {}
    for name, estimate, error in zip(graph.names, estimates, errors, strict=True):
        p_values[name] = Fraction(normal.cdf(-estimate / error))
        tests[name] = Inversion(
            "greater" if sign > 0 else "less",
            null,
            lambda level, estimate=estimate, error=error: null + sign * (estimate + error * normal.inv_cdf(level)),
        )
    return list(simultaneous_bounds(graph, ALPHA, sequentially_rejective(graph, ALPHA, p_values), tests).values())


@pytest.mark.parametrize(("sign", "null"), [(1, 0.0), (-1, 0.3)])
@pytest.mark.parametrize(
    ("estimates", "expected"),
    [([1.7, 1.84, 1.04], [0.635977383, 0, 0]), ([1.45, 1.36, 0.84], [0, -0.342436187, -0.11759192])],
)
def test_simultaneous_bounds_agree_with_gmcplite(estimates, expected, sign, null):
    graph = graph_of("2/3 1/3 0", "1>2 1/2, 1>3 1/2, 2>1 1, 3>2 1")
    bounds = normal_bounds(graph, estimates, [0.5, 0.8, 0.4], sign, null)
    assert bounds == pytest.approx([null + sign * bound for bound in expected], abs=1e-8)


def test_a_bound_never_contradicts_its_decision_and_is_absent_without_level_or_inversion():
    graph = graph_of("1/2 0 1/2", "1>2 1")
    outcome = sequentially_rejective(graph, ALPHA, numbered("0.0125000001 0 0"))
    tests = dict.fromkeys(names(2), Inversion("greater", 1.0, lambda _: 1.0)) | {"H3": Inversion("less", 0.0, None)}
    assert simultaneous_bounds(graph, ALPHA, outcome, tests) == {"H1": math.nextafter(1, 0), "H2": None, "H3": None}
