"""What a document says, apart from how any format shows it.

A `str` is always plain text. Numbers of sections, tables and figures are given when the document is rendered;
to mention one, give it a `key` and write `Reference(key)`.
"""

from collections.abc import Collection, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Literal, TypeAlias

TEXT_WIDTH = 6.3  # inches, on either size of paper

SpanStyle: TypeAlias = Literal["strong", "emphasis", "code", "subscript", "superscript", "muted", "break"]


@dataclass(frozen=True)
class Span:
    style: SpanStyle
    text: "Text"


@dataclass(frozen=True)
class Reference:
    """Reads "Table 3", "Figure 1" or "Section 2.1", and links there."""

    key: str


Text: TypeAlias = str | Span | Reference | Sequence["Text"]

LINE_BREAK = Span("break", "")


def strong(*text: Text) -> Span:
    return Span("strong", text)


def emphasis(*text: Text) -> Span:
    return Span("emphasis", text)


def code(*text: Text) -> Span:
    """A name from the plan, a file or a hash."""
    return Span("code", text)


def subscript(*text: Text) -> Span:
    return Span("subscript", text)


def muted(*text: Text) -> Span:
    """Grey text: an aside such as "(default)", or the "xx.x" of a table shell."""
    return Span("muted", text)


def on_lines(lines: Sequence[Text]) -> list[Text]:
    return [piece for line in lines for piece in (LINE_BREAK, line)][1:]


@dataclass(frozen=True)
class Paragraph:
    text: Text


@dataclass(frozen=True)
class Callout:
    """A boxed statement. Without a `title`, a warning is headed "Warning" and the other kinds have no heading."""

    kind: Literal["finding", "warning", "note"]
    text: Text
    title: Text = ""


@dataclass(frozen=True)
class Facts:
    """Pairs of a label and its value."""

    items: Sequence[tuple[Text, Text]]


@dataclass(frozen=True)
class List:
    items: Sequence[Text]
    numbered: bool = False


@dataclass(frozen=True)
class Table:
    """A numbered table. A row of one cell, in a table of more columns, heads the rows below it.

    `align` has a letter for each column, from "l", "c" and "r"; by default the first is left and the rest right.
    `emphasised` holds indices into `rows`. A shell is a table whose cells are empty or `muted("xx.x")`.
    """

    caption: Text
    header: Sequence[Text]
    rows: Sequence[Sequence[Text]]
    _: KW_ONLY
    align: str = ""
    notes: Sequence[Text] = ()
    emphasised: Collection[int] = ()
    key: str | None = None

    def __post_init__(self) -> None:
        columns = len(self.header)
        if not columns or any(isinstance(row, str) or len(row) not in (1, columns) for row in self.rows):
            raise ValueError(f"each row needs one cell for each of the {columns} columns, or a single cell")
        if self.align and (len(self.align) != columns or set(self.align) - set("lcr")):
            raise ValueError(f"align needs one of l, c and r for each of the {columns} columns")


@dataclass(frozen=True)
class Picture:
    """An SVG drawing and its size in inches."""

    svg: str
    width: float
    height: float


@dataclass(frozen=True)
class Figure:
    """A numbered figure. Its pictures stand side by side, in as many rows as their widths need."""

    caption: Text
    pictures: Sequence[Picture]
    _: KW_ONLY
    alt: str
    notes: Sequence[Text] = ()
    key: str | None = None


@dataclass(frozen=True)
class Listing:
    """Text of a plan, line for line. `emphasised` holds line numbers, which count from 1."""

    text: str
    _: KW_ONLY
    numbered: bool = True
    emphasised: Collection[int] = ()


@dataclass(frozen=True)
class Signatures:
    """For each signer, a role and a name (empty if it is to be written in), with lines to sign and date."""

    signers: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class PageBreak:
    """What follows starts on a new page."""


@dataclass(frozen=True)
class Section:
    title: Text
    blocks: Sequence["Block"]
    _: KW_ONLY
    key: str | None = None


Block: TypeAlias = Section | Paragraph | Callout | Facts | List | Table | Figure | Listing | Signatures | PageBreak


@dataclass(frozen=True, kw_only=True)
class Document:
    """The title comes first, then `summary`, the contents and `body`. Sections of the summary have no numbers.

    `study`, `plan_version`, `fingerprint`, `status` (such as LOCKED) and `marking` (such as CLOSED) are shown under
    the title and on every page; `particulars`, such as the sponsor, under the title alone.
    With `title_page`, they and the title have the first page to themselves.
    """

    title: str
    subtitle: str = ""
    study: str = ""
    plan_version: str = ""
    fingerprint: str = ""
    particulars: Sequence[tuple[str, str]] = ()
    status: str = ""
    marking: str = ""
    summary: Sequence[Block] = ()
    body: Sequence[Block] = ()
    title_page: bool = False
    contents: bool = True
