import math
from dataclasses import astuple
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sapengine.methods.two_by_two import (
    Table,
    barnard,
    farrington_manning,
    miettinen_nurminen,
    odds_ratio,
    risk_difference,
    risk_ratio,
)
from tests.methods.two_by_two.enumeration import tables
from tests.methods.two_by_two.test_asymptotic import INDOMETHACIN

DIFFERENCES = [(risk_difference, m) for m in ("miettinen_nurminen", "farrington_manning", "newcombe", "wald")]
RATIOS = [(risk_ratio, "miettinen_nurminen"), (risk_ratio, "wald")]
ODDS = [(odds_ratio, method) for method in ("exact", "mid_p", "mantel_haenszel")]
confidences = st.sampled_from([0.95, 0.5, 1e-9, 1e-300, 1 - 1e-12, 1 - Fraction(1, 10**40)])


@pytest.mark.parametrize(
    ("measure", "method", "expected"),
    [
        # The score limits are from the R package ratesci 1.0; the others from another program's defining equations.
        (risk_difference, "miettinen_nurminen", (-0.0709501364, -0.206657941, 0.078819675)),
        (risk_difference, "wald", (-0.0709501364, -0.214809037, 0.0729087643)),
        (risk_difference, "newcombe", (-0.0709501364, -0.20404959, 0.0779103133)),
        (risk_ratio, "miettinen_nurminen", (0.813923227, 0.515750821, 1.2327513)),
        (odds_ratio, "exact", (0.730188679, 0.356119827, 1.46325529)),
        (odds_ratio, "mid_p", (0.730188679, 0.374304729, 1.39996632)),
        (odds_ratio, "wald", (0.730188679, 0.379994678, 1.40311309)),
    ],
)
def test_one_table(measure, method, expected):
    assert astuple(measure(Table(18, 58, 53, 139), method, 0.95)) == pytest.approx(expected, rel=1e-8)


def test_strata_match_r():
    # From ratesci 1.0, and mantelhaen.test without and with exact = TRUE; the last searches to about 1e-4.
    assert astuple(risk_difference(INDOMETHACIN))[1:] == pytest.approx((-0.129735793, -0.0218924725), rel=1e-8)
    expected = (0.49934413, 0.302760793, 0.823569516)
    assert astuple(odds_ratio(INDOMETHACIN, "mantel_haenszel")) == pytest.approx(expected, rel=1e-8)
    assert astuple(odds_ratio(INDOMETHACIN))[1:] == pytest.approx((0.29066, 0.84445), abs=1e-4)


@given(st.lists(tables(8), min_size=1, max_size=4), st.booleans())
def test_conditional_limits_solve_their_equation(strata, mid):
    ways = np.ones(1)
    for t in strata:
        row = [math.comb(t.subjects_a, x) * math.comb(t.subjects_b, t.events - x) for x in range(t.events + 1)]
        ways = np.convolve(ways, row)
    offsets = np.arange(len(ways)) - sum(t.events_a for t in strata)
    found = odds_ratio(strata, "mid_p" if mid else "exact", 0.9)
    for limit, side, unbounded in ((found.lower, 1, 0), (found.upper, -1, math.inf)):
        if not ways[side * offsets < 0].any():
            assert limit == unbounded
            continue
        law = ways * limit**offsets
        assert (law[side * offsets >= 0].sum() - mid * law[offsets == 0].sum() / 2) / law.sum() == pytest.approx(0.05)


def test_matched_pairs_far_from_the_null():
    """With pairs the count is binomial, so the limits are Clopper and Pearson's: here for 1,500 of 1,500."""
    rate = 0.025 ** (1 / 1500)
    assert astuple(odds_ratio([Table(1, 1, 0, 1)] * 1500)) == pytest.approx((math.inf, rate / (1 - rate), math.inf))


@pytest.mark.parametrize(("measure", "method"), DIFFERENCES[1:] + RATIOS[1:] + ODDS[2:])
def test_equal_strata_are_one_larger_table(measure, method):
    pooled = astuple(measure(Table(21, 60, 12, 90), method))
    found = astuple(measure([Table(7, 20, 4, 30)] * 3, method))
    assert found == pytest.approx(pooled, rel=1e-10)


def test_the_wald_risk_ratio_matches_its_formulae():
    error = 1.959963984540054 * math.sqrt(1 / 18 - 1 / 58 + 1 / 53 - 1 / 139)
    assert risk_ratio(Table(18, 58, 53, 139), "wald").upper == pytest.approx(18 / 58 / (53 / 139) * math.exp(error))
    x, n_a, y, n_b = np.array([astuple(table) for table in INDOMETHACIN]).T
    n = n_a + n_b
    top, bottom = (x * n_b / n).sum(), (y * n_a / n).sum()
    variance = ((n_a * n_b * (x + y) - x * y * n) / n**2).sum() / (top * bottom)
    expected = top / bottom * math.exp(-1.959963984540054 * math.sqrt(variance))
    assert risk_ratio(INDOMETHACIN, "wald").lower == pytest.approx(expected)


