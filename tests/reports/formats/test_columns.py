from hypothesis import given
from hypothesis import strategies as st

from sapengine.reports import document as d
from sapengine.reports.formats import Style
from sapengine.reports.formats.columns import panels
from sapengine.reports.formats.outline import outline
from tests.reports.formats.sample import HASH

CELLS = st.sampled_from(["", "0.0250", "−9.3 (−17.5 to −1.1)", "W" * 24, "some words " * 30, d.code(HASH)])


def panels_of(row):
    table = d.Table("Caption", [str(index) for index in range(len(row))], [row])
    return panels(outline(d.Document(title="T", body=[table]), Style().wording("layout"))["body"][0], 11)


@given(st.lists(CELLS, min_size=1, max_size=40))
def test_every_column_is_printed_once_between_the_margins(row):
    parts = panels_of(row)
    headings = [[int(cell[0]["text"]) for cell in part["header"]] for part in parts]
    assert all(columns[0] == 0 for columns in headings)
    assert [column for columns in headings for column in columns[1:]] == list(range(1, len(row)))
    assert all(sum(part["widths"]) <= 72 * d.TEXT_WIDTH + 1e-9 and part["size"] >= 8.5 for part in parts)


def test_a_hash_beside_a_file_name_stays_on_one_line():
    (part,) = panels_of(["data/adsl.xpt", d.code(HASH)])
    # A character of DejaVu Sans Mono is 0.602 em wide, and code is set at 0.82 of the text's size.
    assert part["widths"][1] - 8 > 64 * 0.602 * 0.82 * part["size"]
