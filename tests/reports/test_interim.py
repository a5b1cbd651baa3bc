"""The open report gives nothing away."""

from sapengine.cli import main
from tests.reports.formats.sample import Page

PLAN = """sap 1
study S { alpha = 0.05; looks = [interim, final] }
data d { file = "{look}.csv"; arm = arm }
endpoint e { outcome = counts(events, total) }
monitoring m { information = [interim = 100, final = 200]; efficacy = lan_demets_pocock }
hypothesis H { endpoint = e; compare = "Drug" vs "Placebo"; test = chi_square; alternative = two_sided; monitoring = m }
"""


def run(folder, drug, placebo):
    """The files of open/, and the closed report."""
    folder.mkdir()
    (folder / "plan.sap").write_text(PLAN)
    (folder / "interim.csv").write_text(f"arm,events,total\nDrug,{drug}\nPlacebo,{placebo}\n")
    assert main(["run", str(folder / "plan.sap"), "--out", str(folder / "out"), "--format", "html,pdf,docx"]) == 0
    opened = {path.name: path.read_bytes() for path in (folder / "out" / "open").iterdir()}
    return opened, (folder / "out" / "closed" / "report.html").read_bytes()


def test_two_splits_of_the_same_pooled_counts_give_the_same_open_report(tmp_path):
    first, first_closed = run(tmp_path / "first", "12,50", "18,50")
    second, second_closed = run(tmp_path / "second", "19,55", "11,45")
    assert {"report.html", "report.pdf", "report.docx"} <= first.keys()
    assert first == second
    assert first_closed != second_closed
    text = Page(first["report.html"]).text
    assert "the plan’s rule says to go on" in text
    assert "100 subjects" in text
    assert "Drug" not in text
    assert "Placebo" not in text


def test_a_stop_for_benefit_reads_the_same_as_a_stop_for_harm(tmp_path):
    benefit, _ = run(tmp_path / "benefit", "3,50", "27,50")
    harm, _ = run(tmp_path / "harm", "27,50", "3,50")
    assert benefit == harm
    assert "does not call for further data" in Page(harm["report.html"]).text
