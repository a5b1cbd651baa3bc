"""check, init, run, design and document, as a user meets them."""

import io
import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
import typer

import sapengine
from sapengine import execution
from sapengine.cli import app, main, waiting
from sapengine.progress import track
from sapengine.resources import PLANS

NEED_DATA = {"cdisc_pilot", "cdisc_pilot_adas", "pocock_table"}


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("example", sorted({path.stem for path in PLANS.glob("*.sap")} - NEED_DATA))
def test_each_example_runs_from_init(example, capsys):
    assert main(["init", "new/trial", "--example", example]) == 0
    capsys.readouterr()
    assert main(["run", "new/trial.sap", "--out", "out", "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert printed == sapengine.run("new/trial.sap").model_dump(mode="json")
    assert printed == json.loads(next(Path("out").rglob("results.json")).read_text("utf-8"))


@pytest.mark.parametrize(("given", "made"), [("new/", "new/plan.sap"), (".", "plan.sap"), ("v1.2", "v1.2.sap")])
def test_init_makes_a_sap_file(given, made):
    assert main(["init", given]) == 0
    assert Path(made).is_file()


@pytest.mark.parametrize("given", ["trial", "trial.lock"])
def test_a_near_miss_of_the_plans_name_is_put_right(given, capsys):
    assert main(["init", "trial.sap"]) == main(["lock", "trial.sap", "--by", "Someone"]) == 0
    assert main(["history", given]) == 2
    assert 'did you mean "trial.sap"?' in capsys.readouterr().err


def test_init_replaces_nothing():
    Path("plan.sap").write_text("mine")
    assert main(["init"]) == 2
    assert Path("plan.sap").read_text() == "mine"


@pytest.mark.parametrize(
    "command", [name for name, it in typer.main.get_command(app).commands.items() if not it.hidden]
)
def test_help_has_an_example(command, capsys):
    assert main([command, "--help"]) == 0
    assert f"sapengine {command}" in capsys.readouterr().out.partition("Example")[2]


def test_check_goes_through_every_plan(capsys):
    Path("bad.sap").write_text("sap 1\nstudy S { alpha = 5 }")
    assert main(["check", "bad.sap", "absent.sap", str(PLANS / "gatekeeping.sap"), "--json"]) == 2
    found = json.loads(capsys.readouterr().out)["diagnostics"]
    assert [one["code"] for one in found] == ["missing-block", "out-of-range", "missing-file", "level-lost"]


def test_check_loads_no_numerical_library():
    script = "import sys; from sapengine.cli import main; main(sys.argv[1:]); sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script, "check", PLANS / "phase3.sap"]).returncode == 0


@pytest.mark.parametrize("words", [["--format", "rtf"], ["--nonsense"], ["--look", "9"], ["--data", "nowhere"]])
def test_a_bad_command_line_writes_nothing(words, capsys):
    assert main(["run", str(PLANS / "phase3.sap"), "--json", *words]) == 2
    assert json.loads(capsys.readouterr().out)["diagnostics"][0]["severity"] == "error"
    assert not list(Path().iterdir())


def test_the_terminal_keeps_an_interim_comparison_secret(capsys):
    words = ["run", str(PLANS / "lymphoma.sap"), "--look", "2", "--out", "out"]
    assert main(words) == 0
    shown = "".join(capsys.readouterr())
    assert "says to go on" in shown
    assert "Any warnings about the data are in the closed report" in shown
    assert not any(secret in shown for secret in ("0.3377", "CVP", "expected count"))
    assert main([*words, "--closed"]) == 0
    assert "0.3377" in capsys.readouterr().out


def test_a_reported_two_sided_rejection_has_a_direction_without_named_arms(capsys):
    Path("trial.sap").write_text(
        'sap 1\nstudy S { alpha = 0.05 }\ndata D { datalines = """hypothesis, z\nH, -3""" }\n'
        "hypothesis H { test = reported(D); alternative = two_sided }"
    )
    assert main(["run", "trial.sap"]) == 0
    assert "rejected: lower with the first arm" in capsys.readouterr().out


def test_design_and_document_need_no_data(capsys):
    plan = str(PLANS / "pocock_table.sap")
    assert main(["design", plan, "--compare-looks"]) == 0
    assert "50.71     28.79" in capsys.readouterr().out
    assert main(["document", plan, "--json"]) == 0
    assert Path(json.loads(capsys.readouterr().out)["files"][0]).is_file()


def test_a_plans_text_cannot_steer_the_terminal(capsys):
    text = (PLANS / "cotter.sap").read_text("utf-8").replace("study Cotter {", 'study S { version = "\x1b[2J[red]"')
    Path("trial.sap").write_text(text.replace("hypothesis deaths", "hypothesis `[bold]x`"), encoding="utf-8")
    assert main(["run", "trial.sap"]) == 0
    shown = capsys.readouterr().out
    assert "\x1b" not in shown
    assert "[bold]x" in shown


def test_a_fault_of_our_own_is_no_traceback(monkeypatch, capsys):
    monkeypatch.delenv("SAPENGINE_TRACEBACK", raising=False)
    monkeypatch.setattr(execution, "run", lambda *_: 1 / 0)
    assert main(["run", str(PLANS / "cotter.sap")]) == 70
    assert capsys.readouterr().err.startswith("error[internal]")


def test_long_work_shows_progress(monkeypatch, capsys):
    monkeypatch.setattr(waiting, "_PATIENCE", 0.001)
    monkeypatch.setattr(waiting, "_REFRESH", 0.001)
    shown = ""
    with waiting.showing_progress():
        for _ in track(range(10**8), "Counting"):
            if shown := capsys.readouterr().err:
                break
    assert shown.startswith("Counting")


def test_formats_may_be_given_one_at_a_time():
    assert main(["document", str(PLANS / "gatekeeping.sap"), "--format", "html", "--format", "docx", "--out", "."]) == 0
    assert sorted(path.name for path in Path().iterdir()) == ["sap.docx", "sap.html"]


def test_an_interruption_is_a_failure_like_any_other(monkeypatch, capsys):
    monkeypatch.setattr(execution, "run", lambda *_: signal.default_int_handler(signal.SIGINT, None))
    assert main(["run", str(PLANS / "cotter.sap"), "--json"]) == 130
    assert json.loads(capsys.readouterr().out)["diagnostics"][0]["code"] == "interrupted"


@pytest.mark.parametrize(("plan", "status"), [(PLANS / "cotter.sap", 0), ("absent.sap", 2)])
def test_a_reader_that_leaves_does_not_change_the_exit_status(plan, status):
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run([sys.executable, "-m", "sapengine", "check", plan], stdout=writing, stderr=writing)
    os.close(writing)
    assert done.returncode == status


def test_output_that_cannot_be_written_is_explained():
    with (PLANS / "cotter.sap").open() as read_only:
        command = [sys.executable, "-m", "sapengine", "init", "--list", "--json"]
        done = subprocess.run(command, stdout=read_only, stderr=subprocess.PIPE, encoding="utf-8")
    assert done.returncode == 2
    assert "error[unwritable-file]: standard output" in done.stderr


def test_a_terminal_without_unicode_gets_plain_signs(monkeypatch):
    class Terminal(io.BytesIO):
        def isatty(self):
            return True

    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(Terminal(), "ascii"))
    assert main(["run", str(PLANS / "cotter.sap")]) == 0
    shown = sys.stdout.buffer.getvalue()
    assert b"RD% -40.0" in shown
    assert b"\\u" not in shown


@pytest.mark.parametrize("near", ["output/lymphoma", "output/lymphoma/look-2/open"])
def test_verify_points_to_a_run_nearby(near, capsys):
    assert main(["run", str(PLANS / "lymphoma.sap"), "--look", "2"]) == 0
    assert main(["verify", near]) == 2
    assert f'did you mean "{Path("output/lymphoma/look-2")}"?' in capsys.readouterr().err


def test_a_plans_text_is_not_taken_for_its_name():
    with pytest.raises(sapengine.InputError, match="several lines of text"):
        sapengine.load((PLANS / "cotter.sap").read_text("utf-8"))


def test_a_diff_without_changes_has_the_same_columns_as_any_other():
    old, new = PLANS / "gatekeeping.sap", PLANS / "fallback.sap"
    assert list(sapengine.diff(old, old).to_frame()) == list(sapengine.diff(old, new).to_frame()) != []
