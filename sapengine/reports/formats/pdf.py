"""PDF by Typst. Jinja2 writes only the layout as Typst source; the document's text reaches Typst as JSON data."""

import json
import re

import typst

from sapengine.diagnostics import Diagnostic, InputError, refusal, suggestion
from sapengine.reports.formats.columns import fit_tables
from sapengine.reports.formats.outline import Node
from sapengine.reports.formats.style import SETTINGS, Style
from sapengine.reports.formats.typesetter import Typesetter

_TEMPLATE = "page.typ.j2"
_PACKAGE = re.compile(r'"@[\w-]+/')


def write(page: Node, style: Style) -> tuple[bytes, tuple[Diagnostic, ...]]:
    fit_tables(page, style.settings["page"]["text_size"])
    document = json.dumps(page, ensure_ascii=False)
    with Typesetter(style) as typesetter:
        fonts = [_font(name, style, typesetter) for name in ("pdf", "pdf_code")]
        source = style.templates.render(_TEMPLATE, fallback=typesetter.fallback, **style.settings)
        if package := _PACKAGE.search(source):
            line = source.count("\n", 0, package.start()) + 1
            raise _template_error("a template cannot import a Typst package", source, line, style)
        try:
            content = typesetter.pdf(source, document)
        except typst.TypstError as problem:
            if _TEMPLATE not in style.overrides:
                raise
            found = re.search(r"\.typ:(\d+):\d+", problem.diagnostic)
            message = f"this template cannot be typeset: {problem.message.partition(' (searched at')[0]}"
            raise _template_error(message, source, int(found[1]) if found else 1, style) from None
        return content, typesetter.glyph_warnings(document, [fonts[0], *typesetter.fallback], "the PDF")


def _font(setting: str, style: Style, typesetter: Typesetter) -> str:
    name: str = style.settings["font"][setting]
    if name.casefold() not in map(str.casefold, typesetter.families):
        message = f'the font "{name}" is neither built in nor in the fonts folder of the house style'
        hint = suggestion(name, list(dict.fromkeys([*typesetter.fallback, "DejaVu Sans Mono"])))
        raise refusal("style-setting", message, style.templates.place_of(SETTINGS, name), hint)
    return name


def _template_error(message: str, source: str, line: int, style: Style) -> InputError:
    """Typst counts the lines that Jinja2 wrote, so the user's line is found by its text."""
    return refusal("template-error", message, style.templates.place_of(_TEMPLATE, source.split("\n")[line - 1].strip()))
