"""The one reader of grammar/sap.lark: text to tokens, and tokens to nodes."""

import re
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import cache
from typing import Any

from lark import Lark, Token, Transformer, v_args

from sapengine.diagnostics import refusal
from sapengine.language import syntax
from sapengine.language.syntax import Node, Span
from sapengine.resources import GRAMMAR

RESERVED = ("and", "or", "not", "in", "is", "vs", "true", "false", "eps")
MOST_EXPONENT = 400
MOST_DIGITS = 1000


class Lexeme(str):
    """A token that knows its source, so that the nodes built from it do too."""

    __slots__ = ("span", "type")
    span: Span
    type: str


def lexeme(kind: str, span: Span) -> Lexeme:
    token = Lexeme(span.text)
    token.type, token.span = kind, span
    return token


def scan(text: str, start: int = 0) -> Iterator[re.Match[str]]:
    """Every token, spaces and comments too. A match's `lastgroup` names its terminal; a reserved word is a NAME."""
    return _terminals().finditer(text, start)


def reserved_terminal(word: str) -> str | None:
    return _reserved().get(word.lower())


def derive(rule: str, lexemes: Iterable[Lexeme]) -> Any:
    """The node that `rule` makes of these tokens. Raises Lark's `UnexpectedToken` where they do not fit."""
    feed: Callable[[Any], Any] = _lark(rule).parse_interactive().feed_token
    for token in lexemes:
        feed(token)
    return feed(Token("$END", ""))


@cache
def _lark(rule: str) -> Lark:
    text = (GRAMMAR / "sap.lark").read_text(encoding="utf-8")
    return Lark(text, parser="lalr", lexer="basic", start=rule, transformer=_Nodes())


@cache
def _reserved() -> dict[str, str]:
    return {t.pattern.value: t.name for t in _lark("plan").terminals if t.pattern.value in RESERVED}


@cache
def _terminals() -> re.Pattern[str]:
    """The grammar's terminals as one pattern, which reads a plan several times faster than Lark's own lexer."""
    ranked = sorted(_lark("plan").terminals, key=lambda terminal: (-terminal.priority, -terminal.pattern.max_width))
    return re.compile(
        "|".join(f"(?P<{t.name}>{t.pattern.to_regexp()})" for t in ranked if t.name not in _reserved().values())
    )


def number(token: Lexeme) -> Fraction:
    digits, _, exponent = token.lower().rstrip("% ").partition("e")
    if len(token) > MOST_DIGITS:
        message = f"this number is past the limit of {MOST_DIGITS:,} digits"
        raise refusal("limit", message, token.span.place, "round it, or write it as a ratio such as 1/3")
    if abs(int(exponent or 0)) > MOST_EXPONENT:
        message = f"the exponent of {token.span.brief} is past the limit of ±{MOST_EXPONENT}"
        raise refusal("limit", message, token.span.place, "check it; a vanishingly small share of an edge is eps")
    whole, _, decimals = digits.partition(".")
    power = int(exponent or 0) - len(decimals) - 2 * token.endswith("%")
    return Fraction(int(whole + decimals) * 10 ** max(power, 0), 10 ** max(-power, 0))


def name(token: Lexeme) -> syntax.Name:
    return syntax.Name(token.span, token.strip("`").strip())


def between(first: Node | Lexeme, last: Node | Lexeme) -> Span:
    return Span(first.span.source, first.span.start, last.span.end)


def _operator(token: Lexeme) -> str:
    return {"^=": "!=", "−": "-"}.get(str(token), token.lower())


@v_args(inline=True)
class _Nodes(Transformer[Token, syntax.Tree]):
    """One method for each rule of the grammar."""

    def plan(self, *parts: Node | Lexeme) -> syntax.Tree:
        header = next(part for part in parts if isinstance(part, syntax.Header))
        return syntax.Tree(header, tuple(part for part in parts if isinstance(part, syntax.Block)))

    def header(self, word: Lexeme, version: Lexeme) -> Node:
        return syntax.Header(between(word, version), name(word), number(version))

    def block(self, heading: syntax.Heading, *parts: Node | Lexeme) -> Node:
        entries = tuple(part for part in parts if isinstance(part, syntax.Setting | syntax.Edge))
        return syntax.Block(between(heading, parts[-1]), heading, entries)

    def heading(self, kind: Lexeme, called: syntax.Name, brace: Lexeme) -> Node:
        return syntax.Heading(between(kind, brace), name(kind), called)

    def setting(self, key: Lexeme, value: Node) -> Node:
        return syntax.Setting(between(key, value), name(key), value)

    def edge(self, source: syntax.Name, target: syntax.Name, value: Node) -> Node:
        return syntax.Edge(between(source, value), source, target, value)

    def versus(self, left: Node, right: Node) -> Node:
        return syntax.Binary(between(left, right), "vs", left, right)

    def comparison(self, left: Node, operator: Lexeme, right: Node) -> Node:
        return syntax.Binary(between(left, right), _operator(operator), left, right)

    def membership(self, left: Node, negated: Lexeme | None, right: Node) -> Node:
        return syntax.Binary(between(left, right), "not in" if negated else "in", left, right)

    def is_missing(self, left: Node, negated: Lexeme | None, word: Lexeme) -> Node:
        return syntax.Binary(between(left, word), "is not" if negated else "is", left, name(word))

    def sum(self, *parts: Any) -> Node:
        return syntax.Chain(between(parts[0], parts[-1]), tuple(map(_operator, parts[1::2])), parts[::2])

    disjunction = conjunction = product = sum

    def sign(self, operator: Lexeme, operand: Node) -> Node:
        return syntax.Unary(between(operator, operand), _operator(operator), operand)

    logical_not = sign

    def number(self, token: Lexeme) -> Node:
        return syntax.Number(token.span, number(token))

    def text(self, token: Lexeme) -> Node:
        return syntax.Text(token.span, token[3:-3] if token.type == "LONG_TEXT" else token[1:-1])

    def truth(self, token: Lexeme) -> Node:
        return syntax.Truth(token.span, token.type == "TRUE")

    def eps(self, token: Lexeme) -> Node:
        return syntax.Eps(token.span)

    def name(self, token: Lexeme) -> Node:
        return name(token)

    def call(self, called: Lexeme, *parts: Any) -> Node:
        return syntax.Call(between(called, parts[-1]), name(called), parts[1:-1])

    def group(self, opening: Lexeme, inner: Node, closing: Lexeme) -> Node:
        return syntax.Group(between(opening, closing), inner)

    def list(self, *parts: Any) -> Node:
        return syntax.List(between(parts[0], parts[-1]), parts[1:-1])

    def pair(self, key: Node, value: Node) -> Node:
        return syntax.Pair(between(key, value), key, value)
