import pytest

from sapengine.methods.models import log_rank
from tests.methods.models.trial import EVENT, IN_A, REGION, TIME


@pytest.mark.parametrize(
    ("strata", "from_r"),
    [
        (None, (27.0126884753, 37.9873115247, 12.1632810853, 6.67817778634)),
        (REGION, (26.4316646062, 38.5683353938, 12.0526679478, 5.89852540022)),
    ],
)
def test_agrees_with_survdiff(strata, from_r):
    result = log_rank(TIME, EVENT, IN_A, strata=strata)
    assert result.observed == (18, 47)
    assert (*result.expected, result.variance, result.z**2) == pytest.approx(from_r, rel=1e-10)
    assert result.z < 0
    assert result.test("less").p_value == pytest.approx(result.test("two_sided").p_value / 2)


def test_events_in_one_arm_still_give_a_test():
    result = log_rank([1, 2], [1, 0], [1, 0])
    assert (result.expected, result.variance, result.z) == ((0.5, 0.5), 0.25, 1)


def test_strata_that_compare_nothing_are_counted():
    result = log_rank([1, 2, 1, 1, 2], [1, 0, 1, 0, 0], [1, 0, 1, 1, 0], strata=[7, 7, 8, 9, 9])
    assert result.z == 1
    assert "(1 of the 5 subjects), where only one arm" in result.notes[0]
    assert "(2 of the 5 subjects), where there are no events" in result.notes[1]


@pytest.mark.parametrize(("time", "event"), [([1, 2], [0, 0]), ([0, 0], [1, 1]), ([1, 2], [0, 1])])
def test_no_information_is_no_evidence(time, event):
    result = log_rank(time, event, [1, 0])
    assert (result.test("two_sided").p_value, result.test("less").p_value) == (1, 0.5)
    assert "no information" in result.notes[0]
