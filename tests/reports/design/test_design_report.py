"""Expected values are those of Hasselblad and Lokhnygina (2007) and Pocock (1978), recomputed to more digits."""

import pytest

from sapengine.reports import document as d
from sapengine.reports.formats import FORMATS
from tests.reports.design.plans import (
    HOSTILE,
    MARKUP,
    Printed,
    blocks,
    columns,
    graph_plan,
    monitored_plan,
    plain,
    report_of,
    table_plan,
    written,
)

POCOCK = monitored_plan(5, "efficacy = pocock", "alternative = two_sided; assume = difference(1, sd = 1); power = 0.9")


def first_page(report):
    return " ".join(plain(block.text) for block in report.summary if isinstance(block, d.Callout | d.Paragraph))


def test_six_tests_stand_side_by_side_and_the_advice_follows_from_them(tmp_path):
    plan = written(tmp_path, table_plan("test = chi_square; alternative = two_sided; size = [25, 50]"))
    report = report_of(plan)
    table = columns(report, "true size")
    assert table["True size"][:5] == ["0.0599", "0.0270", "0.0409", "0.0502", "0.0486"]
    assert table["Keeps α"] == ["No", "Yes", "Yes", "No", "Yes", "Yes"]
    assert "Exact power" not in table
    assert "exceeds its level: its true size reaches 0.0599" in first_page(report)
    assert "mid-p" not in first_page(report)


def test_a_size_found_from_a_power_has_its_dips_and_all_five_figures(tmp_path):
    settings = "test = fisher; alternative = two_sided; assume = rates(0.7, 0.3); power = 0.78"
    report = report_of(written(tmp_path, table_plan(settings)), figures=True)
    # By enumeration with R's fisher.test: 0.782 at 25 an arm, 0.756 at 26 and 0.763 at 27.
    assert "needs 50 subjects (25 in each arm) for 78% power" in first_page(report)
    assert "below 78% again at 26 + 26 subjects (75.6%) and 27 + 27 subjects (76.3%)" in Printed(report)
    assert len(blocks(report, d.Figure)) == 5


def test_a_margin_is_stated_and_only_tests_that_take_one_are_compared(tmp_path):
    settings = "test = barnard; alternative = greater; margin = -0.3; assume = rates(0.8, 0.8); size = [12, 12]"
    report = report_of(written(tmp_path, table_plan(settings, arms="1 vs 0")), figures=True)
    assert "80% with arm 1 and 80% with arm 0" in first_page(report)
    assert "The margin is −30 percentage points." in first_page(report)
    assert len(columns(report, "true size")["Test"]) == 3


def test_a_test_that_cannot_reject_is_not_praised(tmp_path):
    report = report_of(written(tmp_path, table_plan("test = fisher; alternative = less; size = [1, 2]")))
    assert "can never reject" in first_page(report)


@pytest.mark.parametrize("format", FORMATS)
def test_pocock_s_table_is_the_same_in_every_format(tmp_path, format):
    text = Printed(report_of(written(tmp_path, POCOCK), compare_looks=True), format)
    assert "Each look uses the nominal level 0.01581." in text
    assert "Maximum, if the trial reaches its last look 50.71 1.207" in text
    assert "2 0.08312 0.02939 0.02939 1.100 46.24" in text
    assert "10 0.19336 0.01062 0.01062 1.271 53.43" in text


def test_a_monitored_design_has_no_column_without_values(tmp_path):
    report = report_of(written(tmp_path, monitored_plan(2, "efficacy = pocock", "alternative = two_sided")))
    assert columns(report, "boundaries at") == {
        "Look": ["1", "2"],
        "Information fraction": ["50.0%", "100.0%"],
        "Efficacy |z|": ["2.178", "2.178"],
        "Nominal level": ["0.02939", "0.02939"],
        "Cumulative α spent": ["0.02939", "0.05000"],
    }
    assert list(columns(report, "chance of stopping")) == ["Look", "For efficacy, under the null"]


