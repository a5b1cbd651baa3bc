"""A plan's text to its syntax tree, with every syntax error found on the way."""

import sys
from collections.abc import Iterable, Iterator
from dataclasses import replace

from lark import UnexpectedToken

from sapengine.diagnostics import Diagnostic, InputError, error, refusal
from sapengine.language import grammar
from sapengine.language.grammar import Lexeme
from sapengine.language.recovery import CLOSING, OPENING, Recovery
from sapengine.language.source import Source
from sapengine.language.syntax import Span, Tree
from sapengine.progress import track

VERSION = 1
MOST_BRACKETS = 128
MOST_PREFIXES = 256

_PREFIXES = ("NOT", "MINUS", "PLUS")


def parse(source: Source) -> tuple[Tree, list[Diagnostic]]:
    """The tree is partial where there are errors. Raises `InputError` only where reading cannot go on."""
    lexemes: list[Lexeme] = []
    comments: list[Span] = []
    for token in track(grammar.tokens(source), "Reading the plan"):
        if token.type == "COMMENT":
            comments.append(token.span)
        else:
            lexemes.append(token)
    if all(token.type == "END" for token in lexemes):
        hint = f'a plan begins with "sap {VERSION}"; `sapengine init` writes one to start from'
        raise refusal("empty-plan", "the plan is empty", source.place(0, 0), hint)
    _limit_nesting(lexemes)
    errors: list[Diagnostic] = []
    try:
        tree = grammar.derive("plan", track(_significant(lexemes), "Reading the plan", len(lexemes)))
    except (UnexpectedToken, InputError):
        tree, errors = Recovery(lexemes).read(_significant)
    first = next(token for token in lexemes if token.type != "END")
    return replace(tree, comments=tuple(comments)), _header_errors(tree, first) + errors


def _header_errors(tree: Tree, first: Lexeme) -> list[Diagnostic]:
    if tree.header is None or tree.header.word.value.casefold() != "sap":
        message = f'a plan begins with "sap {VERSION}", the version of the language'
        return [error("language-version", message, first.span.place, f'make "sap {VERSION}" its first line')]
    if tree.header.version != VERSION:
        # Another version's rules are unknown here, so any further error would be a guess.
        message = f'this plan is written in "{tree.header.span.brief}", and this release reads version {VERSION}'
        raise refusal("language-version", message, tree.header.span.place, "a newer plan needs a newer sapengine")
    return []


def _significant(lexemes: Iterable[Lexeme]) -> Iterator[Lexeme]:
    """Drop the line ends that do not end a setting."""
    depth, previous = 0, ""
    held: Lexeme | None = None
    for token in lexemes:
        if token == "\n":
            if not depth and previous not in ("AND", "OR"):
                held = held or token
            continue
        if held and token.type != "LBRACE":
            yield held
        held, previous = None, token.type
        depth = max(0, depth + (token.type in OPENING) - (token.type in CLOSING))
        yield token


def _limit_nesting(lexemes: Iterable[Lexeme]) -> None:
    """Refuse a tree too deep to walk, and make room for walking the deepest that is allowed."""
    prefixes = [0]  # For each open bracket, the signs and `not`s that may still be waiting for their operand.
    deepest, previous = 0, ""
    for token in lexemes:
        kind = token.type
        if kind in OPENING:
            prefixes.append(0)
        elif kind in CLOSING and len(prefixes) > 1:
            prefixes.pop()
        elif kind in ("LBRACE", "RBRACE"):
            prefixes = [0]
        elif kind in ("AND", "OR", "_COMMA", "_EQUALS"):
            prefixes[-1] = 0
        elif kind in _PREFIXES and previous in (*_PREFIXES, "END"):
            prefixes[-1] += 1
        previous = kind
        if kind in OPENING or kind in _PREFIXES:
            if len(prefixes) - 1 > MOST_BRACKETS:
                raise refusal("limit", f"brackets are nested past the limit of {MOST_BRACKETS} deep", token.span.place)
            if sum(prefixes) > MOST_PREFIXES:
                message = f'signs and "not" are repeated past the limit of {MOST_PREFIXES}'
                raise refusal("limit", message, token.span.place)
            deepest = max(deepest, len(prefixes) + sum(prefixes))
    if deepest > 10:
        sys.setrecursionlimit(max(sys.getrecursionlimit(), 1000 + 40 * deepest))
