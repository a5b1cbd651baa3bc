from itertools import pairwise

import pytest

import sapengine
from sapengine.reports import document as d
from sapengine.reports.amendment import amendment_report
from sapengine.reports.formats import FORMATS
from tests.reports.design.plans import HOSTILE, MARKUP, Printed, blocks, columns, graph_plan, style, written


def compared(folder, old, new):
    plans = written(folder, old, "old.sap"), written(folder, new, "new.sap")
    result = sapengine.diff(*plans)
    return result, amendment_report(result, *plans, style())


def weighted(first, second, version):
    graph = f"weights = [H1 = {first}, H2 = {second}]; H1 -> H2 = 1; H2 -> H1 = 1"
    return graph_plan(2, graph, study=f"version = '{version}'")


@pytest.mark.parametrize("format", FORMATS)
def test_statistical_changes_come_first_with_their_consequences(tmp_path, format):
    result, report = compared(tmp_path, weighted(0.8, 0.2, 1), weighted(0.9, 0.1, 2))
    text = Printed(report, format)
    assert "The analysis has changed. The later version makes 1 statistical change and 1 editorial change." in text
    assert result.old.fingerprint in text
    assert result.new.fingerprint in text
    assert "Before [H1 = 0.8, H2 = 0.2] After [H1 = 0.9, H2 = 0.1]" in text
    assert "initial level falls from 0.005 to 0.0025" in text
    assert text.text.index("graph.weights") < text.text.index("study.version")
    assert len(blocks(report, d.Figure)) == 1


def test_an_editorial_change_leaves_the_analysis_alone(tmp_path):
    _, report = compared(tmp_path, weighted(0.8, 0.2, 1), weighted("4/5", "20%", 2))
    assert "The analysis has not changed." in Printed(report)
    assert [section.key for section in report.body] == ["editorial"]


def test_identical_plans_give_a_first_page_alone(tmp_path):
    _, report = compared(tmp_path, weighted(0.8, 0.2, 1), weighted(0.8, 0.2, 1))
    assert not report.body
    assert "one of layout, comments or spelling" in Printed(report)


def test_many_changes_make_one_table_and_a_large_graph_is_not_drawn(tmp_path):
    def sequence(numbers):
        edges = "; ".join(f"H{a} -> H{b} = 1" for a, b in pairwise(numbers))
        return graph_plan(15, f"weights = [H{numbers[0]} = 1]; {edges}")

    _, report = compared(tmp_path, sequence(range(1, 16)), sequence(range(15, 0, -1)))
    assert len(columns(report, "Changes to the analysis")["Setting"]) == 1 + 14 + 14
    assert "The graph has changed, and is not drawn." in Printed(report)


def test_a_graph_may_be_new(tmp_path):
    single = graph_plan(1, "").replace("graph G {  }", "")
    _, report = compared(tmp_path, single, graph_plan(2, "procedure = holm(H1, H2)"))
    assert "hypothesis.H2 was added" in Printed(report)
    assert len(blocks(report, d.Figure)) == 1


@pytest.mark.parametrize("format", FORMATS)
def test_markup_stays_text(tmp_path, format):
    _, report = compared(tmp_path, HOSTILE, HOSTILE.replace("@15", "@17").replace("@13", "@18"))
    text = Printed(report, format)
    assert all(f"{MARKUP}@{place}" in text for place in (1, 13, 15, 17, 18))
    assert format != "html" or b"<script" not in text.content
