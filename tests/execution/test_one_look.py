import json
import math
import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

import sapengine
from tests.execution.plans import codes, data, only, plan, refused, table

TESTS = ["chi_square", "yates", "fisher", "fisher_mid_p", "barnard", "boschloo", "miettinen_nurminen"]


def reported(header, rows, hypotheses, rest=""):
    blocks = "".join(
        f"hypothesis {name} {{ test = reported(D); {settings} }}\n" for name, settings in hypotheses.items()
    )
    return plan("study S { alpha = 0.025 }\n" + data(f"hypothesis, {header}", rows) + blocks + rest)


def test_an_exact_p_value_equal_to_alpha_rejects():
    # One table in C(6, 3) = 20.
    assert only(table(3, 3, 0, 3, "test = fisher; alternative = greater")).decision == "rejected"


def test_a_two_sided_rejection_states_its_direction():
    result = only(table(4, 15, 10, 15, "test = barnard; alternative = two_sided"))
    assert (result.decision, result.direction) == ("rejected", "less")
    assert result.looks[0].z == pytest.approx(stats.norm.ppf(0.0427851323 / 2))


def test_z_is_the_score_where_an_exact_one_sided_p_value_is_large():
    result = only(table(4, 15, 10, 15, "test = barnard; alternative = greater"))
    assert result.p_value == 1
    assert result.looks[0].z == pytest.approx(-math.sqrt(30 * 90**2 / (15 * 15 * 14 * 16)))


@given(st.integers(1, 12), st.integers(1, 12), st.sampled_from(TESTS), st.sampled_from(["greater", "less"]), st.data())
def test_any_small_table_gives_a_consistent_result(n_a, n_b, test, alternative, draw):
    x, y = draw.draw(st.integers(0, n_a)), draw.draw(st.integers(0, n_b))
    result = sapengine.run(table(x, n_a, y, n_b, f"test = {test}; alternative = {alternative}"))
    found = result.hypotheses["H"]
    assert (found.decision == "rejected") == (found.p_value <= 0.05) == found.looks[0].crossed
    assert found.adjusted_p_value == pytest.approx(found.p_value)
    if found.simultaneous_bound is not None:
        beyond = found.simultaneous_bound >= 0 if alternative == "greater" else found.simultaneous_bound <= 0
        assert beyond == (found.decision == "rejected")
    json.dumps(result.model_dump(mode="json"), allow_nan=False)


def test_disagreement_of_interval_and_test_is_explained():
    notes = only(table(4, 15, 10, 15, "test = fisher; alternative = two_sided")).notes
    assert any("not the inverse of Fisher's exact test" in note for note in notes)
    assert not only(table(4, 15, 10, 15, "test = barnard; alternative = two_sided")).notes


def test_a_test_with_no_inverse_on_the_scale_has_no_bound():
    result = only(table(14, 15, 3, 15, "test = fisher; alternative = greater"))
    assert result.simultaneous_bound is None
    assert "cannot be inverted" in result.notes[-1]


def test_fisher_bounds_an_odds_ratio():
    result = only(table(14, 20, 5, 20, "test = fisher; alternative = greater; estimate = odds_ratio"))
    expected = stats.contingency.odds_ratio([[14, 6], [5, 15]]).confidence_interval(0.95, "greater").low
    assert result.simultaneous_bound == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("test", ["miettinen_nurminen", "cmh"])
def test_the_score_test_bounds_a_risk_ratio(test):
    ratio = only(table(14, 20, 5, 20, f"test = {test}; alternative = greater; estimate = risk_ratio(wald)"))
    bound = ratio.simultaneous_bound
    # The score statistic of that ratio, at the rates that are most likely under it, is the critical value.
    rate = optimize.brentq(lambda b: 19 / b - 6 * bound / (1 - bound * b) - 15 / (1 - b), 1e-9, 1 / bound - 1e-9)
    variance = (bound * rate * (1 - bound * rate) + bound**2 * rate * (1 - rate)) / 20 * 40 / 39
    assert (0.7 - bound * 0.25) / math.sqrt(variance) == pytest.approx(stats.norm.isf(0.05))


def test_a_table_past_the_limit_is_refused_at_its_test():
    found = refused(table(10, 30_000, 20, 30_000, "test = barnard; alternative = less"))
    assert "50,000" in found.message


