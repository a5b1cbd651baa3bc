"""One HTML file that loads nothing."""

import re
from html import escape
from xml.etree import ElementTree

from markupsafe import Markup

from sapengine.diagnostics import Diagnostic
from sapengine.reports.formats.columns import panels
from sapengine.reports.formats.outline import LONG_WORD, Node, Runs, blocks_of
from sapengine.reports.formats.style import Style

_TAGS = {
    "strong": "strong",
    "emphasis": "em",
    "code": "code",
    "subscript": "sub",
    "superscript": "sup",
    "muted": "small",
}
_LONG_WORD = re.compile(rf"\S{{{LONG_WORD}}}")
_MOST_COLUMNS = 8
_SHORT_CELL = 12  # characters
_NOT_DRAWING = ("metadata", "script", "foreignObject", "style")


def write(page: Node, style: Style) -> tuple[bytes, tuple[Diagnostic, ...]]:
    for figure in blocks_of(page, "figure"):
        for index, picture in enumerate(figure["pictures"], 1):
            picture["inline"] = _inline_svg(picture, f"{figure['anchor']}_{index}_")
    for table in blocks_of(page, "table"):
        # A browser fits a table by itself, but it would print one of very many columns by shrinking every page.
        wide = len(table["header"]) > _MOST_COLUMNS
        table["panels"] = panels(table, style.settings["page"]["text_size"]) if wide else [table]
    style.templates.environment.filters.update(html=_html, cells=_cells, css_string=_css_string, css_font=_css_font)
    return style.templates.render("page.html.j2", document=page, **style.settings).encode(), ()


def _html(runs: Runs) -> Markup:
    parts = []
    for run in runs:
        text = "<br>" if run["text"] == "\n" else escape(run["text"], quote=False)
        for name in run["styles"]:
            text = f"<{_TAGS[name]}>{text}</{_TAGS[name]}>"
        parts.append(f'<a href="#{run["target"]}">{text}</a>' if run["target"] else text)
    return Markup("".join(parts))


def _cells(cells: list[Runs], align: list[str]) -> Markup:
    """A row of a table. Its cells are classed by how they may wrap: a number and its interval should not."""
    parts = []
    for cell, side in zip(cells, align, strict=True):
        text = "".join(run["text"] for run in cell)
        if len(text) < LONG_WORD:
            wrap = "whole" if len(text) <= _SHORT_CELL or (side == "right" and ";" not in text) else "short"
        else:
            wrap = "long-word" if _LONG_WORD.search(text) else "prose"
        parts.append(f'<td class="{side} {wrap}">{_html(cell)}</td>')
    return Markup("".join(parts))


def _css_font(name: str) -> str:
    """A generic family, such as `serif`, is one only without quotes."""
    return name if re.fullmatch("[a-z-]+", name) else _css_string(name)


def _css_string(text: str) -> str:
    return '"' + re.sub(r"[^\w ]", lambda found: f"\\{ord(found[0]):06x} ", text) + '"'


def _inline_svg(picture: Node, prefix: str) -> Markup:
    """The drawing as part of a page, where ids and style sheets are shared: its ids get a prefix of their own."""
    root = ElementTree.fromstring(picture["svg"])
    for element in root.iter():
        element.tag = _local(element.tag)
        element.attrib = {_local(name): _scoped(_local(name), value, prefix) for name, value in element.items()}
    # matplotlib's one rule, `*{…}`, sets only properties that are inherited.
    rules = [rule for sheet in root.iter("style") for rule in re.findall(r"\*\s*\{(.*?)\}", sheet.text or "")]
    for parent in list(root.iter()):
        parent[:] = [child for child in parent if child.tag not in _NOT_DRAWING]
    root.attrib.update(width=f"{picture['width']}in", height=f"{picture['height']}in", style=";".join(rules))
    return Markup(ElementTree.tostring(root, encoding="unicode"))


def _local(name: str) -> str:
    return name.rpartition("}")[2]


def _scoped(name: str, value: str, prefix: str) -> str:
    if name == "id":
        return prefix + value
    if name == "href" and value.startswith("#"):
        return f"#{prefix}{value[1:]}"
    return value.replace("url(#", f"url(#{prefix}")
