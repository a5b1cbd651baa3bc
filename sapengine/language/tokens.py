"""A plan's text as tokens, within the limits that keep every later step quick."""

import re
import sys
from collections.abc import Iterable, Iterator

from sapengine.diagnostics import refusal
from sapengine.language import grammar
from sapengine.language.advice import stray
from sapengine.language.grammar import Lexeme, lexeme
from sapengine.language.mistakes import Mistakes
from sapengine.language.source import Source
from sapengine.language.syntax import Span
from sapengine.progress import track

OPENING = ("LPAR", "LSQB")
CLOSING = ("RPAR", "RSQB")
MOST_BRACKETS = 128
MOST_PREFIXES = 256

_MOST_STRAYS = 1000
_PREFIXES = ("NOT", "MINUS", "PLUS")
_NESTING = {*OPENING, *CLOSING, *_PREFIXES, "LBRACE", "RBRACE", "AND", "OR", "_COMMA", "_EQUALS"}
_ENDS_AS_A_SETTING = re.compile(r'\n.*=[ \t]*"""\Z')


def tokens(source: Source, mistakes: Mistakes) -> tuple[list[Lexeme], list[Span]]:
    """The tokens, with one line end for each run of them, and the comments."""
    lexemes, comments = _scan(source, 0, mistakes)
    if any(token.type == "UNCLOSED" and token.startswith('"') for token in lexemes):
        # Long text that was left open runs on to where the next begins, and then every pair is out of step.
        for index, token in enumerate(lexemes):
            if token.type == "LONG_TEXT" and _ENDS_AS_A_SETTING.search(token[-200:]):
                start, inside = token.span.start, token.find("\n}")
                end = start + inside if inside > 0 else len(source.text)
                lexemes[index:] = [lexeme("UNCLOSED", Span(source, start, end)), *_scan(source, end, mistakes)[0]]
                break
    _limit_nesting(lexemes)
    return lexemes, comments


def _scan(source: Source, start: int, mistakes: Mistakes) -> tuple[list[Lexeme], list[Span]]:
    lexemes: list[Lexeme] = []
    comments: list[Span] = []
    strays: list[Lexeme] = []
    line_ended = False
    for match in track(grammar.scan(source.text, start), "Reading the plan"):
        kind = match.lastgroup or ""
        if kind == "SPACE" or (line_ended and kind == "END"):
            continue
        span = Span(source, *match.span())
        if kind == "COMMENT":
            comments.append(span)
            continue
        token = Lexeme(match[0])
        token.type, token.span = (kind == "NAME" and grammar.reserved_terminal(token)) or kind, span
        if kind == "SLASHES":
            mistakes.add(stray(token))
            continue
        lexemes.append(token)
        line_ended = token[0] == "\n"
        if kind == "STRAY":
            strays.append(token)
            if len(strays) > _MOST_STRAYS:
                message = f"this is not a plan: over {_MOST_STRAYS:,} of its characters have no meaning in one"
                hint = 'check the name of the file; rows of data go in datalines = """…"""'
                raise refusal("syntax", message, strays[0].span.place, hint)
    return lexemes, comments


def significant(lexemes: Iterable[Lexeme]) -> Iterator[Lexeme]:
    """Drop the line ends that do not end a setting."""
    depth, previous = 0, ""
    held: Lexeme | None = None
    for token in lexemes:
        if token[0] == "\n":
            if not depth and previous not in ("AND", "OR"):
                held = token
            continue
        previous = token.type
        if held and previous != "LBRACE":
            yield held
        held = None
        if previous in OPENING:
            depth += 1
        elif depth and previous in CLOSING:
            depth -= 1
        yield token


def _limit_nesting(lexemes: Iterable[Lexeme]) -> None:
    """Refuse a tree too deep to walk, and make room for walking the deepest that is allowed."""
    prefixes = [0]  # For each open bracket, the signs and `not`s that may still be waiting for their operand.
    deepest, kind = 0, ""
    for token in lexemes:
        previous, kind = kind, token.type
        if kind not in _NESTING:
            continue
        if kind in OPENING:
            prefixes.append(0)
        elif kind in _PREFIXES:
            prefixes[-1] += previous in (*_PREFIXES, "END")
        else:
            if kind in ("LBRACE", "RBRACE"):
                prefixes = [0]
            elif kind in CLOSING and len(prefixes) > 1:
                prefixes.pop()
            else:
                prefixes[-1] = 0
            continue
        if len(prefixes) - 1 > MOST_BRACKETS:
            message = f"brackets are nested past the limit of {MOST_BRACKETS} deep"
            raise refusal("limit", message, token.span.place, 'a run of "and", or of "or", needs no brackets')
        if sum(prefixes) > MOST_PREFIXES:
            message = f'signs and "not" are repeated past the limit of {MOST_PREFIXES}'
            raise refusal("limit", message, token.span.place, "two in a row cancel out")
        deepest = max(deepest, len(prefixes) + sum(prefixes))
    if deepest > 10:
        sys.setrecursionlimit(max(sys.getrecursionlimit(), 1000 + 40 * deepest))
