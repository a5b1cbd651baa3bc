"""The `study` block."""

from fractions import Fraction
from typing import Annotated

from sapengine.diagnostics import refusal
from sapengine.language import syntax
from sapengine.language.spelling import spell_look
from sapengine.language.values import PROBABILITY, TEXT, Kind, Scope, list_of, list_or, look_name, whole, wrong_kind
from sapengine.plan.block import Block, Prose

MOST_LOOKS = 1000
ONLY_LOOK = "final"

_NAMES = list_of(Kind(look_name, spell_look))


def _looks(node: syntax.Node, scope: Scope) -> tuple[str, ...]:
    if isinstance(node, syntax.Name | syntax.Text):
        raise wrong_kind(node, scope, "a list of names or a count", "write it as [interim, final] or as 5")
    if not isinstance(node, syntax.List):
        return tuple(map(str, range(1, whole(1, MOST_LOOKS).read(node, scope) + 1)))
    if len(node.items) > MOST_LOOKS:
        message = f"{len(node.items):,} looks are past the limit of {MOST_LOOKS:,}"
        raise refusal("limit", message, node.span.place, "plan fewer looks")
    if not node.items:
        raise wrong_kind(node, scope, "at least one look", "leave it out for a study with a single analysis")
    return _NAMES.read(node, scope)


def _spell_looks(looks: tuple[str, ...]) -> str:
    counted = all(name == str(count) for count, name in enumerate(looks, 1))
    return str(len(looks)) if counted else _NAMES.spell(looks)


def _version(node: syntax.Node, scope: Scope) -> str:
    return node.span.text if isinstance(node, syntax.Number) else TEXT.read(node, scope)


class Study(Block):
    KEYWORD = "study"

    title: Prose = None
    version: Annotated[str | None, Kind(_version, TEXT.spell)] = None
    sponsor: Prose = None
    protocol: Prose = None
    authors: Annotated[tuple[str, ...] | str, list_or(list_of(TEXT), TEXT)] = ()
    alpha: Annotated[Fraction, PROBABILITY]
    looks: Annotated[tuple[str, ...], Kind(_looks, _spell_looks)] = ()

    @property
    def analyses(self) -> tuple[str, ...]:
        """The looks; a study that names none has one."""
        return self.looks or (ONLY_LOOK,)
