"""What holds for all three formats."""

import subprocess
import sys

import pytest

from sapengine.reports import document as d
from sapengine.reports.formats import FORMATS, render
from tests.reports.formats.sample import HASH, Page, W, picture, sample, squeezed, text_of, word_part

pytestmark = pytest.mark.parametrize("format", FORMATS)

HOSTILE = [
    '</style></title><script>alert("x")</script><img src=x onerror=a()> &amp;',
    '"; } body { display: none } \\',
    '#panic("x") #read("a") $x^2$ *b* _i_ @ref <label> `raw` // c /* ] } ) -- ~',
    '</w:t></w:r><w:fldSimple w:instr="DATE"/> { INCLUDETEXT a } ]]>',
    "{{ 7*7 }} {% include 'x' %} {# c #}",
]


def everywhere(text):
    """A document with the text in 24 places, not counting contents and running heads."""
    blocks = [
        d.Paragraph([text, d.code(text)]),
        d.Callout("finding", text, text),
        d.Facts([(text, text)]),
        d.List([text]),
        d.Table(text, [text, text], [[text], [text, d.strong(text)]], notes=[text], key=text),
        d.Figure(text, [picture()], alt=text, notes=[text]),
        d.Listing(text, numbered=False),
        d.Signatures([(text, text)]),
        d.Paragraph(d.Reference(text)),
    ]
    return d.Document(title=text, subtitle=text, study=text, plan_version=text, body=[d.Section(text, blocks)])


def test_numbers_references_and_symbols_are_the_same_in_every_format(format):
    content, warnings = render(sample(), format)
    text = text_of(content, format)
    expected = [
        HASH,
        "H1 is rejected; see Section 1.1.",
        "Table 1. Decisions on the hypotheses",
        "−9.3 (−17.5 to −1.1) 0.0131 Rejected",
        "than planned (Figure 1).",
        "Contents 1 Hypotheses",
        "The χ² test of Côté and Ødegård (chisq) is in Table 1.",
        "Figure 1. The graph",
        "70 1.000 2.5143 Continue",
        "Table 5. Inputs",
        "Zoë Example",
    ]
    positions = [text.index(squeezed(phrase)) for phrase in expected]
    assert positions == sorted(positions)
    assert text.count("0.0435") == 3 * 24
    assert warnings == ()


@pytest.mark.parametrize("hostile", HOSTILE)
def test_markup_stays_text(format, hostile):
    content = render(everywhere(hostile), format).content
    assert text_of(content, format).count(squeezed(hostile)) >= 24
    harmless = render(everywhere("x"), format).content
    if format == "html":
        assert [tag for tag, _ in Page(content).elements] == [tag for tag, _ in Page(harmless).elements]
    if format == "docx":
        fields = [[field.text for field in word_part(file).iter(f"{W}instrText")] for file in (content, harmless)]
        assert fields[0] == fields[1]


def test_control_and_direction_characters_become_visible_marks(format):
    content, warnings = render(everywhere("a\x00\x1b\u202e\u2066\ud800\uffffb"), format)
    assert text_of(content, format).count("a" + "\ufffd" * 6 + "b") >= 24
    assert warnings == ()


def test_empty_parts_are_allowed(format):
    blocks = [d.Paragraph(""), d.List([]), d.Facts([]), d.Listing(""), d.Table("", [""], []), d.Callout("note", "")]
    assert "Table1." in text_of(render(d.Document(title="", body=[d.Section("", blocks)]), format).content, format)


def test_another_process_writes_the_same_bytes_and_loads_only_what_it_needs(format, request):
    script = f"""
import sys
from sapengine.reports.formats import render
from tests.reports.formats.sample import sample
sys.stdout.buffer.write(render(sample(), {format!r}).content)
print(*sorted({{"docx", "matplotlib", "numpy", "typst"}} & set(sys.modules)), file=sys.stderr)
"""
    other = subprocess.run([sys.executable, "-c", script], cwd=request.config.rootpath, capture_output=True, check=True)
    assert other.stdout == render(sample(), format).content
    assert other.stderr.decode().strip() == {"html": "", "pdf": "typst", "docx": "docx typst"}[format]