def test_other_roles_have_their_own_level_and_no_adjustment():
    settings = {"H": "alternative = greater", "S": "alternative = two_sided; role = safety; alpha = 0.1"}
    result = sapengine.run(reported("p_value", [("H", 0.03), ("S", 0.09)], settings))
    safety = result.hypotheses["S"]
    assert (safety.decision, safety.alpha, safety.adjusted_p_value, safety.direction) == ("rejected", 0.1, None, None)
    assert (result.hypotheses["H"].decision, result.graph.steps) == ("not_rejected", ())


def test_a_reported_margin_moves_the_test_and_the_bound():
    settings = {"H": "alternative = less; margin = 0.3", "K": "alternative = greater"}
    rows = [("H", 0.05, 0.1), ("K", 0.1, 0.2)]
    result = sapengine.run(reported("estimate, standard_error", rows, settings, "graph G { procedure = holm(H, K) }"))
    first, second = result.hypotheses.values()
    assert first.p_value == pytest.approx(stats.norm.cdf(-2.5))
    assert first.simultaneous_bound == 0.3
    assert second.simultaneous_bound == pytest.approx(0.1 - stats.norm.isf(0.025) * 0.2)


def test_a_p_value_against_its_own_estimate_is_questioned():
    result = sapengine.run(reported("p_value, estimate", [("H", 0.01, -2)], {"H": "alternative = greater"}))
    assert codes(result) == ["direction-in-doubt"]


@pytest.mark.parametrize(("p_value", "decision"), [(0, "rejected"), ("1e-400", "rejected"), (1, "not_rejected")])
def test_extreme_reported_p_values(p_value, decision):
    assert only(reported("p_value", [("H", p_value)], {"H": "alternative = greater"})).decision == decision


def test_a_closed_test_names_the_intersection_that_decided():
    # Hochberg: both are at most α, so Simes rejects both where Holm rejects neither.
    settings = dict.fromkeys("HK", "alternative = greater")
    graph = "graph G { procedure = holm(H, K); groups = [simes(H, K)] }"
    result = only(reported("p_value", [("H", 0.02), ("K", 0.025)], settings, graph))
    assert (result.decision, result.adjusted_p_value) == ("rejected", 0.025)
    assert result.intersection.weights == {"H": 0.5, "K": 0.5}


def test_a_fit_that_does_not_exist_is_named_and_rejects_nothing():
    rows = [("A", time, 0) for time in (1, 2, 3, 4)] + [("B", time, 1) for time in (5, 6, 7, 8)]
    result = sapengine.run(
        plan(
            "study S { alpha = 0.05 }\n"
            + data("arm, time, censored", rows, "arm = arm")
            + "endpoint E { outcome = time_to_event(time, censored = censored) }\n"
            + 'hypothesis H { endpoint = E; compare = "A" vs "B"; test = cox(ties = efron); alternative = two_sided }'
        )
    )
    found = result.hypotheses["H"]
    assert (found.decision, found.p_value, found.estimate.value) == ("not_rejected", None, None)
    assert codes(result) == ["not-estimable"]


def test_means_with_a_margin_and_a_sensitivity_test():
    a, b = [5.1, 6.3, 4.8, 7.2, 5.9], [5.5, 9.0, 3.1, 6.4]
    result = only(
        plan(
            "study S { alpha = 0.025 }\n"
            + data("arm, y", [("A", y) for y in a] + [("B", y) for y in b] + [("C", 40), ("C", 41)], "arm = arm")
            + "endpoint E { outcome = continuous(y) }\n"
            + 'hypothesis H { endpoint = E; compare = "A" vs "B"; test = t_test; alternative = greater; margin = -3\n'
            + "sensitivity = [welch, ancova] }"
        )
    )
    shifted = [y + 3 for y in a]
    assert result.p_value == pytest.approx(stats.ttest_ind(shifted, b, alternative="greater").pvalue)
    welch = stats.ttest_ind(shifted, b, alternative="greater", equal_var=False)
    assert result.sensitivity["welch"] == pytest.approx(welch.pvalue)
    assert [arm.subjects for arm in result.arms] == [5, 4]


def test_results_are_frozen_comparable_and_tabular():
    trial = table(4, 15, 10, 15, 'test = barnard; alternative = two_sided; label = "<b>"')
    result = sapengine.run(trial)
    assert result == sapengine.run(trial) == pickle.loads(pickle.dumps(result))
    assert result.to_frame().loc["H", "p_value"] == pytest.approx(0.0427851323)
    assert "<td>rejected</td>" in result._repr_html_()
    with pytest.raises(ValueError, match="frozen"):
        result.look = "other"
