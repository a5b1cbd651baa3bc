"""A plan from a file, or from git as REV:path."""

import os
import re
from pathlib import Path

from sapengine.diagnostics import Place, refusal
from sapengine.language.source import Source
from sapengine.plan.loading import from_source, load
from sapengine.plan.model import Plan

# A colon within braces belongs to the revision, as in main@{2026-03-01 09:30}.
_REVISION = re.compile(r"((?:\{[^{}\n\r\0]*\}|[^:{\n\r\0])*):([^\n\r\0]+)")
_BLOB = re.compile(rb"[0-9a-f]+ blob \d+\n")


def load_revision(side: str | os.PathLike[str]) -> Plan:
    """A file of that name comes first. As in git, the path starts at the top of the repository, or with ./ here."""
    text = os.fspath(side)
    match = _REVISION.fullmatch(text)
    if match is None or os.path.lexists(text) or Path(text).drive:
        return load(text)
    from sapengine.audit.git import git

    revision, path = match[1], Path(match[2])
    folder, names = Path(), [match[2].replace(os.sep, "/"), f"./{path.as_posix()}"]
    if path.is_absolute():
        folder = next((parent for parent in path.parents if os.path.isdir(parent)), path.parent)
        names = [f"./{path.relative_to(folder).as_posix()}"]
    for name in names:
        # On standard input, a revision cannot be taken for an option.
        answer = git(folder, "cat-file", "--batch", given=os.fsencode(f"{revision}:{name}\n"))
        if header := _BLOB.match(answer):
            return from_source(Source.from_bytes(answer[header.end() : -1], text))
    message = f'there is no file "{text}", and git has no file "{match[2]}" at revision "{revision}"'
    if revision and git(folder, "cat-file", "--batch-check", given=os.fsencode(f"{revision}\n")).endswith(
        b" missing\n"
    ):
        message = f'there is no file "{text}", and git has no revision "{revision}"'
    raise refusal("missing-file", message, Place(text), "write REV:path, as in HEAD~1:plans/trial.sap")
