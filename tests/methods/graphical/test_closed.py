from fractions import Fraction
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from scipy.integrate import quad
from scipy.special import ndtr, ndtri, owens_t

from sapengine.methods.common import MethodError
from sapengine.methods.graphical.closed import closed_test
from sapengine.methods.graphical.correlation import equal_correlation
from sapengine.methods.graphical.groups import Parametric, Simes
from sapengine.methods.graphical.intersections import SomeWeights, all_weights
from sapengine.methods.graphical.normal_union import NormalUnion
from sapengine.methods.graphical.procedures import holm
from tests.methods.graphical.reference import (
    ALPHA,
    brute_force,
    cases,
    graph_of,
    graphs,
    names,
    numbered,
    subsets,
    textbook_weights,
)


def matrix(r12, r13, r23):
    r12, r13, r23 = map(Fraction, (r12, r13, r23))
    return [[1, r12, r13], [r12, 1, r23], [r13, r23, 1]]


def both_below(h, k, r):
    """The bivariate normal distribution function, by Owen's (1956) formula."""
    root = np.sqrt(1 - r * r)
    tails = owens_t(h, (k - r * h) / (h * root)) + owens_t(k, (h - r * k) / (k * root))
    return (ndtr(h) + ndtr(k)) / 2 - tails - (h * k < 0) / 2


def union_of_three(levels, correlation):
    """By conditioning on the first statistic."""
    c, r = -ndtri(np.array(levels)), np.array(correlation, dtype=float)
    s = np.sqrt(1 - r[0, 1:] ** 2)
    partial = (r[1, 2] - r[0, 1] * r[0, 2]) / s.prod()

    def others(z):
        h, k = (c[1:] - r[0, 1:] * z) / s
        below = max(0, ndtr(h) + ndtr(k) - 1) if partial < -1 + 1e-12 else both_below(h, k, partial)
        return (1 - below) * np.exp(-z * z / 2) / np.sqrt(2 * np.pi)

    return levels[0] + sum(quad(others, a, b, epsabs=1e-14)[0] for a, b in pairwise(np.linspace(-9, c[0], 25)))


@given(graphs())
def test_float_weights_are_those_of_the_textbook_and_zeros_are_exact(graph):
    members = subsets(graph.names)
    standing = np.array([[name in subset for name in graph.names] for subset in members])
    exact = [textbook_weights(graph, subset) for subset in members]
    expected = np.array([[float(weights.get(name, 0)) for name in graph.names] for weights in exact])
    np.testing.assert_allclose(all_weights(graph).T[standing @ (1 << np.arange(len(graph.names)))], expected, 1e-13)
    np.testing.assert_allclose(SomeWeights(graph)(standing), expected, 1e-13)


@given(cases())
def test_simes_groups_match_brute_force_exactly(case):
    graph, p_values = case
    sets = [members for members in (graph.names[:3], graph.names[4:]) if members]
    outcome, adjusted = (
        closed_test(graph, ALPHA, p_values, [Simes(s) for s in sets]),
        brute_force(graph, p_values, sets),
    )
    assert outcome.adjusted_p_values == adjusted
    assert set(outcome.rejected) == {name for name, p in adjusted.items() if p <= ALPHA}
    for name, intersection in outcome.deciding.items():
        assert name in intersection.weights
        assert intersection.weights == textbook_weights(graph, intersection.weights)


def test_a_difference_too_small_for_floats_still_decides():
    graph, groups = holm(names(3)), [Simes(names(3))]
    assert closed_test(graph, ALPHA, dict.fromkeys(names(3), ALPHA), groups).rejected == ("H1", "H2", "H3")
    p_values = {"H1": ALPHA, "H2": ALPHA, "H3": ALPHA + Fraction(1, 10**30)}
    assert closed_test(graph, ALPHA, p_values, groups).rejected == ()


@pytest.mark.parametrize(("p", "rejected"), [("2.5e-402", ("H2",)), ("2.6e-402", ())])
def test_numbers_beyond_the_range_of_floats(p, rejected):
    graph = graph_of("1/2 1e-400 0", "1>2 1-eps, 1>3 eps, 2>1 1e-350")
    assert closed_test(graph, ALPHA, numbered(f"0.5 {p} 0.5"), [Simes(["H1", "H3"])]).rejected == rejected


def test_sixteen_hypotheses_under_simes_give_hommel_s_procedure():
    from statsmodels.stats.multitest import multipletests

    p_values = {name: Fraction(i * i, 5000) for i, name in enumerate(names(16), 1)}
    adjusted = closed_test(holm(names(16)), ALPHA, p_values, [Simes(names(16))]).adjusted_p_values
    expected = multipletests([float(p) for p in p_values.values()], method="hommel")[1]
    assert [float(p) for p in adjusted.values()] == pytest.approx(expected, rel=1e-12)


