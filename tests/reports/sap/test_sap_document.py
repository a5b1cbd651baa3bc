import pytest

from sapengine import load
from sapengine.audit.lock import lock
from sapengine.reports import document as d
from sapengine.reports.formats import FORMATS
from sapengine.resources import PLANS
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
    sap_of,
    table_plan,
    written,
)

SIMPLE = table_plan("test = barnard; alternative = two_sided")


@pytest.mark.parametrize("path", sorted(PLANS.glob("*.sap")), ids=lambda path: path.stem)
def test_every_example_gives_both_documents_with_nothing_empty(path):
    plan = load(path)
    for document in (sap_of(plan), report_of(plan)):
        assert document.fingerprint in Printed(document)
        assert all(section.blocks for section in blocks(document, d.Section))
        for table in blocks(document, d.Table):
            rows = [row for row in table.rows if len(row) > 1]
            assert all({plain(cell) for cell in column} - {"", "–"} for column in zip(*rows, strict=True))


@pytest.mark.parametrize("format", FORMATS)
def test_boundaries_are_the_same_in_every_format(tmp_path, format):
    """The boundary of Lan and DeMets (1983) for five looks at a one-sided 0.025, as rpact gives it."""
    plan = monitored_plan(5, "efficacy = lan_demets_obrien_fleming", "alternative = greater", "0.025")
    text = Printed(sap_of(written(tmp_path, plan)), format)
    rows = ("1 20.0% 4.877", "2 40.0% 3.357", "3 60.0% 2.680", "4 80.0% 2.290", "5 100.0% 2.031")
    assert all(row in text for row in rows)
    assert "It has nothing by arm" in text


def test_signers_are_the_authors_or_blank_lines(tmp_path):
    (blank,) = blocks(sap_of(written(tmp_path, SIMPLE)), d.Signatures)
    assert [name for _, name in blank.signers] == ["", "", ""]
    for authors, names in (('"A. One"', ["A. One"]), ('["A. One", "B. Two"]', ["A. One", "B. Two"])):
        (named,) = blocks(sap_of(written(tmp_path, SIMPLE.replace("0.05", f"0.05; authors = {authors}"))), d.Signatures)
        assert [name for role, name in named.signers if role == "Author"] == names


def test_rows_of_data_are_never_printed(tmp_path):
    rows = 'datalines = """\ntreatment, cured, patients\nDrug, 31415, 92653\nPlacebo, 27182, 81828\n"""'
    content = Printed(sap_of(written(tmp_path, SIMPLE.replace('file = "trial.csv"', rows))))
    assert not any(number in content for number in ("31415", "92653", "27182", "81828"))
    assert "2 rows, not shown" in content


def test_what_the_plan_leaves_unsaid_is_said_to_be_so(tmp_path):
    text = Printed(sap_of(written(tmp_path, SIMPLE)))
    assert "Intercurrent events Not stated in the plan." in text
    assert "The plan states no assumed effect, sample size or power." in text
    assert "No interim analysis is planned." in text
    assert "It has not been locked" in text
    assert "Who sees what" not in text


def test_hypotheses_that_are_alike_are_described_once(tmp_path):
    sap = sap_of(written(tmp_path, graph_plan(3, "procedure = holm(H1, H2, H3)")))
    assert Printed(sap).text.count("Population-levelsummary") == 1
    assert columns(sap, "results and decisions")["Hypothesis"] == ["H1", "H2", "H3"]


def test_a_shell_has_the_arms_and_the_sensitivity_tests_and_no_result(tmp_path):
    plan = table_plan("test = barnard; alternative = two_sided; sensitivity = [fisher]")
    sap = sap_of(written(tmp_path, plan))
    shell = columns(sap, "Shell: H")
    assert (shell["Arm"], shell["With the event"]) == (["Drug", "Placebo"], ["xxx (xx.x%)"] * 2)
    assert "Sensitivity analysis Fisher's exact test: two-sided p = 0.xxxx" in Printed(sap)


def test_amendments_are_listed_and_an_unrecorded_change_is_flagged(tmp_path):
    lock(written(tmp_path, SIMPLE), "A. One")
    amended = written(tmp_path, SIMPLE.replace("barnard", "boschloo"))
    assert "has not been recorded as an amendment" in Printed(sap_of(amended))
    lock(amended, "B. Two", "More power")
    text = Printed(sap_of(amended))
    assert "has not been recorded" not in text
    assert all(phrase in text for phrase in ("A. One", "More power", "changed from barnard to boschloo"))


@pytest.mark.parametrize("format", FORMATS)
def test_markup_stays_text(tmp_path, format):
    sap = sap_of(written(tmp_path, HOSTILE))
    # The appendix has all of them too, which would hide a loss from the text.
    text = Printed(d.Document(**vars(sap) | {"body": [*sap.body[:-1], d.Section("", [], key="plan")]}), format)
    assert [place for place in range(1, 17) if f"{MARKUP}@{place}" not in text] == []
    assert format != "html" or b"<script" not in text.content
