"""A syntax error in a statistician's words."""

import re
import unicodedata

from sapengine.diagnostics import Diagnostic, Place, error
from sapengine.language.grammar import RESERVED, Lexeme

_CLOSERS = {"(": ")", "[": "]"}
_STARTS_VALUE = ("NAME", "QUOTED_NAME", "NUMBER", "TEXT", "LONG_TEXT")
_ENDS_VALUE = (*_STARTS_VALUE, "RPAR", "RSQB", "TRUE", "FALSE", "EPS")
_QUOTING = 'put text in "quotes", and a column name with spaces or signs in `backquotes`'
_SETTING = "a setting is written key = value, and an edge A -> B = share"
_MEANT = {
    "&": 'write "and"',
    "|": 'write "or"',
    "!": 'write "not", or "!=" to compare',
    "~": 'write "not", or "!=" to compare',
    "≠": 'write "!="',
    "≤": 'write "<="',
    "≥": 'write ">="',
    "→": 'write "->"',
    "–": 'write a plain minus sign, "-"',
    "—": 'write a plain minus sign, "-"',
    "×": 'write "*"',
    "^": "there are no powers; write the number out, as in 1e-4",
    ":": 'a setting is written with "=", as in alpha = 0.05, and a ratio as 2/1',
    "%": "a per cent sign follows a number, as in 2.5%",
    ".": "join the words of a name with _, as in two_sided; " + _QUOTING,
}
# Habits from SAS, R and SQL, known by the text at which reading stops.
_HABITS = {
    "eq": "==", "ne": "!=", "gt": ">", "ge": ">=", "lt": "<", "le": "<=",
    "===": "==", "<>": "!=", "~=": "!=", "=>": ">=", "=<": "<=",
    "versus": "vs", "vs.": "vs", "%in%": 'in ["CR", "PR"]', "between": "18 <= AGE and AGE <= 65",
    "is.na": "AGE is missing", "not missing": "is not missing", "== .": "is missing", "!= .": "is not missing",
}  # fmt: skip
_HABIT = re.compile("(?:" + "|".join(re.escape(h) + r"\b" * h[-1].isalpha() for h in _HABITS) + ")", re.I)


def stray(token: Lexeme) -> Diagnostic:
    """The error for a token that no rule takes, wherever it stands."""
    place, first = token.span.place, token[0]
    if token.type == "SLASHES":
        return error("syntax", '"//" does not begin a comment', place, "write # …, or /* … */")
    if token.type == "UNCLOSED":
        what, mark = ("comment", "*/") if first == "/" else ("text", '"""')
        return error("unclosed", f"this {what} is never closed", place._replace(width=len(mark)), f"end it with {mark}")
    if first in "”‘’":
        return error("syntax", f"text cannot begin with {first}", place, 'put text in "straight quotes"')
    if first == "`":
        return error("unclosed", "this column name is never closed", place, "end it with ` on the same line")
    if first in "\"'“":
        closing = first.replace("“", "”")
        hint = f'end it with {closing} on the same line; text over several lines goes in """triple quotes"""'
        return error("unclosed", "this text is never closed", place, hint)
    shown = f'"{first}"' if first.isprintable() else f"U+{ord(first):04X} {unicodedata.name(first, '')}".strip()
    hint = _MEANT.get(first, _QUOTING if first.isprintable() else "it cannot be seen; type this part of the line again")
    return error("syntax", f"the character {shown} has no meaning here", place, hint)


def explain(statement: list[Lexeme], at: int) -> Diagnostic:
    """Why the tokens of one setting stop making sense at index `at`, which may be their end."""
    if at == len(statement):
        return _unfinished(statement)
    before, token = statement[:at], statement[at]
    in_value = any(earlier.type == "_EQUALS" for earlier in before)
    if in_value and (habit := _habit(before[-1], token)):
        return habit
    for later in statement[at:]:
        # A quotation mark that is lost or astray explains whatever went wrong before it.
        if later.type in ("STRAY", "UNCLOSED") and (later is token or len(later) > 1 or later in "\"'“”`"):
            return stray(later)
    if token.type == "END":
        if statement[at + 1 :] and (following := statement[at + 1]).type in ("AND", "OR"):
            hint = f'end the line before with "{following}", or put the condition in ( )'
            return error("syntax", f'a line cannot begin with "{following}"', following.span.place, hint)
        if token == ";" and _open_bracket(before):
            return error("syntax", '";" cannot stand inside brackets', token.span.place, "separate items with commas")
        return _unfinished(before)
    if token.type == "_EQUALS" and in_value and before[-1].type in _ENDS_VALUE:
        return lone_equals(token.span.place)
    message, hint = _in_value(before, token) if in_value else _before_value(before, token)
    return error("syntax", message, token.span.place, hint)


