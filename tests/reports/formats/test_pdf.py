import io

import pypdf
import pytest

from sapengine.reports import document as d
from sapengine.reports.formats import Style, render
from tests.reports.formats.sample import HASH, pdf_pages, picture, sample


def test_every_page_says_what_it_belongs_to_and_a_long_table_repeats_its_header():
    pages = pdf_pages(render(sample(title_page=True), "pdf").content)
    for number, page in enumerate(pages, 1):
        for words in ("SHOCK-2", "Plan version 1.2", HASH[:12], f"Page {number} of {len(pages)}"):
            assert words in page
        assert "LOCKEDCLOSED" in page.replace(" ", "")
    with_looks = [page for page in pages if "Continue" in page]
    assert len(with_looks) > 1
    assert all("Look Information Boundary Action" in page for page in with_looks)
    assert ["Table 3 (continued)" in page for page in with_looks[:2]] == [False, True]


@pytest.mark.parametrize(("paper", "points"), [("a4", (595, 842)), ("letter", (612, 792))])
def test_paper_bookmarks_links_and_no_clock_time(paper, points):
    reader = pypdf.PdfReader(io.BytesIO(render(sample(), "pdf", Style(paper)).content))
    first = reader.pages[0]
    assert (round(first.mediabox.width), round(first.mediabox.height)) == points
    bookmarks = [entry.title for entry in reader.outline if not isinstance(entry, list)]
    assert bookmarks == ["Contents", "1 Hypotheses", "2 Monitoring", "3 Provenance"]
    assert len(first["/Annots"]) >= 4
    assert reader.metadata.creation_date is None


@pytest.mark.parametrize("format", ["pdf", "docx"])
def test_a_glyph_that_a_figure_lacks_is_named(format):
    document = d.Document(title="αβ ≤ Żółć Ж", body=[d.Figure("F", [picture("é 试")], alt="A")])
    (found,) = render(document, format).warnings
    assert found.code == "missing-glyph"
    assert found.message.startswith('no font has "试" (U+8BD5);')


def test_only_the_first_few_missing_glyphs_are_named():
    (found,) = render(d.Document(title="".join(map(chr, range(0x4E00, 0x4E40)))), "pdf").warnings
    assert "(U+4E07) and others;" in found.message
