import pytest

from sapengine.reports.document import Document, Paragraph, Reference, Section, Table
from sapengine.reports.formats import render


@pytest.mark.parametrize(("rows", "align"), [([["a", "b"]], ""), (["abc"], ""), ([], "lr"), ([], "lrx")])
def test_a_ragged_table_cannot_be_made(rows, align):
    with pytest.raises(ValueError, match="3 columns"):
        Table("Caption", ["A", "B", "C"], rows, align=align)


@pytest.mark.parametrize("body", [[Paragraph(Reference("k"))], [Section("A", [], key="k"), Section("B", [], key="k")]])
def test_a_key_names_exactly_one_thing(body):
    with pytest.raises(ValueError, match="'k'"):
        render(Document(title="Title", body=body), "html")
