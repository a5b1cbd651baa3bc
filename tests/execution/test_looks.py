import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import sapengine
from tests.execution.plans import codes, data, monitored, only, plan, refused

SPENDING = "information = [L1 = 100, L2 = 200, L3 = 300]; efficacy = lan_demets_obrien_fleming"


def two_hypotheses(rows, graph, second="tested_at = L1"):
    return plan(
        "study S { alpha = 0.025; looks = [L1, L2, L3] }\n"
        + data("hypothesis, look, information, p_value", rows, "look = look")
        + f"monitoring M {{ {SPENDING} }}\n"
        + "hypothesis H { test = reported(D); alternative = greater; monitoring = M }\n"
        + f"hypothesis K {{ test = reported(D); alternative = greater; {second} }}\n"
        + f"graph G {{ {graph} }}"
    )


@given(st.lists(st.floats(-1, 4).map(lambda z: round(z, 2)), min_size=1, max_size=3), st.booleans())
def test_the_decision_agrees_with_the_sequential_p_value_and_the_boundary(path, two_sided):
    rows = [(f"L{look}", 95 * look, z) for look, z in enumerate(path, 1)]
    result = only(monitored(rows, SPENDING, "two_sided" if two_sided else "greater"))
    crossed = [look.name for look in result.looks if look.crossed]
    assert (result.decision == "rejected") == (result.sequential_p_value <= 0.025) == bool(crossed)
    assert result.rejected_at == (crossed[0] if crossed else None)
    assert (result.decision == "continue") == (not crossed and len(path) < 3)


def test_data_after_the_stop_describe_and_undo_nothing():
    result = only(monitored([("L1", 100, 1), ("L2", 200, 3), ("L3", 300, 0.5)], SPENDING))
    assert (result.decision, result.rejected_at, result.look, result.statistic) == ("rejected", "L2", "L2", 3)
    assert [look.after_stop for look in result.looks] == [False, False, True]


def test_an_interim_that_reaches_the_planned_end_is_the_last_look():
    result = sapengine.run(monitored([("L1", 310, 1.9), ("L2", 400, 5)], SPENDING))
    found = result.hypotheses["H"]
    assert found.looks[0].boundary_z == pytest.approx(stats.norm.isf(0.025))
    assert (found.decision, found.looks[1].crossed, found.looks[1].after_stop) == ("not_rejected", False, True)
    assert codes(result) == ["early-last-look"]


def test_a_fixed_boundary_off_plan_gives_its_true_level():
    result = sapengine.run(monitored([("L1", 10, 0), ("L2", 300, 0)], "efficacy = pocock", looks="[L1, L2]"))
    found = result.hypotheses["H"]
    bound, correlation = found.looks[0].boundary_z, (10 / 300) ** 0.5
    assert bound == pytest.approx(2.178, abs=5e-4)  # Pocock's constant for two looks.
    expected = 1 - stats.multivariate_normal(cov=[[1, correlation], [correlation, 1]]).cdf([bound, bound])
    assert found.overall_alpha == pytest.approx(expected, abs=1e-5)
    assert codes(result) == ["level-exceeded"]


def test_a_nominal_level_is_met_exactly_and_has_no_adjusted_p_value():
    rule = "efficacy = nominal([L1 = 0.001, L2 = 0.024])"
    result = only(monitored([("L1", 1, 0.5), ("L2", 2, 0.024)], rule, columns="p_value", looks="[L1, L2]"))
    assert (result.decision, result.sequential_p_value, result.adjusted_p_value) == ("rejected", None, None)


def test_after_stopping_mirrors_with_the_alternative():
    def stopped(sign, alternative):
        rows = [("L1", 100, sign * 3.8, 2), ("L2", 200, sign * 4.348, 1.414213562)]
        return only(monitored(rows, SPENDING, alternative, columns="estimate, standard_error")).after_stopping

    # From the R package rpact 3.3.
    up, down = stopped(1, "greater"), stopped(-1, "less")
    assert (up.estimate, up.lower, up.upper) == pytest.approx((4.341126, 1.562093, 7.115450), abs=1e-5)
    assert (down.estimate, down.upper, down.lower, down.p_value) == pytest.approx(
        (-up.estimate, -up.lower, -up.upper, up.p_value)
    )


@pytest.mark.parametrize(
    ("rows", "look", "code", "words"),
    [
        ([("L1", 100, 1), ("L3", 300, 1)], None, "look-without-data", '"L2"'),
        ([("L1", 100, 1), ("L2", 100, 1)], None, "information-falls", '100 at look "L2"'),
        ([("L1", 100, 1)], "L4", "unknown-look", '"L4"'),
        ([("L1", 100, 5)], "l2", "no-data-for-look", '"L2"'),
    ],
)
def test_faults_in_the_looks_are_named(rows, look, code, words):
    found = refused(monitored(rows, SPENDING), look=look)
    assert found.code == code
    assert words in found.message


