"""A plan's file in the one layout, proved to say the same before anyone writes it."""

import dataclasses
import re
from collections.abc import Iterator
from itertools import zip_longest

from sapengine.decoding import decode
from sapengine.diagnostics import InputError, Place, refusal
from sapengine.language import grammar, syntax
from sapengine.language.layout import lay_out
from sapengine.language.parser import parse
from sapengine.language.source import Source

_VERBATIM = ("TEXT", "LONG_TEXT", "COMMENT")
_RARE_LINE_END = re.compile("\r(?!\n)|[\x85\u2028\u2029]")


def formatted(source: Source) -> bytes:
    """The file's new bytes, in its own encoding and line ends. Raises `InputError` if the plan does not parse."""
    tree, errors = parse(source)
    if errors:
        raise InputError(*errors)
    original, encoding = decode(source.raw, Place(source.file))
    text = lay_out(tree)
    if original != source.text:
        text = _as_typed(text, original)
    try:
        mark = "\ufeff" if encoding.startswith("utf") and source.raw.startswith("\ufeff".encode(encoding)) else ""
        raw = (mark + text).encode(encoding)
        if raw == source.raw or _says_the_same(tree, Source.from_bytes(raw, source.file)):
            return raw
    except (InputError, UnicodeError):
        pass
    message = "the plan cannot be laid out without changing what it says, so it is left as it is"
    raise refusal("cannot-format", message, Place(source.file), "save it as UTF-8 and try again, or report this")


def _as_typed(text: str, original: str) -> str:
    """Put back what reading made plain: line ends, and the hard spaces and loose accents of text and comments."""
    line_end = "\r\n" if original.partition("\n")[0].endswith("\r") else "\n"
    scanned = grammar.scan(_RARE_LINE_END.sub("\n", original))
    typed = (original[found.start() : found.end()].rstrip() for found in scanned if found.lastgroup in _VERBATIM)
    return "".join(
        next(typed, "") if found.lastgroup in _VERBATIM else found[0].replace("\n", line_end)
        for found in grammar.scan(text)
    )


def _says_the_same(tree: syntax.Tree, rewritten: Source) -> bool:
    again, errors = parse(rewritten)
    return not errors and all(old == new for old, new in zip_longest(_content(tree), _content(again)))


def _content(tree: syntax.Tree) -> Iterator[object]:
    """Everything but layout and the letter case of words."""
    yield from (comment.text.rstrip() for comment in tree.comments)
    waiting: list[object] = [tree.blocks]
    while waiting:
        part = waiting.pop()
        if isinstance(part, syntax.Name):
            yield syntax.Name, part.value.casefold()
        elif isinstance(part, syntax.Number | syntax.Text):
            yield type(part), part.span.text
        elif isinstance(part, tuple):
            yield len(part)
            waiting += part
        elif dataclasses.is_dataclass(part):
            yield type(part)
            waiting += [getattr(part, field.name) for field in dataclasses.fields(part) if field.name != "span"]
        else:
            yield part
