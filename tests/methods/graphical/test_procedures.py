from fractions import Fraction

import pytest
from hypothesis import given

from sapengine.methods.common import MethodError
from sapengine.methods.graphical import procedures
from sapengine.methods.graphical.procedures import expand_families, fixed_sequence, holm
from tests.methods.graphical.reference import (
    ALPHA,
    graph_of,
    graphs,
    names,
    numbered,
    sequentially_rejective,
    subsets,
    textbook_weights,
)

GATES = "1>3 1/2, 1>4 1/2, 2>3 1/2, 2>4 1/2"


@pytest.mark.parametrize(
    ("graph", "weights", "edges"),
    [
        (procedures.bonferroni(names(2)), "1/2 1/2", ""),
        (holm(numbered("1/2 1/3 1/6")), "1/2 1/3 1/6", "1>2 2/3, 1>3 1/3, 2>1 3/4, 2>3 1/4, 3>1 3/5, 3>2 2/5"),
        (holm(names(1)), "1", ""),
        (fixed_sequence(names(3)), "1 0 0", "1>2 1, 2>3 1"),
        (procedures.fallback(numbered("3/4 1/4")), "3/4 1/4", "1>2 1"),
        (procedures.improved_fallback(names(3)), "1/3 1/3 1/3", "1>2 1, 2>3 1, 3>1 1/2, 3>2 1/2"),
        (procedures.parallel_gatekeeping(["H1", "H2"], ["H3", "H4"]), "1/2 1/2 0 0", f"{GATES}, 3>4 1, 4>3 1"),
        (
            procedures.improved_parallel_gatekeeping(["H1", "H2"], ["H3", "H4"]),
            "1/2 1/2 0 0",
            f"{GATES}, 3>4 1-eps, 4>3 1-eps, 3>1 eps, 4>2 eps",
        ),
    ],
)
def test_a_named_procedure_is_the_graph_written_by_hand(graph, weights, edges):
    assert graph == graph_of(weights, edges)


@pytest.mark.parametrize(
    ("procedure", "arguments", "message"),
    [
        (holm, [[]], "at least one"),
        (holm, [["A", "A"]], "more than once"),
        (holm, [numbered("1 0")], "above 0"),
        (procedures.fallback, [numbered("1 1")], "more than 1"),
        (fixed_sequence, [numbered("1 0")], "no weights"),
        (procedures.parallel_gatekeeping, [["A"], []], "two families"),
        (procedures.parallel_gatekeeping, [["A"], ["A"]], "more than once"),
        (procedures.improved_parallel_gatekeeping, [["A"], ["B"]], "two or more"),
        (expand_families, [holm(["A", "F"]), {"F": holm(["A", "B"])}], "elsewhere"),
        (expand_families, [holm(["A", "F"]), {"F": holm(numbered("1/4 1/4"))}], "must sum to 1"),
    ],
)
def test_bad_arguments_are_refused(procedure, arguments, message):
    with pytest.raises(MethodError, match=message):
        procedure(*arguments)


def test_a_family_expands_as_it_would_be_written():
    outer = fixed_sequence(["F", "H3"])
    by_holm = graph_of("1/2 1/2 0", "1>2 1-eps, 2>1 1-eps, 1>3 eps, 2>3 eps")
    assert expand_families(outer, {"F": holm(names(2))}) == by_holm
    assert expand_families(outer, {"F": fixed_sequence(names(2))}) == fixed_sequence(names(3))
    assert expand_families(outer, {"F": holm(["H1"])}) == fixed_sequence(["H1", "H3"])
    assert expand_families(holm(["F"]), {"F": holm(names(3))}) == holm(names(3))


@given(graphs(most=3))
def test_a_family_holds_its_node_s_weight_until_all_its_members_are_rejected(graph):
    families = {"H1": holm({"A": Fraction(1, 4), "B": Fraction(3, 4)}), "H2": fixed_sequence(["C", "D"])}
    expanded, node_of = expand_families(graph, families), {"A": "H1", "B": "H1", "C": "H2", "D": "H2", "H3": "H3"}
    for members in subsets(expanded.names):
        if "C" in members or "D" in members:
            members = {*members, "D"}  # a sequence is rejected from the front
        weights = expanded.chain().without(set(expanded.names) - set(members)).weights
        for node, weight in textbook_weights(graph, {node_of[name] for name in members}).items():
            assert sum(weights[name] for name in members if node_of[name] == node) == weight


def test_the_cardiovascular_study_of_bretz_et_al():
    outer = graph_of("1/2 1/2 0 0 0", "1>2 3/4, 1>4 1/4, 2>3 3/4, 2>5 1/4, 3>1 1, 4>2 1, 5>1 1")
    graph = expand_families(outer, {"H4": holm(["S1", "S2"]), "H5": holm(["S3", "S4"])})
    p_values = dict(zip(graph.names, numbered("0.01 0.02 0.005 0.004 0.03 0.002 0.011").values(), strict=True))
    outcome = sequentially_rejective(graph, ALPHA, p_values)
    first, second, third = (step.weights for step in outcome.steps[:3])
    assert (first["H2"], first["S1"] + first["S2"]) == (Fraction(7, 8), Fraction(1, 8))
    assert (second["H3"], second["S3"] + second["S4"]) == (Fraction(21, 32), Fraction(7, 32))
    assert set(third.values()) == {Fraction(1, 4)}
    assert outcome.weights == {"S2": 1}
