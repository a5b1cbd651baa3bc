"""Locking a plan, and whether a plan is still the one that was locked."""

import datetime
import os
from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from sapengine.audit.fingerprint import fingerprint
from sapengine.audit.lock_file import Entry, appended, broken, entries_in, lock_path, read_lock
from sapengine.diagnostics import InputError, Place, error, refusal
from sapengine.language import syntax
from sapengine.language.parser import parse
from sapengine.language.source import Source
from sapengine.plan.loading import from_source
from sapengine.plan.model import Plan
from sapengine.results.common import PlanIdentity

if TYPE_CHECKING:
    from sapengine.results.diff import Amendment, Change, History

Status = Literal["draft", "locked", "deviates"]


def identity(plan: Plan, deviation: str | None = None, *, enforce: bool = True) -> PlanIdentity:
    """With `enforce`, a locked plan whose meaning has changed is refused unless `deviation` says why."""
    entries, mark = _entries(plan), fingerprint(plan)
    status, place = status_of(mark, entries), Place(plan.source.file)
    if deviation is not None:
        if status != "deviates":
            state = "is not locked" if status == "draft" else "means what it did when it was locked"
            message = f"a deviation is given, but the plan {state}"
            raise refusal("no-deviation", message, place, "leave out --deviation")
        deviation = _words(deviation, "--deviation", "why the locked plan is not followed")
    elif status == "deviates" and enforce:
        message = f"the plan's meaning has changed since {entries[-1].by} locked it at {entries[-1].at}"
        hint = "restore it; or amend it, with sapengine lock --reason TEXT; or run it with --deviation TEXT"
        raise _changed(plan, entries, "plan-changed", message, hint)
    study = plan.study
    return PlanIdentity(study=study.name, version=study.version, fingerprint=mark, status=status, deviation=deviation)


def status_of(mark: str, entries: list[Entry]) -> Status:
    return "draft" if not entries else "locked" if entries[-1].fingerprint == mark else "deviates"


def lock(plan: Plan, by: str, reason: str | None = None) -> tuple[int, str, bool]:
    """The number and hash of the entry that records the plan, and whether it is new: a repeat adds nothing."""
    from sapengine.audit.git import head_commit
    from sapengine.files import holding, replace_file

    by = _words(by, "--by", "who locks the plan")
    reason = None if reason is None else _words(reason, "--reason", "why the plan is locked or amended")
    path = Path(os.path.realpath(path_of(plan)))
    mark, text, commit = fingerprint(plan), without_rows(plan.source), head_commit(path.parent)
    with holding(path.parent):
        raw = read_lock(path)
        entries = entries_in(raw, path)
        if status_of(mark, entries) == "deviates" and reason is None:
            message = "the plan's meaning has changed since it was locked, so this is an amendment and needs a reason"
            raise _changed(plan, entries, "reason-needed", message, 'add --reason "why it was changed"')
        for number, entry in reversed(list(enumerate(entries, 1))):
            if entry.plan != text:
                break
            if entry.by == by and reason in (None, entry.reason):
                return number, entry.hash, False
        entry = Entry(
            by=by,
            at=now(),
            reason=reason,
            version=plan.study.version,
            fingerprint=mark,
            commit=commit,
            previous=entries[-1].hash if entries else None,
            plan=text,
        ).sealed()
        replace_file(path, appended(raw, entry))
    return len(entries) + 1, entry.hash, True


def amendments(plan: Plan, *, design: bool = False) -> tuple["Amendment", ...]:
    """Every entry of the plan's lock. With `design`, the changes give boundaries and power too, which takes longer."""
    if not (entries := _entries(plan)):
        return ()
    from sapengine.audit.diff import diff
    from sapengine.results.diff import Amendment

    plans = [_locked_plan(plan, entries, index) for index in range(len(entries))] if len(entries) > 1 else []
    diffs = [None, *(diff(old, new, design=design) for old, new in pairwise(plans))]
    return tuple(
        Amendment(
            number=number,
            kind="lock" if found is None else "relock" if found.same_analysis else "amendment",
            changes=found.changes if found else (),
            **entry.model_dump(exclude={"previous", "hash", "plan"}),
        )
        for number, (entry, found) in enumerate(zip(entries, diffs, strict=True), 1)
    )


def changes_since_lock(plan: Plan, *, design: bool = False) -> tuple["Change", ...]:
    """How the plan differs from the last entry of its lock."""
    return _since(plan, entries, design) if (entries := _entries(plan)) else ()


def history(plan: Plan) -> "History":
    from sapengine.results.diff import History

    found = identity(plan, enforce=False)
    entries, changes = amendments(plan, design=True), changes_since_lock(plan, design=True)
    return History(status=found.status, fingerprint=found.fingerprint, entries=entries, changes=changes)


def path_of(plan: Plan) -> Path:
    return lock_path(plan.source.path or Path(plan.source.file))


def now() -> str:
    return datetime.datetime.now(datetime.UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


def without_rows(source: Source) -> str:
    """The plan's text with each `datalines` emptied, since its rows are unblinded data."""
    tree, _ = parse(source)
    pieces, position = [], 0
    for block in tree.blocks:
        for entry in block.entries:
            if isinstance(entry, syntax.Setting) and entry.key.value.casefold() == "datalines":
                pieces += [source.text[position : entry.value.span.start], '""']
                position = entry.value.span.end
    return "".join([*pieces, source.text[position:]]).rstrip("\n") + "\n"


def _entries(plan: Plan) -> list[Entry]:
    """A plan that was not read from a file has no lock."""
    if plan.source.path is None:
        return []
    path = path_of(plan)
    return entries_in(read_lock(path), path)


def _locked_plan(plan: Plan, entries: list[Entry], index: int) -> Plan:
    entry, path = entries[index], path_of(plan)
    try:
        locked = from_source(Source(path.name, entry.plan, entry.plan.encode()))
    except InputError:
        raise broken(path, f"the text in entry {index + 1} is not a valid plan") from None
    if fingerprint(locked) != entry.fingerprint:
        raise broken(path, f"the text in entry {index + 1} does not have that entry's fingerprint")
    return locked


def _since(plan: Plan, entries: list[Entry], design: bool) -> tuple["Change", ...]:
    from sapengine.audit.diff import diff

    return diff(_locked_plan(plan, entries, len(entries) - 1), plan, design=design).changes


def _changed(plan: Plan, entries: list[Entry], code: str, message: str, hint: str) -> InputError:
    changes = [change for change in _since(plan, entries, design=False) if change.kind == "statistical"]
    return InputError(
        error(code, message, Place(plan.source.file), hint),
        *(error("changed-setting", str(change), hint=" ".join(change.effects) or None) for change in changes),
    )


def _words(text: str, option: str, purpose: str) -> str:
    """Text from the command line, which may hold bytes that are not characters."""
    if not text.strip():
        raise refusal("usage", f"{option} is blank", hint=f"it says {purpose}")
    return text.strip().encode(errors="replace").decode()