def test_only_a_stopped_hypothesis_may_lack_later_data():
    def rows(p_value):
        return [("H", "L1", 100, p_value), ("K", "L1", 100, 0.5), ("K", "L2", 200, 0.5)]

    graph = "procedure = holm(H, K)"
    assert only(two_hypotheses(rows(1e-9), graph, "monitoring = M")).decision == "rejected"
    assert "H" in refused(two_hypotheses(rows(0.3), graph, "monitoring = M")).message


def test_level_that_arrives_later_rejects_a_hypothesis_tested_earlier():
    rows = [("H", "L1", 100, 0.3), ("H", "L2", 200, 1e-4), ("K", "L1", "", 0.02)]
    trial = two_hypotheses(rows, "procedure = fixed_sequence(H, K)")
    assert sapengine.run(trial, "L1").hypotheses["K"].decision == "continue"
    later = sapengine.run(trial).hypotheses["K"]
    assert (later.decision, later.rejected_at, later.look, later.alpha) == ("rejected", "L2", "L1", 0.025)


def test_a_look_that_is_not_looked_back_on_leaves_the_conditional_power():
    def conditional_power(first):
        rows = [("H", "L1", 100, first), ("H", "L2", 200, 0.1), ("K", "L2", "", 0.001)]
        found = only(two_hypotheses(rows, "procedure = fixed_sequence(K, H); look_back = false", "tested_at = L2"))
        assert found.decision == "continue"
        return found.conditional_power

    # One look is left, with the boundary 1.993047 (R package gsDesign 3.11).
    expected = stats.norm.sf((1.993047 - stats.norm.isf(0.1) * 1.5**0.5) * 3**0.5)
    assert [conditional_power(0.3), conditional_power(1e-9)] == pytest.approx([expected] * 2, abs=1e-6)


@pytest.mark.parametrize(("columns", "values"), [("p_value", (0.3, 0.3, 1)), ("z", (1, 1, -1e4))])
def test_the_least_extreme_outcome_has_a_stage_wise_p_value_of_one(columns, values):
    rows = [(f"L{look}", 100 * look, value) for look, value in enumerate(values, 1)]
    assert only(monitored(rows, SPENDING, columns=columns)).after_stopping.p_value == pytest.approx(1)


def test_nothing_waits_for_a_hypothesis_that_stopped_for_futility():
    def trial(rows):
        return plan(
            "study S { alpha = 0.025; looks = [L1, L2, L3] }\n"
            + data("hypothesis, look, information, z", rows, "look = look")
            + f"monitoring M {{ {SPENDING}; futility = z_below([L1 = 0]) }}\n"
            + "hypothesis H { test = reported(D); alternative = greater; monitoring = M }\n"
            + "hypothesis K { test = reported(D); alternative = greater }\ngraph G { procedure = holm(H, K) }"
        )

    result = sapengine.run(trial([("H", "L1", 100, -1), ("K", "L3", "", 2)]))
    assert [found.decision for found in result.hypotheses.values()] == ["futile", "not_rejected"]


def test_a_failed_gatekeeper_closes_the_trial():
    rows = [("H", "L1", 100, 1e-9), ("K", "L1", "", 0.5)]
    result = sapengine.run(two_hypotheses(rows, "procedure = fixed_sequence(K, H)"))
    assert [found.decision for found in result.hypotheses.values()] == ["not_rejected", "not_rejected"]
    assert not result.open_summary.go_on


def test_a_hypothesis_before_its_first_look_has_no_numbers():
    found = sapengine.run(
        two_hypotheses([("H", "L1", 100, 0.3)], "procedure = holm(H, K)", "tested_at = L3")
    ).hypotheses["K"]
    assert (found.decision, found.p_value, found.looks, found.alpha) == ("continue", None, (), 0.0125)


def interim(rows):
    return sapengine.run(
        plan(
            "study S { alpha = 0.05; looks = 2 }\n"
            + data("look, arm, x, n", [(1, *row) for row in rows], "look = look; arm = arm")
            + "endpoint E { outcome = counts(x, n) }\nmonitoring M { efficacy = obrien_fleming }\n"
            + 'hypothesis H { endpoint = E; compare = "A" vs "B"; test = fisher; alternative = two_sided\n'
            + "monitoring = M }"
        )
    ).open_summary


def test_the_open_summary_is_blind_to_the_split():
    summary = interim([("A", 12, 40), ("B", 18, 41)])
    assert summary == interim([("A", 17, 38), ("B", 13, 43)])
    assert (summary.go_on, summary.pooled[0].events, summary.pooled[0].information) == (True, 30, 81)


def test_a_third_arm_is_pooled_too_and_hides_the_information():
    (pooled,) = interim([("A", 12, 40), ("B", 18, 41), ("C", 5, 20)]).pooled
    assert (pooled.subjects, pooled.events, pooled.information) == (101, 35, None)
