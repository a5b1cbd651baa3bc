"""What must hold for every rule and every path."""

from itertools import accumulate

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sapengine.methods.sequential import (
    OBRIEN_FLEMING,
    POCOCK,
    ConditionalPowerBelow,
    HaybittlePeto,
    HwangShihDeCani,
    KimDeMets,
    LanDeMetsOBrienFleming,
    LanDeMetsPocock,
    Monitor,
    Observation,
    Rule,
    WangTsiatis,
    ZBelow,
    design,
)

LDOF = LanDeMetsOBrienFleming()
spending = st.one_of(
    st.sampled_from([LDOF, LanDeMetsPocock()]), st.floats(-8, 4).map(HwangShihDeCani), st.floats(0.5, 4).map(KimDeMets)
)
fixed = st.floats(0, 0.6).map(WangTsiatis)
levels = st.floats(-12, -0.01).map(lambda power: 10**power)


@st.composite
def trials(draw, efficacy=spending | fixed):
    looks = draw(st.integers(1, 5))
    amounts = st.lists(st.integers(1, 300), min_size=looks, max_size=looks).map(lambda steps: tuple(accumulate(steps)))
    rule = Rule(
        draw(amounts), draw(efficacy), draw(st.booleans()), spending_time=draw(st.sampled_from(["observed", "minimum"]))
    )
    return rule, [Observation(amount, draw(st.floats(-3, 7))) for amount in draw(amounts)]


@given(trials(), levels)
def test_a_later_look_never_moves_an_earlier_boundary(trial, alpha):
    rule, seen = trial
    in_the_end = Monitor(rule, seen).looks(alpha)
    for count in range(1, len(seen)):
        assert Monitor(rule, seen[:count]).looks(alpha) == in_the_end[:count]


@given(trials(), levels)
def test_a_decision_agrees_with_its_p_value(trial, alpha):
    monitor = Monitor(*trial)
    for look in range(len(monitor.observations)):
        repeated = monitor.repeated_p_value(look)
        for level in (alpha, repeated * (1 - 1e-5), repeated * (1 - 1e-14), repeated, repeated * (1 + 1e-5)):
            if level < 0.999:
                crossed = [found.crossed for found in monitor.looks(level)]
                assert crossed[look] == (repeated <= level)
                assert any(crossed[: look + 1]) == (monitor.sequential_p_value(look) <= level)


@given(trials(spending), levels)
def test_spending_keeps_alpha_wherever_the_looks_fall(trial, alpha):
    assert Monitor(*trial).true_level(alpha) == pytest.approx(alpha, rel=1e-9, abs=0)


@given(trials(spending))
def test_the_stagewise_interval_agrees_with_the_decision(trial):
    monitor, alpha = Monitor(*trial), 0.025 * trial[0].sides
    found = monitor.after_stopping(alpha, 0.95)
    assert found.lower < found.estimate < found.upper
    excludes_zero = found.lower > 0 or (monitor.rule.two_sided and found.upper < 0)
    assert monitor.looks(alpha)[found.look].crossed == (found.p_value <= alpha) == excludes_zero


@pytest.mark.parametrize(
    "rule",
    [
        Rule((50, 120, 200, 300), POCOCK, two_sided=True),
        Rule((50, 120, 200, 300), HaybittlePeto(3), futility=ZBelow((-0.5, None, 1, None)), binding=True),
        Rule((50, 120, 200, 300), OBRIEN_FLEMING, futility=LanDeMetsPocock(), binding=True),
        Rule((50, 120, 200, 300), LDOF, futility=ConditionalPowerBelow(0.3), binding=True),
    ],
)
def test_simulated_trials_keep_alpha_and_reach_their_power(rule):
    trials, planned = 400_000, design(rule, 0.05, 0.8)
    fractions = np.array(rule.fractions)
    steps = np.random.default_rng(1978).normal(size=(trials, 4)) * np.sqrt(np.diff(fractions, prepend=0))
    upper = np.array([look.boundary_z for look in planned.looks])
    lower = np.array([-np.inf if look.futility_z is None else look.futility_z for look in planned.looks])
    for drift, rejections, stopping in ((0, 0.05, planned.null), (planned.drift, 0.8, planned.alternative)):
        z = (steps.cumsum(axis=1) + drift * fractions) / np.sqrt(fractions)
        crossed = (np.abs(z) if rule.two_sided else z) >= upper
        end = (crossed | (z < lower) | (fractions == 1)).argmax(axis=1)
        error = np.sqrt(rejections * (1 - rejections) / trials)
        assert crossed[np.arange(trials), end].mean() == pytest.approx(rejections, abs=4 * error)
        assert np.bincount(end) / trials == pytest.approx(stopping.total, abs=0.003)
        assert fractions[end].mean() == pytest.approx(stopping.expected_fraction, abs=0.002)


def test_simulated_trials_with_looks_off_plan_keep_alpha():
    random, rule, trials = np.random.default_rng(1983), Rule((100, 200, 300), LanDeMetsPocock()), 10_000
    rejected = []
    for _ in range(40):
        information = random.integers(20, 180, size=3).cumsum()
        looks = Monitor(rule, [Observation(int(amount), 0.0) for amount in information]).looks(0.025)
        sums = (random.normal(size=(trials, 3)) * np.sqrt(np.diff(information, prepend=0))).cumsum(axis=1)
        rejected.append((sums / np.sqrt(information) >= [look.boundary_z for look in looks]).any(axis=1))
    assert np.mean(rejected) == pytest.approx(0.025, abs=0.001)
