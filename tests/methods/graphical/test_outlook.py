from fractions import Fraction

from hypothesis import example, given

from sapengine.methods.graphical.outlook import Holding, possible_weights, still_open
from sapengine.methods.graphical.procedures import bonferroni, fallback, holm, improved_parallel_gatekeeping
from tests.methods.graphical.reference import (
    ALPHA,
    cases,
    graph_of,
    graphs,
    names,
    numbered,
    sequentially_rejective,
    textbook_weights,
)


def test_looks_to_come_are_no_use_without_level():
    graph = graph_of("1 0", "1>2 1")
    assert still_open(graph, [], ["H2"], ["H1"]) == set()
    assert still_open(graph, ["H1"], ["H2"], []) == {"H2"}


def test_a_finished_hypothesis_is_open_while_its_level_could_rise():
    graph = graph_of("1/2 0 0 1/2", "1>2 1, 2>3 1, 4>1 1")
    assert still_open(graph, [], ["H1"], ["H2", "H3", "H4"]) == {"H1", "H2", "H3"}
    assert still_open(graph, [], ["H1"], ["H3", "H4"]) == {"H1"}
    assert still_open(graph, ["H1"], ["H3"], ["H2", "H4"]) == set()


@given(cases())
def test_what_could_be_rejected_is_open(case):
    graph, finished = case
    del finished["H1"]
    rejected = sequentially_rejective(graph, ALPHA, finished).rejected
    at_best = sequentially_rejective(graph, ALPHA, {**finished, "H1": Fraction(0)}).rejected
    assert set(at_best) - set(rejected) <= still_open(graph, rejected, ["H1"], finished)


@given(graphs(most=4))
@example(holm(numbered("1/6 1/6 1/3 1/3")))
@example(improved_parallel_gatekeeping(["H1", "H2"], ["H3", "H4"]))
def test_possible_weights_are_those_of_every_possible_order_of_rejection(graph):
    fewest, orders = {name: {} for name in graph.weights}, [()]
    for order in orders:
        for name, weight in textbook_weights(graph, set(graph.weights) - set(order)).items():
            if weight:
                fewest[name].setdefault(weight, len(order))
                orders.append((*order, name))
    for name, holdings in possible_weights(graph).items():
        assert [(holding.weight, len(holding.after)) for holding in holdings] == sorted(fewest[name].items())
        for holding in holdings:
            assert holding.after in orders
            assert textbook_weights(graph, set(graph.weights) - set(holding.after))[name] == holding.weight


def test_large_graphs_are_listed_when_they_are_regular_and_declined_when_not():
    assert [holding.weight for holding in possible_weights(holm(names(30)))["H7"]] == [
        Fraction(1, left) for left in range(30, 0, -1)
    ]
    assert possible_weights(bonferroni(names(100)))["H7"] == (Holding(Fraction(1, 100), ()),)
    assert possible_weights(fallback(names(100))) is None
