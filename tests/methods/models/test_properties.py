"""Small random trials, many of them degenerate, against symmetries and a slow test of existence."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog

from sapengine.methods.models import Contrast, ancova, cox, log_rank, logistic, t_test, welch


@st.composite
def trials(draw):
    random = np.random.default_rng(draw(st.integers(0, 10**6)))
    n = random.integers(2, 30)
    return {
        "time": random.integers(0, 8, n),
        "event": random.random(n) < 0.6,
        "in_a": np.arange(n) % 2 == 0,
        "x": random.integers(0, 5, n),
        "site": random.integers(0, 4, n),
        "stratum": random.integers(0, 2, n),
    }


def terms(d):
    return {"covariates": {"x": d["x"]}, "factors": {"site": d["site"]}}


def signed_log_rank(d):
    return Contrast(log_rank(d["time"], d["event"], d["in_a"], strata=d["stratum"]).z, 1)


MODELS = {
    "t": lambda d: t_test(d["time"][d["in_a"]], d["time"][~d["in_a"]]),
    "welch": lambda d: welch(d["time"][d["in_a"]], d["time"][~d["in_a"]]),
    "ancova": lambda d: ancova(d["time"], d["in_a"], 1, 0, **terms(d)).contrast,
    "logistic": lambda d: logistic(d["event"], d["in_a"], **terms(d)),
    "breslow": lambda d: cox(d["time"], d["event"], d["in_a"], ties="breslow", strata=d["stratum"], **terms(d)),
    "efron": lambda d: cox(d["time"], d["event"], d["in_a"], ties="efron", strata=d["stratum"], **terms(d)),
    "log-rank": signed_log_rank,
}


def assert_same(first, second, sign=1):
    assert type(first) is type(second)
    if isinstance(first, Contrast):
        assert (sign * second.estimate, second.standard_error) == pytest.approx(
            (first.estimate, first.standard_error), abs=1e-7
        )


@pytest.mark.parametrize("model", MODELS)
@given(trials())
def test_swapping_the_arms_mirrors_the_result(model, trial):
    assert_same(MODELS[model](trial), MODELS[model](trial | {"in_a": ~trial["in_a"]}), sign=-1)


@pytest.mark.parametrize("model", MODELS)
@given(trials())
def test_row_order_scale_and_coding_do_not_matter(model, trial):
    order = np.random.default_rng(1).permutation(len(trial["time"]))
    recoded = trial | {"x": 1e9 - 7 * trial["x"], "site": -trial["site"], "stratum": 5 - 3 * trial["stratum"]}
    assert_same(MODELS[model](trial), MODELS[model]({name: values[order] for name, values in recoded.items()}))


def last_coefficient_exists(comparisons):
    """It exists unless the likelihood never falls along some direction that moves it."""
    cost = np.eye(comparisons.shape[1])[-1]
    zeros = np.zeros(len(comparisons))
    return all(linprog(sign * cost, -comparisons, zeros, bounds=(-1, 1)).fun > -1e-7 for sign in (1, -1))


@pytest.mark.parametrize("model", ["logistic", "breslow", "efron"])
@settings(max_examples=100)
@given(trials())
def test_an_estimate_is_given_exactly_when_it_exists(model, trial):
    time, event, stratum = trial["time"], trial["event"], trial["stratum"]
    x = np.column_stack([np.eye(4)[trial["site"]], trial["x"], trial["in_a"]])
    if model == "logistic":
        comparisons = np.where(event[:, None], x, -x)
    else:
        failing, at_risk = np.nonzero(event[:, None] & (time[:, None] <= time) & (stratum[:, None] == stratum))
        comparisons = x[failing] - x[at_risk]
    result = MODELS[model](trial)
    assert isinstance(result, Contrast) == last_coefficient_exists(comparisons)
    assert "converge" not in getattr(result, "reason", "")