def test_the_stratified_ratio_reaches_one_where_the_test_just_rejects():
    p = miettinen_nurminen(INDOMETHACIN, "two_sided").p_value
    assert risk_ratio(INDOMETHACIN, confidence=1 - p).upper == pytest.approx(1, abs=1e-10)


@pytest.mark.parametrize("test", [farrington_manning, miettinen_nurminen])
@given(tables(200), st.sampled_from([0.025, 1e-9]))
def test_score_limits_invert_their_tests(test, table, alpha):
    lower = risk_difference(table, test.__name__, 1 - 2 * Fraction(alpha)).lower
    if (table.events_a, table.events_b) == (0, table.subjects_b):
        assert lower == -1
    else:
        assert test(table, "greater", margin=lower).p_value == pytest.approx(alpha, rel=1e-7)


@pytest.mark.parametrize(("measure", "method"), DIFFERENCES + RATIOS + ODDS)
@given(st.lists(tables(6) | tables(300), min_size=1, max_size=2), confidences)
def test_any_table_and_confidence_give_ordered_limits_that_mirror(measure, method, strata, confidence):
    found = measure(strata, method, confidence)
    value, lower, upper = astuple(measure([table.swap_arms() for table in strata], method, confidence))
    with np.errstate(divide="ignore"):
        mirrored = (
            -np.array([value, upper, lower]) if measure is risk_difference else np.divide(1, [value, upper, lower])
        )
    assert astuple(found) == pytest.approx(tuple(mirrored), rel=1e-6, abs=1e-12, nan_ok=True)
    assert not found.lower > found.upper + 1e-9 * abs(found.upper)


def test_nothing_is_added_to_a_zero_cell():
    table, empty = Table(6, 20, 0, 20), Table(0, 10, 0, 20)
    for found in (odds_ratio(table), odds_ratio(table, "mid_p"), risk_ratio(table)):
        assert 1 < found.lower < found.value == found.upper == math.inf
    for measure in (odds_ratio, risk_ratio):
        assert astuple(measure(table, "wald")) == pytest.approx((math.inf, math.nan, math.nan), nan_ok=True)
        assert astuple(measure(empty)) == pytest.approx((math.nan, 0, math.inf), nan_ok=True)
    # From ratesci 1.0.
    assert astuple(risk_difference(empty)) == pytest.approx((0, -0.165760228, 0.28438134), abs=1e-8)


def test_the_exact_interval_matches_the_r_package_exact():
    assert astuple(risk_difference(Table(4, 15, 10, 15), "exact")) == pytest.approx(
        (-0.4, -0.70533, -0.01206), abs=1e-4
    )


def test_the_exact_interval_at_the_edge_has_a_closed_form():
    found = risk_difference(Table(5, 5, 0, 5), "exact")
    assert astuple(found) == pytest.approx((1, 2 * 0.025**0.1 - 1, 1), abs=1e-9)


@pytest.mark.parametrize("table", [Table(13, 14, 1, 20), Table(2, 23, 0, 4)])
def test_the_exact_limit_is_the_outermost_of_several_crossings(table):
    lower = risk_difference(table, "exact").lower

    def rejected(margin):
        return barnard(table, "greater", margin=margin).p_value <= 0.025

    assert all(map(rejected, lower - np.geomspace(1e-8, lower + 0.999, 60)))
    assert not rejected(lower + 1e-8)
    assert any(map(rejected, lower + np.linspace(0.002, 0.08, 40)))


def test_stratified_wald_and_newcombe_limits_match_their_formulae():
    z = 1.959963984540054
    x, n_a, y, n_b = np.array([astuple(table) for table in INDOMETHACIN]).T
    n, raw = n_a + n_b, n_a * n_b / (n_a + n_b)
    w = raw / raw.sum()
    difference = w @ (x / n_a - y / n_b)
    p, q = (n_a**2 * y - n_b**2 * x + n_a * n_b * (n_b - n_a) / 2) / n**2, (x * (n_b - y) + y * (n_a - x)) / (2 * n)
    sato = math.sqrt(difference * p.sum() + q.sum()) / raw.sum()
    assert risk_difference(INDOMETHACIN, "wald").upper == pytest.approx(difference + z * sato)

    def variance_at_limit(events, subjects, pick):
        v = events * (subjects - events) / subjects**3
        square = z * z * (w**2 @ v) / (w @ np.sqrt(v)) ** 2
        roots = [np.roots([m + square, -2 * k - square, k * k / m]) for k, m in zip(events, subjects, strict=True)]
        limit = w @ [pick(pair) for pair in roots]
        return (w**2 / subjects).sum() * limit * (1 - limit)

    error = math.sqrt(variance_at_limit(x, n_a, max) + variance_at_limit(y, n_b, min))
    assert risk_difference(INDOMETHACIN, "newcombe").upper == pytest.approx(difference + z * error)
