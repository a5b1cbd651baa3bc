"""Whether a run's folder is as it was written, and whether its results come from its plan and its data."""

import hashlib
import json
import os
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from sapengine import execution
from sapengine.audit import agreement
from sapengine.audit.fingerprint import fingerprint
from sapengine.audit.lock import status_of
from sapengine.audit.lock_file import entries_in
from sapengine.audit.manifest import (
    CLOSED,
    MANIFEST,
    OPEN,
    RESULTS,
    DataFile,
    Environment,
    Manifest,
    Stored,
    plain_line_ends,
    read_manifest,
    sha256,
)
from sapengine.audit.run_folder import data_files
from sapengine.datasets.locating import locate
from sapengine.diagnostics import InputError, Place, listing, refusal
from sapengine.files import JOURNAL
from sapengine.language.source import Source
from sapengine.plan.loading import from_source
from sapengine.plan.model import Plan
from sapengine.results.common import as_json
from sapengine.results.verification import Check, Verification

_TEXT_DATA = (".csv", ".tsv", ".tab", ".txt", ".json", ".ndjson")
_MOST_DIFFERENCES = 50


def verify(out: Path, data: Path | None = None) -> Verification:
    """`out` holds a manifest, or the folder closed/ that does. Nothing is written."""
    folder = _run_folder(out)
    if data is not None and not os.path.isdir(data):
        raise refusal("missing-file", f'there is no folder "{data}"', Place(str(data)), "--data names a folder")
    if (manifest := read_manifest(folder)) is None:
        fault = "is not laid out as a manifest" if os.path.lexists(folder / MANIFEST) else "is missing"
        if os.path.lexists(out / JOURNAL):
            fault += ", since a run was stopped as it put its files in place; the next run here restores them"
        return Verification.of(None, [Check(subject=MANIFEST, outcome="differs", message=fault)], [])
    verifier = _Verifier(out, folder, manifest, data or _data_folder(folder, manifest))
    return Verification.of(manifest.identity, list(verifier.checks()), verifier.notes)


def _run_folder(out: Path) -> Path:
    for folder in (out, out / CLOSED):
        if os.path.lexists(folder / MANIFEST) or os.path.lexists(folder / RESULTS):
            return folder
    if os.path.lexists(out / JOURNAL):
        return out
    message = f'"{out}" is not the folder of a run' if os.path.lexists(out) else f'there is no folder "{out}"'
    places = [out.parent, *(path.parent for name in (MANIFEST, CLOSED) for path in out.glob(f"*/{name}"))]
    runs = sorted({place for place in places if any(read_manifest(at) for at in (place, place / CLOSED))})
    hint = f"did you mean {listing(runs, last='or')}?" if runs else f"name the folder that has {MANIFEST}, or {CLOSED}/"
    raise refusal("missing-file", message, Place(str(out)), hint)


def _data_folder(folder: Path, manifest: Manifest) -> Path:
    """A copy of a whole project is checked against its own data, before those that the run recorded."""
    recorded = manifest.data_folder
    moved = [Path(os.path.normpath(folder.resolve() / recorded.relative))] if recorded.relative else []
    places = [*moved, Path(recorded.absolute), folder]
    files = [read.file for read in manifest.data if read.file]
    return next((place for place in places if any(os.path.isfile(locate(place, file)) for file in files)), places[-2])


