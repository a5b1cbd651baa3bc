import hashlib
import json
import os

import numpy
import pytest

from sapengine import InputError, load
from sapengine.audit.lock import lock
from sapengine.audit.verify import verify
from tests.audit.running import run_into
from tests.audit.trial import alter, snapshot

FILES = {"manifest.json", "report.html", "results.json", "trial.sap"}


def test_the_manifest_has_the_hash_of_everything(trial, tmp_path):
    lock(load(trial), "First")
    out = run_into(tmp_path / "out", trial)
    files, manifest = snapshot(out), json.loads((out / "manifest.json").read_bytes())
    assert set(files) == FILES | {"trial.lock"}
    assert files["trial.sap"] == trial.read_bytes()
    stored = [manifest["plan"], manifest["lock"], manifest["results"], *manifest["reports"], *manifest["data"]]
    expected = files | snapshot(trial.parent)
    del expected["manifest.json"]
    assert {item["file"]: item["sha256"] for item in stored} == {
        name: hashlib.sha256(content).hexdigest() for name, content in expected.items()
    }
    assert manifest["environment"]["libraries"]["numpy"] == numpy.__version__
    assert manifest["data_folder"]["relative"] == "../study"


def test_open_holds_only_the_open_report_and_a_final_run_keeps_both(trial, tmp_path):
    out = tmp_path / "out"
    assert run_into(out, trial, "interim") == out / "closed"
    interim = snapshot(out)
    assert set(interim) == {"open/report.html", *(f"closed/{name}" for name in FILES)}
    assert run_into(out, trial) == out
    assert snapshot(out).items() > interim.items()


@pytest.mark.parametrize("look", ["interim", "final"])
def test_stale_reports_go_and_the_users_files_stay(trial, tmp_path, look):
    out = tmp_path / "out"
    folder = run_into(out, trial, look, formats=("html", "pdf"))
    (folder / "report.docx").write_bytes(b"mine")
    run_into(out, trial.rename(trial.with_name("other.sap")), look)
    assert set(snapshot(folder)) == FILES - {"trial.sap"} | {"other.sap", "report.docx"}
    assert not list(out.rglob("*.pdf"))


@pytest.mark.parametrize("name", ["report.html", "results.json", "manifest.json"])
def test_a_users_file_in_the_way_is_never_replaced(trial, name):
    (trial.parent / name).write_bytes(b"{}")
    before = snapshot(trial.parent)
    with pytest.raises(InputError, match="in the way"):
        run_into(trial.parent, trial, force=True)
    assert snapshot(trial.parent) == before


def test_in_the_plans_own_folder_the_copy_has_another_name(trial, monkeypatch):
    monkeypatch.chdir(trial.parent)
    lock(load(trial), "First")
    before, here = snapshot(trial.parent), trial.parent.relative_to(trial.parent)
    for _ in range(2):
        run_into(here, "trial.sap")
    assert snapshot(here).items() > before.items()
    assert set(snapshot(here)) - set(before) == FILES - {"trial.sap"} | {"trial.run.sap", "trial.run.lock"}
    alter(trial, "chi_square", "fisher")
    assert verify(here).verified


def test_a_copy_that_is_run_or_edited_becomes_the_users(trial, tmp_path):
    out = run_into(tmp_path / "out", trial)
    run_into(out, out / "trial.sap", data=trial.parent)
    alter(out / "trial.run.sap", "chi_square", "fisher")
    run_into(out, trial)
    assert {path.name for path in out.glob("*.sap")} == {"trial.sap", "trial.run.sap", "trial.run2.sap"}


def test_a_locked_plans_result_is_replaced_only_by_itself_or_by_force(trial, tmp_path):
    out = run_into(tmp_path / "out", trial)
    lock(load(trial), "First")
    first = snapshot(run_into(out, trial))
    assert snapshot(run_into(out, trial))["results.json"] == first["results.json"]
    before = snapshot(out)
    alter(trial.parent / "data/final.csv", "23", "24")
    with pytest.raises(InputError, match="--force"):
        run_into(out, trial)
    trial.with_suffix(".lock").unlink()
    with pytest.raises(InputError, match="--force"):
        run_into(out, trial)
    assert snapshot(out) == before
    assert set(snapshot(run_into(out, trial, force=True))) == FILES


def test_a_locked_result_is_still_guarded_after_a_run_died_replacing_it(trial, tmp_path, monkeypatch):
    lock(load(trial), "First")
    out = run_into(tmp_path / "out", trial)
    before, replace = snapshot(out), os.replace
    alter(trial.parent / "data/final.csv", "23", "24")

    def die_once_the_manifest_has_gone(old, new):
        if not (out / "manifest.json").exists():
            raise SystemExit
        replace(old, new)

    with monkeypatch.context() as dying:
        dying.setattr(os, "replace", die_once_the_manifest_has_gone)
        with pytest.raises(SystemExit):
            run_into(out, trial, force=True)
    assert "a run was stopped" in verify(out).checks[0].message
    with pytest.raises(InputError, match="--force"):
        run_into(out, trial)
    assert snapshot(out) == before


def test_the_manifest_says_how_each_file_was_read(trial, tmp_path):
    text = "Final cut\nARM;DIED;TOTAL\nDrug;23,0;100\n;;\nPlacebo;41,0;100\n"
    (trial.parent / "data/final.csv").write_bytes(b"\xef\xbb\xbf" + text.encode())
    read = json.loads((run_into(tmp_path / "out", trial) / "manifest.json").read_bytes())["data"][-1]
    assert read.items() > {"separator": ";", "decimal": ",", "header_line": 2, "empty_rows": 1, "rows": 2}.items()
    assert read["encoding"].startswith("utf-8")
