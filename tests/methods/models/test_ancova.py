import numpy as np
import pytest

from sapengine.methods.common import MethodError
from sapengine.methods.models import Contrast, LeastSquaresMean, ancova, t_test
from tests.methods.models.trial import ADJUSTED, AGE, ARM, IN_A, SCORE, SITE

# R: lm(SCORE ~ factor(ARM) + AGE + factor(SITE)), with means at mean(AGE) and a quarter on each site.
CONTRAST = pytest.approx(2.55964728833, rel=1e-9), pytest.approx(1.52952441749, rel=1e-9), 83
MEANS = {
    0: LeastSquaresMean(pytest.approx(24.6208475079), pytest.approx(1.00259272311)),
    1: LeastSquaresMean(pytest.approx(27.1804947963), pytest.approx(1.16188571541)),
    2: LeastSquaresMean(pytest.approx(28.7723559541), pytest.approx(1.12648580627)),
}


@pytest.mark.parametrize("age", [AGE, AGE + 1e9, AGE * 1e-100, AGE * 1e100])
def test_agrees_with_r_on_any_scale(age):
    fit = ancova(SCORE, ARM, 1, 0, covariates={"age": age}, factors={"site": SITE})
    assert fit.contrast == Contrast(*CONTRAST)
    assert fit.means == MEANS


def test_means_do_not_depend_on_the_arms_compared():
    fit = ancova(SCORE, ARM, 0, 2, **ADJUSTED)
    assert fit.means == MEANS
    assert fit.contrast.estimate == pytest.approx(24.6208475079 - 28.7723559541)


def test_two_arms_unadjusted_are_the_t_test():
    pooled = t_test(SCORE[IN_A], SCORE[~IN_A])
    assert ancova(SCORE, IN_A, 1, 0).contrast == Contrast(
        pytest.approx(pooled.estimate), pytest.approx(pooled.standard_error), 88
    )


@pytest.mark.parametrize("extra", [AGE * 12, np.full(90, 0.1), AGE / 7 + 1e11])
def test_an_aliased_covariate_is_left_out_and_named(extra):
    fit = ancova(SCORE, ARM, 1, 0, covariates={"age": AGE, "extra": extra}, factors={"site": SITE})
    (note,) = fit.contrast.notes
    assert note.startswith("the covariate extra is constant or determined")
    assert fit.contrast == Contrast(*CONTRAST, (note,))
    assert fit.means == MEANS


def test_unevenly_nested_factors_leave_the_contrast_but_no_means():
    fit = ancova(SCORE, ARM, 1, 0, covariates={"age": AGE}, factors={"country": SITE == 0, "site": SITE})
    (note,) = fit.contrast.notes
    assert note.startswith("the factor site is partly determined")
    assert fit.contrast == Contrast(*CONTRAST, (note,))
    assert fit.means == dict.fromkeys(MEANS)


def test_evenly_nested_factors_and_a_lone_level_leave_the_means():
    factors = {"study": SITE * 0, "country": SITE < 2, "site": SITE}
    fit = ancova(SCORE, ARM, 1, 0, covariates={"age": AGE}, factors=factors)
    assert fit.means == MEANS
    assert fit.contrast.notes[0].startswith("the factor study is constant")


def test_a_covariate_that_determines_the_arm():
    fit = ancova(SCORE, ARM, 1, 0, covariates={"dose": ARM * 27})
    assert "determine the arm" in fit.contrast.reason
    assert fit.contrast.estimate is None


def test_a_covariate_that_determines_only_a_third_arm():
    fit = ancova(SCORE, ARM, 1, 0, covariates={"age": AGE, "third": ARM == 2}, factors={"site": SITE})
    assert fit.contrast == Contrast(*CONTRAST, fit.contrast.notes)


@pytest.mark.parametrize("offset", [0, 1e9])
def test_an_exact_fit_has_no_standard_error(offset):
    fit = ancova(AGE / 3 + 2 * IN_A, ARM, 1, 0, covariates={"age": AGE / 7 + offset})
    assert "exactly" in fit.contrast.reason
    assert fit.contrast.estimate == pytest.approx(2)
    assert fit.means[1].standard_error is None


def test_no_residual_degrees_of_freedom():
    fit = ancova([1, 2, 7], [0, 0, 1], 1, 0, covariates={"x": [0, 1, 2], "y": [5, 3, 1], "z": [1, 1, 1]})
    assert "no degrees of freedom" in fit.contrast.reason
    assert fit.contrast.estimate == pytest.approx(4)


@pytest.mark.parametrize(
    ("arm", "a", "cause"),
    [(ARM, 0, "must differ"), (ARM / 2, 1, "whole numbers"), (ARM, 5, "no subjects"), (ARM[1:], 1, "each subject")],
)
def test_bad_arms_are_refused(arm, a, cause):
    with pytest.raises(MethodError, match=cause):
        ancova(SCORE, arm, a, 0)


def test_a_factor_with_a_level_for_each_subject_is_refused():
    subject = np.arange(2000)
    with pytest.raises(MethodError, match="the factor id has 2,000 levels"):
        ancova(subject, subject % 2, 1, 0, factors={"id": subject})
