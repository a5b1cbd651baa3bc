import errno
import json
import os
import stat

import pytest

from sapengine.cli import main

UNTIDY = "SAP 1\nstudy S{alpha=5;colour=red}"
TIDY = "sap 1\n\nstudy S {\n  alpha    = 5\n  colour   = red\n}\n"


@pytest.fixture
def plan(tmp_path):
    path = tmp_path / "trial.sap"
    path.write_bytes(UNTIDY.encode())
    return path


def test_a_plan_that_parses_is_formatted_whatever_its_other_errors(plan):
    assert main(["fmt", str(plan)]) == 0
    assert plan.read_text() == TIDY
    assert list(plan.parent.iterdir()) == [plan]


def test_check_writes_nothing(plan, capsys):
    assert main(["fmt", "--check", "--json", str(plan)]) == 1
    printed = json.loads(capsys.readouterr().out)
    assert printed["plans"] == [{"file": str(plan), "changed": True}]
    assert [found["code"] for found in printed["diagnostics"]] == ["not-formatted"]
    assert plan.read_text() == UNTIDY


def test_a_formatted_plan_is_not_touched(plan):
    plan.write_text(TIDY)
    os.utime(plan, (0, 0))
    assert (main(["fmt", "--check", str(plan)]), main(["fmt", str(plan)])) == (0, 0)
    assert plan.stat().st_mtime == 0


def test_an_unparsable_plan_is_left_and_the_others_are_formatted(plan, capsys):
    bad = plan.with_name("bad.sap")
    bad.write_text("sap 1\nstudy S { alpha 5 }")
    assert main(["fmt", "--json", str(bad), str(plan.with_name("absent.sap")), str(plan)]) == 2
    assert [found["code"] for found in json.loads(capsys.readouterr().out)["diagnostics"]] == ["syntax", "missing-file"]
    assert (bad.read_text(), plan.read_text()) == ("sap 1\nstudy S { alpha 5 }", TIDY)


def test_permissions_and_links_are_kept(plan):
    plan.chmod(0o640)
    link = plan.with_name("link.sap")
    link.symlink_to(plan)
    assert main(["fmt", str(link)]) == 0
    assert (link.is_symlink(), plan.read_text(), stat.S_IMODE(plan.stat().st_mode)) == (True, TIDY, 0o640)


def test_a_full_disk_loses_nothing(plan, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    assert main(["fmt", str(plan)]) == 2
    assert plan.read_text() == UNTIDY
    assert list(plan.parent.iterdir()) == [plan]
