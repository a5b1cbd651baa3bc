import tracemalloc
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import ndtr, ndtri

from sapengine import progress
from sapengine.methods.common import MethodError
from sapengine.methods.graphical.closed import closed_test
from sapengine.methods.graphical.correlation import equal_correlation
from sapengine.methods.graphical.graph import Graph
from sapengine.methods.graphical.groups import Parametric, Simes
from sapengine.methods.graphical.power import simulate_power
from sapengine.methods.graphical.procedures import bonferroni, expand_families, fallback, fixed_sequence, holm
from sapengine.methods.graphical.share import Share
from sapengine.methods.graphical.shortcut import across_looks
from sapengine.methods.graphical.trials import Simulated
from tests.methods.graphical.reference import ALPHA, graph_of, graphs, names

Z = -ndtri(0.025)


def split_level(weight):
    """A fifth of the level at the first of two looks and the rest at the second, which Bonferroni shows to be valid."""
    return -ndtri(0.025 * weight * np.array([0.2, 0.8]))


def monitored(drift, **options):
    return Simulated(drift, (0, 1), (0.5, 1.0), split_level, **options)


def power(graph, hypothesis, simulations=100_000, **options):
    hypotheses = hypothesis if isinstance(hypothesis, dict) else dict.fromkeys(graph.names, hypothesis)
    return simulate_power(graph, ALPHA, hypotheses, simulations=simulations, seed=1, **options)


def assert_near(estimate, expected):
    assert abs(estimate.value - expected) <= 4 * estimate.error


def assert_same_rejections(result, rejections):
    for name, estimate in result.local.items():
        assert estimate.value == np.mean([name in rejected for rejected in rejections])


def test_power_agrees_with_a_million_trials_of_graphicalmcp():
    graph = graph_of("1/2 0 1/2 0", "1>2 2/3, 1>3 1/3, 2>3 1/2, 2>4 1/2, 3>4 1/4, 3>1 3/4, 4>1 1/2, 4>3 1/2")
    hypotheses = {name: Simulated(Z + ndtri(p)) for name, p in zip(names(4), (0.9, 0.85, 0.8, 0.7), strict=True)}
    success = {"both": lambda rejected: rejected["H1"] & rejected["H2"]}
    result = power(graph, hypotheses, correlation=equal_correlation(4, Fraction("0.4")), success=success)
    estimates = [*result.local.values(), result.at_least_one, result.all, result.expected_rejections]
    expected = [0.869421, 0.727493, 0.761228, 0.574763, 0.917791, 0.517162, 2.932905]
    for estimate, value in zip(estimates, expected, strict=True):
        assert_near(estimate, value)
    assert result.success["both"] == result.local["H2"]


def test_errors_are_those_of_a_binomial_count():
    result, p = power(bonferroni(names(4)), Simulated(2.0)), ndtr(2 + ndtri(0.025 / 4))
    assert result.local["H1"].error == pytest.approx(np.sqrt(p * (1 - p) / 100_000), rel=0.01)
    assert result.expected_rejections.error == pytest.approx(np.sqrt(4 * p * (1 - p) / 100_000), rel=0.01)


@settings(max_examples=15)
@given(graphs(), st.booleans())
def test_each_trial_is_decided_as_the_closed_test_would(graph, parametric):
    count = len(graph.names)
    first = graph.names[:3]
    groups = [Parametric(first, equal_correlation(len(first), Fraction(3, 5))) if parametric else Simes(first)]
    groups += [Simes(graph.names[3:])] * (count > 3)
    trials = ndtr(-2.3 - np.random.default_rng(1).standard_normal((40, count)))
    outcomes = [
        closed_test(graph, ALPHA, dict(zip(graph.names, map(Fraction, p), strict=True)), groups) for p in trials
    ]
    assert_same_rejections(power(graph, Simulated(2.3), 40, groups=groups), [outcome.rejected for outcome in outcomes])


def dense(count):
    nodes = names(count)
    edges = {
        (a, b): Share(Fraction(1 + (i * j + i) % 5, 5 * count))
        for i, a in enumerate(nodes)
        for j, b in enumerate(nodes)
        if a != b
    }
    return Graph(holm(nodes).weights, edges)


