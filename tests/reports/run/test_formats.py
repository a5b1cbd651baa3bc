"""Whole reports, in every format."""

import json
import subprocess
import sys
from decimal import ROUND_HALF_UP, Decimal

import pytest

import sapengine
from sapengine.reports.document import Figure, Table
from sapengine.reports.formats import FORMATS, render
from sapengine.reports.interim import open_report
from tests.reports.formats.sample import Page, squeezed, text_of
from tests.reports.run.plans import EXAMPLES, STYLE, blocks_of, counts, datalines, reading, report, report_of

MARKUP = "<u>#x()*a*$y$</w:t>{{7*7}}"


@pytest.fixture(scope="module")
def phase3():
    return report_of(EXAMPLES / "phase3.sap"), sapengine.run(EXAMPLES / "phase3.sap")


def rounded(value, places):
    return str(Decimal(repr(value)).quantize(Decimal(10) ** -places, ROUND_HALF_UP)).replace("-", "−")


@pytest.mark.parametrize("format", FORMATS)
def test_the_numbers_are_those_of_the_results(phase3, format):
    document, result = phase3
    text = text_of(render(document, format, STYLE).content, format)
    expected = [result.plan.fingerprint, *(found.source.sha256 for found in result.inputs)]
    for found in result.hypotheses.values():
        estimate = found.estimate
        scale, places = (100, 1) if estimate.measure == "risk_difference" else (1, 2)
        value, lower, upper = (rounded(scale * n, places) for n in (estimate.value, estimate.lower, estimate.upper))
        expected += [f"{value} ({lower} to {upper})", f"p = {rounded(found.p_value, 4)}"]
        expected += [
            f"{arm.events} ({rounded(100 * arm.events / arm.subjects, 1)}%)" for arm in found.arms if arm.events
        ]
        expected += [rounded(look.boundary_z, 3) for look in found.looks if len(found.looks) > 1]
    assert [number for number in expected if squeezed(number) not in text] == []


def test_the_report_names_no_folder_of_this_computer():
    assert str(EXAMPLES) not in reading(report_of(EXAMPLES / "phase3.sap", look="interim", data=EXAMPLES))


@pytest.mark.parametrize("name", ["cotter", "lymphoma", "fallback", "cardiovascular", "oncology", "futility"])
def test_no_table_of_an_example_has_an_empty_column(name):
    tables = blocks_of(report_of(EXAMPLES / f"{name}.sap"), Table)
    assert len(tables) >= 2
    for table in tables:
        assert all(map(any, zip(*(row for row in table.rows if len(row) > 1), strict=True))), table.caption


def test_every_subject_is_accounted_for(tmp_path):
    rows = [("A", "Y", 1), ("A", "Y", 3), ("A", "Y", ""), ("A", "N", 9), ("B", "Y", 2), ("B", "Y", 6), ("C", "Y", 1)]
    plan = f"""sap 1
        study S {{ alpha = 0.05 }}
        data d {{ datalines = {datalines("id,arm,flag,y", [(k, *row) for k, row in enumerate(rows)])}
                 subject = id; arm = arm }}
        population p {{ where = flag == "Y" }}
        endpoint e {{ outcome = continuous(y); missing = exclude }}
        hypothesis H {{ endpoint = e; population = p; compare = "A" vs "B"; test = welch; alternative = two_sided }}
    """
    _, accounting, means = blocks_of(report(tmp_path, plan), Table)
    assert [" ".join(row) for row in accounting.rows] == [
        "A 4 1 3 1 2",
        "B 2 0 2 0 2",
        "C 1 0 1 0 0",
        "Total 7 1 6 1 4",
    ]
    assert [" ".join(row) for row in means.rows] == ["A 2 2.00 1.41", "B 2 4.00 2.83"]


def test_many_safety_hypotheses_share_one_table(tmp_path):
    rows = [(k, arm, events, 100) for k in range(13) for arm, events in (("Drug", k), ("Placebo", 20))]
    plan = f"sap 1\nstudy S {{ alpha = 0.05 }}\ndata d {{ datalines = {datalines('term,arm,x,n', rows)}; arm = arm }}\n"
    for k in range(13):
        plan += f"""
            endpoint e{k} {{ where = term == {k}; outcome = counts(x, n) }}
            hypothesis AE{k} {{ endpoint = e{k}; compare = "Drug" vs "Placebo"; role = safety
                                test = fisher_mid_p; alternative = two_sided; sensitivity = [chi_square] }}
        """
    _, data = blocks_of(report(tmp_path, plan), Table)
    assert len(data.rows) == 13
    # χ² = 200 × 800² / (100 × 100 × 32 × 168) = 2.381
    assert [*data.rows[12][:3], data.rows[12][-1]] == ["AE12", "12/100 (12.0%)", "20/100 (20.0%)", "0.1228"]


@pytest.mark.parametrize("format", FORMATS)
def test_markup_stays_text(tmp_path, format):
    arm, look, column = (f"{kind}{MARKUP}" for kind in ("arm", "look", "column"))
    rows = [(look, name, time + shift, time % 3 == 0) for name, shift in ((arm, 0), ("B", 2)) for time in range(1, 9)]
    both = f'endpoint = e; compare = "{arm}" vs "B"; test = log_rank; alternative = less'
    plan = f"""sap 1
        study S {{ alpha = 0.025; title = "title{MARKUP}"; looks = ["{look}", last] }}
        data d {{ datalines = {datalines(f"look,arm,{column},lost", rows)}; arm = arm; look = look }}
        endpoint e {{ outcome = time_to_event(`{column}`, censored = lost) }}
        monitoring m {{ efficacy = pocock }}
        hypothesis H1 {{ {both}; monitoring = m; label = "label{MARKUP}" }}
        hypothesis `name{MARKUP}` {{ {both}; tested_at = "{look}" }}
        graph g {{ procedure = holm(H1, `name{MARKUP}`) }}
    """
    closed = report(tmp_path, plan)
    pooled = open_report(sapengine.run(tmp_path / "plan.sap").open_summary, STYLE)
    assert len(blocks_of(closed, Figure)) == 5
    for document, kinds in ((closed, "title label arm look column name"), (pooled, "title label look name")):
        content = render(document, format, STYLE).content
        text = text_of(content, format)
        assert [kind for kind in kinds.split() if kind + MARKUP not in text] == []
        if format == "html":
            assert not {"u", "w:t"} & {tag for tag, _ in Page(content).elements}


def test_a_report_without_a_figure_does_not_load_matplotlib(tmp_path):
    (tmp_path / "plan.sap").write_text(counts((4, 15, 10, 15)))
    script = (
        "import json, sys; from sapengine.cli import main; main(['run', 'plan.sap']); print(json.dumps([*sys.modules]))"
    )
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True, check=True)
    loaded = set(json.loads(done.stdout.splitlines()[-1]))
    assert "sapengine.reports.run" in loaded
    assert not loaded & {"matplotlib", "scipy.stats", "pandas"}
