import os
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sapengine import InputError, load
from sapengine.audit.lock import amendments, history, identity, lock
from sapengine.audit.lock_file import Entry, appended, entries_in
from tests.audit.plans import EVERY_SETTING
from tests.audit.trial import alter, snapshot, start


def codes(action):
    with pytest.raises(InputError) as raised:
        action()
    return [found.code for found in raised.value.diagnostics]


@pytest.fixture
def amended(trial):
    lock(load(trial), "First")
    for old, new in (("chi_square", "fisher"), ("0.025", "0.02")):
        alter(trial, old, new)
        lock(load(trial), "Second", f"Now {new}")
    return trial


def test_draft_locked_deviates(trial):
    assert (identity(load(trial)).status, amendments(load(trial))) == ("draft", ())
    assert codes(lambda: identity(load(trial), "why")) == ["no-deviation"]
    lock(load(trial), "First")
    alter(trial, "0.025", "2.5% /* the same */")
    assert identity(load(trial)).status == "locked"
    assert codes(lambda: identity(load(trial), "why")) == ["no-deviation"]
    alter(trial, "chi_square", "fisher")
    with pytest.raises(InputError, match=r"hypothesis\.Death\.test: chi_square → fisher"):
        identity(load(trial))
    assert codes(lambda: identity(load(trial), " ")) == ["usage"]
    assert identity(load(trial), enforce=False).status == "deviates"
    found = identity(load(trial), "Few events")
    assert (found.status, found.deviation) == ("deviates", "Few events")


def test_an_amendment_needs_a_reason_and_only_adds_to_the_file(trial):
    lock(load(trial), "First")
    before = trial.with_suffix(".lock").read_bytes()
    alter(trial, "chi_square", "fisher")
    assert codes(lambda: lock(load(trial), "Second")) == ["reason-needed", "changed-setting"]
    assert trial.with_suffix(".lock").read_bytes() == before
    lock(load(trial), "Second", "Few events")
    assert trial.with_suffix(".lock").read_bytes().startswith(before)
    first, second = amendments(load(trial))
    assert (first.kind, first.by, first.reason, first.version, first.changes) == ("lock", "First", None, "1", ())
    assert (second.kind, second.reason, second.changes[0].new) == ("amendment", "Few events", "fisher")
    assert re.fullmatch(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ", second.at)


def test_going_back_to_an_earlier_version_is_a_change_too(amended):
    alter(amended, "0.02", "0.025")
    result = history(load(amended))
    assert (result.status, [change.path for change in result.changes]) == ("deviates", ["study.alpha"])


def test_a_repeat_adds_nothing_but_another_signer_or_wording_does(trial):
    assert [lock(load(trial), by)[::2] for by in ("First", "First", "Second", "First")] == [
        (1, True),
        (1, False),
        (2, True),
        (1, False),
    ]
    alter(trial, '"1"', '"1.1"')
    lock(load(trial), "First")
    assert [entry.kind for entry in amendments(load(trial))] == ["lock", "relock", "relock"]


def test_it_holds_the_text_without_rows(trial):
    trial.write_text(EVERY_SETTING, "utf-8")
    lock(load(trial), "First")
    text = trial.with_suffix(".lock").read_text("utf-8")
    assert '  title    = "Every setting"\n' in text
    assert "0.0123" not in text
    assert history(load(trial)).changes == ()


@given(st.text(), st.text())
def test_any_text_survives(by, text):
    entry = Entry(by=by, at="", fingerprint="", reason=f"{text}\n", plan=f"{text}'''{text}\n").sealed()
    raw = appended(None, entry)
    assert entries_in(raw, None) == entries_in(raw.replace(b"\n", b"\r\n"), None) == [entry]


def test_line_ends_that_git_changed(amended):
    for path in (amended, amended.with_suffix(".lock")):
        path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    lock(load(amended), "Third")
    assert (identity(load(amended)).status, len(amendments(load(amended)))) == ("locked", 4)


def _entries(text, *order):
    header, *entries = text.split("[[entry]]")
    return "[[entry]]".join([header, *(entries[index] for index in order)])


@pytest.mark.parametrize(
    "damage",
    [
        lambda text: text.replace("First", "Other"),
        lambda text: text.replace("Now 0.02", "Other"),
        lambda text: text.replace("chi_square", "fisher"),
        lambda text: text.replace('by = "First"', 'by = "First"\nmore = 1'),
        lambda text: _entries(text, 1, 2),
        lambda text: _entries(text, 0, 2),
        lambda text: _entries(text, 0, 2, 1),
        lambda text: _entries(text),
        lambda text: text[:-20],
        lambda text: "",
    ],
)
def test_a_broken_chain_is_an_error(amended, damage):
    path = amended.with_suffix(".lock")
    path.write_text(damage(path.read_text("utf-8")), "utf-8")
    plan = load(amended)
    for action in (lambda: identity(plan, enforce=False), lambda: amendments(plan), lambda: lock(plan, "Third", "why")):
        assert codes(action) == ["broken-lock"]


def test_a_lock_that_cannot_be_read_is_not_taken_for_none(amended):
    path = amended.with_suffix(".lock")
    alter(path, "format = 1", "format = 2")
    assert codes(lambda: identity(load(amended))) == ["newer-format"]
    path.unlink()
    path.mkdir()
    assert codes(lambda: identity(load(amended))) == ["unreadable-file"]


def test_a_full_disk_leaves_the_lock(amended, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    before = snapshot(amended.parent)
    monkeypatch.setattr(os, "fsync", full)
    assert codes(lambda: lock(load(amended), "Third")) == ["unwritable-file"]
    assert snapshot(amended.parent) == before


def test_locks_at_once_are_all_kept(trial):
    signers = ["A", "B", "C"]
    processes = [start("lock", trial, "--by", signer) for signer in signers]
    assert [(process.communicate()[0][:6], process.returncode) for process in processes] == [("Locked", 0)] * 3
    assert sorted(entry.by for entry in amendments(load(trial))) == signers
