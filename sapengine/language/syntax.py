"""The syntax tree. Every node knows its span, so that errors and the formatter can point at the author's text."""

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from sapengine.diagnostics import Place
from sapengine.language.source import Source


class Span(NamedTuple):
    source: Source
    start: int
    end: int

    @property
    def text(self) -> str:
        return self.source.text[self.start : self.end]

    @property
    def place(self) -> Place:
        return self.source.place(self.start, self.end)

    @property
    def brief(self) -> str:
        """The text on one short line, to quote in a message."""
        words = " ".join(self.source.text[self.start : min(self.end, self.start + 400)].split())
        return words if len(words) <= 60 else words[:57] + "…"


class Node:
    """Nothing changes a node after parsing. They are not frozen only because a large graph has many."""

    __slots__ = ()
    span: Span


@dataclass(slots=True)
class Number(Node):
    span: Span
    value: Fraction


@dataclass(slots=True)
class Text(Node):
    span: Span
    value: str


@dataclass(slots=True)
class Truth(Node):
    span: Span
    value: bool


@dataclass(slots=True)
class Eps(Node):
    span: Span


@dataclass(slots=True)
class Name(Node):
    span: Span
    value: str


@dataclass(slots=True)
class Pair(Node):
    span: Span
    key: Node
    value: Node


@dataclass(slots=True)
class List(Node):
    span: Span
    items: tuple[Node, ...]


@dataclass(slots=True)
class Call(Node):
    span: Span
    name: Name
    items: tuple[Node, ...]


@dataclass(slots=True)
class Group(Node):
    span: Span
    inner: Node


@dataclass(slots=True)
class Unary(Node):
    """`not`, `-` or `+` before a value."""

    span: Span
    operator: str
    operand: Node


@dataclass(slots=True)
class Chain(Node):
    """Operands of one precedence, from left to right. Flat, so that a long condition makes no deep tree."""

    span: Span
    operators: tuple[str, ...]
    operands: tuple[Node, ...]


@dataclass(slots=True)
class Binary(Node):
    """A comparison, `in`, `not in`, `is`, `is not` or `vs`."""

    span: Span
    operator: str
    left: Node
    right: Node


@dataclass(slots=True)
class Broken(Node):
    """A value whose mistake has been reported already."""

    span: Span


@dataclass(slots=True)
class Setting(Node):
    span: Span
    key: Name
    value: Node


@dataclass(slots=True)
class Edge(Node):
    span: Span
    source: Name
    target: Name
    value: Node


@dataclass(slots=True)
class Heading(Node):
    span: Span
    kind: Name
    name: Name
    opened: bool = True
    well_named: bool = True

    @property
    def title(self) -> str:
        return Span(self.span.source, self.kind.span.start, self.name.span.end).brief


@dataclass(slots=True)
class Block(Node):
    span: Span
    heading: Heading
    entries: tuple[Setting | Edge | Broken, ...]


@dataclass(slots=True)
class Header(Node):
    span: Span
    word: Name
    version: Fraction


@dataclass(slots=True)
class Tree:
    """`intact` is false where whole blocks may have been lost to a syntax error."""

    header: Header | None
    blocks: tuple[Block, ...]
    comments: tuple[Span, ...] = ()
    intact: bool = True
