"""Reading on after a syntax error, a setting at a time, so that one pass finds every mistake."""

from lark import UnexpectedToken

from sapengine.diagnostics import InputError, error
from sapengine.language import grammar, syntax
from sapengine.language.advice import explain, stray
from sapengine.language.grammar import Lexeme, between
from sapengine.language.mistakes import Mistakes
from sapengine.language.tokens import CLOSING, OPENING, significant
from sapengine.progress import track

_NAMES = ("NAME", "QUOTED_NAME")
_JOINING = ("AND", "OR")
_OPERATORS = (*_JOINING, "_EQUALS", "_COMMA", "_VS", "_IN", "COMPARATOR", "PLUS", "MINUS", "TIMES", "OVER")

Entry = syntax.Setting | syntax.Edge | syntax.Broken


class Recovery:
    def __init__(self, lexemes: list[Lexeme], mistakes: Mistakes) -> None:
        self.lexemes, self.mistakes = lexemes, mistakes
        self.partners = _partners(lexemes)
        self.at = 0
        self.cut_short = lexemes[-1].type == "UNCLOSED"
        self.intact = not self.cut_short

    def header(self) -> syntax.Header | None:
        self._skip_ends()
        word = self.lexemes[self.at]
        if (self._kind(), self._kind(1)) == ("NAME", "NUMBER") and self._kind(2) != "LBRACE":
            version = self.lexemes[self.at + 1]
            self.at += 2
            return syntax.Header(between(word, version), grammar.name(word), grammar.number(version))
        if word.casefold().startswith("sap"):
            self._rest_of_line()
        return None

    def read(self, header: syntax.Header | None) -> syntax.Tree:
        blocks: list[syntax.Block] = []
        for _ in track(iter(self._skip_ends, False), "Reading the plan"):
            if self._at_heading() or self._at_unopened_block():
                heading = self._heading()
                entries = self._entries(heading)
                blocks.append(syntax.Block(between(heading, self.lexemes[self.at - 1]), heading, entries))
            elif header is None and self.lexemes[self.at].casefold() == "sap":
                self._rest_of_line()  # Its absence from the top has been reported.
            else:
                self._outside(blocks[-1] if blocks else None, excused=header is None and not blocks)
        return syntax.Tree(header, tuple(blocks), intact=self.intact)

    def _kind(self, ahead: int = 0) -> str:
        index = self.at + ahead
        return self.lexemes[index].type if index < len(self.lexemes) else "$END"

    def _skip_ends(self) -> bool:
        """Move to the next token that says something; false when there is none."""
        while self._kind() == "END":
            self.at += 1
        return self._kind() != "$END"

    def _report(self, message: str, at: Lexeme | syntax.Node, hint: str) -> None:
        self.mistakes.add(error("syntax", message, at.span.place, hint))

    def _rest_of_line(self) -> list[Lexeme]:
        start = self.at
        while self._kind() not in ("END", "LBRACE", "$END"):
            self.at += 1
        return self.lexemes[start : self.at]

    def _at_setting(self, ahead: int = 0) -> bool:
        return self._kind(ahead) in _NAMES and self._kind(ahead + 1) in ("_EQUALS", "_ARROW")

    def _at_heading(self) -> bool:
        """At a word, and a few more that are not a setting, before a brace."""
        if self._kind() != "NAME" or self._at_setting():
            return False
        for ahead in range(1, 12):
            if self._kind(ahead) in ("END", "LBRACE", "RBRACE"):
                return self._kind(ahead + (self._kind(ahead) == "END")) == "LBRACE"
        return False

    def _at_unopened_block(self) -> bool:
        return self._kind() == "NAME" and self._kind(1) in _NAMES and self._at_setting(2 + (self._kind(2) == "END"))

    def _outside(self, before: syntax.Block | None, excused: bool) -> None:
        """One error for all that stands before the next block."""
        start, first = self.at, self.lexemes[self.at]
        hint = "a block looks like this: study NAME { alpha = 0.05 }; a comment begins with #"
        if before and (self._at_setting() or first.type == "RBRACE"):
            closed = self.lexemes[start - 1].span.source.place(before.span.end - 1, before.span.end).line
            hint = f'the "}}" on line {closed} has ended {before.heading.title}'
            if self._at_setting():
                before.entries += (syntax.Broken(first.span),)
        elif first.type == "NAME" and self._kind(1) not in ("NUMBER", "END"):
            self.intact = False  # It may have been meant as a block.
        line = self._rest_of_line() or [first]
        self.at = start + len(line)
        while self._kind() != "$END":
            if self._kind(-1) in ("END", "RBRACE") and (self._at_heading() or self._at_unopened_block()):
                break
            self.at += 1
        self.intact &= all("{" not in token for token in self.lexemes[start : self.at])
        if first.type in ("STRAY", "UNCLOSED"):
            self.mistakes.add(stray(first))
        elif not excused:
            self._report(f'"{between(first, line[-1]).brief}" stands outside any block', first, hint)

    def _heading(self) -> syntax.Heading:
        if not self._at_heading():
            kind, name = self.lexemes[self.at : self.at + 2]
            self.at += 2
            self._report(
                f'"{{" is missing after "{between(kind, name).brief}"', name, "a block's settings stand in { }"
            )
            return syntax.Heading(between(kind, name), grammar.name(kind), grammar.name(name), opened=False)
        kind, *words = self._rest_of_line()
        self._skip_ends()
        span = between(kind, self.lexemes[self.at])
        self.at += 1
        if len(words) == 1 and words[0].type in _NAMES:
            return syntax.Heading(span, grammar.name(kind), grammar.name(words[0]))
        name_span = between(words[0], words[-1]) if words else kind.span
        if not words:
            message = f'a block needs a kind and a name, and this has only "{name_span.brief}"'
            self._report(message, kind, "write both, as in graph primary {")
        elif name_span.text.casefold() in grammar.RESERVED:
            self._report(f'"{words[0]}" is a reserved word, so it cannot name a block', words[0], "choose another name")
        else:
            hint = "a name is one word of letters, digits and _, with a letter first; put any other in `backquotes`"
            self._report(f"{name_span.brief} cannot name a block", syntax.Broken(name_span), hint)
        return syntax.Heading(span, grammar.name(kind), syntax.Name(name_span, name_span.brief), well_named=False)

    def _entries(self, heading: syntax.Heading) -> tuple[Entry, ...]:
        entries: list[Entry] = []
        while self._skip_ends() and self._kind() != "RBRACE" and not self._at_heading():
            entries.append(self._entry(self._statement()))
        if self._kind() == "RBRACE":
            self.at += 1
        elif self.cut_short and self._kind() == "$END":
            entries.append(syntax.Broken(heading.span))
        elif heading.opened and not (entries and "}" in entries[-1].span.text and _is_broken(entries[-1])):
            self._report(f'"{heading.title}" is never closed', heading, 'end the block with "}"')
        return tuple(entries)

    def _statement(self) -> list[Lexeme]:
        """The tokens of one setting, with any further lines that its author took to be part of it."""
        start, unclosed = self.at, False
        while (kind := self._kind()) not in ("RBRACE", "$END"):
            if kind == "END" and not self._goes_on(start, unclosed):
                break
            unclosed |= (kind in OPENING and self.at not in self.partners) or _opens_text(self.lexemes[self.at])
            self.at = self.partners.get(self.at, self.at) + 1
        return self.lexemes[start : self.at]

    def _goes_on(self, start: int, unclosed: bool) -> bool:
        if self.lexemes[self.at] == ";" or self._kind(1) in ("END", "RBRACE", "$END"):
            return False
        previous, first, following = self._kind(-1), self.lexemes[start], self.lexemes[self.at + 1]
        indented = (following.span.place.column or 0) > (first.span.place.column or 0)
        if self._at_setting(1):
            return unclosed and indented
        if previous in _JOINING or following.type in _JOINING:
            return True
        if unclosed:
            return indented or previous in (*_OPERATORS, *OPENING) or following.type in ("STRAY", *CLOSING)
        return indented and (previous in _OPERATORS or (following.type in _OPERATORS and following != "="))

    def _entry(self, statement: list[Lexeme]) -> Entry:
        statement = list(significant(statement))
        try:
            entry: Entry = grammar.derive("entry", statement)
            return entry
        except UnexpectedToken as fault:
            unexpected: object = fault.token
            at = next((i for i, token in enumerate(statement) if token is unexpected), len(statement))
            found = [explain(statement, at)]
        except InputError as fault:
            found = fault.diagnostics
        self.mistakes.add(*found)
        first, span = statement[0], between(statement[0], statement[-1])
        if first.type in _NAMES:
            if any(token.type == "_ARROW" for token in statement):
                return syntax.Edge(span, grammar.name(first), grammar.name(first), syntax.Broken(span))
            return syntax.Setting(span, grammar.name(first), syntax.Broken(span))
        return syntax.Broken(span)


def _opens_text(token: Lexeme) -> bool:
    return token.type == "STRAY" and token[0] in "\"'“"


def _is_broken(entry: Entry) -> bool:
    return isinstance(entry, syntax.Broken) or isinstance(entry.value, syntax.Broken)


def _partners(lexemes: list[Lexeme]) -> dict[int, int]:
    """Where each bracket is closed, if it is, within its block. Braces that were taken for a list count as brackets."""
    partners: dict[int, int] = {}
    opened: list[int] = []
    for index, token in enumerate(lexemes):
        if token.type in OPENING or (token.type == "LBRACE" and lexemes[index - 1].type in (*_OPERATORS, *OPENING)):
            opened.append(index)
        elif opened and (token.type in CLOSING or (token.type == "RBRACE" and lexemes[opened[-1]].type == "LBRACE")):
            partners[opened.pop()] = index
        elif token.type in ("LBRACE", "RBRACE"):
            opened.clear()
    return partners
