import csv
import hashlib
import io
import random
import subprocess
import sys
from contextlib import suppress
from unittest import mock

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sapengine.datasets.readers import Options, fields, read_datalines, splitting
from sapengine.datasets.table import clean
from sapengine.diagnostics import InputError, Place
from tests.datasets.readers.reading import listed, read, refused

CLEAN = "id,arm,x\n007,Zürich,1.5\n7,B,\n8,B,-2.125\n"
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")
SAVED = {
    "clean": CLEAN,
    "mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "windows": CLEAN.replace("\n", "\r\n").encode("cp1252") + b"\x1a",
    "doubled returns": CLEAN.replace("\n", "\r\r\n"),
    "old mac": CLEAN.replace("\n", "\r"),
    "decomposed": CLEAN.replace("ü", "u\u0308"),
    "no last line end": CLEAN.rstrip(),
    "semicolons": SEMICOLONS,
    "bars": CLEAN.replace(",", "|"),
    "declared": "sep=;\n" + SEMICOLONS,
    "title": 'Trial 1, the 5" cut\n\n' + CLEAN,
    "padded title": "Arm;;\n;;\n" + SEMICOLONS,
    "empty rows": "\n" + CLEAN.replace("\n", '\n,,\n \n"",""\n'),
    "padded": CLEAN.replace(",", " , ").replace("id", " ID").replace("B", '"B"'),
    "trailing separators": CLEAN.replace("\n", ",\n"),
    "trailing on rows": CLEAN.replace("\n", ",\n").replace("x,", "x"),
    "trailing on header": CLEAN.replace("x", "x,"),
    "kept zeros": CLEAN.replace("007", '="007"'),
    "row names": '"","id","arm","x"\n"1","007","Zürich",1.5\n"2","7","B",NA\n"3","8","B",-2.125\n',
}


@pytest.mark.parametrize("saved", SAVED)
def test_ordinary_ways_of_saving_give_the_clean_result(tmp_path, saved):
    table = read(tmp_path / "A.CSV", SAVED[saved])
    assert table["id"].identifiers().texts() == ["007", "7", "8"]
    assert table["ARM"].labels().texts() == ["Zürich", "B", "B"]
    assert listed(table["x"].numbers()) == [1.5, None, -2.125]


def test_the_source_records_how_the_file_was_read(tmp_path):
    raw = ("Title\n" + SEMICOLONS + ";;\n").encode("cp1252")
    table = read(tmp_path / "a.csv", raw, ["x", "absent"])
    assert table.source.model_dump() == {
        "file": "a.csv",
        "format": "csv",
        "sha256": hashlib.sha256(raw).hexdigest(),
        "size": len(raw),
        "rows": 3,
        "encoding": "windows-1252",
        "separator": ";",
        "decimal": ",",
        "header_line": 2,
        "sheet": None,
        "empty_rows": 1,
    }
    assert (table.headers, "absent" in table, "id" in table) == (("id", "arm", "x"), False, False)


def test_rows_know_their_lines(tmp_path):
    table = read(tmp_path / "a.csv", 'id,"long\nname",x\n1,"a\n\nb",2\n\n2,5" tall,3\n', ["x", "long\nname"])
    assert (table.words(0), table.place(1)) == ("line 3", Place("a.csv", 7))
    assert table["long\nname"].labels().texts() == ["a\n\nb", '5" tall']


def test_a_row_of_quoted_separators_is_not_empty(tmp_path):
    assert read(tmp_path / "a.csv", 'id,x\n",",\n"""",\n')["id"].labels().texts() == [",", '"']


def test_the_header_is_found_when_no_wanted_column_is_there(tmp_path):
    assert read(tmp_path / "a.csv", "Title\na;b;c\n1;2;3\n4;;6\n7;;9\n").headers == ("a", "b", "c")


@pytest.mark.parametrize(
    ("content", "code", "line"),
    [
        ("id,x\n1,2\n3\n", "ragged-row", 3),
        ("id,x\n1,2,5\n", "ragged-row", 2),
        ("id,x\n1,2,\n3,4\n", "ragged-row", 2),
        ('id,x\n1,2\n3,"a\n4,5\n', "unclosed-quote", 3),
        ('id,x\n1,"a\n2,"b"\n', "unclosed-quote", 2),
        ('id,"x\n1,2\n', "unclosed-quote", 1),
        ("id,x, X\n1,2,3\n", "duplicate-column", 1),
        ("id,x\n1,2\nid,x\n3,4\n", "repeated-header", 3),
        ("id,x\n1,2\n\0\0", "not-text", 3),
        ("id,x\né,2\n".encode() + b"\xff,3\n", "wrong-encoding", 3),
        ("", "empty-file", None),
        ("\n,,\n", "empty-file", None),
    ],
)
def test_faulty_text_is_refused_at_its_line(tmp_path, content, code, line):
    fault = refused(read, tmp_path / "a.csv", content)
    assert (fault.code, fault.file, fault.line) == (code, "a.csv", line)