class _Verifier:
    def __init__(self, out: Path, folder: Path, manifest: Manifest, data: Path) -> None:
        self.out, self.folder, self.manifest, self.data = out, folder, manifest, data
        self.notes: list[str] = []

    def checks(self) -> Iterator[Check]:
        manifest = self.manifest
        yield _of_stored(MANIFEST, self.folder, Stored.of(MANIFEST, manifest.sealed().as_bytes()))
        for stored in manifest.stored:
            yield _of_stored(stored.file, self.folder, stored)
        yield from self._of_open_reports()
        data = [self._of_data(read) for read in {read.file: read for read in manifest.data if read.file}.values()]
        yield from data
        try:
            source = Source.from_path(self.folder / manifest.plan.file)
            plan = from_source(replace(source, file=manifest.plan_name))
        except InputError as mistake:
            yield _unchecked("results", f"were not recomputed, since the plan cannot be read: {_first(mistake)}")
            return
        yield self._of_identity(plan)
        if absent := [check.subject for check in data if check.outcome == "unchecked"]:
            yield _unchecked("results", f"were not recomputed without {listing(absent)}; give their folder with --data")
        else:
            yield from self._of_results(plan)
        self._remark()

    def _of_open_reports(self) -> Iterator[Check]:
        beside = (self.out if self.folder != self.out else self.folder.resolve().parent) / OPEN
        if self.manifest.open_reports and self.folder == self.out and not beside.exists():
            self.notes.append(f"The open report was not checked: there is no folder {OPEN}/ beside this one.")
            return
        for stored in self.manifest.open_reports:
            yield _of_stored(f"{OPEN}/{stored.file}", beside, stored)
        if listed := {stored.file for stored in self.manifest.open_reports}:
            self._note_strays(f"{OPEN}/{path.name}" for path in beside.glob("[!.]*") if path.name not in listed)

    def _note_strays(self, names: Iterable[str]) -> None:
        self.notes += [f"{name} was not written by this run, and is not vouched for." for name in sorted(names)]

    def _of_data(self, read: DataFile) -> Check:
        name = str(read.file)
        path = locate(self.data, name)
        if not os.path.isfile(path):
            return _unchecked(name, f'is not in "{self.data}"')
        try:
            with path.open("rb") as file:
                if hashlib.file_digest(file, "sha256").hexdigest() == read.sha256:
                    return _judged(name, None)
            if name.lower().endswith(_TEXT_DATA):
                plain = plain_line_ends(path.read_bytes())
                if read.sha256 in (sha256(plain), sha256(plain.replace(b"\n", b"\r\n"))):
                    return Check(subject=name, outcome="agrees", message="is unchanged but for its line ends")
        except OSError:
            return _unchecked(name, "cannot be read")
        return _judged(name, "is not the file that the run read")

    def _of_identity(self, plan: Plan) -> Check:
        claimed, lock, mark = self.manifest.identity, self.manifest.lock, fingerprint(plan)
        if mark != claimed.fingerprint:
            return _judged("fingerprint", f"of the plan is {mark}, and the run recorded {claimed.fingerprint}")
        path = self.folder / lock.file if lock else self.folder
        try:
            status = status_of(mark, entries_in(_content(path), path))
        except InputError as mistake:
            return _judged("fingerprint", f"cannot be traced to the lock: {_first(mistake)}")
        if status != claimed.status:
            return _judged("fingerprint", f'gives the status "{status}", and the run recorded "{claimed.status}"')
        return Check(subject="fingerprint", outcome="agrees", message=f"is the plan's, whose status is {status}")

    def _of_results(self, plan: Plan) -> Iterator[Check]:
        manifest = self.manifest
        try:
            stored = json.loads(_content(self.folder / RESULTS) or b"")
        except (ValueError, RecursionError):
            yield _unchecked("results", f"were not compared, since {RESULTS} cannot be read")
            return
        identity = manifest.identity.model_copy(update={"study": plan.study.name, "version": plan.study.version})
        try:
            result = execution.run(plan, identity, manifest.look, self.data)
        except InputError as mistake:
            yield _judged("results", f"cannot be recomputed: {_first(mistake)}")
            return
        listed = {read.file for read in manifest.data}
        for name in dict.fromkeys(read.file for read in data_files(plan, result) if read.file not in listed):
            self.notes.append(f"{name} is read now, and was not at the time of the run.")
        found = json.loads(as_json(result))
        same_release = manifest.environment.sapengine == Environment.here().sapengine
        faults = list(agreement.differences(stored, found, same_release=same_release))
        if len(faults) > _MOST_DIFFERENCES:
            faults[_MOST_DIFFERENCES:] = [f"and so do {len(faults) - _MOST_DIFFERENCES:,} more"]
        yield from (_judged("results", f"differ: {fault}") for fault in faults)
        if not faults:
            close = f"agree: every decision and count exactly, and other numbers to {agreement.RELATIVE:g}, relative"
            message = "are recomputed exactly" if stored == found else close
            yield Check(subject="results", outcome="agrees", message=message)

    def _remark(self) -> None:
        then, now = (_versions(environment) for environment in (self.manifest.environment, Environment.here()))
        if moved := [
            f"{name} {then[name]} (here {now[name]})" for name in then if now.get(name, then[name]) != then[name]
        ]:
            self.notes.append(f"The run used {listing(moved, quoted=False)}.")
        if any(read.file for read in self.manifest.data):
            self.notes.append(f'The data were looked for in "{self.data}".')
        listed = {stored.file for stored in self.manifest.stored}
        self._note_strays(path.name for path in self.folder.glob("report.*") if path.name not in listed)
        if self.folder == self.out and os.path.lexists(self.out / CLOSED / MANIFEST):
            self.notes.append(f"{CLOSED}/ holds another run, which is verified by naming that folder.")


def _versions(environment: Environment) -> dict[str, str]:
    return environment.model_dump(exclude={"libraries"}) | environment.libraries


def _content(path: Path) -> bytes | None:
    try:
        return path.read_bytes() if path.is_file() else None
    except OSError:
        return None


def _of_stored(subject: str, folder: Path, stored: Stored) -> Check:
    if (content := _content(folder / stored.file)) is None:
        return _judged(subject, "cannot be read" if os.path.lexists(folder / stored.file) else "is missing")
    return _judged(subject, None if stored.matches(content) else "has been altered since the run wrote it")


def _judged(subject: str, fault: str | None) -> Check:
    return Check(subject=subject, outcome="differs" if fault else "agrees", message=fault or "is unchanged")


def _unchecked(subject: str, why: str) -> Check:
    return Check(subject=subject, outcome="unchecked", message=why)


def _first(mistake: InputError) -> str:
    return mistake.diagnostics[0].message
