"""Crossing chances and boundaries against an independent multivariate normal integral."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import log_ndtr, ndtr, ndtri

from sapengine.methods.sequential import (
    POCOCK,
    HwangShihDeCani,
    LanDeMetsOBrienFleming,
    Monitor,
    Observation,
    Rule,
    efficacy_boundary,
)
from sapengine.methods.sequential.integration import crossings
from tests.methods.sequential.reference import first_crossing

LDOF = LanDeMetsOBrienFleming()
NO_FLOOR = [-math.inf] * 3
gaps = st.floats(-5, 1.5).map(lambda power: 10**power)


def three(values):
    return st.tuples(values, values, values)


def obrien_fleming_spends(alpha, times):
    spent = [0, *(2 * ndtr(ndtri(alpha / 2) / math.sqrt(time)) for time in times)]
    return [spent[look + 1] - spent[look] for look in range(len(times))]


@given(
    gaps,
    gaps,
    three(st.floats(-4, 1) | st.just(-math.inf)),
    three(st.floats(1.5, 5) | st.just(math.inf)),
    st.floats(-1, 1),
)
def test_crossing_chances(first, second, lower, upper, drift):
    information = (1, 1 + first, (1 + first) * (1 + second))
    found = crossings(information, lower, upper, lowest_drift=-1)
    mirrored = [-z for z in upper], [-z for z in lower]
    assert found.upper(drift) == pytest.approx(first_crossing(information, lower, upper, drift), abs=1e-11)
    assert found.lower(drift) == pytest.approx(first_crossing(information, *mirrored, -drift), abs=1e-11)


@pytest.mark.parametrize(
    "information",
    [
        (8, 12, 400),
        (200, 201, 10_000),
        (100, 101, 102, 10_000),
        (5000, 9999, 10_000),
        (5000, 5001, 10_000),
        (999_998, 999_999, 10**6),
    ],
)
def test_early_and_close_looks_spend_what_they_should(information):
    upper = efficacy_boundary(Rule(information, LDOF), 0.025)[:3]
    expected = obrien_fleming_spends(0.025, [amount / information[-1] for amount in information[:3]])
    assert first_crossing(information[:3], NO_FLOOR, upper) == pytest.approx(expected, rel=1e-8, abs=0)


def test_a_first_look_at_two_per_cent():
    assert efficacy_boundary(Rule((8, 400), LDOF), 0.025) == pytest.approx([15.805489, 1.95996398], abs=1e-7)


def test_looks_whose_spending_underflows():
    upper = efficacy_boundary(Rule((1, 2, 10**7), LDOF), 0.025)
    spent = [math.log(2) + log_ndtr(ndtri(0.0125) * math.sqrt(10**7 / amount)) for amount in (1, 2)]
    assert log_ndtr([-upper[0], -upper[1]]) == pytest.approx(spent, rel=1e-11)
    assert upper[2] == pytest.approx(1.959963985, abs=1e-9)


def test_a_late_look_that_spends_almost_nothing():
    upper = efficacy_boundary(Rule((1, 2, 3), HwangShihDeCani(30)), 0.025)
    expected = [0.025 * math.exp(-10 * look) * math.expm1(-10) / math.expm1(-30) for look in range(3)]
    assert first_crossing((1, 2, 3), NO_FLOOR, upper) == pytest.approx(expected, rel=1e-8, abs=0)


@pytest.mark.parametrize("z", [30, 9, 2, -1])
def test_repeated_p_value_meets_its_definition(z):
    information = (200, 390, 400)
    seen = [Observation(amount, z) for amount in information]
    alpha = Monitor(Rule(information, LDOF), seen).repeated_p_value()
    upper = [*efficacy_boundary(Rule(information, LDOF), alpha)[:2], z]
    assert sum(first_crossing(information, NO_FLOOR, upper)) == pytest.approx(alpha, rel=1e-9, abs=0)
    fixed = Monitor(Rule(information, POCOCK), seen).repeated_p_value()
    assert sum(first_crossing(information, NO_FLOOR, [z] * 3)) == pytest.approx(fixed, rel=1e-9, abs=0)
