"""The `data` block."""

import re
from typing import Annotated

from sapengine.decoding import codec_name
from sapengine.diagnostics import refusal
from sapengine.language import syntax
from sapengine.language.values import COLUMN, TEXT, Kind, Scope, whole, wrong_kind
from sapengine.plan.block import Block

LOOK_IN_NAME = re.compile(r"\{\s*look\s*\}", re.IGNORECASE)


def _verbatim(node: syntax.Node, scope: Scope) -> str:
    """Untrimmed, so that the rows keep the plan's line numbers."""
    TEXT.read(node, scope)
    assert isinstance(node, syntax.Text)
    return node.value


def _file(node: syntax.Node, scope: Scope) -> str:
    name = TEXT.read(node, scope)
    if not name or not name.isprintable():
        raise wrong_kind(node, scope, "the name of a file", 'write it as "adsl.xpt"')
    if unknown := re.search(r"\{[^{}]*\}", LOOK_IN_NAME.sub("", name)):
        hint = "only {look} can stand in a file's name"
        raise refusal("unknown-name", f"{unknown[0]} has no value here", node.span.place, hint)
    return name


def _encoding(node: syntax.Node, scope: Scope) -> str:
    return codec_name(TEXT.read(node, scope), node.span.place)


def _separator(node: syntax.Node, scope: Scope) -> str:
    mark = _verbatim(node, scope)
    mark = "\t" if mark.casefold() in ("tab", r"\t") else mark
    if len(mark) != 1 or not mark.isascii() or mark.isalnum() or mark in '"\n\0':
        raise wrong_kind(node, scope, "one punctuation mark", 'write ",", ";", "|" or "tab"')
    return mark


def _decimal(node: syntax.Node, scope: Scope) -> str:
    if (mark := TEXT.read(node, scope)) not in (".", ","):
        raise wrong_kind(node, scope, '"." or ","', 'write decimal = "," for numbers such as 0,05')
    return mark


def _sheet(node: syntax.Node, scope: Scope) -> str:
    return str(whole(1, 10**6).read(node, scope)) if isinstance(node, syntax.Number) else TEXT.read(node, scope)


class Data(Block):
    KEYWORD = "data"

    file: Annotated[str | None, Kind(_file, TEXT.spell)] = None
    datalines: Annotated[str | None, Kind(_verbatim, TEXT.spell)] = None
    subject: Annotated[str | None, COLUMN] = None
    arm: Annotated[str | None, COLUMN] = None
    look: Annotated[str | None, COLUMN] = None
    encoding: Annotated[str | None, Kind(_encoding, TEXT.spell)] = None
    separator: Annotated[str | None, Kind(_separator, lambda mark: TEXT.spell(mark.replace("\t", "tab")))] = None
    decimal: Annotated[str | None, Kind(_decimal, TEXT.spell)] = None
    sheet: Annotated[str | None, Kind(_sheet, TEXT.spell)] = None

    @property
    def file_for_each_look(self) -> bool:
        return bool(self.file and LOOK_IN_NAME.search(self.file))

    @property
    def differs_by_look(self) -> bool:
        return self.file_for_each_look or self.look is not None

    def file_at(self, look: str) -> str | None:
        return self.file and LOOK_IN_NAME.sub(lambda _: look, self.file)
