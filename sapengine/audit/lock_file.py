"""The `.lock` file: TOML that only grows, in which each entry holds the hash of the one before."""

import json
import os
import re
from pathlib import Path

from pydantic import ValidationError

from sapengine.audit import terms
from sapengine.diagnostics import InputError, Place, refusal
from sapengine.record import Record

FORMAT = 1
_HEADER = f"# Written by `sapengine lock`. Do not edit: each entry is hashed into the next.\nformat = {FORMAT}\n"
_NOT_LITERAL = re.compile("'''|[\x00-\x08\x0b-\x1f\x7f]")


class Entry(Record):
    by: str
    at: str
    reason: str | None = None
    version: str | None = None
    fingerprint: str
    commit: str | None = None
    previous: str | None = None
    hash: str = ""
    plan: str  # its text, without data rows

    def sealed(self) -> "Entry":
        return self.model_copy(update={"hash": terms.digest(self.model_dump(exclude={"hash"}, exclude_none=True))})


def lock_path(plan: Path) -> Path:
    return plan.with_name(f"{plan.name}.lock") if plan.suffix.casefold() == ".lock" else plan.with_suffix(".lock")


def read_lock(path: Path) -> bytes | None:
    """None only if there is no lock. One that cannot be read must not pass for none."""
    if not os.path.lexists(path):
        return None
    try:
        return path.read_bytes()
    except OSError as fault:
        message = f'"{path.name}" cannot be read: {(fault.strerror or "the system refused").lower()}'
        raise refusal("unreadable-file", message, Place(str(path)), "check its permissions") from None


def entries_in(raw: bytes | None, path: Path) -> list[Entry]:
    """Raises `InputError` unless the chain is whole."""
    if raw is None:
        return []
    import tomllib

    try:
        document = tomllib.loads(raw.decode("utf-8-sig"))
    except (ValueError, RecursionError):
        raise broken(path, "it is cut short, or is not laid out as a lock") from None
    format, listed = document.pop("format", None), document.pop("entry", None)
    if isinstance(format, int) and format > FORMAT:
        message = f'"{path.name}" has format {format}, and this release reads format {FORMAT}'
        raise refusal("newer-format", message, Place(str(path)), "install a later release of sapengine")
    if format != FORMAT or document or not listed or not isinstance(listed, list):
        raise broken(path, "it does not hold a format and entries, as a lock does")
    entries: list[Entry] = []
    for number, fields in enumerate(listed, 1):
        try:
            entry = Entry.model_validate(fields)
        except ValidationError:
            raise broken(path, f"entry {number} does not have the fields of an entry") from None
        if entry != entry.sealed():
            raise broken(path, f"entry {number} has been altered since it was written")
        if entry.previous != (entries[-1].hash if entries else None):
            raise broken(path, f"what stands before entry {number} has been removed, moved or rewritten")
        entries.append(entry)
    return entries


def broken(path: Path, why: str) -> InputError:
    hint = "restore it from version control or a backup; only sapengine lock may change it"
    return refusal("broken-lock", f'the chain in "{path.name}" is broken: {why}', Place(str(path)), hint)


def appended(raw: bytes | None, entry: Entry) -> bytes:
    """The file with one more entry, in the line ends that it has."""
    lines = [f"{key} = {_string(value)}\n" for key, value in entry.model_dump(exclude_none=True).items()]
    added = "".join(["\n[[entry]]\n", *lines]).encode()
    if raw is None:
        return _HEADER.encode() + added
    return raw + (added.replace(b"\n", b"\r\n") if b"\r\n" in raw else added)


def _string(text: str) -> str:
    if text.endswith("\n") and not _NOT_LITERAL.search(text):
        return f"'''\n{text}'''"
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")