def test_an_unused_column_may_be_repeated(tmp_path):
    assert len(read(tmp_path / "a.csv", "id,y,y\n1,2,3\n")) == 1


def test_stated_separators(tmp_path):
    for stated, separator in [(":", ":"), ("tab", "\t"), ("\\t", "\t"), (" ", " ")]:
        assert read(tmp_path / "a.txt", CLEAN.replace(",", separator), separator=stated).headers == ("id", "arm", "x")
    assert refused(read, tmp_path / "a.txt", CLEAN, separator=";;").code == "invalid-setting"
    assert refused(read, tmp_path / "a.txt", CLEAN, decimal=";").code == "invalid-setting"


def test_datalines_point_into_the_plan():
    text = '\n\t  id, x\n\t  "a, b", 1\n\t  c, oops\n  '
    table = read_datalines(text, ["id", "x"], Options(), Place("plan.sap", 10))
    assert table["id"].labels().texts() == ["a, b", "c"]
    assert refused(table["x"].numbers).line == 13
    assert refused(read_datalines, "\n ", ["id"], Options(), Place("plan.sap", 10)).line == 10


def test_text_is_read_without_pandas():
    program = (
        "import sys; from sapengine.datasets.readers import *; from sapengine.diagnostics import Place;"
        "read_datalines('a,b\\n1,2', ['a'], Options(), Place())['a'].numbers(); sys.exit('pandas' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", program], check=False).returncode == 0


@given(
    st.lists(st.lists(st.text('ab1é ,;"\n', max_size=20), min_size=2, max_size=2)),
    st.sampled_from([csv.QUOTE_ALL, csv.QUOTE_MINIMAL]),
    st.sampled_from([1, 16, 4096]),
    st.sampled_from(["r", 'r"']),
)
def test_whatever_the_csv_module_writes_is_read_back_in_blocks_of_any_size(rows, quoting, block, prefix):
    out = io.StringIO()
    out.write("id,a,b\n")
    for row in rows:
        out.write(f"{prefix},")  # a stray quote takes the splitter off its quick way
        csv.writer(out, quoting=quoting, lineterminator="\n").writerow(row)
    text = out.getvalue().replace("\n", "\r\n")
    with mock.patch.object(splitting, "BLOCK", block):
        table = read_datalines(text, ["id", "a", "b"], Options(), Place())
    for position, name in enumerate("ab"):
        assert table[name].labels().texts() == [clean(row[position]) for row in rows]


@pytest.mark.parametrize("longest", [3, 8, 30, 300])
def test_distinct_fields_agree_with_slicing(longest):
    random_numbers = np.random.default_rng(longest)
    lengths = random_numbers.integers(0, longest + 1, 3000)
    starts = np.cumsum(lengths) - lengths
    data = random_numbers.integers(97, 99, lengths.sum(), np.uint8).tobytes()
    codes, values = fields.distinct(fields.cut(data, starts, lengths))
    expected = [data[start : start + length] for start, length in zip(starts, lengths, strict=True)]
    assert (values[codes].tolist(), len(values)) == (expected, len(set(expected)))


def test_fields_whose_keys_collide_stay_apart():
    first, other = np.frombuffer(b"subject1subject2", "<u8")[:, None]
    second = np.frombuffer(b"abcdefgh", "<u8")
    data = b"".join(w.tobytes() for w in (first, second, other, fields._mixed(first) + second - fields._mixed(other)))
    assert fields.distinct(np.frombuffer(data, "S16"))[0].tolist() == [0, 1]


def mutated(raw, chance):
    pieces = [*(bytes([byte]) for byte in b'",;\t|\n\r\0 .-e9\xff\xc3\xa0\x1a'), b'""', b"sep=", b"\xff\xfe", b"1e999"]
    raw = bytearray(raw)
    for _ in range(chance.randint(1, 5)):
        at = chance.randint(0, len(raw))
        end = at + chance.choice([0, 0, 1, 3, 1000])
        raw[at:end] = chance.choice([b"", chance.choice(pieces), chance.choice(pieces), raw[: chance.randint(0, 30)]])
    return bytes(raw)


def test_every_mutation_gives_a_table_or_a_diagnostic(tmp_path):
    count, chance = 1500, random.Random(1)
    seeds = [content.encode() if isinstance(content, str) else content for content in SAVED.values()]
    tables = 0
    for _ in range(count):
        try:
            table = read(tmp_path / "a.csv", mutated(chance.choice(seeds), chance))
        except InputError:
            continue
        tables += 1
        for found in table.columns.values():
            for answer in (found.missing, found.numbers, found.dates, found.truth):
                with suppress(InputError):
                    assert len(answer()) == len(table)
            assert len(found.identifiers().codes) == len(found.categories().codes) == len(table)
    assert count / 10 < tables < count
