import subprocess
import sys
from fractions import Fraction
from functools import reduce

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sapengine.methods.common import MethodError
from sapengine.methods.graphical.correlation import check_correlation, equal_correlation
from sapengine.methods.graphical.graph import Graph, Loss
from sapengine.methods.graphical.procedures import fixed_sequence, holm, parallel_gatekeeping
from sapengine.methods.graphical.share import EPS, Share
from tests.methods.graphical.reference import graph_of, graphs, names, textbook_weights


@given(graphs(), st.data())
def test_weights_are_the_limit_of_small_fractions_in_any_order_and_never_sum_above_one(graph, data):
    order = data.draw(st.permutations(graph.names))
    chain = graph.chain()
    for count, name in enumerate(order[:-1], 1):
        chain = chain.remove(name)
        assert chain.weights == textbook_weights(graph, order[count:])
        assert sum(chain.weights.values()) <= 1


@given(graphs(most=4))
def test_whole_shares_agree_with_leading_terms_whatever_the_order(graph):
    after = reduce(Graph.remove, ["H1", "H2"], graph)
    chain = graph.chain().without(["H1", "H2"])
    assert after == reduce(Graph.remove, ["H2", "H1"], graph)
    assert after.weights == chain.weights
    for name, shares in after.outgoing.items():
        assert {target: Share(*share.leading) for target, share in shares.items()} == chain.shares(name)


@given(graphs())
def test_unreachable_nodes_hold_nothing_even_alone(graph):
    assert graph.unreachable() == [name for name in graph.weights if not textbook_weights(graph, [name])[name]]


def test_an_eps_edge_delivers_only_when_there_is_nowhere_else_to_go():
    assert graph_of("1 0 0", "1>2 1-eps, 1>3 eps").unreachable() == ["H3"]
    assert graph_of("1 0 0", "1>2 1-eps, 1>3 eps, 2>1 1").unreachable() == []


def test_losses_name_the_node_the_amount_and_the_edge_that_would_keep_it():
    assert graph_of("0.3 0.7", "1>2 1, 2>1 1/4").losses() == [Loss("H2", Share(Fraction(3, 4)), "H1", costly=True)]
    assert fixed_sequence(names(3)).losses() == [Loss("H3", Share(1), "H1", costly=False)]
    gatekeeping = parallel_gatekeeping(["H1", "H2"], ["H3", "H4"])
    assert gatekeeping.losses() == [Loss("H4", Share(1), "H1", costly=True, loop=("H3", "H4"))]
    assert not gatekeeping.complete
    assert holm(names(3)).complete


@given(graphs())
def test_a_complete_graph_loses_nothing_and_one_without_costly_losses_ends_with_all_it_had(graph):
    if graph.complete:
        assert graph.losses() == []
    if not any(loss.costly for loss in graph.losses()):
        assert all(textbook_weights(graph, [name])[name] == 1 - graph.unassigned for name in graph.weights)


@pytest.mark.parametrize(
    ("weights", "edges", "message"),
    [
        ("2/3 2/3", "", "sum to 4/3"),
        ("-1 1", "", "H1 is negative"),
        ("1 0 0", "1>2 1, 1>3 eps", r"leave H1 sum to 1 \+ ε"),
        ("1 0", "1>1 1", "does not join"),
        ("1 0", "1>3 1", "does not join"),
        ("1 0", "1>2 -1", "negative"),
    ],
)
def test_impossible_graphs_are_refused(weights, edges, message):
    with pytest.raises(MethodError, match=message):
        graph_of(weights, edges)


def test_zero_edges_are_dropped():
    weights = {"A": Fraction(1), "B": Fraction(0)}
    assert {Graph(weights, {("A", "B"): EPS - EPS})} == {Graph(weights, {})}


@pytest.mark.parametrize("size", [2, 3, 100])
def test_equal_correlations_are_possible_down_to_the_singular_one_and_no_further(size):
    least = Fraction(-1, size - 1)
    check_correlation(equal_correlation(size, least))
    check_correlation(equal_correlation(size, Fraction(1)))
    with pytest.raises(MethodError, match=r"semi-definite|between -1 and 1"):
        check_correlation(equal_correlation(size, least - Fraction(1, 10**20)))


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([[1, 0], [0]], "square"),
        ([[1, 0], [0, 2]], "itself"),
        ([[1, 0], [1, 1]], "symmetric"),
        ([[1, 1, 0], [1, 1, 1], [0, 1, 1]], "first 3 rows"),
    ],
)
def test_a_matrix_that_is_not_a_correlation_matrix_is_refused_with_the_cause(rows, message):
    with pytest.raises(MethodError, match=message):
        check_correlation(rows)


def test_exact_graphs_do_not_load_numpy():
    modules = ", ".join(f"sapengine.methods.graphical.{name}" for name in ("procedures", "outlook", "groups", "bounds"))
    code = f"import sys, {modules}; print('numpy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"
