"""A Word file. The templates write its text and styles as WordprocessingML; python-docx makes the package."""

import copy
import io
import itertools
import zipfile
from html import escape
from typing import Any

import docx
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.oxml.parser import parse_xml
from markupsafe import Markup

from sapengine.diagnostics import Diagnostic, refusal
from sapengine.reports.formats.columns import fit_tables
from sapengine.reports.formats.outline import NO_BREAK, Node, Runs, blocks_of
from sapengine.reports.formats.style import Style

_LONGEST_PROPERTY = 255
# In the order that the schema asks for.
_RUN_PROPERTIES = {
    "code": '<w:rStyle w:val="Code"/>',
    "muted": '<w:rStyle w:val="Muted"/>',
    "strong": "<w:b/>",
    "emphasis": "<w:i/>",
    "subscript": '<w:vertAlign w:val="subscript"/>',
    "superscript": '<w:vertAlign w:val="superscript"/>',
}


def write(page: Node, style: Style) -> tuple[bytes, tuple[Diagnostic, ...]]:
    fit_tables(page, style.settings["page"]["text_size"])
    for number, block in enumerate(page["summary"] + page["body"], 1):
        block["id"] = number
    word = docx.Document()
    warnings = _add_pictures(word, page, style)
    style.templates.environment.filters.update(word=_runs, field=_field, twips=lambda points: round(20 * points))
    header, footer, text = _parts("word.xml.j2", 3, page, style)
    styles, numbering, settings = _parts("word-styles.xml.j2", 3, page, style)
    # Copied whole, because lxml takes quadratic time to move a long table from one tree to another.
    word.part._element = copy.deepcopy(text)
    word = word.part.document
    word.styles.element[:] = styles
    word.part.numbering_part.element[:] = numbering
    word.settings.element[:] = settings
    word.sections[0].header.part.element[:] = header
    word.sections[0].footer.part.element[:] = footer
    _drop_python_docx_defaults(word)
    word.core_properties.title = page["title"][:_LONGEST_PROPERTY]
    word.core_properties.subject = page["head"]
    return _saved(word), warnings


def _parts(template: str, count: int, page: Node, style: Style) -> list[Any]:
    xml = style.templates.render(template, document=page, **style.settings)
    try:
        parts = list(parse_xml(xml))
        if len(parts) != count:
            raise SyntaxError(f"it has {len(parts)} parts in place of {count}")
    except SyntaxError as problem:
        if template not in style.overrides:
            raise
        message = f"this template does not give the XML that Word needs: {problem.msg.partition(', line')[0]}"
        line = xml.split("\n")[problem.lineno - 1].strip() if problem.lineno else ""
        raise refusal("template-error", message, style.templates.place_of(template, line)) from None
    return parts


def _add_pictures(word: Any, page: Node, style: Style) -> tuple[Diagnostic, ...]:
    pictures = [picture for figure in blocks_of(page, "figure") for picture in figure["pictures"]]
    if not pictures:
        return ()
    from sapengine.reports.formats.typesetter import Typesetter

    with Typesetter(style) as typesetter:
        for number, picture in enumerate(pictures, 1):
            relation, _ = word.part.get_or_add_image(io.BytesIO(typesetter.png(picture)))
            picture.update(id=number, relation=relation)
        drawn = "".join(picture["svg"] for picture in pictures)
        return typesetter.glyph_warnings(drawn, typesetter.fallback, "a figure in the Word file")


def _runs(runs: Runs) -> Markup:
    return Markup("".join(map(_run, runs)))


def _run(run: Node) -> str:
    text, target = run["text"], run["target"]
    # A run takes one character style and one vertical position.
    chosen = (xml for name, xml in _RUN_PROPERTIES.items() if name in run["styles"])
    properties = "".join(next(same) for _, same in itertools.groupby(chosen, lambda xml: xml.split()[0]))
    if not target:
        return _text(text, properties)
    if target.startswith("section"):
        name, space, number = text.rpartition(NO_BREAK)
        field = _field(number, rf"REF {target} \r \h", properties)
        return f"{_text(name + space, properties)}{field}"
    return _field(text, rf"REF {target} \h \* MERGEFORMAT", properties)


def _text(text: str, properties: str) -> str:
    content = "<w:br/>" if text == "\n" else f'<w:t xml:space="preserve">{escape(text, quote=False)}</w:t>'
    return f"<w:r><w:rPr>{properties}</w:rPr>{content}</w:r>" if properties else f"<w:r>{content}</w:r>"


def _field(result: str, instruction: str, properties: str = "") -> Markup:
    """A field that already shows its result. The instruction is always ours, never text from a plan."""
    begin, separate, end = (f'<w:r><w:fldChar w:fldCharType="{kind}"/></w:r>' for kind in ("begin", "separate", "end"))
    code = f'<w:r><w:instrText xml:space="preserve"> {instruction} </w:instrText></w:r>'
    return Markup(f"{begin}{code}{separate}{_text(result, properties)}{end}")


def _drop_python_docx_defaults(word: Any) -> None:
    """Its blank document comes with an author, dates, a thumbnail and a second copy of its styles."""
    word.core_properties._element[:] = []
    kept = (RELATIONSHIP_TYPE.OFFICE_DOCUMENT, RELATIONSHIP_TYPE.CORE_PROPERTIES)
    for name, relation in list(word.part.package.rels.items()):
        if relation.reltype not in kept:
            del word.part.package.rels[name]
    for name, relation in list(word.part.rels.items()):
        if relation.reltype.endswith(("/stylesWithEffects", "/customXml")):
            del word.part.rels[name]


def _saved(word: Any) -> bytes:
    """The package, without the clock time that a ZIP file gives each of its members."""
    dated, undated = io.BytesIO(), io.BytesIO()
    word.save(dated)
    with zipfile.ZipFile(dated) as source, zipfile.ZipFile(undated, "w") as target:
        for name in source.namelist():
            member = zipfile.ZipInfo(name)
            member.create_system = 0
            target.writestr(member, source.read(name), zipfile.ZIP_DEFLATED)
    return undated.getvalue()
