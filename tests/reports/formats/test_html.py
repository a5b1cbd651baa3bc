import re

import pytest

from sapengine.reports.document import Document, Listing
from sapengine.reports.formats import render
from tests.reports.formats.sample import Page, sample


def test_every_link_leads_to_one_place_in_the_file_itself():
    content = render(sample(title_page=True), "html").content
    attributes = [attributes for _, attributes in Page(content).elements]
    ids = [each["id"] for each in attributes if "id" in each]
    links = [each[name] for each in attributes for name in ("href", "src") if name in each]
    links += re.findall(r"url\((.*?)\)", content.decode())
    assert len(ids) == len(set(ids))
    assert {"#figure_1_1_m1", "#figure_1_2_p1", "#table_1", "#section_1_1"} <= set(links) <= {f"#{id}" for id in ids}
    assert b"http:" not in content


def test_a_picture_keeps_its_style_to_itself_and_has_a_description():
    elements = Page(render(sample(), "html").content).elements
    assert [tag for tag, _ in elements].count("style") == 1
    assert [each["style"] for tag, each in elements if tag == "svg"] == ["stroke-linejoin: round"] * 2
    assert [each["aria-label"] for _, each in elements if each.get("role") == "img"] == ["Two nodes"]


@pytest.mark.parametrize(
    ("text", "cut"),
    [("a\r\n" * 5000, False), ("a\n" * 5001, True), ("a" * 300_001, True)],
    ids=["whole", "lines", "size"],
)
def test_a_listing_says_when_it_is_cut(text, cut):
    assert (b"The listing stops here" in render(Document(title="T", body=[Listing(text)]), "html").content) == cut
