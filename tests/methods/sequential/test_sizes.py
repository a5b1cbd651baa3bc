import math

import pytest

from sapengine.methods.common import MethodError
from sapengine.methods.sequential import Effect, LanDeMetsOBrienFleming, Rule, design


def test_subjects_for_a_difference_in_means():
    assert Effect.difference(-1, 1, "two_sided").information(0.05, 0.9) == pytest.approx(42.0296922)  # Pocock 1978


def test_events_for_a_hazard_ratio():
    events = Effect.hazard_ratio(0.7, "less").information(0.025, 0.9)
    inflation = design(Rule((1, 2, 3), LanDeMetsOBrienFleming()), 0.025, 0.9).inflation
    assert (events, events * inflation) == pytest.approx((330.377914, 334.293804))  # gsDesign 3.11


def test_allocation_and_margin():
    # Two to one needs 9/8 as many, and only the distance from the margin matters.
    assert Effect.difference(0, 10, "greater", 2, -10).information(0.025, 0.9) == pytest.approx(42.0296922 * 9 / 8)
    assert Effect.hazard_ratio(0.91, "less", 0.5, 1.3).information(0.025, 0.9) == pytest.approx(330.377914 * 9 / 8)


def test_drift_points_toward_the_alternative():
    drifts = [Effect.difference(-5, 10, side).drift(64) for side in ("less", "greater", "two_sided")]
    assert drifts == pytest.approx([2, -2, 2])


def test_effect_that_reaches_a_boundary():
    assert Effect.difference(0, 10, "greater", margin=-3).at_boundary(2, 64) == pytest.approx(2)
    assert Effect.hazard_ratio(0.7, "two_sided").at_boundary(2, 400) == pytest.approx(math.exp(-0.2))
    assert Effect.hazard_ratio(0.7, "less").at_boundary(math.inf, 400) is None


@pytest.mark.parametrize(
    ("attempt", "words"),
    [
        (lambda: Effect.hazard_ratio(0.7, "greater").information(0.025, 0.9), "does not lie in the alternative"),
        (lambda: Effect.difference(1, 1, "greater").information(0.025, 0.01), "power"),
        (lambda: Effect.difference(1, 0, "greater"), "standard deviation"),
        (lambda: Effect.hazard_ratio(0.7, "less", allocation=0), "allocation"),
    ],
)
def test_impossible_sizes_are_refused(attempt, words):
    with pytest.raises(MethodError, match=words):
        attempt()
