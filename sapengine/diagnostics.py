"""One record for every error and warning, with its place."""

import difflib
import unicodedata
from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

from pydantic import Field

from sapengine.record import Record

_EXCERPT_WIDTH = 110


class Place(NamedTuple):
    """Where something stands in a file. Lines and columns count from 1; `excerpt` is that whole line."""

    file: str | None = None
    line: int | None = None
    column: int | None = None
    width: int = 1
    excerpt: str | None = None


NOWHERE = Place()


class Diagnostic(Record):
    severity: Literal["error", "warning"]
    code: str
    message: str
    hint: str | None = None
    file: str | None = None
    line: int | None = None
    column: int | None = None
    width: int = Field(default=1, exclude=True, repr=False)
    excerpt: str | None = Field(default=None, exclude=True, repr=False)

    def __str__(self) -> str:
        lines = [f"{self.severity}[{self.code}]: {self.message}"]
        margin = " " * len(str(self.line or " "))
        if self.file:
            lines.append(f"{margin}┌─ " + ":".join(str(part) for part in (self.file, self.line, self.column) if part))
        if self.excerpt is not None and self.line and self.column:
            excerpt, offset = _window(self.excerpt, self.column - 1)
            carets = "^" * max(1, _cells(excerpt[offset : offset + self.width]))
            lines += [f"{self.line}│ {excerpt}", f"{margin}│ {' ' * _cells(excerpt[:offset])}{carets}"]
        if self.hint:
            lines.append(f"{margin}= {self.hint}")
        return "\n".join(printable(line) for line in lines)


class InputError(Exception):
    """A plan, its data or a command cannot be used. `diagnostics` says where and why."""

    def __init__(self, *diagnostics: Diagnostic) -> None:
        super().__init__(*diagnostics)
        self.diagnostics = list(dict.fromkeys(diagnostics))

    def __str__(self) -> str:
        return "\n\n".join(map(str, self.diagnostics))


def error(code: str, message: str, place: Place = NOWHERE, hint: str | None = None) -> Diagnostic:
    return Diagnostic(severity="error", code=code, message=message, hint=hint, **place._asdict())


def warning(code: str, message: str, place: Place = NOWHERE, hint: str | None = None) -> Diagnostic:
    return Diagnostic(severity="warning", code=code, message=message, hint=hint, **place._asdict())


def refusal(code: str, message: str, place: Place = NOWHERE, hint: str | None = None) -> InputError:
    """An `InputError` of one error, ready to raise."""
    return InputError(error(code, message, place, hint))


def listing(items: Iterable[object], *, most: int = 12, quoted: bool = True, last: str = "and") -> str:
    """Items in a sentence: `"A", "B" and "C"`, cut short after `most`."""
    words = [f'"{item}"' if quoted else str(item) for item in items]
    if len(words) > most:
        words[most:] = [f"{len(words) - most:,} more"]
    return f"{', '.join(words[:-1])} {last} {words[-1]}" if len(words) > 1 else "".join(words)


def nearest(wrong: str, known: Sequence[str]) -> str | None:
    """The known name that was probably meant."""
    spelling = {name.casefold(): name for name in known[:2000]}
    near = difflib.get_close_matches(wrong[:100].casefold(), spelling, n=1, cutoff=0.7)
    return spelling[near[0]] if near else None


def suggestion(wrong: str, known: Sequence[str], what: str = "the choices are") -> str | None:
    """Advice for a name that is not known: the nearest one, or else all of them."""
    if meant := nearest(wrong, known):
        return f'did you mean "{meant}"?'
    return f"{what} {listing(known, most=24)}" if known else None


def printable(text: str) -> str:
    """Text that a terminal shows and does not obey: control and direction characters become visible marks."""
    if text.isprintable():
        return text
    return "".join(
        " " if c.isspace() else "\ufffd" if unicodedata.category(c) in ("Cc", "Cf", "Cs") else c for c in text
    )


def _cells(text: str) -> int:
    """How many terminal columns the text takes."""
    return sum(0 if unicodedata.combining(c) else 2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in text)


def _window(line: str, offset: int) -> tuple[str, int]:
    """The part of a long line around `offset`, and the offset within that part."""
    start = max(0, offset - _EXCERPT_WIDTH // 2) if len(line) > _EXCERPT_WIDTH else 0
    end = start + _EXCERPT_WIDTH
    lead = "…" if start else ""
    return lead + line[start:end] + ("…" if end < len(line) else ""), offset - start + len(lead)
