import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from sapengine.datasets import sources
from sapengine.datasets.trial import Trial
from tests.datasets.plans import analyse, codes, data, hypothesis, plan, refused

ROWS = "id,arm,y,w\n1,A,1,0\n2,B,0,0\n"
FRAME = pd.DataFrame({"id": [1, 2], "arm": ["A", "B"], "y": [True, True]})
REST = "endpoint e { data = d; outcome = binary(y) }", hypothesis()
LOOKS = "[interim, final]"


def file(name, block="d"):
    return f'data {block} {{ file = "{name}"; subject = id; arm = arm }}'


def test_a_file_for_each_look_is_opened_only_when_it_is_analysed(tmp_path):
    (tmp_path / "interim").mkdir()
    (tmp_path / "interim" / "d.csv").write_text(ROWS)
    loaded = plan(file(r"{look}\d.csv"), *REST, looks=LOOKS, folder=tmp_path)
    trial, tested = Trial(loaded, None), loaded.hypotheses["H"]
    assert (trial.looks_with_data(tested), trial.inputs) == (("interim",), ())
    assert trial.analysis_set(tested, "interim").pooled.events == 1
    assert [(read.data, read.look, read.source.file) for read in trial.inputs] == [("d", "interim", r"interim\d.csv")]
    (fault,) = refused(trial.analysis_set, tested, "final")
    assert r'look "final": there is no data file final\d.csv' in fault.message


def test_a_look_column():
    rows = data("d", "id,arm,y,cut / 1,A,0,1.0 / 2,B,0,1 / 1,A,1,FINAL / 2,B,0,Final", "subject=id; arm=arm; look=cut")
    loaded = plan(rows, *REST, looks="[1, 2, final]")
    trial, tested = Trial(loaded, None), loaded.hypotheses["H"]
    assert trial.looks_with_data(tested) == ("1", "final")
    assert [trial.analysis_set(tested, look).pooled.events for look in ("1", "final")] == [0, 1]
    assert codes(refused(trial.analysis_set, tested, "2")) == ["no-data-for-look"]


def test_unknown_and_blank_looks():
    rows = data("d", "id,arm,y,cut / 1,A,0,final / 2,B,0,last / 3,B,0,", "subject = id; arm = arm; look = cut")
    assert codes(refused(analyse, rows, *REST, looks=LOOKS)) == ["unknown-look"] * 2


def test_a_file_that_two_blocks_name_is_read_once(tmp_path, monkeypatch):
    (tmp_path / "d.csv").write_text(ROWS)
    reads, read_file = [], sources.read_file
    monkeypatch.setattr(sources, "read_file", lambda *arguments: reads.append(arguments) or read_file(*arguments))
    blocks = file("d.csv"), file("./d.csv", "s"), "population p { data = s; where = w == 0 }", REST[0]
    found, _ = analyse(*blocks, hypothesis("population = p"), given=tmp_path)
    assert (found.pooled.subjects, len(reads)) == (2, 1)


def test_no_absolute_path_is_kept(tmp_path):
    (tmp_path / "d.csv").write_text(ROWS)
    blocks = file(tmp_path / "d.csv"), data("s", "id,arm,x / 1,A,1 / 2,B,1 / 3,B,."), REST[0]
    loaded = plan(*blocks, "population p { data = s; where = x > 0 }", hypothesis("population = p"), folder=tmp_path)
    trial = Trial(loaded, None)
    trial.analysis_set(loaded.hypotheses["H"], "final")
    assert [read.source.file for read in trial.inputs] == ["d.csv", "plan.sap"]
    assert codes(trial.warnings) == ["unknown-condition"]
    assert str(tmp_path) not in repr(trial.warnings)


def test_frames_replace_their_blocks_and_join_files(tmp_path):
    (tmp_path / "s.csv").write_text(ROWS)
    blocks = file("{look}.csv"), file("s.csv", "s"), "population p { data = s }", REST[0], hypothesis("population = p")
    given = {"D": {"Final": FRAME.astype({"id": float})}}
    assert analyse(*blocks, looks=LOOKS, folder=tmp_path, given=given)[0].pooled.events == 2


@pytest.mark.parametrize(
    ("name", "given", "code"),
    [
        ("d.csv", None, "missing-folder"),
        ("d.csv", Path("no such folder"), "missing-folder"),
        ("d.csv", FRAME, "wrong-data"),
        ("d.csv", {"e": FRAME}, "unknown-name"),
        ("d.csv", {"d": FRAME, "D": FRAME}, "repeated"),
        ("d.csv", {"d": "d.csv"}, "wrong-data"),
        ("d.csv", {"d": {"final": FRAME}}, "wrong-data"),
        ("{look}.csv", {"d": FRAME}, "wrong-data"),
        ("{look}.csv", {"d": {"last": FRAME}}, "unknown-look"),
        ("{look}.csv", {"d": {"interim": FRAME}}, "no-data-for-look"),
    ],
)
def test_data_that_cannot_be_used(name, given, code):
    assert codes(refused(analyse, file(name), *REST, looks="{" in name and LOOKS, given=given)) == [code]


def test_datalines_do_not_load_pandas(tmp_path):
    (tmp_path / "plan.sap").write_text(plan(data("d", ROWS), *REST).source.text)
    script = (
        "import sys, sapengine; from sapengine.datasets.trial import Trial; plan = sapengine.load('plan.sap');"
        "Trial(plan, None).analysis_set(plan.hypotheses['H'], 'final'); print('pandas' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True).strip() == "False"


@pytest.mark.parametrize("space", "\xa0\u2007\u202f")
@pytest.mark.parametrize("hard_in_plan", [False, True])
def test_any_kind_of_space_matches_in_values_and_headers(tmp_path, space, hard_in_plan):
    rows = "id,the arm,y\n1,High dose,very good\n2,B,bad\n".replace(" ", space) + "3,High dose,very good\n"
    (tmp_path / "a.csv").write_text(rows, encoding="utf-8")
    blocks = (
        'data d { file = "a.csv"; subject = id; arm = `the arm` }',
        'endpoint e { outcome = binary(y == "very good") }',
        hypothesis(compare='"High dose" vs "B"'),
    )
    found, warnings = analyse(*(text.replace(" ", space) if hard_in_plan else text for text in blocks), folder=tmp_path)
    assert (found.sample.arm.tolist(), found.sample.value.tolist(), warnings) == ([0, 1, 0], [1, 0, 1], ())
