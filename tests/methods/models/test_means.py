import math

import pytest

from sapengine.methods.common import MethodError
from sapengine.methods.models import Contrast, NotEstimable, Summary, summarise, t_test, welch, z_test
from tests.methods.models.trial import ARM, SCORE

A, B = SCORE[ARM == 1], SCORE[ARM == 0]


@pytest.mark.parametrize("offset", [0, 1e9])
@pytest.mark.parametrize(
    ("method", "from_r"),
    [
        (t_test, (0.940489430948, 59, 0.350801345279, -0.21390889347, 5.33918361874)),
        (welch, (0.909712833369, 46.5947006974, 0.367655918046, -0.320085090312, 5.44535981559)),
    ],
)
def test_agrees_with_r(method, from_r, offset):
    """t.test(A, B, mu = 1, conf.level = 0.9)"""
    contrast = method(A + offset, B + offset)
    test, interval = contrast.test("two_sided", null=1), contrast.interval(0.9)
    found = test.statistic, contrast.degrees_of_freedom, test.p_value, interval.lower, interval.upper
    assert found == pytest.approx(from_r, abs=1e-6 if offset else 1e-9)


def test_summary():
    assert summarise(A) == Summary(26, pytest.approx(27.0769230769), pytest.approx(7.21572215054))
    assert summarise([4]) == Summary(1, 4, None)


def test_z_test_needs_no_spread_in_the_data():
    assert z_test([5], [1, 1, 1], sd=3) == Contrast(4, pytest.approx(math.sqrt(9 + 3)))


def test_an_arm_of_one_borrows_the_pooled_variance_but_has_none_of_its_own():
    assert t_test([5], [1, 2, 3]) == Contrast(3, pytest.approx(math.sqrt(4 / 3)), 2)
    assert "one subject" in welch([5], [1, 2, 3]).reason
    assert "one subject in each arm" in t_test([5], [1]).reason


@pytest.mark.parametrize("method", [t_test, welch])
def test_no_variance_leaves_a_difference_without_a_test(method):
    result = method([0.1 + 0.2, 0.3, 0.3], [0.1] * 7)
    assert isinstance(result, NotEstimable)
    assert "does not vary" in result.reason
    assert result.estimate == pytest.approx(0.2)


def test_welch_with_one_constant_arm_has_the_freedom_of_the_other():
    assert welch([2, 2], [1, 2, 3]).degrees_of_freedom == 2


@pytest.mark.parametrize(
    ("a", "sd", "cause"),
    [([], 1, "no subjects"), ([math.nan], 1, "missing"), ([1e300], 1, "beyond"), ([1], 0, "positive")],
)
def test_bad_input_is_refused(a, sd, cause):
    with pytest.raises(MethodError, match=cause):
        z_test(a, [1], sd)
