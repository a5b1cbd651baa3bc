from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sapengine.methods.models import Median, kaplan_meier
from tests.methods.models.trial import EVENT, IN_A, SCORE, TIME


@pytest.mark.parametrize(
    ("transform", "confidence", "limits"),
    [
        ("log_log", 0.8, (31.2, 33.4)),
        ("log_log", 0.95, (27.3, 34.2)),
        ("log_log", 0.99, (25.6, 35.1)),
        ("linear", 0.95, (30.2, 34.2)),
        ("linear", 0.99, (27.3, 35.1)),
        ("log", 0.95, (30.2, 35.1)),
        ("log", 0.99, (30.2, None)),
    ],
)
def test_median_agrees_with_survfit(transform, confidence, limits):
    median = kaplan_meier(SCORE[IN_A], EVENT[IN_A]).median(confidence, transform)
    assert (median.value, median.lower, median.upper) == pytest.approx((31.4, *limits))


def test_curve_agrees_with_survfit():
    curve = kaplan_meier(TIME[IN_A], EVENT[IN_A])
    heights = curve.survival[np.searchsorted(curve.times, [3, 8, 12, 16], side="right") - 1]
    assert heights == pytest.approx([0.884615384615, 0.495384615385, 0.385299145299, 0.231179487179])
    assert curve.at_risk[np.searchsorted(curve.times, [0, 3, 8, 12, 16])].tolist() == [26, 26, 15, 8, 4]


def test_censoring_follows_events_at_the_same_time():
    curve = kaplan_meier([0, 0, 2, 3], [1, 0, 1, 0])
    assert (curve.censored.tolist(), curve.survival.tolist()) == ([1, 0, 1], [0.75, 0.375, 0.375])


@pytest.mark.parametrize("subjects", [*range(2, 60, 2), 20000])
def test_a_curve_that_rests_at_one_half_gives_the_midpoint(subjects):
    assert kaplan_meier(np.arange(1, subjects + 1), np.ones(subjects)).median(0.95).value == (subjects + 1) / 2


def test_a_curve_that_ends_at_one_half_has_no_median():
    """SAS's rule, as the CAMIS project describes it; R takes the midpoint with the last censored time."""
    assert kaplan_meier([1, 2, 3, 4], [1, 1, 0, 0]).median(0.95).value is None
    assert kaplan_meier([1, 2, 3, 8], [1, 1, 0, 1]).median(0.95).value == 5


def test_a_curve_a_hair_above_one_half_is_not_at_it():
    # 100000/100001 · 49999/99997 exceeds one half by about 1e-10.
    counts = [1, 3, 49998, 49999]
    curve = kaplan_meier(np.repeat([1, 2, 3, 9], counts), np.repeat([1, 0, 1, 1], counts))
    assert 0.5 < curve.survival[2] < 0.5 + 1e-9
    assert curve.median(0.95).value == 9


@pytest.mark.parametrize(
    ("time", "event", "median"),
    [
        ([1, 2, 3], [0, 0, 0], Median(None, None, None)),
        ([0], [1], Median(0, None, None)),
        ([1, 2, 3], [1, 1, 1], Median(2, 1, None)),
        ([1] * 90 + [2] * 10, [1] * 90 + [0] * 10, Median(1, None, None)),
    ],
)
def test_limits_that_do_not_exist(time, event, median):
    assert kaplan_meier(time, event).median(0.95) == median


@given(st.lists(st.tuples(st.integers(0, 8), st.booleans()), min_size=1, max_size=16))
def test_curve_is_the_product_in_fractions(subjects):
    curve = kaplan_meier(*zip(*subjects, strict=True))
    exact = Fraction(1)
    for time, height in zip(curve.times, curve.survival, strict=True):
        exact *= 1 - Fraction(subjects.count((time, True)), sum(t >= time for t, _ in subjects))
        assert height == pytest.approx(float(exact))
        assert (height == 0.5) == (exact == 0.5)
