"""The one reader of grammar/sap.lark: text to tokens, and tokens to nodes."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import cache
from typing import Any

from lark import Lark, Token, Transformer, v_args

from sapengine.diagnostics import refusal
from sapengine.language import syntax
from sapengine.language.source import Source
from sapengine.language.syntax import Node, Span
from sapengine.resources import GRAMMAR

RESERVED = ("and", "or", "not", "in", "is", "vs", "true", "false", "eps")
MOST_EXPONENT = 400
MOST_DIGITS = 1000


class Lexeme(Token):
    """A token that knows its source, so that the nodes built from it do too."""

    __slots__ = ("span",)
    span: Span


def lexeme(kind: str, span: Span) -> Lexeme:
    token = Lexeme(kind, span.text)
    token.span = span
    return token


def tokens(source: Source) -> Iterator[Lexeme]:
    """Every token but spaces; comments and stray characters too."""
    for token in _lark().lex(source.text, dont_ignore=True):
        if token.type != "SPACE":
            start = token.start_pos or 0
            yield lexeme(token.type, Span(source, start, start + len(token)))


def derive(rule: str, lexemes: Iterable[Lexeme]) -> Any:
    """The node that `rule` makes of these tokens. Raises Lark's `UnexpectedToken` where they do not fit."""
    parser = _lark().parse_interactive(start=rule)
    for token in lexemes:
        parser.feed_token(token)
    return parser.feed_token(Token("$END", ""))


@cache
def _lark() -> Lark:
    text = (GRAMMAR / "sap.lark").read_text(encoding="utf-8")
    return Lark(text, parser="lalr", lexer="basic", start=["plan", "entry"], transformer=_Nodes())


def number(token: Lexeme) -> Fraction:
    digits, _, exponent = token.lower().rstrip("% ").partition("e")
    if len(token) > MOST_DIGITS:
        raise refusal("limit", f"this number is past the limit of {MOST_DIGITS:,} digits", token.span.place)
    if abs(int(exponent or 0)) > MOST_EXPONENT:
        raise refusal(
            "limit", f"the exponent of {token.span.brief} is past the limit of ±{MOST_EXPONENT}", token.span.place
        )
    value = Fraction(digits) * Fraction(10) ** int(exponent) if exponent else Fraction(digits)
    return value / 100 if token.endswith("%") else value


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