def test_planned_and_needed_amounts_are_both_shown_where_they_differ(tmp_path):
    plan = table_plan("test = chi_square; alternative = greater; monitoring = m; assume = rates(0.7, 0.3); power = 0.8")
    plan = plan.replace("0.05", "0.025; looks = [a, b]").replace("trial.csv", "{look}.csv")
    rule = "monitoring m { information = [a = 50, b = 100]; efficacy = pocock; futility = z_below([a = 0]) }"
    report = report_of(written(tmp_path, plan + rule))
    table = columns(report, "boundaries at")
    assert (table["Planned subjects"], table["Futility z"]) == (["50", "100"], ["0.000", "–"])
    assert float(table["Subjects needed"][1]) < 60
    assert columns(report, "chance of stopping")["For futility, under the null"] == ["50.00%", "–", "50.00%"]


def test_a_thousand_looks_take_a_page_and_keep_their_total(tmp_path):
    report = report_of(written(tmp_path, monitored_plan(1000, "efficacy = nominal(0.0001)", "alternative = two_sided")))
    looks = columns(report, "boundaries at")["Look"]
    assert (len(looks), looks[0], looks[-1]) == (25, "1", "1000")
    assert "25 of the 1,000 looks" in Printed(report)
    spent = float(columns(report, "boundaries at")["Cumulative α spent"][-1])
    total = columns(report, "chance of stopping")["For efficacy, under the null"][-1]
    assert float(total.rstrip("%")) == pytest.approx(100 * spent, abs=0.006)


def test_a_graph_lists_each_level_and_says_where_alpha_is_lost(tmp_path):
    report = report_of(written(tmp_path, graph_plan(2, "weights = [H1 = 0.3, H2 = 0.7]; H1 -> H2 = 1")))
    table = columns(report, "Possible levels")
    assert table["After rejecting"] == ["None (initial level)", "None (initial level)", "H1"]
    assert table["Level"] == ["0.0075", "0.0175", "0.025"]
    assert "When H2 is rejected, its level goes nowhere; an edge to H1 would keep it." in Printed(report)


def test_a_hypothesis_without_alpha_has_the_boundary_that_it_can_receive(tmp_path):
    plan = graph_plan(
        2,
        "procedure = fixed_sequence(H1, H2)",
        "monitoring = m",
        study="looks = 2",
        more="monitoring m { efficacy = pocock }",
    )
    report = report_of(written(tmp_path, plan))
    assert list(columns(report, "H2: planned looks")) == ["Look", "Information fraction"]
    assert columns(report, "H2: efficacy boundary") == {
        "After rejecting": ["H1"],
        "Level": ["0.025"],
        "Look 1": ["2.178 (0.01469)"],
        "Look 2": ["2.178 (0.01469)"],
    }
    assert "a level goes unused only when no hypothesis is left" in Printed(report)


def test_simulated_power_comes_with_its_error_assumptions_and_seed(tmp_path):
    graph = "procedure = fixed_sequence(H1, H2); success = [both = H1 and H2]; seed = 7; simulations = 40000"
    report = report_of(written(tmp_path, graph_plan(2, graph, "assume = marginal_power(0.8)")))
    table = columns(report, "Simulated power")
    chances = [float(cell.rstrip("%")) for cell in table["Chance"]]
    assert chances == pytest.approx([80, 64, 80, 64, 64, 1.44], rel=0.015)
    assert table["Monte Carlo standard error"][:2] == ["0.20%", "0.24%"]
    assert "40,000 simulated trials (seed 7)" in Printed(report)
    assert columns(report, "Assumptions")["Hypothesis"] == ["H1, H2"]


def test_a_large_graph_is_tables_of_few_rows(tmp_path):
    names = ", ".join(f"H{k}" for k in range(1, 21))
    report = report_of(written(tmp_path, graph_plan(20, f"procedure = holm({names})")))
    assert not blocks(report, d.Figure)
    assert columns(report, "Possible levels")["Number of levels"] == ["20"]


def test_a_plan_with_no_design_settings_gives_only_a_first_page(tmp_path):
    report = report_of(written(tmp_path, table_plan("test = barnard; alternative = two_sided")), figures=True)
    assert not report.body
    assert "tested once, by Barnard's exact unconditional test, at the two-sided level 0.05" in first_page(report)


@pytest.mark.parametrize("format", FORMATS)
def test_markup_stays_text(tmp_path, format):
    text = Printed(report_of(written(tmp_path, HOSTILE), figures=format == "html"), format)
    assert all(f"{MARKUP}@{place}" in text for place in (1, 13, 15, 16))
    assert format != "html" or b"<script" not in text.content
