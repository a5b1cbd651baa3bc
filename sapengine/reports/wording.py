"""The documents' sentences, fetched by name from templates/wording/.

A file there is a list of phrases, with comments between them:

    {% block rejected %}{{ name }} is rejected at level {{ level }}; see {{ table }}.{% endblock %}

A house style's file of the same name holds only the phrases that it changes. Within a phrase, `super()` is the
built-in wording, `words("other", n=1)` is another phrase of the file, `names | listing` is "A, B and C", and `strong`,
`emphasis`, `code`, `subscript`, `superscript` and `muted` style their argument.
"""

import os
import re
from collections.abc import Callable, Iterable
from functools import partial
from typing import get_args

from jinja2 import Template

from sapengine.diagnostics import listing, refusal, suggestion
from sapengine.reports.document import Reference, Span, SpanStyle, Text
from sapengine.reports.templates import BUILTIN, Templates

_PART = re.compile(
    r"\s+|\{#.*?#\}|\{%[-+]?\s*extends\s[^%]*%\}"
    r"|\{%[-+]?\s*block\s+(?P<name>\w+)\s*[-+]?%\}"
    r"(?P<body>(?:[^{]++|\{(?!%[-+]?\s*block\s))*?)\{%[-+]?\s*endblock\s*\w*\s*[-+]?%\}",
    re.DOTALL,
)
_SPACES = re.compile(r"[ \t\r\n]+")
# Styles cross Jinja2 as marks in the string. No value can imitate a mark, since none can know this number.
_MARK = f"\ue000{int.from_bytes(os.urandom(12))}"
_MARKS = re.compile(f"{_MARK}([0-9]*)([()@])")
_STYLES: tuple[SpanStyle, ...] = get_args(SpanStyle)


class Wording:
    """The phrases of templates/wording/NAME.j2. Each is compiled when it is first used."""

    def __init__(self, name: str, templates: Templates | None = None) -> None:
        self._templates = templates or Templates()
        self._file = f"wording/{name}.j2"
        self._compiled: dict[tuple[str, str], Template] = {}
        self._sources = {file: self._phrases(file) for file in (BUILTIN + self._file, self._file)}
        self._templates.environment.filters.update(listing=_listing)
        for phrase, (line, _) in self._sources[self._file].items():
            if phrase not in self:
                hint = suggestion(phrase, list(self._sources[BUILTIN + self._file]))
                place = self._templates.place(self._file, line)
                raise refusal("phrase-unknown", f'there is no phrase named "{phrase}" to replace', place, hint)
            with self._templates.blaming_house_style():
                self._template(self._file, phrase)

    def __contains__(self, phrase: str) -> bool:
        return phrase in self._sources[BUILTIN + self._file]

    def __call__(self, phrase: str, /, **values: object) -> str:
        """The phrase as plain text on one line."""
        return _MARKS.sub("", self._folded(phrase, values))

    def text(self, phrase: str, /, **values: object) -> Text:
        """The phrase with its styles. Values may be styled too, or be references, or lists of either."""
        return _unmarked(self._folded(phrase, values))

    def _folded(self, phrase: str, values: dict[str, object]) -> str:
        with self._templates.blaming_house_style():
            text = self._render(phrase, **{name: _marked(value) for name, value in values.items()})
        return _SPACES.sub(" ", text)

    def _render(self, phrase: str, /, **values: object) -> str:
        def wording_of(file: str, **more: Callable[[], str]) -> str:
            return (
                self._template(file, phrase)
                .render({**_STYLERS, "words": self._render, **more, **values})
                .strip(" \t\n")
            )

        builtin = partial(wording_of, BUILTIN + self._file)
        return wording_of(self._file, super=builtin) if phrase in self._sources[self._file] else builtin()

    def _template(self, file: str, phrase: str) -> Template:
        if (file, phrase) not in self._compiled:
            line, body = self._sources[file][phrase]
            # The blank lines keep the file's line numbers; the spaces stop a trimmed line end from joining two words.
            source = "{#" + "\n" * (line - 1) + "#} " + body.replace("\n", " \n")
            self._compiled[file, phrase] = self._templates.compile(source, file)
        return self._compiled[file, phrase]

    def _phrases(self, file: str) -> dict[str, tuple[int, str]]:
        """The line and the source of each phrase."""
        source = self._templates.source(file) or ""
        phrases: dict[str, tuple[int, str]] = {}
        position, line = 0, 1
        while position < len(source):
            part = _PART.match(source, position)
            if part is None or part["name"] in phrases:
                message = f'the phrase "{part["name"]}" is given twice' if part else "this is not a whole phrase"
                hint = "write each phrase once, as {% block name %}its words{% endblock %}"
                raise refusal("template-error", message, self._templates.place(file, line), hint)
            if part["name"]:
                phrases[part["name"]] = (line, part["body"])
            position, line = part.end(), line + part[0].count("\n")
        return phrases


def _listing(items: Iterable[object], last: str = "and") -> str:
    names = list(items)
    return listing(names, most=len(names), quoted=False, last=last)


def _styled(style: SpanStyle, text: object) -> str:
    return f"{_MARK}{_STYLES.index(style)}({text}{_MARK})"


_STYLERS = {style: partial(_styled, style) for style in _STYLES}


class _Pieces(list[object]):
    """A list that a phrase can loop over, or print as the one piece of text that it makes up."""

    def __str__(self) -> str:
        return "".join(map(str, self))


def _marked(value: object) -> object:
    if isinstance(value, Span):
        return _styled(value.style, _marked(value.text))
    if isinstance(value, Reference):
        # As digits, so that a filter such as `capitalize` cannot change the key.
        return f"{_MARK}{''.join(f'{ord(character):07}' for character in value.key)}@"
    if isinstance(value, list) or type(value) is tuple:
        return _Pieces(map(_marked, value))
    return value


def _unmarked(marked: str) -> Text:
    first, *rest = _MARKS.split(marked)
    open_spans: list[list[Text]] = [[first]]
    for number, sign, text in zip(rest[::3], rest[1::3], rest[2::3], strict=True):
        if sign == "(":
            inside: list[Text] = []
            open_spans[-1].append(Span(_STYLES[int(number)], inside))
            open_spans.append(inside)
        elif sign == "@":
            open_spans[-1].append(Reference("".join(chr(int(n)) for n in re.findall(".{7}", number))))
        elif len(open_spans) > 1:
            open_spans.pop()
        if text:
            open_spans[-1].append(text)
    return [piece for piece in open_spans[0] if piece] if rest else first