@pytest.mark.parametrize("look_back", [True, False])
@pytest.mark.parametrize(
    "graph",
    [
        holm(names(4)),
        dense(8),
        holm({name: Fraction(i, 300) for i, name in enumerate(names(21), 1)}),
        dense(21),
        fallback(names(21)),
        expand_families(holm(["A", "B"]), {"A": holm(names(21)[:3]), "B": fixed_sequence(names(21)[3:])}),
    ],
)
def test_each_trial_with_looks_is_decided_as_the_analysis_would(graph, look_back):
    values, vectors = np.linalg.eigh([[1, 0.5**0.5], [0.5**0.5, 1]])
    normals = np.random.default_rng(1).standard_normal((12, len(graph.names), 2))
    z = normals @ (vectors * values**0.5 @ vectors.T) + 3.3 * np.sqrt([0.5, 1])
    p = ndtr(-z) / [0.2, 0.8]
    p = np.minimum.accumulate(p, axis=2) if look_back else p
    looks = [[dict(zip(graph.names, map(Fraction, look), strict=True)) for look in trial.T] for trial in p]
    result = power(graph, monitored(3.3), 12, look_back=look_back)
    assert_same_rejections(result, [across_looks(graph, ALPHA, trial).rejected for trial in looks])


@settings(max_examples=20)
@given(graphs(), st.sampled_from(["one look", "looks", "simes", "parametric"]), st.data())
def test_the_familywise_error_is_kept_under_partial_nulls(graph, kind, data):
    null = data.draw(st.sets(st.sampled_from(graph.names), min_size=1))
    hypotheses = {name: (monitored if kind == "looks" else Simulated)(4.0 * (name not in null)) for name in graph.names}
    correlation = equal_correlation(len(graph.names), Fraction(1, 2))
    groups = {"simes": [Simes(graph.names)], "parametric": [Parametric(graph.names, correlation)]}.get(kind, [])
    success = {"error": lambda rejected: np.any([rejected[name] for name in null], axis=0)}
    error = power(graph, hypotheses, 40_000, correlation=correlation, groups=groups, success=success).success["error"]
    assert error.value <= 0.025 + 4 * error.error


def test_a_parametric_test_spends_its_whole_level():
    correlation = equal_correlation(4, Fraction(4, 5))
    result = power(holm(names(4)), Simulated(0.0), correlation=correlation, groups=[Parametric(names(4), correlation)])
    assert_near(result.at_least_one, 0.025)


def test_pocock_s_two_sided_boundary_spends_its_level():
    pocock = Simulated(0.0, (0, 1), (0.5, 1.0), lambda _: [-ndtri(0.02939 / 2)] * 2)
    result = simulate_power(holm(["H"]), Fraction(1, 20), {"H": pocock}, simulations=200_000, seed=1, two_sided=True)
    assert_near(result.all, 0.05)


def test_futility_is_obeyed():
    assert_near(power(holm(["H"]), monitored(3.0, futility=(9.0, None))).all, ndtr(3 * 0.5**0.5 + ndtri(0.005)))


def test_perfectly_correlated_hypotheses_agree_whatever_their_looks():
    late = Simulated(2.5, (0, 2), (0.3, 1.0), lambda weight: [np.inf, -ndtri(0.025 * weight)])
    result = power(fixed_sequence("AB"), {"A": late, "B": Simulated(2.5, (1,))}, correlation=equal_correlation(2, 1))
    assert result.all == result.at_least_one
    assert_near(result.all, ndtr(2.5 - Z))


def test_the_order_of_declaration_does_not_matter():
    hypotheses = {"a": Simulated(2.0), "B": Simulated(3.0)}
    assert power(holm(["a", "B"]), hypotheses, 1000) == power(holm(["B", "a"]), hypotheses, 1000)


def test_a_hundred_hypotheses():
    assert_near(power(fixed_sequence(names(100)), Simulated(4.5), 2000).all, ndtr(4.5 - Z) ** 100)


def test_memory_does_not_grow_with_the_count_and_progress_is_reported():
    peaks, reports = [], []
    for simulations in (100_000, 1_000_000):
        tracemalloc.start()
        with progress.listening(lambda *report: reports.append(report)):
            power(holm(names(3)), Simulated(2.5), simulations)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.2 * peaks[0]
    assert reports[-2][1] + 1 == reports[-2][2] > 1


def test_what_cannot_be_simulated_is_refused():
    graph, identity = holm(names(2)), equal_correlation(2, 0)
    for message, call in {
        "H2 has none": lambda: power(graph, {"H1": Simulated(1.0)}),
        "at least one trial": lambda: power(graph, Simulated(1.0), 0),
        "between -1 and 1": lambda: power(graph, Simulated(1.0), correlation=equal_correlation(2, 2)),
        "same look": lambda: power(graph, monitored(1.0), groups=[Simes(names(2))]),
        "one-sided": lambda: power(graph, Simulated(1.0), groups=[Parametric(names(2), identity)], two_sided=True),
        "needs boundaries": lambda: Simulated(1.0, (0, 1), (0.5, 1.0)),
        "rises": lambda: Simulated(1.0, (0, 1), (1.0, 0.5), split_level),
    }.items():
        with pytest.raises(MethodError, match=message):
            call()
