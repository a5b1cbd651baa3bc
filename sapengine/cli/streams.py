"""Standard output and standard error, whatever they lead to."""

import codecs
import io
import os
import sys
from typing import TextIO

from sapengine.diagnostics import refusal

# For a terminal that cannot show them. Where one character stands for one, tables stay in line.
_PLAIN = dict(zip("─│┌−–×α…", "-|+--xa~", strict=True)) | {
    "→": "->",
    "Δ": "MD",
    "ε": "eps",
    "β": "beta",
    "χ": "chi",
    "²": "2",
}


def _in_plain(fault: UnicodeError) -> tuple[str, int]:
    assert isinstance(fault, UnicodeEncodeError)
    missing = fault.object[fault.start : fault.end]
    return "".join(_PLAIN.get(c) or c.encode("ascii", "backslashreplace").decode() for c in missing), fault.end


def prepare() -> None:
    """A pipe gets UTF-8 on every platform, and a terminal whatever it can show."""
    codecs.register_error("sapengine-plain", _in_plain)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="sapengine-plain")


def write(stream: TextIO | None, text: str) -> None:
    """A reader that has left, as `head` does, changes neither the work nor its exit status."""
    if stream is None:
        return
    try:
        print(text, file=stream, flush=True)
    except OSError as fault:
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), stream.fileno())
        if stream is sys.stdout and not isinstance(fault, BrokenPipeError):
            message = f"standard output cannot be written: {(fault.strerror or 'the system refused').lower()}"
            raise refusal("unwritable-file", message, hint="send it somewhere else") from None
