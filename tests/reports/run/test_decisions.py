"""What the report says of each kind of decision."""

import pytest

import sapengine
from sapengine.audit.lock import lock
from sapengine.reports.document import Figure, Section, Table
from tests.reports.run.plans import blocks_of, counts, monitored, reading, report, report_of, reported

COTTER, A_TO_Z = (4, 15, 10, 15), (18, 1940, 8, 1965)


@pytest.mark.parametrize(("table", "direction"), [(COTTER, "lower"), ((10, 15, 4, 15), "higher")])
def test_a_two_sided_rejection_states_its_direction(tmp_path, table, direction):
    text = reading(report(tmp_path, counts(table, "test = chi_square; alternative = two_sided")))
    assert f"The null hypothesis is rejected: the event rate is {direction} with Drug than with Placebo." in text
    assert f"Rejected: {direction} with Drug" in text


def test_a_near_miss_is_shown_as_one_and_the_interval_is_explained(tmp_path):
    text = reading(report(tmp_path, counts(A_TO_Z)))
    assert "not rejected: its p-value, 0.0501, is above its level, 0.0500." in text
    assert "The interval is not the inverse of Fisher's exact test" in text


def test_a_margin_is_stated_in_words_and_symbols(tmp_path):
    settings = "test = farrington_manning; alternative = greater; margin = -0.2"
    text = reading(report(tmp_path, counts((20, 38, 6, 26), settings, 0.025)))
    assert "The risk difference, Drug minus Placebo, is at most −20 percentage points (RD ≤ −20%)." in text
    assert "which shows non-inferiority" in text


def test_a_margin_beyond_no_effect_is_not_called_non_inferiority(tmp_path):
    settings = "test = farrington_manning; alternative = greater; margin = 0.01"
    assert "inferiority" not in reading(report(tmp_path, counts((20, 38, 6, 26), settings, 0.025)))


def test_a_safety_result_is_nominal(tmp_path):
    text = reading(report(tmp_path, counts(COTTER, "test = chi_square; alternative = two_sided; role = safety")))
    assert "The plan has no confirmatory hypothesis." in text
    assert "The null hypothesis is nominally rejected" in text


def test_a_test_that_does_not_exist_is_not_printed_as_a_number(tmp_path):
    rows = "\n".join(f"{arm},{int(arm == 'Drug')}" for arm in ["Drug", "Placebo"] * 5)
    plan = f'''sap 1
        study S {{ alpha = 0.05 }}
        data d {{ datalines = """arm,died\n{rows}"""; arm = arm }}
        endpoint e {{ outcome = binary(died) }}
        hypothesis H {{ endpoint = e; compare = "Drug" vs "Placebo"; test = logistic; alternative = two_sided }}
    '''
    text = reading(report(tmp_path, plan))
    assert "not rejected: its test cannot be computed from these data." in text
    assert "p =" not in text


def test_each_step_says_where_the_level_went(tmp_path):
    p_values = {"H1": 0.01, "H2": 0.005, "H3": 0.001, "H4": 0.04}
    document = report(tmp_path, reported(p_values, "procedure = parallel_gatekeeping([H1, H2], [H3, H4])"))
    text = reading(document)
    assert "Of the 4 confirmatory null hypotheses, 3 are rejected: H1, H2 and H3." in text
    assert (
        "Step 1: H2 is rejected, as its p-value, 0.0050, is at or below its level, 0.0125; "
        "it passes 0.00625 to each of H3 and H4."
    ) in text
    assert "computed elsewhere" in text
    assert len(blocks_of(document, Figure)) == 4


def test_a_hypothesis_that_no_level_reached_is_not_compared_with_one(tmp_path):
    second = """
        hypothesis next { endpoint = e; compare = "Drug" vs "Placebo"; test = chi_square; alternative = two_sided }
        graph g { procedure = fixed_sequence(H, next) }
    """
    text = reading(report(tmp_path, counts(COTTER) + second))
    assert "no α has passed to it, so its p-value is only descriptive" in text


def test_a_level_too_small_for_a_float_is_not_called_zero(tmp_path):
    text = reading(report(tmp_path, reported({"A": "1e-400", "B": 1}, "weights = [A = 1e-350]; A -> B = 1")))
    assert "its p-value, 1.0 × 10⁻⁴⁰⁰, is at or below its level, 2.5 × 10⁻³⁵²" in text


