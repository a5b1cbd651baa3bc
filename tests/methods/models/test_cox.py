import numpy as np
import pytest

from sapengine.methods.common import MethodError
from sapengine.methods.models import Contrast, cox
from tests.methods.models.trial import ADJUSTED, AGE, EVENT, IN_A, REGION, SITE, TIME

# R's coxph with eps = 1e-12. Some of the events are at time 0.
FROM_R = {
    "breslow": {
        "plain": (-0.738112438939, 0.310416248629),
        "adjusted": (-0.648525110957, 0.311277557404),
        "empty site": (-0.845326881851, 0.367393744894),
        "early": (-0.594092358088, 0.313172900091),
    },
    "efron": {
        "plain": (-0.776427859617, 0.311387432384),
        "adjusted": (-0.675690545673, 0.311319719089),
        "empty site": (-0.8793967239, 0.367971121563),
        "early": (-0.64768480622, 0.312948326035),
    },
}
each_ties = pytest.mark.parametrize("ties", FROM_R)


def agrees(fit, ties, case):
    return (fit.estimate, fit.standard_error) == pytest.approx(FROM_R[ties][case], rel=1e-8)


@each_ties
def test_unadjusted(ties):
    assert agrees(cox(TIME, EVENT, IN_A, ties=ties), ties, "plain")


@each_ties
@pytest.mark.parametrize("age", [AGE, AGE + 1e9, AGE * 1e100, AGE + 1e5 * REGION])
def test_stratified_and_adjusted_on_any_scale(ties, age):
    fit = cox(TIME, EVENT, IN_A, ties=ties, strata=REGION, covariates={"age": age}, factors={"site": SITE})
    assert agrees(fit, ties, "adjusted")
    assert fit.notes == ()


@each_ties
def test_a_factor_that_repeats_the_strata_is_left_out(ties):
    factors = {"region": REGION, "site": SITE}
    fit = cox(TIME, EVENT, IN_A, ties=ties, strata=REGION, covariates={"age": AGE}, factors=factors)
    assert agrees(fit, ties, "adjusted")
    assert fit.notes[0].startswith("the factor region is constant or determined")


@each_ties
def test_a_level_with_no_events_leaves_a_limit(ties):
    fit = cox(TIME, EVENT & (SITE != 0), IN_A, ties=ties, **ADJUSTED)
    assert agrees(fit, ties, "empty site")
    assert "the factor site has no finite estimate (monotone likelihood)" in fit.notes[0]


@each_ties
def test_a_covariate_that_orders_the_events_leaves_a_limit(ties):
    fit = cox(TIME, EVENT, IN_A, ties=ties, covariates={"age": AGE, "early": TIME < 5})
    assert agrees(fit, ties, "early")
    assert "the covariate early has no finite estimate" in fit.notes[0]


def test_a_stratum_with_one_arm_adds_nothing_and_is_counted():
    time, event, in_a = np.r_[TIME, 1, 2, 3], np.r_[EVENT, 1, 1, 0], np.r_[IN_A, 1, 1, 1]
    fit = cox(time, event, in_a, ties="efron", strata=np.arange(93) >= 90)
    assert agrees(fit, "efron", "plain")
    assert "1 of the 2 strata (3 of the 93 subjects), where only one arm" in fit.notes[0]


def test_matched_pairs_give_the_ratio_of_first_failures():
    a_first = np.arange(400) < 300
    time = np.r_[2 - a_first, 1 + a_first]
    fit = cox(time, np.ones(800), np.arange(800) < 400, ties="breslow", strata=np.arange(800) % 400)
    assert fit == Contrast(pytest.approx(np.log(3)), pytest.approx(np.sqrt(1 / 300 + 1 / 100)))


def test_an_outlier_whose_risk_would_overflow():
    """The first to fail, at an overwhelming risk, adds nothing to the likelihood."""
    age = np.where(EVENT, AGE + 10, AGE)
    fit = cox(np.r_[TIME + 1, 0], np.r_[EVENT, 1], np.r_[IN_A, 1], ties="efron", covariates={"age": np.r_[age, 999999]})
    without = cox(TIME, EVENT, IN_A, ties="efron", covariates={"age": age})
    assert fit == Contrast(pytest.approx(without.estimate), pytest.approx(without.standard_error))


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"event": EVENT & False}, "no events in either arm"),
        ({"event": EVENT & ~IN_A}, "no events in the first arm"),
        ({"time": TIME + 100 * IN_A}, "monotone likelihood"),
        ({"strata": IN_A}, "both arms at risk"),
        ({"covariates": {"dose": 50 * IN_A}}, "determine the arm"),
    ],
)
def test_a_hazard_ratio_that_does_not_exist_has_no_number(change, cause):
    result = cox(**{"time": TIME, "event": EVENT, "in_a": IN_A, "ties": "efron"} | change)
    assert cause in result.reason
    assert result.estimate is None


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"time": TIME - 1}, "negative"),
        ({"event": EVENT * 2}, "true or false"),
        ({"in_a": IN_A & False}, "no subjects"),
        ({"covariates": {"age": AGE * np.nan}}, "the covariate age has a value that is missing"),
        ({"ties": "exact"}, "breslow or efron"),
    ],
)
def test_bad_input_is_refused(change, cause):
    with pytest.raises(MethodError, match=cause):
        cox(**{"time": TIME, "event": EVENT, "in_a": IN_A, "ties": "efron"} | change)
