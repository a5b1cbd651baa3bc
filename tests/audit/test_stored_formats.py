"""What users stored under each format still opens, whole. The folders in stored/ are never written again."""

import shutil

import pytest

import sapengine
from sapengine.audit.lock import history
from sapengine.audit.verify import verify
from sapengine.cli import main
from tests.audit.plans import STORED


@pytest.fixture
def trial(tmp_path):
    return shutil.copytree(STORED / "format_1", tmp_path / "trial")


@pytest.mark.parametrize("folder", ["run", "run/closed"])
def test_a_stored_run_verifies(trial, folder):
    assert verify(trial / folder).verified


def test_a_stored_lock_keeps_its_history_and_takes_another_entry(trial):
    assert main(["lock", str(trial / "trial.sap"), "--by", "Reviewing statistician"]) == 0
    found = history(sapengine.load(trial / "trial.sap"))
    assert [entry.kind for entry in found.entries] == ["lock", "amendment", "relock"]
    assert (found.status, found.entries[1].changes[0].new) == ("locked", "fisher_mid_p")
