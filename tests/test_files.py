import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from sapengine import InputError
from sapengine.files import holding, replace_file, replace_files, stays_within, write_file, write_files
from tests.audit.trial import snapshot

OLD = {"a": b"old a", "stale": b"old stale", "sub/b": b"old b", "mine": b"the user's"}
NEW = {"a": b"new a", "deep/er/c": b"new c", "sub/b": b"new b"}
RENAMES = 7  # The journal, three old files and three new.

KILLED = f"""
import itertools, os, pathlib, sys
from sapengine.files import holding, replace_files
replace = os.replace
for step in range({RENAMES}):
    if os.fork() == 0:
        count = itertools.count()
        os.replace = lambda *paths: os._exit(9) if next(count) == step else replace(*paths)
        with holding(folder := pathlib.Path(sys.argv[1], str(step))):
            replace_files(folder, {NEW!r}, ["stale"])
        os._exit(0)
    assert os.waitstatus_to_exitcode(os.wait()[1]) == 9
"""


def replace(folder):
    with holding(folder):
        replace_files(folder, NEW, ["stale"])


def failing(monkeypatch, name, step, fault):
    real, calls = getattr(os, name), []

    def fail_once(*arguments):
        calls.append(arguments)
        if len(calls) == step + 1:
            raise fault
        return real(*arguments)

    monkeypatch.setattr(os, name, fail_once)


def test_all_are_written_and_the_users_are_kept(tmp_path):
    write_files(tmp_path, OLD)
    replace(tmp_path)
    assert snapshot(tmp_path) == NEW | {"mine": OLD["mine"]}


@pytest.mark.parametrize(
    ("call", "step"), [*(("replace", n) for n in range(RENAMES)), *(("fsync", n) for n in range(4))]
)
@pytest.mark.parametrize(
    "fault", [OSError(28, "No space left on device"), KeyboardInterrupt()], ids=["full", "stopped"]
)
def test_a_failure_at_any_step_leaves_things_as_they_were(tmp_path, monkeypatch, call, step, fault):
    write_files(tmp_path, OLD)
    failing(monkeypatch, call, step, fault)
    with pytest.raises(InputError if isinstance(fault, OSError) else KeyboardInterrupt):
        replace(tmp_path)
    assert snapshot(tmp_path) == OLD
    assert not (tmp_path / "deep").exists()


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot fork")
def test_a_kill_at_any_step_mixes_nothing_and_is_undone_by_the_next_writer(tmp_path):
    folders = [tmp_path / str(step) for step in range(RENAMES)]
    for folder in folders:
        write_files(folder, OLD)
    subprocess.run([sys.executable, "-c", KILLED, tmp_path], check=True)
    for folder in folders:
        assert len({content[:3] for name, content in snapshot(folder).items() if name in NEW or name == "stale"}) < 2
        with holding(folder):
            assert {name: content for name, content in snapshot(folder).items() if "sapengine" not in name} == OLD
        replace(folder)
        assert snapshot(folder) == NEW | {"mine": OLD["mine"]}


def test_writers_take_turns(tmp_path):
    def add_one(_):
        with holding(tmp_path):
            replace_file(tmp_path / "count", (tmp_path / "count").read_bytes() + b".")

    write_file(tmp_path / "count", b"")
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(add_one, range(24)))
    assert snapshot(tmp_path) == {"count": b"." * 24}


def test_one_file_keeps_its_link_and_permissions(tmp_path):
    real, link = tmp_path / "real", tmp_path / "link"
    real.write_bytes(b"old")
    real.chmod(0o600)
    mode = real.stat().st_mode
    link.symlink_to(real)
    write_file(link, b"new")
    assert (link.is_symlink(), real.read_bytes(), real.stat().st_mode) == (True, b"new", mode)


def test_something_in_the_way(tmp_path):
    write_files(tmp_path, OLD)
    with pytest.raises(InputError, match="a file stands where a folder is needed"):
        write_files(tmp_path / "a", NEW)
    with pytest.raises(InputError, match="a folder has that name"):
        write_files(tmp_path, {"a": b"", "sub": b""})
    assert snapshot(tmp_path) == OLD


def test_names_that_lead_outside():
    assert [name for name in ("a/b", "../a", "a/../../b", "/a", "C:a", "..\\a", "", ".") if stays_within(name)] == [
        "a/b"
    ]
