import difflib
import re
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sapengine import InputError
from sapengine.language import formatter, grammar
from sapengine.language.layout import KEY_WIDTHS
from tests.language.words import BLOCKS, CALLS, CHOICES, KEYS, OPTIONS
from tests.plan.plans import EVERY_KEY, EXAMPLES, SMALL, meaning, source

HERE = Path(__file__).parent


def fmt(text):
    return formatter.formatted(source(text)).decode()


TIDY = fmt(EVERY_KEY)
GAPS = [found.end() for found in grammar.scan(EVERY_KEY) if found.lastgroup != "COMMENT"]


def test_the_layout():
    assert fmt((HERE / "untidy.sap").read_bytes()) == (HERE / "tidy.sap").read_text(encoding="utf-8")


def test_every_kind_of_block_has_a_width():
    assert KEY_WIDTHS.keys() == BLOCKS


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_meaning_is_kept_and_once_is_enough(path):
    once = fmt(path.read_bytes())
    assert meaning(once) == meaning(path.read_bytes())
    assert fmt(once) == once


@settings(max_examples=15)
@given(st.lists(st.sampled_from(GAPS), min_size=1, max_size=60, unique=True))
def test_a_comment_may_stand_anywhere(gaps):
    text = EVERY_KEY
    for gap in sorted(gaps, reverse=True):
        text = f"{text[:gap]} /* note {gap} */{text[gap:]}"
    once = fmt(text)
    assert re.findall(r"note (\d+)", once) == [str(gap) for gap in sorted(gaps)]
    assert fmt(once) == once


def test_keywords_are_lowered_and_names_are_not():
    shouted = "".join(found[0].upper() if found.lastgroup == "NAME" else found[0] for found in grammar.scan(EVERY_KEY))
    words = {found[0] for found in grammar.scan(fmt(shouted)) if found.lastgroup == "NAME"}
    keywords = {*BLOCKS, *KEYS, *OPTIONS, *CALLS, *CHOICES, *grammar.RESERVED, "sap"}
    assert [word for word in words if word != (word.lower() if word.lower() in keywords else word.upper())] == []


def test_one_setting_is_one_line():
    lines = TIDY.splitlines(keepends=True)
    for index, line in enumerate(lines):
        if re.fullmatch(r"  \w+ += [\w.]+\n", line) and lines[index - 1][-2:] + lines[index + 1] != "{\n}\n":
            changes = difflib.ndiff(lines, fmt("".join(lines[:index] + lines[index + 1 :])).splitlines(keepends=True))
            assert [change for change in changes if change[0] != " "] == [f"- {line}"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "windows-1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_encoding_line_ends_and_rows_are_kept(encoding, line_end):
    rows = '"""a,\xa0é  \n\n\t1,2\n"""'
    before = f"sap\xa01\ndata d{{datalines={rows}}}#\xa0é \n"
    after = f"sap 1\n\ndata d {{\n  datalines = {rows}\n}}  #\xa0é\n"
    saved, expected = (text.replace("\n", line_end).encode(encoding) for text in (before, after))
    assert formatter.formatted(source(saved)) == expected


def test_odd_line_ends_and_loose_accents_in_text_are_kept():
    rows = '"""e\u0301\r\nb\rc\u2028d"""'
    assert fmt(f"sap 1\ndata d{{datalines={rows}}}") == f"sap 1\n\ndata d {{\n  datalines = {rows}\n}}\n"


@pytest.mark.parametrize(
    ("right", "wrong"), [("0.025", "0.05"), ("# why", ""), ("d.csv", "D.csv"), ("greater", "less"), ("}", "")]
)
def test_a_layout_that_says_something_else_is_refused(monkeypatch, right, wrong):
    lay_out = formatter.lay_out
    monkeypatch.setattr(formatter, "lay_out", lambda tree: lay_out(tree).replace(right, wrong))
    with pytest.raises(InputError, match="cannot-format"):
        fmt(SMALL + "# why")