def test_a_closed_test_is_judged_by_adjusted_p_values(tmp_path):
    # Simes rejects both at 0.024, although neither p-value is below half of α.
    graph = "procedure = holm(H1, H2); groups = [simes(H1, H2)]"
    plan = reported({"H1": 0.02, "H2": 0.024}, graph, "alternative = greater; endpoint = e")
    text = reading(report(tmp_path, plan + "endpoint e { outcome = continuous(change) }"))
    assert "rejected: its adjusted p-value in the closed test, 0.0240, is at or below α, 0.0250." in text
    assert "independent or positively dependent" in text
    assert "H1 (1/2), H2 (1/2)" in text
    assert "Step 1" not in text


def test_a_hundred_hypotheses_have_tables_and_no_pictures(tmp_path):
    p_values = {f"H{k}": f"{k}e-5" if k < 50 else 0.5 for k in range(1, 101)}
    document = report(tmp_path, reported(p_values, f"procedure = holm({', '.join(p_values)})"))
    assert not blocks_of(document, Figure)
    assert len(blocks_of(document, Section)) < 12
    assert "1/99 to each of the other 99" in reading(document)


@pytest.mark.parametrize(
    ("z_values", "rule", "expected"),
    [
        (
            [1],
            "efficacy = pocock",
            ["not rejected so far", "To come", "Conditional power", "The stopping rule says to go on."],
        ),
        (
            [-1],
            "efficacy = pocock; futility = z_below([1 = 0])",
            ["futility rule is met", "it may be overruled. See Section 2."],
        ),
        (
            [-1, 5],
            "efficacy = pocock; futility = z_below([1 = 0]); binding = true",
            ["at look 1, z is −1.000 against a futility bound of 0.000", "this is final", "After the stop"],
        ),
        (
            [1, 3, 0],
            "efficacy = lan_demets_pocock",
            ["rejected at look 2", "after the stop are descriptive", "Allowing for the stopping rule"],
        ),
        ([1, 1, 1], "efficacy = nominal(0.005)", ["not rejected: its p-value at look 3, 0.1587, is above"]),
    ],
)
def test_a_monitored_hypothesis_is_described_as_it_stands(tmp_path, z_values, rule, expected):
    document = report(tmp_path, monitored(z_values, rule))
    text = reading(document)
    assert [phrase for phrase in expected if phrase not in text] == []
    assert document.marking == ("CLOSED" if len(z_values) < 3 else "")


def test_a_hypothesis_before_its_look_is_not_yet_tested(tmp_path):
    plan = (
        monitored([1], "efficacy = pocock") + "hypothesis L { test = reported(d); alternative = less; role = safety }"
    )
    assert "The hypothesis has not yet been tested: its first test is at look 3." in reading(report(tmp_path, plan))


def test_of_many_looks_the_table_keeps_the_one_that_decided(tmp_path):
    z_values = [4 if look == 30 else 0 for look in range(1, 61)]
    document = report(tmp_path, monitored(z_values, "efficacy = nominal(0.0004)", looks=60))
    [table] = [table for table in blocks_of(document, Table) if "Efficacy bound" in table.header]
    assert len(table.rows) < 20
    assert [table.rows[index][0] for index in table.emphasised] == ["30"]
    assert ["… 23 looks not shown"] in table.rows


def test_the_first_page_follows_the_plan_from_draft_to_deviation(tmp_path):
    path = tmp_path / "plan.sap"
    assert report(tmp_path, counts(COTTER)).status == "DRAFT"

    lock(sapengine.load(path), "First Signer")
    locked = report_of(path)
    assert locked.status == "LOCKED"
    assert "This analysis is that of the locked plan. It was locked by First Signer on 20" in reading(locked)

    changed = counts(COTTER, "test = chi_square; alternative = two_sided")
    text = reading(report(tmp_path, changed, deviation="Asked for by the committee."))
    assert "The reason given is: “Asked for by the committee.”" in text
    assert "hypothesis.H.test changed from fisher to chi_square." in text

    lock(sapengine.load(path), "Second Signer", "A change of test")
    text = reading(report_of(path))
    assert "amended once, by Second Signer" in text
    assert "A change of test" in text
    assert "hypothesis.H.test changed from fisher to chi_square." in text
