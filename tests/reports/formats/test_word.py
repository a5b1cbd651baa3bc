import io
import zipfile

import docx
import pytest

from sapengine.reports.formats import Style, render
from tests.reports.formats.sample import HASH, W, sample, word_part, word_text


@pytest.fixture(scope="module")
def content():
    return render(sample(), "docx", Style("letter")).content


def fields(element):
    return [field.text.strip() for field in element.iter(f"{W}instrText")]


def test_headings_captions_and_tables_are_words_own(content):
    word = docx.Document(io.BytesIO(content))
    styled = [(paragraph.style.name, paragraph.text) for paragraph in word.paragraphs]
    assert {("Heading 1", "Hypotheses"), ("Heading 3", "Sensitivity"), ("toc 1", "2\tMonitoring")} <= set(styled)
    assert ("Caption", "Table\u00a03. Boundaries") in styled
    assert fields(word_part(content)).count(r"SEQ Table \* ARABIC") == 5
    assert word.tables[0].cell(2, 3).text == "0.0131"
    assert word.tables[0].rows[0]._tr.find(f"{W}trPr/{W}tblHeader") is not None
    assert word.element.xpath("//wp:docPr/@descr") == ["Two nodes"] * 2
    assert word.sections[0].page_width.inches == 8.5


def test_every_style_bookmark_and_list_that_is_used_exists(content):
    def values(part, *tags, name="val"):
        return {each.get(W + name) for tag in tags for each in word_part(content, part).iter(W + tag)}

    assert values("document", "pStyle", "rStyle", "tblStyle") <= values("styles", "style", name="styleId")
    assert values("document", "numId") <= values("numbering", "num", name="numId")
    referred = {field.split()[1] for field in fields(word_part(content)) if field.startswith("REF")}
    assert referred | values("document", "hyperlink", name="anchor") <= values("document", "bookmarkStart", name="name")


def test_every_page_says_what_it_belongs_to(content):
    assert word_text(word_part(content, "header1")).split() == ["SHOCK-2", "LOCKED", "CLOSED"]
    assert word_text(word_part(content, "footer1")).startswith(f"Plan version 1.2 · Fingerprint {HASH[:12]}")
    assert fields(word_part(content, "footer1")) == ["PAGE", "NUMPAGES"]


def test_there_is_no_clock_time_and_no_author(content):
    assert {member.date_time[0] for member in zipfile.ZipFile(io.BytesIO(content)).infolist()} == {1980}
    properties = docx.Document(io.BytesIO(content)).core_properties
    assert (properties.title, properties.author, properties.created) == ("Statistical report", "", None)
