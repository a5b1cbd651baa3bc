"""A plan's text, however it was saved."""

import os
import re
import stat
from bisect import bisect_right
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from sapengine.decoding import decode, plain
from sapengine.diagnostics import InputError, Place, refusal

MOST_BYTES = 12 * 2**20  # Room for 5 MB of text saved as UTF-16.

_LINE_END = re.compile("\r\n?|[\x85\u2028\u2029]")


@dataclass(frozen=True)
class Source:
    """`text` has plain line ends and spaces and composed accents; `raw` is the file as it was read."""

    file: str
    text: str = field(repr=False)
    raw: bytes = field(repr=False)
    path: Path | None = field(default=None, repr=False)

    @classmethod
    def from_bytes(cls, raw: bytes, file: str, path: Path | None = None) -> "Source":
        if len(raw) > MOST_BYTES:
            raise refusal(
                "limit",
                f"the plan is larger than the limit of {MOST_BYTES // 2**20} MB",
                Place(file),
                'keep long data in a file of their own: file = "trial.csv"',
            )
        try:
            text, _ = decode(raw, Place(file))
        except InputError as fault:
            binary = b"\0" in raw and fault.diagnostics[0].code == "wrong-encoding"
            message = "the file holds binary data, not text" if binary else fault.diagnostics[0].message
            place = Place(file, None if binary else fault.diagnostics[0].line)
            raise refusal(
                "not-text", message, place, "a plan is plain text; check the name, or save it as UTF-8"
            ) from None
        text = plain(_LINE_END.sub("\n", text))
        return cls(file, text, raw, path)

    @classmethod
    def from_path(cls, path: Path) -> "Source":
        place = Place(str(path))
        if "\n" in str(path) and not os.path.lexists(path):
            hint = "save the plan's text in a file, and give that file's name"
            raise refusal("missing-file", "a file's name is needed, and this is several lines of text", hint=hint)
        beside = os.path.splitext(path)[0] + ".sap"
        meant = f'did you mean "{beside}"?' if os.path.isfile(beside) else None
        if meant and path.suffix == ".lock":
            raise refusal("unreadable-file", f'"{path}" is the lock of a plan, not the plan', place, meant)
        try:
            mode = path.stat().st_mode
            if not stat.S_ISREG(mode):
                what = "a folder" if stat.S_ISDIR(mode) else "not an ordinary file"
                raise refusal("unreadable-file", f'"{path}" is {what}', place, "name a plan, such as trial.sap")
            with path.open("rb") as file:
                raw = file.read(MOST_BYTES + 1)
        except FileNotFoundError:
            hint = meant or "check the name and folder"
            raise refusal("missing-file", f'there is no file "{path}"', place, hint) from None
        except (OSError, ValueError) as cause:
            reason = getattr(cause, "strerror", None) or "the name is not a valid one"
            hint = "check the name, and that you have permission to read the file"
            raise refusal("unreadable-file", f'"{path}" cannot be read: {reason}', place, hint) from None
        return cls.from_bytes(raw, str(path), path.absolute())

    @cached_property
    def lines(self) -> list[str]:
        return self.text.split("\n")

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *(match.end() for match in re.finditer("\n", self.text))]

    def place(self, start: int, end: int) -> Place:
        """Where the characters from `start` to `end` are, marked on their first line."""
        line = bisect_right(self._line_starts, start)
        excerpt = self.lines[line - 1]
        offset = start - self._line_starts[line - 1]
        return Place(self.file, line, offset + 1, max(1, min(end - start, len(excerpt) - offset)), excerpt)
