import json
import shutil

import pytest

from sapengine import InputError, load
from sapengine.audit.agreement import differences
from sapengine.audit.lock import lock
from sapengine.audit.manifest import Stored, read_manifest
from sapengine.audit.verify import verify
from tests.audit.running import run_into
from tests.audit.trial import PLAN, alter, snapshot


@pytest.fixture
def out(trial):
    lock(load(trial), "First")
    return run_into(trial.parent / "out", trial, formats=("html", "pdf"))


def faults(folder, data=None):
    result = verify(folder, data)
    found = {check.subject: check.outcome for check in result.checks if check.outcome != "agrees"}
    assert result.verified == (not found)
    return found


def forge(out, **fields):
    """Rewrite the manifest to fit the files, as someone who can write them all could."""
    manifest = read_manifest(out)
    stored = {key: getattr(manifest, key).file for key in ("plan", "results")}
    fields |= {key: Stored.of(name, (out / name).read_bytes()) for key, name in stored.items()}
    (out / "manifest.json").write_bytes(manifest.model_copy(update=fields).sealed().as_bytes())


def test_it_passes_and_writes_nothing(out):
    before = snapshot(out.parent)
    assert verify(out).checks[-1].message == "are recomputed exactly"
    assert not faults(out)
    assert snapshot(out.parent) == before


@pytest.mark.parametrize("name", ["trial.sap", "trial.lock", "results.json", "report.pdf", "manifest.json"])
@pytest.mark.parametrize("content", [None, b"", b"[1]", b"\xff\x00"])
def test_a_file_that_is_missing_or_ruined(out, name, content):
    (out / name).unlink()
    if content is not None:
        (out / name).write_bytes(content)
    assert faults(out)[name] == "differs"


def test_a_moved_folder_finds_the_recorded_data_and_a_copied_project_its_own(out, tmp_path):
    assert not faults(shutil.copytree(out, tmp_path / "far/away"))
    copy = shutil.copytree(out.parent, tmp_path / "copy")
    alter(copy / "data/final.csv", "23", "24")
    assert faults(copy / "out") == {"data/final.csv": "differs", "results": "differs"}
    assert not faults(copy / "out", out.parent)


def test_without_the_data_it_says_what_it_could_not_check(out, tmp_path):
    (tmp_path / "safe").mkdir()
    shutil.move(out.parent / "data", tmp_path / "safe")
    assert faults(out) == dict.fromkeys(["data/interim.csv", "data/final.csv", "results"], "unchecked")
    assert not faults(out, tmp_path / "safe")


def test_line_ends_matter_only_in_a_file_that_is_not_text(out):
    for name, content in snapshot(out.parent).items():
        (out.parent / name).write_bytes(content.replace(b"\n", b"\r\n"))
    assert faults(out) == {"report.pdf": "differs"}


def test_datalines_and_a_deviation(trial):
    rows = "CUT,ARM,DIED,TOTAL\ninterim,Drug,12,50\ninterim,Placebo,19,50"
    trial.write_text(PLAN.replace('file = "data/{look}.csv"', f'look = CUT; datalines = """{rows}"""'), "utf-8")
    lock(load(trial), "First")
    alter(trial, "chi_square", "yates")  # Its warning names the plan's file, whose copy is trial.run.sap here.
    (trial.parent / "closed").mkdir()
    (trial.parent / "closed/trial.sap").touch()
    closed = run_into(trial.parent, trial, "interim", deviation="Why not")
    assert not faults(closed)
    alter(closed / "trial.run.sap", "12,50", "13,50")
    assert faults(closed) == {"trial.run.sap": "differs", "results": "differs"}


def test_an_interim_run_with_and_without_its_open_report(trial, tmp_path):
    closed = run_into(tmp_path / "out", trial, "interim")
    alter(closed.parent / "open/report.html", "open", "OPEN")
    assert faults(closed.parent) == faults(closed) == {"open/report.html": "differs"}
    shutil.rmtree(closed.parent / "open")
    assert (faults(closed.parent), faults(closed)) == ({"open/report.html": "differs"}, {})
    assert "open report was not checked" in verify(closed).notes[0]


def test_recomputing_catches_results_whose_hashes_were_forged(out):
    alter(out / "results.json", '"decision": "rejected"', '"decision": "futile"')
    forge(out)
    assert verify(out).checks[-1].message == (
        'differ: hypotheses.Death.decision is stored as "futile", and is recomputed as "rejected"'
    )


def test_the_lock_catches_a_plan_whose_hashes_were_forged(out):
    alter(out / "trial.sap", "chi_square", "fisher")
    forge(out)
    assert faults(out)["fingerprint"] == "differs"


@pytest.mark.parametrize(("factor", "verified"), [(1 + 1e-8, True), (1 + 1e-5, False)])
def test_under_other_versions_numbers_agree_to_a_tolerance(out, factor, verified):
    results = json.loads((out / "results.json").read_bytes())
    results["hypotheses"]["Death"]["p_value"] *= factor
    (out / "results.json").write_text(json.dumps(results))
    forge(out, environment=read_manifest(out).environment.model_copy(update={"libraries": {"numpy": "1.0"}}))
    result = verify(out)
    assert result.verified == verified
    assert result.notes[0].startswith("The run used numpy 1.0")


@pytest.mark.parametrize(
    ("stored", "found", "in_this_release", "in_another"),
    [
        ({"p_value": 1e-30}, {"p_value": 1e-20}, 1, 1),
        ({"value": 1e-17}, {"value": 0.0}, 0, 0),
        ({"subjects": 10_000_000}, {"subjects": 10_000_001}, 1, 1),
        ({"crossed": True}, {"crossed": 1}, 1, 1),
        ({"looks": [1]}, {"looks": [1, 2]}, 1, 1),
        ({"notes": ["So."]}, {"notes": ["Thus."], "added": 1}, 2, 0),
        ({"hypotheses": {"notes": 1}}, {"hypotheses": {"notes": 2}}, 1, 1),
    ],
)
def test_what_may_differ(stored, found, in_this_release, in_another):
    counts = [len(list(differences(stored, found, same_release=same))) for same in (True, False)]
    assert counts == [in_this_release, in_another]


def test_a_manifest_cannot_name_a_file_outside_its_folder(out):
    forge(out, reports=(Stored.of("../trial.sap", b""),))
    assert faults(out) == {"manifest.json": "differs"}


def test_what_is_not_a_run_is_refused(out, tmp_path):
    for folder, data in ((tmp_path, None), (tmp_path / "nowhere", None), (out, tmp_path / "nowhere")):
        with pytest.raises(InputError, match="missing-file"):
            verify(folder, data)
    alter(out / "manifest.json", '"format": 1', '"format": 2')
    with pytest.raises(InputError, match="newer-format"):
        verify(out)
