import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import betaincinv

from sapengine.methods import two_by_two
from sapengine.methods.two_by_two import Table, barnard, boschloo, fisher
from sapengine.methods.two_by_two.orderings import fisher_tail, score_tail
from sapengine.methods.two_by_two.rule import TESTS
from tests.methods.two_by_two.enumeration import (
    OPPOSITE,
    alternatives,
    chance,
    every_table,
    largest_chance,
    tables,
    tail,
)

tests = st.sampled_from([barnard, boschloo])


def assert_bounded(result, expected):
    bounds = result.nuisance
    assert bounds.p_lower <= expected * (1 + 1e-13)
    assert expected * (1 - 1e-13) <= bounds.p_upper == result.p_value <= bounds.p_lower * (1 + 1e-8)


def members(region, n_a, n_b):
    return [t for t in every_table(n_a, n_b) if not region.lower[t.events] < t.events_a < region.upper[t.events]]


@pytest.mark.parametrize("arms", [(1, 1), (1, 7), (6, 6), (4, 8), (9, 5), (3, 11)])
@pytest.mark.parametrize("alternative", ["greater", "two_sided"])
@pytest.mark.parametrize(("test", "ordering"), [("barnard", score_tail), ("boschloo", fisher_tail)])
def test_ties_are_decided_exactly(arms, alternative, test, ordering):
    tails = {table: tail(table, test, alternative) for table in every_table(*arms)}
    for table, expected in tails.items():
        assert members(ordering(table, alternative == "two_sided"), *arms) == expected
        untied = [other for other in expected if len(tails[other]) < len(expected)]
        assert members(ordering(table, alternative == "two_sided", strict=True), *arms) == untied


@pytest.mark.parametrize(("arms", "margin"), [((5, 5), Fraction(-1, 5)), ((4, 8), Fraction(1, 4))])
def test_ties_are_decided_with_a_margin(arms, margin):
    for table in every_table(*arms):
        assert members(score_tail(table, False, margin=margin), *arms) == tail(table, "barnard", "greater", margin)


@given(tests, tables(18), alternatives)
def test_the_bounds_hold_the_enumerated_maximum(test, table, alternative):
    result, extreme = test(table, alternative), tail(table, test.__name__, alternative)
    assert_bounded(result, largest_chance(extreme))
    assert chance(extreme, result.nuisance.rate, result.nuisance.rate) == pytest.approx(result.p_value, rel=1e-9)


@given(tables(5), st.sampled_from(["greater", "less"]), st.sampled_from([Fraction(-1, 5), Fraction(1, 2)]))
def test_the_bounds_hold_with_a_margin(table, alternative, margin):
    result, extreme = barnard(table, alternative, margin=margin), tail(table, "barnard", alternative, margin)
    assert_bounded(result, largest_chance(extreme, margin))
    rate = result.nuisance.rate
    assert chance(extreme, rate + float(margin), rate) == pytest.approx(result.p_value, rel=1e-9)


@given(tests, tables(), alternatives)
def test_berger_boos_searches_the_clopper_pearson_interval(test, table, alternative):
    s, n = table.events, table.subjects
    low = betaincinv(s, n - s + 1, 0.005) if s else 0
    high = betaincinv(s + 1, n - s, 0.995) if s < n else 1
    expected = largest_chance(tail(table, test.__name__, alternative), 0, low, high) + 0.01
    assert_bounded(test(table, alternative, berger_boos=0.01), min(1, expected))


@pytest.mark.parametrize(
    ("test", "table", "alternative", "options", "expected"),
    [
        (barnard, Table(18, 1940, 8, 1965), "two_sided", {}, 0.0462699942),
        (barnard, Table(30, 100, 40, 100), "two_sided", {}, 0.147322126),
        (barnard, Table(18, 35, 14, 38), "two_sided", {"doubled": True}, 0.270069398),
        (barnard, Table(25, 58, 30, 58), "two_sided", {"berger_boos": 0.001}, 0.392204885),
        (barnard, Table(29, 38, 23, 38), "less", {"margin": 0.15}, 0.571395941),
        (boschloo, Table(100, 1100, 2, 7), "less", {}, 0.0998584156),
        (boschloo, Table(19, 42, 7, 52), "two_sided", {}, 0.000769622302),
        (boschloo, Table(25, 58, 30, 58), "two_sided", {"doubled": True}, 0.391204813),
    ],
)
def test_values_enumerated_by_another_program(test, table, alternative, options, expected):
    result = test(table, alternative, **options)
    assert result.p_value == pytest.approx(expected, rel=5e-9)
    curve = result.nuisance.curve()
    assert 150 < len(curve.rates) < 250
    assert np.all(np.diff(curve.rates) > 0)
    assert max(curve.probabilities) == pytest.approx(expected, rel=5e-9)
    assert curve.probabilities[curve.rates.index(result.nuisance.rate)] == pytest.approx(expected, rel=5e-9)


def test_the_narrow_peak_is_the_lower_of_its_mirror_pair():
    assert barnard(Table(18, 1940, 8, 1965), "two_sided").nuisance.rate == pytest.approx(0.00713, abs=5e-6)


@pytest.mark.parametrize("n", [3, 200, 3000])
@pytest.mark.parametrize(
    ("test", "margin"), [(barnard, {}), (boschloo, {}), (barnard, {"margin": -0.1}), (barnard, {"margin": 0.6})]
)
def test_tiny_p_values_keep_their_digits(test, margin, n):
    """The most extreme table is alone in its tail, and its chance peaks at rates placed evenly about one half."""
    expected = 2 * n * math.log((1 + margin.get("margin", 0)) / 2)
    assert test(Table(n, n, 0, n), "greater", **margin).log_p_value == pytest.approx(expected, abs=1e-9)


def test_the_bounds_agree_at_the_limit_of_size():
    bounds = barnard(Table(180, 24_000, 150, 26_000), "two_sided").nuisance
    assert bounds.p_lower < bounds.p_upper < bounds.p_lower * (1 + 1e-8)


@given(tables(60), st.sampled_from(["greater", "less"]))
def test_boschloo_never_exceeds_fisher(table, alternative):
    bounds = boschloo(table, alternative).nuisance
    assert bounds.p_lower <= bounds.p_upper <= fisher(table, alternative).p_value


@pytest.mark.parametrize("name", TESTS)
@given(tables(60), alternatives)
def test_swapping_arms_or_outcomes_mirrors_the_result(name, table, alternative):
    test = getattr(two_by_two, name)
    result = test(table, alternative)
    for mirror in (table.swap_arms(), table.swap_outcomes()):
        mirrored = test(mirror, OPPOSITE[alternative])
        assert mirrored.log_p_value == pytest.approx(result.log_p_value, abs=1e-10)
        assert mirrored.score == pytest.approx(-result.score)
