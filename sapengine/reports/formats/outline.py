"""A document as the plain data that the templates of every format lay out.

Numbering, references and the cleaning of text happen here, once, so the formats cannot disagree. Sections become
headings in one flat list of blocks. Each piece of text becomes a list of runs: {"text", "styles", "target"}.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any, TypeAlias

from sapengine.reports import document as model
from sapengine.reports.wording import Wording

Node: TypeAlias = dict[str, Any]
Runs: TypeAlias = list[Node]

NO_BREAK = "\u00a0"
LONG_WORD = 25  # characters; from here a word, such as a hash, may break anywhere

_ALARMING = ("DEVIATES", "CLOSED", "FAILED")
_LABELS = ("continued", "page", "of", "name", "signature", "date", "organisation")
_SHORT_FINGERPRINT = 12
_CONTENTS_DEPTH = 2
_MOST_LINES, _LONGEST_LISTING = 5_000, 300_000
_SHORT_STANZA, _FEW_FACTS, _SHORT_PARAGRAPH = 20, 4, 300  # lines, rows, characters
_ALIGNMENT = {"l": "left", "c": "center", "r": "right"}
_SPACES = re.compile("[ \t\n\r\v\f\x85\u2028\u2029]+")
# What XML forbids, and the direction controls with which a label could reverse the figures that follow it.
_UNPRINTABLE = re.compile(
    "[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)


def outline(document: model.Document, words: Wording) -> Node:
    flow = _Flow(words)
    summary = list(flow.blocks(document.summary, (), numbered=False))
    body = list(flow.blocks(document.body, (), numbered=True))
    flow.resolve_references()
    for block, following in pairwise(summary + body):
        block["with_next"] = _leads_into(block, following)
    study, version, fingerprint = map(_line, (document.study, document.plan_version, document.fingerprint))
    short = fingerprint.rpartition(":")[2][:_SHORT_FINGERPRINT]
    facts = (("plan_version", _cut(version, 30)), ("fingerprint", short))
    return {
        "title": _line(document.title),
        "subtitle": _line(document.subtitle),
        "title_page": document.title_page,
        "identity": [
            {"label": _line(words(name)), "value": value, "code": name == "fingerprint"}
            for name, value in (("study", study), ("plan_version", version), ("fingerprint", fingerprint))
            if value
        ]
        + [{"label": _line(label), "value": _line(value), "code": False} for label, value in document.particulars],
        "stamps": [
            {"text": _line(text), "alarming": text.startswith(_ALARMING)}
            for text in (document.status, document.marking)
            if text
        ],
        "head": _cut(study or _line(document.title), 60),
        "foot": " · ".join(f"{_line(words(name))} {value}" for name, value in facts if value),
        "words": {name: _line(words(name)) for name in _LABELS},
        "summary": summary,
        "contents": _contents(document, summary + body, words) if document.contents else [],
        "body": body,
    }


def blocks_of(page: Node, kind: str) -> list[Node]:
    return [block for block in page["summary"] + page["body"] if block["kind"] == kind]


def _leads_into(block: Node, following: Node) -> bool:
    """Whether no page should end between them: a test and its decision, or a sentence and what it introduces."""
    if block["kind"] == "facts":
        return following["kind"] == "callout" and len(block["rows"]) <= _FEW_FACTS
    if block["kind"] == "paragraph" and following["kind"] in ("list", "listing", "facts", "table"):
        return sum(len(run["text"]) for run in block["text"]) <= _SHORT_PARAGRAPH
    return False


def _contents(document: model.Document, blocks: list[Node], words: Wording) -> list[Node]:
    """The sections; and, in a document formal enough for a title page, the tables and figures."""
    listed = [block for block in blocks if block.get("number") and block.get("level", 1) <= _CONTENTS_DEPTH]
    parts = {"heading": "contents"} | ({"table": "tables", "figure": "figures"} if document.title_page else {})
    return [
        {"kind": kind, "title": _line(words(phrase)), "entries": entries}
        for kind, phrase in parts.items()
        if (entries := [_entry(block) for block in listed if block["kind"] == kind])
    ]


def _entry(block: Node) -> Node:
    # An entry is a link as a whole, and links do not nest.
    title = [{**run, "target": None} for run in block["title"]]
    label = block["number"] if block["kind"] == "heading" else block["label"]
    return {"anchor": block["anchor"], "label": label, "level": block.get("level", 1), "title": title}


class _Flow:
    """One pass through the blocks in reading order."""

    def __init__(self, words: Wording) -> None:
        self._words = words
        self._counts: Counter[object] = Counter()
        self._targets: dict[str, Node] = {}
        self._references: list[tuple[str, Node]] = []

    def blocks(self, blocks: Sequence[model.Block], within: tuple[int, ...], *, numbered: bool) -> Iterator[Node]:
        for block in blocks:
            if isinstance(block, model.Section):
                self._counts[numbered, within] += 1
                path = (*within, self._counts[numbered, within])
                yield self._heading(block, path, numbered)
                yield from self.blocks(block.blocks, path, numbered=numbered)
            elif not (isinstance(block, model.List | model.Facts) and not block.items):
                yield self._block(block)

    def resolve_references(self) -> None:
        for key, run in self._references:
            if key not in self._targets:
                raise ValueError(f"no section, table or figure has the key {key!r}")
            run.update(text=self._targets[key]["label"], target=self._targets[key]["anchor"])

    def _heading(self, section: model.Section, path: tuple[int, ...], numbered: bool) -> Node:
        number, title = ".".join(map(str, path)), self._runs(section.title)
        node = self._target("section" if numbered else "summary", number, section.key)
        if not numbered:
            node.update(number="", label="".join(run["text"] for run in title))
        return node | {"kind": "heading", "level": min(len(path), 4), "title": title}

    def _target(self, kind: str, number: str, key: str | None) -> Node:
        word = _line(self._words(kind)) if kind in self._words else ""
        anchor = f"{kind}_{number.replace('.', '_')}"
        node = {"kind": kind, "number": number, "word": word, "label": f"{word}{NO_BREAK}{number}", "anchor": anchor}
        if key is not None and self._targets.setdefault(key, node) is not node:
            raise ValueError(f"the key {key!r} is used twice")
        return node

    def _captioned(self, kind: str, block: model.Table | model.Figure) -> Node:
        self._counts[kind] += 1
        node = self._target(kind, str(self._counts[kind]), block.key)
        return node | {"title": self._runs(block.caption), "notes": [self._runs(note) for note in block.notes]}

    def _block(self, block: model.Block) -> Node:
        match block:
            case model.Paragraph(text):
                return {"kind": "paragraph", "text": self._runs(text)}
            case model.Callout(tone, text, title):
                title = title or (self._words("warning") if tone == "warning" else "")
                return {"kind": "callout", "tone": tone, "title": self._runs(title), "text": self._runs(text)}
            case model.Facts(items):
                return {"kind": "facts", "rows": [{"cells": [self._runs(part) for part in item]} for item in items]}
            case model.List(items, numbered):
                return {"kind": "list", "numbered": numbered, "entries": [self._runs(item) for item in items]}
            case model.Table():
                return self._captioned("table", block) | self._cells(block)
            case model.Figure():
                pictures = [_picture(picture) for picture in block.pictures]
                return self._captioned("figure", block) | {"alt": _line(block.alt), "pictures": pictures}
            case model.Listing():
                lines = _lines(block, self._words)
                return {"kind": "listing", "numbered": block.numbered, "lines": lines, "stanzas": _stanzas(lines)}
            case model.Signatures(signers):
                return {"kind": "signatures", "signers": [{"role": _line(r), "name": _line(n)} for r, n in signers]}
        return {"kind": "page_break"}

    def _cells(self, table: model.Table) -> Node:
        columns = len(table.header)
        return {
            "align": [_ALIGNMENT[letter] for letter in table.align or "l".ljust(columns, "r")],
            "header": [self._runs(cell) for cell in table.header],
            "rows": [
                {
                    "cells": [self._runs(cell) for cell in row],
                    "group": len(row) < columns,
                    "emphasised": index in table.emphasised,
                }
                for index, row in enumerate(table.rows)
            ],
        }

    def _runs(self, text: model.Text, styles: tuple[str, ...] = ()) -> Runs:
        if isinstance(text, str):
            return [{"text": _line(text), "styles": styles, "target": None}] if text else []
        if isinstance(text, model.Reference):
            run: Node = {"styles": styles}
            self._references.append((text.key, run))
            return [run]
        if isinstance(text, model.Span):
            if text.style == "break":
                return [{"text": "\n", "styles": (), "target": None}]
            return self._runs(text.text, styles if text.style in styles else (*styles, text.style))
        return [run for piece in text for run in self._runs(piece, styles)]


def _picture(picture: model.Picture) -> Node:
    scale = min(1.0, model.TEXT_WIDTH / picture.width)
    width, height = round(scale * picture.width, 3), round(scale * picture.height, 3)
    return {"svg": _visible(picture.svg), "width": width, "height": height}


def _lines(listing: model.Listing, words: Wording) -> list[Node]:
    """A plan may hold megabytes of data, which would make thousands of pages. The listing says where it is cut."""
    lines = re.split("\r\n|\r|\n", listing.text[:_LONGEST_LISTING].rstrip("\r\n"))
    if len(lines) > _MOST_LINES or len(listing.text) > _LONGEST_LISTING:
        lines[_MOST_LINES:] = [words("listing_cut")]
    return [
        {"number": number, "text": _visible(line.expandtabs(4)), "emphasised": number in listing.emphasised}
        for number, line in enumerate(lines, 1)
    ]


def _stanzas(lines: list[Node]) -> list[list[Node]]:
    """The lines, cut after each blank one. A short stanza is to stay on one page."""
    stanzas: list[list[Node]] = [[]]
    for line in lines:
        stanzas[-1].append(line)
        stanzas += [] if line["text"] or line is lines[-1] else [[]]
    for stanza in stanzas:
        for line in stanza:
            line["with_next"] = len(stanza) <= _SHORT_STANZA and line is not stanza[-1]
    return stanzas


def _visible(text: str) -> str:
    return _UNPRINTABLE.sub("\ufffd", text)


def _line(text: str) -> str:
    return _visible(_SPACES.sub(" ", text)).replace(" × 10", f"{NO_BREAK}×{NO_BREAK}10")


def _cut(text: str, most: int) -> str:
    return text if len(text) <= most else f"{text[: most - 1]}…"
