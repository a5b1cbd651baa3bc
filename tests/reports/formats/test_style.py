"""House styles, as a user writes them."""

import hashlib
import io
from pathlib import Path

import matplotlib
import pypdf
import pytest

from sapengine.diagnostics import InputError
from sapengine.reports import document as d
from sapengine.reports.formats import FORMATS, Style, render
from tests.reports.formats.sample import text_of, word_part

DOCUMENT = d.Document(title="Title", body=[d.Section("One", [d.Paragraph("Text")])])


def house(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return Style(templates=folder)


def extending(name, content):
    return {name: f'{{% extends "builtin/{name}" %}}\n{{% block extra %}}\n{content}\n{{% endblock %}}'}


@pytest.mark.parametrize("format", FORMATS)
def test_one_colour_and_one_phrase_reach_every_format(tmp_path, format):
    files = {
        "style.toml": '\ufeff[colour]\r\naccent = "#ff0000"',
        "wording/layout.j2": "{% block organisation %}R&D <Unit>{% endblock %}",
    }
    style = house(tmp_path, files | {"README.md": "Not a template."})
    content = render(DOCUMENT, format, style).content
    assert "R&D<Unit>" in text_of(content, format)
    assert style.overrides == {name: hashlib.sha256(text.encode()).hexdigest() for name, text in files.items()}
    if format == "pdf":
        assert b"1 0 0 scn" in pypdf.PdfReader(io.BytesIO(content)).pages[0].get_contents().get_data()
    elif format == "docx":
        assert any("ff0000" in element.attrib.values() for element in word_part(content, "styles").iter())
    else:
        assert b"--accent: #ff0000" in content


def test_a_layout_extends_the_built_in_one_and_includes_a_file_of_its_own(tmp_path):
    style = house(tmp_path, extending("page.css.j2", '{% include "_ours.j2" %}') | {"_ours.j2": "h1 > b {}"})
    content = render(DOCUMENT, "html", style).content
    assert content.index(b"@media print") < content.index(b"h1 > b {}")


def test_a_font_of_the_house_style_is_recorded_and_fills_gaps(tmp_path):
    # This font has a picture for every character. Under a name of our own it stands for, say, a Chinese font.
    font = (Path(matplotlib.get_data_path()) / "fonts/ttf/LastResortHE-Regular.ttf").read_bytes()
    style = house(tmp_path, {"fonts/ours.ttf": font})
    assert list(style.overrides) == ["fonts/ours.ttf"]
    assert render(d.Document(title="试"), "pdf", style).warnings == ()


@pytest.mark.parametrize(
    ("files", "format", "code", "line", "said"),
    [
        ({"notes.txt": ""}, "html", "templates-missing", None, "no templates"),
        ({"page.htm.j2": ""}, "html", "template-unknown", None, 'did you mean "page.html.j2"?'),
        ({"page.css.j2": b"\n\xe9"}, "html", "template-encoding", 2, "UTF-8"),
        ({"style.toml": '[colour]\nacent = "#000000"'}, "html", "style-setting", 2, '"colour.accent"?'),
        ({"style.toml": '[colour]\n\naccent = "red"'}, "html", "style-setting", 3, "a colour such as"),
        ({"style.toml": "[font]\npdf = 'a\") #x'"}, "html", "style-setting", 2, "one font"),
        ({"style.toml": "[page]\ntext_size = 40"}, "html", "style-setting", 2, "9 to 12"),
        ({"style.toml": "[page]\npaper = a4\n"}, "html", "style-setting", 2, "not a setting"),
        ({"style.toml": '[font]\npdf = "Arial"'}, "pdf", "style-setting", 2, "neither built in"),
        ({"page.html.j2": "\n{% if %}"}, "html", "template-error", 2, "cannot be used"),
        ({"page.html.j2": '{% extends "page.html.j2" %}'}, "html", "template-error", 1, "builtin/"),
        (extending("page.css.j2", "{{ colour.pink }}"), "html", "template-error", 3, "pink"),
        (extending("page.css.j2", "{{ colour.clear() }}"), "html", "template-error", 3, "not change"),
        (extending("page.css.j2", '{% include "../outside.j2" %}'), "html", "template-error", 3, "no template"),
        (extending("page.css.j2", '{% include "builtin/../README.md" %}'), "html", "template-error", 3, "no template"),
        (extending("page.typ.j2", "#nonsense"), "pdf", "template-error", 3, "nonsense"),
        (extending("page.typ.j2", '#read("outside.j2")'), "pdf", "template-error", 3, "not found"),
        (extending("page.typ.j2", '#read("../outside.j2")'), "pdf", "template-error", 3, "cannot be typeset"),
        (extending("page.typ.j2", '#import "@local/x:1.0.0"'), "pdf", "template-error", 3, "Typst package"),
        (extending("word-styles.xml.j2", "<w:style a>"), "docx", "template-error", 3, "XML"),
        ({"word.xml.j2": "<parts/>"}, "docx", "template-error", None, "0 parts"),
    ],
)
def test_a_fault_names_the_users_file_and_line(tmp_path, monkeypatch, files, format, code, line, said):
    (tmp_path / "outside.j2").write_text("Not part of the house style.")
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError) as raised:
        render(DOCUMENT, format, house(tmp_path / "house", files))
    (found,) = raised.value.diagnostics
    assert (found.code, found.line) == (code, line)
    assert found.file.startswith(str(tmp_path / "house"))
    assert said in str(found)


def test_a_link_out_of_the_folder_a_missing_folder_and_an_unknown_paper_are_refused(tmp_path):
    (tmp_path / "house").mkdir()
    (tmp_path / "outside").write_text("")
    (tmp_path / "house" / "page.css.j2").symlink_to(tmp_path / "outside")
    with pytest.raises(InputError, match="outside the folder"):
        Style(templates=tmp_path / "house")
    with pytest.raises(InputError, match="no such folder"):
        Style(templates=tmp_path / "absent")
    with pytest.raises(InputError, match='did you mean "letter"'):
        Style("leter")