def test_parametric_and_simes_groups_agree_with_graphicalmcp():
    edges = "1>2 1/4, 1>4 3/4, 2>3 1/2, 2>1 1/2, 3>4 1/2, 3>5 1/2, 4>5 2/3, 4>3 1/3, 5>1 2/3, 5>3 1/3"
    groups = [Parametric(names(3), equal_correlation(3, Fraction("0.7"))), Simes(["H4", "H5"])]
    p_values = numbered("0.01733 0.02397 0.01836 0.02085 0.01433")
    outcome = closed_test(graph_of("1/2 1/2 0 0 0", edges), ALPHA, p_values, groups)
    assert list(outcome.adjusted_p_values.values()) == pytest.approx([0.0294028551, *[0.038352] * 4], abs=1e-6)
    assert outcome.deciding["H1"].group == groups[0]
    assert set(outcome.errors.values()) == {0}


@pytest.mark.parametrize("levels", [(0.01, 0.004, 0.02), (1e-6, 3e-6, 1e-7), (0.3, 0.6, 0.7), (0.9, 0.01, 0.45)])
@pytest.mark.parametrize(
    "correlation",
    [
        *(matrix(r, r, r) for r in ("0", "0.5", "0.75", "0.9", "0.9999", "-0.3", "-0.499", "-0.5")),
        matrix("-0.72", "0.27", "-0.24"),
        matrix("0", "0", "-0.95"),
    ],
)
def test_equal_and_product_form_correlations_are_integrated_to_1e_9(correlation, levels):
    chance, error = NormalUnion(correlation)(np.array([levels]), 8)
    assert chance[0] == pytest.approx(union_of_three(levels, correlation), rel=1e-9, abs=1e-14)
    assert error[0] == 0


def test_perfect_correlations():
    levels = np.array([[0.01, 0.02, 0.005]])
    assert NormalUnion(matrix(1, 1, 1))(levels, 8)[0] == pytest.approx(0.02, rel=1e-12)
    assert NormalUnion(matrix(1, -1, -1))(levels, 8)[0] == pytest.approx(0.025, rel=1e-12)
    groups = [Parametric(names(3), matrix(1, 1, 1))]
    assert closed_test(holm(names(3)), ALPHA, numbered("0.025 0.5 0.5"), groups).rejected == ("H1",)


@pytest.mark.parametrize("correlation", [matrix("0.8", "0.1", "0.6"), matrix("-0.6", "0", "-0.8")])
def test_other_correlations_repeat_and_lie_within_their_stated_error(correlation):
    graph, p_values, groups = holm(names(3)), numbered("0.009 0.5 0.6"), [Parametric(names(3), correlation)]
    outcome = closed_test(graph, ALPHA, p_values, groups)
    assert (
        abs(outcome.adjusted_p_values["H1"] - union_of_three([0.009] * 3, correlation)) <= outcome.errors["H1"] < 1e-5
    )
    assert outcome == closed_test(graph, ALPHA, p_values, groups)


@given(cases(most=4))
def test_skipping_intersections_changes_nothing_for_independent_parametric_tests(case):
    graph, p_values = case
    expected = dict.fromkeys(graph.names, 0.0)
    for members in subsets(graph.names):
        held = {name: weight for name, weight in textbook_weights(graph, members).items() if weight}
        q = min((p_values[name] / weight for name, weight in held.items()), default=None)
        p = min(1, (1 - np.prod([1 - q * w for w in held.values()])) / sum(held.values())) if held else 1
        expected |= {name: max(expected[name], float(p)) for name in members}
    groups = [Parametric(graph.names, equal_correlation(len(graph.names), Fraction(0)))]
    assert closed_test(graph, ALPHA, p_values, groups).adjusted_p_values == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize(
    ("count", "groups", "message"),
    [
        (17, [Simes(names(2))], "at most 16"),
        (2, [Simes([])], "at least one"),
        (2, [Simes(names(3))], "not a hypothesis"),
        (2, [Simes(names(2)), Simes(["H1"])], "more than once"),
        (2, [Parametric(names(2), matrix(0, 0, 0))], "3 rows"),
    ],
)
def test_impossible_groups_are_refused(count, groups, message):
    with pytest.raises(MethodError, match=message):
        closed_test(holm(names(count)), ALPHA, dict.fromkeys(names(count), ALPHA), groups)
