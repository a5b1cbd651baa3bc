"""Reading on after a syntax error, a setting at a time, so that one pass finds every mistake."""

from collections.abc import Callable, Iterable

from lark import UnexpectedToken

from sapengine.diagnostics import Diagnostic, InputError, error
from sapengine.language import grammar, syntax
from sapengine.language.advice import explain, stray
from sapengine.language.grammar import Lexeme, between

OPENING = {"LPAR": "RPAR", "LSQB": "RSQB"}
CLOSING = set(OPENING.values())
MOST_ERRORS = 100

_NAMES = ("NAME", "QUOTED_NAME")
_AWAITING_MORE = ("_COMMA", "AND", "OR", *OPENING)

Entry = syntax.Setting | syntax.Edge | syntax.Broken
Filter = Callable[[Iterable[Lexeme]], Iterable[Lexeme]]


class Recovery:
    def __init__(self, lexemes: list[Lexeme]) -> None:
        self.lexemes = lexemes
        self.at = 0
        self.errors: list[Diagnostic] = []
        self.intact = not any(token.type == "UNCLOSED" for token in lexemes[-1:])

    def read(self, significant: Filter) -> tuple[syntax.Tree, list[Diagnostic]]:
        header = self._header()
        blocks = []
        while self._skip_ends():
            heading = self._heading()
            if heading:
                blocks.append(self._block(heading, significant))
        return syntax.Tree(header, tuple(blocks), intact=self.intact), self.errors

    def _kind(self, ahead: int = 0) -> str:
        index = self.at + ahead
        return self.lexemes[index].type if index < len(self.lexemes) else "$END"

    def _skip_ends(self) -> bool:
        """Move to the next token that says something; false when there is none, or too much has gone wrong."""
        if len(self.errors) >= MOST_ERRORS:
            self.at, self.intact = len(self.lexemes), False
        while self._kind() == "END":
            self.at += 1
        return self._kind() != "$END"

    def _report(self, message: str, at: Lexeme | syntax.Node, hint: str) -> None:
        self.errors.append(error("syntax", message, at.span.place, hint))

    def _header(self) -> syntax.Header | None:
        self._skip_ends()
        word = self.lexemes[self.at]
        if (self._kind(), self._kind(1)) == ("NAME", "NUMBER") and self._kind(2) != "LBRACE":
            version = self.lexemes[self.at + 1]
            self.at += 2
            return syntax.Header(between(word, version), grammar.name(word), grammar.number(version))
        if word.casefold().startswith("sap"):
            self._rest_of_line()
        return None

    def _rest_of_line(self) -> list[Lexeme]:
        start = self.at
        while self._kind() not in ("END", "LBRACE", "$END"):
            self.at += 1
        return self.lexemes[start : self.at]

    def _heading(self) -> syntax.Heading | None:
        words = self._rest_of_line()
        self._skip_ends()
        opened = self._kind() == "LBRACE"
        last = self.lexemes[self.at] if opened else words[-1] if words else self.lexemes[-1]
        self.at += opened
        named = len(words) == 2 and words[0].type == "NAME" and words[1].type in _NAMES
        if named and not opened and self._kind(1) in ("_EQUALS", "_ARROW"):
            self._report(f'"{{" is missing after "{between(*words).brief}"', last, "a block's settings stand in { }")
        elif not opened or not words or words[0].type != "NAME":
            first = words[0] if words else last
            self.intact &= first.type == "RBRACE"
            hint = "a block looks like this: study NAME { alpha = 0.05 }"
            outside = error(
                "syntax", f'"{between(first, last).brief}" stands outside any block', first.span.place, hint
            )
            self.errors.append(stray(first) or outside)
            while opened and self._skip_ends() and self._kind(-1) != "RBRACE":
                self.at += 1
            return None
        elif not named:
            return self._misnamed(words, last)
        return syntax.Heading(between(words[0], last), grammar.name(words[0]), grammar.name(words[1]))

    def _misnamed(self, words: list[Lexeme], brace: Lexeme) -> syntax.Heading:
        span = between(words[1], words[-1]) if words[1:] else words[0].span
        if not words[1:]:
            self._report(f"this {span.brief} block has no name", words[0], f"write {span.brief} NAME {{")
            self.intact = False
        elif span.text.casefold() in grammar.RESERVED:
            self._report(
                f'"{span.text}" is a reserved word, so it cannot name a block', words[1], "choose another name"
            )
        else:
            hint = "a name is one word of letters, digits and _, with a letter first; put any other in `backquotes`"
            self._report(f"{span.brief} cannot name a block", syntax.Broken(span), hint)
        return syntax.Heading(
            between(words[0], brace), grammar.name(words[0]), syntax.Name(span, span.brief.strip("\"'"))
        )

    def _block(self, heading: syntax.Heading, significant: Filter) -> syntax.Block:
        entries: list[Entry] = []
        while self._skip_ends() and self._kind() != "RBRACE" and not self._at_heading():
            entries.append(self._entry(self._statement(), significant))
        if self._kind() == "RBRACE":
            self.at += 1
        elif self.intact or self._kind() != "$END":
            title = between(heading.kind, heading.name).brief
            self._report(f'"{title}" is never closed', heading, 'end the block with "}"')
        else:
            entries.append(syntax.Broken(heading.span))
        return syntax.Block(between(heading, self.lexemes[self.at - 1]), heading, tuple(entries))

    def _at_heading(self) -> bool:
        braced = self._kind(2) == "LBRACE" or (self._kind(2), self._kind(3)) == ("END", "LBRACE")
        return self._kind() == "NAME" and self._kind(1) in _NAMES and braced

    def _statement(self) -> list[Lexeme]:
        """The tokens of one setting. With a bracket left open, it ends at the first line that looks finished."""
        start, depth, previous = self.at, 0, ""
        likely_end = None
        while self._kind() not in ("RBRACE", "$END") and self.lexemes[self.at] != ";":
            kind = self._kind()
            if self.at > start and self._at_heading():
                break
            if kind != "END":
                depth, previous = max(0, depth + (kind in OPENING) - (kind in CLOSING)), kind
            elif not depth and (previous not in ("AND", "OR") or self._kind(2) == "_EQUALS"):
                break
            elif likely_end is None and previous not in _AWAITING_MORE:
                likely_end = self.at
            self.at += 1
        if depth and likely_end:
            self.at = likely_end
        statement = self.lexemes[start : self.at]
        while statement[-1].type == "END":
            statement.pop()
        return statement

    def _entry(self, statement: list[Lexeme], significant: Filter) -> Entry:
        statement = list(significant(statement))
        try:
            entry: Entry = grammar.derive("entry", statement)
            return entry
        except UnexpectedToken as fault:
            at = next((i for i, token in enumerate(statement) if token is fault.token), len(statement))
            self.errors.append(explain(statement, at))
        except InputError as fault:
            self.errors += fault.diagnostics
        first, span = statement[0], between(statement[0], statement[-1])
        if first.type == "NAME" and not any(token.type == "_ARROW" for token in statement):
            return syntax.Setting(span, grammar.name(first), syntax.Broken(span))
        return syntax.Broken(span)
