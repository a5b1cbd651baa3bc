"""A syntax error in a statistician's words."""

import unicodedata

from sapengine.diagnostics import Diagnostic, Place, error
from sapengine.language.grammar import RESERVED, Lexeme

_CLOSERS = {"(": ")", "[": "]"}
_STARTS_VALUE = ("NAME", "QUOTED_NAME", "NUMBER", "TEXT", "LONG_TEXT")
_ENDS_VALUE = (*_STARTS_VALUE, "RPAR", "RSQB", "TRUE", "FALSE", "EPS")
_QUOTING = 'put text in "quotes", and a column name with spaces or signs in `backquotes`'
_MEANT = {
    "&": 'write "and"',
    "|": 'write "or"',
    "!": 'write "not", or "!=" to compare',
    "≠": 'write "!="',
    "≤": 'write "<="',
    "≥": 'write ">="',
    "→": 'write "->"',
    "–": 'write a plain minus sign, "-"',
    "—": 'write a plain minus sign, "-"',
    "×": 'write "*"',
    "^": "there are no powers; write the number out, as in 1e-4",
    ":": 'a setting is written with "=", as in alpha = 0.05',
    "%": "a per cent sign follows a number, as in 2.5%",
}


def stray(token: Lexeme) -> Diagnostic | None:
    """The error for a token that no rule takes, wherever it stands."""
    place = token.span.place
    if token.type == "UNCLOSED":
        what, mark = ("comment", "*/") if token.startswith("/*") else ("text", '"""')
        return error("unclosed", f"this {what} is never closed", place._replace(width=len(mark)), f"end it with {mark}")
    if token.type != "STRAY":
        return None
    first = token[0]
    if first in "”‘":
        return error("syntax", f"text cannot begin with {first}", place, 'put text in "straight quotes"')
    if first in "\"'“`":
        what = "column name" if first == "`" else "text"
        closing = first.replace("“", "”")
        hint = f'end it with {closing} on the same line; text over several lines goes in """triple quotes"""'
        return error("unclosed", f"this {what} is never closed", place, hint)
    shown = f'"{first}"' if first.isprintable() else f"U+{ord(first):04X} {unicodedata.name(first, '')}".strip()
    return error("syntax", f"the character {shown} has no meaning here", place, _MEANT.get(first, _QUOTING))


def explain(statement: list[Lexeme], at: int) -> Diagnostic:
    """Why the tokens of one setting stop making sense at index `at`, which may be their end."""
    for token in statement[at:]:
        if found := stray(token):
            return found
    if at == len(statement):
        return _unfinished(statement)
    token = statement[at]
    in_value = any(earlier.type == "_EQUALS" for earlier in statement[:at])
    if token.type == "_EQUALS" and in_value and statement[at - 1].type in _ENDS_VALUE:
        return lone_equals(token.span.place)
    message, hint = _unexpected(statement[:at], token)
    return error("syntax", message, token.span.place, hint)


def lone_equals(place: Place) -> Diagnostic:
    hint = 'write "==", as in ITTFL == "Y"'
    return error("lone-equals", 'a lone "=" sets a value; a comparison takes "=="', place, hint)


def _open_bracket(before: list[Lexeme]) -> Lexeme | None:
    opened: list[Lexeme] = []
    for token in before:
        if token in _CLOSERS:
            opened.append(token)
        elif opened and token in _CLOSERS.values():
            opened.pop()
    return opened[-1] if opened else None


def _unfinished(statement: list[Lexeme]) -> Diagnostic:
    last = statement[-1]
    if bracket := _open_bracket(statement):
        return error("unclosed", f'this "{bracket}" is never closed', bracket.span.place, f'add "{_CLOSERS[bracket]}"')
    if not any(token.type == "_EQUALS" for token in statement):
        hint = "a setting is written key = value, and an edge A -> B = share"
        return error("syntax", f'"=" and a value are missing after "{last.span.brief}"', last.span.place, hint)
    hint = "a setting ends at the end of its line; to go on to the next, put the value in ( )"
    return error("syntax", f'a value is missing after "{last.span.brief}"', last.span.place, hint)


def _unexpected(before: list[Lexeme], token: Lexeme) -> tuple[str, str]:
    shown = token.span.brief if token.type in ("TEXT", "LONG_TEXT") else f'"{token.span.brief}"'
    if not before:
        if token.type in ("AND", "OR"):
            return f"a line cannot begin with {shown}", f"end the line before with {shown}, or put the condition in ( )"
        return f"a setting cannot begin with {shown}", "a setting is written key = value, and an edge A -> B = share"
    previous, bracket = before[-1], _open_bracket(before)
    if not any(earlier.type == "_EQUALS" for earlier in before):
        if len(before) == 1 and token.type in _STARTS_VALUE:
            return f'"=" is missing after "{previous.span.brief}"', f"write {previous.span.brief} = {token.span.brief}"
        return f"{shown} cannot stand here", "a setting is written key = value, and an edge A -> B = share"
    if token.type == "COMPARATOR" and previous.type in _ENDS_VALUE:
        return "comparisons do not chain", 'join two with "and", as in 18 <= AGE and AGE < 65'
    if previous.type == "COMPARATOR" and previous + token == "<>":
        return '"<>" is not a comparison', 'write "!="'
    if previous.type == "_IN":
        return '"in" takes a list in square brackets', 'write it as BOR in ["CR", "PR"]'
    if token in _CLOSERS.values() and previous.type in _ENDS_VALUE:
        if bracket:
            return f'{shown} does not match the "{bracket}" before it', f'close it with "{_CLOSERS[bracket]}"'
        return f"{shown} closes nothing", "remove it, or add the opening bracket"
    if token.type == "_COMMA" and not bracket:
        if previous.type == "NUMBER":
            return "a comma cannot stand here", "numbers take a decimal point and no separators, as in 0.05 or 10000"
        return "a comma cannot stand here", 'a list goes in [ ]; settings on one line are separated by ";"'
    if token.casefold() in RESERVED and previous.type not in _ENDS_VALUE:
        return f"{shown} is a reserved word, and a value is needed here", f"a column of that name is written `{token}`"
    if token.type in _STARTS_VALUE and previous.type in _ENDS_VALUE:
        hint = "separate items with commas" if bracket else 'begin each setting on a new line, or after ";"'
        return f'{shown} cannot follow "{previous.span.brief}"', f"{hint}; {_QUOTING}"
    return f'{shown} cannot follow "{previous.span.brief}"', "a value is missing, or a sign is doubled"
