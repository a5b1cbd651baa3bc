import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sapengine.methods.common import MethodError
from sapengine.methods.models import Contrast

FREEDOMS = st.sampled_from([None, 1, 2.5, 30, 20000])


@pytest.mark.parametrize(
    ("statistic", "freedom", "from_r"),
    [
        (40, 1e7, -804.544368871),
        (60, 20000, -1660.07520071),
        (1e200, 3, -1381.45333236),
        (500, 300.5, -1014.19859828),
        (50, None, -1254.83136114),
    ],
)
def test_log_p_value_outlives_the_p_value(statistic, freedom, from_r):
    contrast = Contrast(statistic, 1, freedom)
    test = contrast.test("greater")
    assert test.p_value == 0
    assert test.log_p_value == pytest.approx(from_r, rel=1e-10)
    assert 38 < test.z < math.inf
    assert contrast.test("two_sided").log_p_value == pytest.approx(from_r + math.log(2), rel=1e-10)
    assert contrast.test("less").p_value == 1


def test_z_is_the_normal_score_of_t():
    assert Contrast(-2.5, 1, 7).test("greater").z == pytest.approx(-2.04360870541)  # R: qnorm(pt(-2.5, 7))


def test_bound_at_a_level_too_small_to_write_as_a_confidence():
    assert Contrast(0, 1, 10).bound("greater", 1e-20) == pytest.approx(-256.434699319)  # R: qt(1e-20, 10)


@given(st.floats(-50, 50), st.floats(0.1, 10), FREEDOMS, st.floats(1e-6, 0.49))
def test_limits_invert_the_tests(estimate, error, freedom, level):
    contrast = Contrast(estimate, error, freedom)
    interval = contrast.interval(1 - 2 * level)
    assert contrast.test("greater", interval.lower).p_value == pytest.approx(level)
    assert contrast.test("less", interval.upper).p_value == pytest.approx(level)
    assert contrast.test("two_sided", interval.upper).p_value == pytest.approx(2 * level)
    assert contrast.test("less", interval.lower).p_value == pytest.approx(1 - level)
    assert contrast.bound("greater", level) == pytest.approx(interval.lower, rel=1e-8, abs=1e-8)
    assert contrast.bound("less", level) == pytest.approx(interval.upper, rel=1e-8, abs=1e-8)


def test_impossible_requests_are_refused():
    with pytest.raises(MethodError, match="between 0 and 1"):
        Contrast(1, 1).interval(95)
    with pytest.raises(MethodError, match="one-sided"):
        Contrast(1, 1).bound("two_sided", 0.05)
    with pytest.raises(MethodError, match="too many standard errors"):
        Contrast(1, 1e-200).test("less")
