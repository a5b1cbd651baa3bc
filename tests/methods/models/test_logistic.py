import math

import numpy as np
import pytest

from sapengine.methods.models import Contrast, logistic
from tests.methods.models.trial import ADJUSTED, AGE, EVENT, IN_A, SITE


@pytest.mark.parametrize("age", [AGE, AGE + 1e9, AGE * 1e-100])
def test_agrees_with_r_on_any_scale(age):
    """glm(EVENT ~ IN_A + AGE + factor(SITE), binomial, control = glm.control(1e-14))"""
    fit = logistic(EVENT, IN_A, covariates={"age": age}, factors={"site": SITE})
    assert fit == Contrast(pytest.approx(-0.21743690177, rel=1e-9), pytest.approx(0.611566878703, rel=1e-7))


@pytest.mark.parametrize("cells", [(4, 11, 10, 5), (1, 9999, 9999, 1), (1, 1, 1, 20000)])
def test_unadjusted_is_woolfs_odds_ratio(cells):
    a, b, c, d = cells
    fit = logistic(np.repeat([1, 0, 1, 0], cells), np.repeat([1, 1, 0, 0], cells))
    assert fit == Contrast(
        pytest.approx(math.log(a * d / b / c)), pytest.approx(math.sqrt(sum(1 / cell for cell in cells)))
    )


@pytest.mark.parametrize("site", [SITE, 3 - SITE])
@pytest.mark.parametrize("event", [EVENT & (SITE != 0), EVENT | (SITE == 0)])
def test_a_level_with_one_outcome_leaves_the_odds_ratio_of_the_others(event, site):
    """R's glm without the first site."""
    fit = logistic(event, IN_A, covariates={"age": AGE}, factors={"site": site})
    (note,) = fit.notes
    assert "the factor site has no finite estimate" in note
    assert fit == Contrast(pytest.approx(-0.225261237333), pytest.approx(0.665515018793), None, (note,))


def test_covariates_that_separate_only_together_leave_the_same_limit():
    covariates = {"age": AGE, "mixed": AGE + (SITE == 0), "second": SITE == 2, "third": SITE == 3}
    fit = logistic(EVENT & (SITE != 0), IN_A, covariates=covariates)
    assert (fit.estimate, fit.standard_error) == pytest.approx((-0.225261237333, 0.665515018793))
    assert "the covariate mixed has no finite estimate" in fit.notes[0]


@pytest.mark.parametrize(
    ("event", "cause"),
    [
        (EVENT & False, "no events in either arm"),
        (EVENT & IN_A, "no events in the second arm"),
        (EVENT | True, "every subject in both arms"),
        (EVENT | IN_A, "every subject in the first arm"),
        (AGE > 55, "separation"),
        (AGE + 15 * IN_A > 60, "separation"),
    ],
)
def test_an_odds_ratio_that_does_not_exist_has_no_number(event, cause):
    result = logistic(event, IN_A, **ADJUSTED)
    assert cause in result.reason
    assert result.estimate is None


def test_an_aliased_arm():
    assert "determine the arm" in logistic(EVENT, IN_A, factors={"site": SITE + 4 * IN_A}).reason