def _habit(previous: Lexeme, token: Lexeme) -> Diagnostic | None:
    source = token.span.source
    for start in (previous.span.start, token.span.start):
        found = _HABIT.match(source.text, start)
        if found and found.end() > token.span.start and found[0].lower() in _HABITS:
            meant = "->" if found[0] == "=>" and start == previous.span.start else _HABITS[found[0].lower()]
            return error("syntax", f'plans do not use "{found[0]}"', source.place(*found.span()), f"write {meant}")
    return None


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
        return error("syntax", f'"=" and a value are missing after {_shown(last)}', last.span.place, _SETTING)
    hint = "a setting ends at the end of its line; to go on to the next, put the value in ( )"
    if last.type in _ENDS_VALUE:
        return error("syntax", f"the line ends after {_shown(last)}, and the next goes on", last.span.place, hint)
    return error("syntax", f"a value is missing after {_shown(last)}", last.span.place, hint)


def _shown(token: Lexeme) -> str:
    return token.span.brief if token.type in ("TEXT", "LONG_TEXT") else f'"{token.span.brief}"'


def _before_value(before: list[Lexeme], token: Lexeme) -> tuple[str, str]:
    if not before:
        return f"a setting cannot begin with {_shown(token)}", f"{_SETTING}; a comment begins with #"
    if len(before) == 1 and token.type in (*_STARTS_VALUE, "LSQB", "TRUE", "FALSE"):
        return f'"=" is missing after {_shown(before[0])}', f"write {before[0].span.brief} = …; a key is one word"
    if token.type == "_ARROW":
        return "an edge joins two nodes, and no more", "give each edge a line of its own: A -> B = 1"
    return f"{_shown(token)} cannot stand here", _SETTING


def _in_value(before: list[Lexeme], token: Lexeme) -> tuple[str, str]:
    shown, previous, bracket = _shown(token), before[-1], _open_bracket(before)
    after_value = previous.type in _ENDS_VALUE
    if token.type == "COMPARATOR" and after_value:
        return "comparisons do not chain", 'join two with "and", as in 18 <= AGE and AGE < 65'
    if token.type == "_VS" and after_value:
        return '"vs" compares two arms, and no more', "write a hypothesis for each pair"
    if previous.type == "_IN":
        return '"in" takes a list in square brackets', 'write it as BOR in ["CR", "PR"]'
    if token.type == "LBRACE":
        return "braces enclose a block, not a value", 'a list goes in [ ], and the name of a file in "quotes"'
    if token in _CLOSERS.values() and after_value:
        if bracket:
            return f'{shown} does not match the "{bracket}" before it', f'close it with "{_CLOSERS[bracket]}"'
        return f"{shown} closes nothing", "remove it, or add the opening bracket"
    if token.type == "_COMMA" and after_value and bracket != "[":
        if previous.type == "NUMBER" and token.span.source.text[token.span.end :][:1].isdigit():
            return "a comma cannot stand here", "numbers take a decimal point and no separators, as in 0.05 or 10000"
        return "a comma cannot stand here", 'a list goes in [ ]; settings on one line are separated by ";"'
    if token.casefold() in RESERVED and not after_value:
        return f"{shown} is a reserved word, and a value is needed here", f"a column of that name is written `{token}`"
    message = f"{shown} cannot follow {_shown(previous)}"
    if not after_value:
        return message, "a value is missing, or a sign is doubled"
    if previous.span.end == token.span.start and previous.type == "NUMBER":
        return message, "a number looks like 0.025, 2.5% or 2.5e-2, and a name begins with a letter"
    if previous.span.end == token.span.start and previous.type == "TEXT":
        return message, """text ends at its first closing mark; to hold a ", put it in 'single quotes'"""
    if bracket:
        return message, f"separate items with commas; {_QUOTING}"
    if previous.type == token.type == "NAME":
        return message, f"join the words of a name with _; {_QUOTING}"
    return message, 'begin each setting on a new line, or after ";"'
