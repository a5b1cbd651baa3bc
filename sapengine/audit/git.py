"""The little that is asked of git. No shell is used, and nothing that a user typed becomes an argument."""

import shlex
import subprocess
import sys
from pathlib import Path

from sapengine.diagnostics import InputError, Place, refusal
from sapengine.files import write_file

_ATTRIBUTE = b"*.sap diff=sapengine"


def git(folder: Path, *arguments: str, given: bytes = b"") -> bytes:
    try:
        done = subprocess.run(["git", *arguments], cwd=folder, input=given, capture_output=True, check=False)
    except OSError:
        raise refusal("no-git", "git cannot be started", hint="install git, and put it on the PATH") from None
    if done.returncode:
        said = done.stderr.decode(errors="replace").strip().partition("\n")[0].removeprefix("fatal: ")
        if "not a git repository" in said:
            message = f'"{folder.absolute()}" is not in a git repository'
            raise refusal("no-repository", message, hint="go to the plan's repository, or start one with git init")
        raise refusal("git-refused", f"git refused: {said}")
    return done.stdout


def head_commit(folder: Path) -> str | None:
    try:
        return git(folder, "rev-parse", "--verify", "HEAD").decode().strip()
    except InputError:
        return None


def set_up(folder: Path) -> Path:
    """Make `git diff` compare plans by meaning in this clone. Returns the attributes file."""
    attributes = (
        folder / git(folder, "rev-parse", "--git-path", "info/attributes").decode(errors="surrogateescape").strip()
    )
    try:
        rules = attributes.read_bytes() if attributes.exists() else b""
    except OSError:
        raise refusal("unreadable-file", f'"{attributes}" cannot be read', Place(str(attributes))) from None
    # -P keeps the repository's own files off the import path, and -- keeps a file's name from being read as an option.
    command = f"{shlex.quote(Path(sys.executable).as_posix())} -P -m sapengine git-diff --"
    git(folder, "config", "--local", "--replace-all", "diff.sapengine.command", command)
    if _ATTRIBUTE not in rules.splitlines():
        write_file(attributes, b"\n".join([*rules.splitlines(), _ATTRIBUTE, b""]))
    return attributes
