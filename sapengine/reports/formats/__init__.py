"""One document as HTML, PDF or Word. Typst and python-docx are loaded only for the format that needs them."""

from typing import Literal, NamedTuple, TypeAlias, get_args

from sapengine.diagnostics import Diagnostic
from sapengine.reports.document import Document
from sapengine.reports.formats.outline import outline
from sapengine.reports.formats.style import Paper, Style

__all__ = ["FORMATS", "Format", "Paper", "Rendered", "Style", "render"]

Format: TypeAlias = Literal["html", "pdf", "docx"]
FORMATS: tuple[Format, ...] = get_args(Format)


class Rendered(NamedTuple):
    content: bytes
    warnings: tuple[Diagnostic, ...]


def render(document: Document, format: Format, style: Style | None = None) -> Rendered:
    """The bytes of the file, which are the same each time. A fault in a house style raises `InputError`."""
    style = style or Style()
    page = outline(document, style.wording("layout"))
    match format:
        case "html":
            from sapengine.reports.formats.html import write
        case "pdf":
            from sapengine.reports.formats.pdf import write
        case "docx":
            from sapengine.reports.formats.word import write
    return Rendered(*write(page, style))
