"""diff, lock, history, git-setup, run and verify, from the command line and in a real git repository."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from sapengine.cli import main
from tests.audit.trial import PLAN, alter, snapshot, start, write_trial


def git(*arguments):
    return subprocess.run(["git", *arguments], check=True, capture_output=True, encoding="utf-8").stdout


def commit():
    git("add", "-A")
    git("-c", "user.name=Tester", "-c", "user.email=tester@example.org", "commit", "-m", "A step")


@pytest.fixture
def trial(tmp_path, monkeypatch):
    for name in [name for name in os.environ if name.startswith("GIT_")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("GIT_CONFIG_GLOBAL", os.devnull)
    monkeypatch.setenv("GIT_CONFIG_NOSYSTEM", "1")
    monkeypatch.setenv("GIT_CEILING_DIRECTORIES", str(tmp_path.parent))
    monkeypatch.chdir(write_trial(tmp_path / "a study").parent)
    git("init")
    commit()
    return Path("trial.sap")


@pytest.fixture
def cli(capsys):
    def call(*arguments, status=0):
        found = main(list(map(str, arguments)))
        out, err = capsys.readouterr()
        assert found == status, out + err
        return json.loads(out) if "--json" in arguments else out + err

    return call


def test_one_trial_from_plan_to_verification(trial, cli, tmp_path):
    first = cli("lock", trial, "--by", "The statistician", "--json")["entry"]
    assert first["commit"] == git("rev-parse", "HEAD").strip()
    cli("run", trial, "--look", "interim", "--out", "interim")
    commit()

    alter(trial, "final = 200", "final = 190")
    assert "monitoring.two.information" in cli("run", trial, "--out", "final", status=2)
    assert (
        cli("run", trial, "--out", "early", "--deviation", "Not yet amended", "--json")["plan"]["status"] == "deviates"
    )
    assert "--reason" in cli("lock", trial, "--by", "The statistician", status=2)
    assert "Amended" in cli("lock", trial, "--by", "The statistician", "--reason", "Slow recruitment")
    commit()
    shown = cli("diff", "HEAD~1:trial.sap", trial, "--out", "amendment", status=1)
    assert "Death's planned efficacy boundary was" in shown
    assert set(snapshot(Path("amendment"))) == {"amendment.html", "diff.json"}
    assert all(words in cli("history", trial) for words in ("Slow recruitment", "final = 190", "boundary was"))
    assert [entry["kind"] for entry in cli("history", trial, "--json")["entries"]] == ["lock", "amendment"]

    assert cli("run", trial, "--out", "final", "--json")["plan"]["status"] == "locked"
    assert "Slow recruitment" in Path("final/report.html").read_text("utf-8")
    assert "Verified" in cli("verify", "final")
    commit()
    git("clone", "--config", "core.autocrlf=true", ".", str(clone := tmp_path / "clone"))
    assert b"\r\n" in (clone / "final/trial.sap").read_bytes()
    for folder in ("interim", "final"):
        cli("verify", clone / folder)

    for name, old, new in [
        ("final/trial.sap", "sap 1", "sap 1 # a comment"),
        ("final/trial.lock", "Slow", "Fast"),
        ("final/results.json", '"rejected"', '"futile"'),
        ("final/report.html", "Slow", "Fast"),
        ("final/manifest.json", '"at": "2', '"at": "1'),
        ("data/interim.csv", "12", "13"),
    ]:
        alter(Path(name), old, new)
        checks = cli("verify", "final", "--json", status=1)["checks"]
        named = {check["subject"] for check in checks if check["outcome"] == "differs"}
        assert named - {"results", "fingerprint"} == {name.removeprefix("final/")}
        git("restore", name)
    cli("verify", "final")


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no limit on the size of a file")
def test_a_run_that_fills_the_disk_leaves_the_earlier_one(trial, cli):
    import resource

    cli("run", trial, "--out", "out")
    before = snapshot(Path("out"))
    alter(Path("data/final.csv"), "23", "24")
    process = start(
        "run", trial, "--out", "out", preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (8000,) * 2)
    )
    assert "no room" in process.communicate()[1]
    assert (process.returncode, snapshot(Path("out"))) == (2, before)


def test_revisions_and_their_paths(trial, cli, monkeypatch):
    Path("data/inner.sap").write_text(PLAN.replace("chi_square", "fisher"))
    commit()
    whole = trial.absolute()
    monkeypatch.chdir("data")
    for side in ("HEAD:trial.sap", "HEAD~1:../trial.sap", ":trial.sap", f"HEAD:{whole}", "HEAD@{23:59}:trial.sap"):
        assert cli("diff", side, whole, "--json")["changes"] == []
    for side in ("HEAD:data/inner.sap", "HEAD:./inner.sap", "HEAD:inner.sap"):
        assert cli("diff", whole, side, "--json", status=1)["changes"][0]["new"] == "fisher"


@pytest.mark.parametrize(
    "side",
    ["--output=made:trial.sap", "$(touch made):trial.sap", "HEAD:data", "HEAD~9:trial.sap", "HEAD:x\nHEAD:trial.sap"],
)
def test_a_revision_is_never_an_option_or_a_command(trial, cli, side):
    assert cli("diff", "--json", "--", side, trial, status=2)["diagnostics"][0]["code"] == "missing-file"
    assert git("status", "--porcelain") == ""


def test_outside_a_repository(trial, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    plan = write_trial(tmp_path / "loose")
    assert "not in a git repository" in cli("git-setup", status=2)
    assert "not in a git repository" in cli("diff", "HEAD:trial.sap", plan, status=2)
    assert cli("lock", plan, "--by", "The statistician", "--json")["entry"]["commit"] is None


def test_git_diff_survives_every_kind_of_version(trial, cli):
    Path("deleted.sap").write_text(PLAN.replace("Shock", "Gone"))
    Path("invalid.sap").write_text(PLAN)
    commit()
    cli("git-setup")
    assert Path(cli("git-setup", "--json")["attributes"]).read_text() == "*.sap diff=sapengine\n"
    Path("deleted.sap").unlink()
    Path("--help it's $(new).sap").write_text(PLAN.replace("Shock", "New"))
    alter(Path("invalid.sap"), "counts", "count")
    alter(trial, "chi_square", "fisher")
    git("add", "-A")
    shown = git("diff", "--cached", "--no-renames")
    for words in ("is added", "study New", "is deleted", "study Gone", "line 7:", "Death.test: chi_square → fisher"):
        assert words in shown
    commit()
    git("mv", "trial.sap", "moved.sap")
    assert "a/trial.sap b/moved.sap\nThe analysis is the same" in git("diff", "--cached", "--find-renames")
    assert "merge conflict" in cli("git-diff", "--", "trial.sap")


def test_a_revision_that_does_not_exist_is_told_from_a_file_that_does_not(trial, cli):
    assert 'no revision "HEAD~9"' in cli("diff", "HEAD~9:trial.sap", trial, status=2)
    assert 'no file "other.sap" at revision "HEAD"' in cli("diff", "HEAD:other.sap", trial, status=2)


def test_verify_names_a_stranger_in_the_open_folder_and_gives_its_reasons_as_diagnostics(trial, cli):
    cli("run", trial, "--look", "interim", "--out", "out")
    Path("out/closed/report.html").rename("out/open/copy.html")
    found = cli("verify", "out", "--json", status=1)
    assert [fault["message"] for fault in found["diagnostics"]] == ["report.html is missing"]
    assert found["notes"][0].startswith("open/copy.html was not written by this run")


def test_data_saved_under_names_in_capitals_are_found_and_verified(trial, cli):
    expected = cli("run", trial, "--json")
    Path("data/final.csv").rename("data/FINAL.CSV")
    Path("data").rename("Data")
    assert cli("run", trial, "--out", "out", "--json") == expected
    assert cli("verify", "out", "--json")["verified"]
