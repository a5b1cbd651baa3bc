import json
from fractions import Fraction

import pytest

from tests.datasets.readers.reading import listed, read, refused

TYPES = {"ID": "string", "N": "integer", "X": "double", "P": "decimal", "D": "date", "B": "boolean"}
DESCRIPTION = {"records": 2, "columns": [{"name": name, "dataType": kind} for name, kind in TYPES.items()]}
ROWS = [["007", 1001, 7.0, "1.234", "2014-06-30", True], ["NA", None, 0.25, None, "", None]]
WHOLE = json.dumps({**DESCRIPTION, "rows": ROWS})
LINES = "".join(json.dumps(line) + "\r\n" for line in [DESCRIPTION, *ROWS])


@pytest.mark.parametrize(("name", "content"), [("a.json", WHOLE), ("a.ndjson", LINES)])
def test_each_type(tmp_path, name, content):
    table = read(tmp_path / name, content.replace("0.25", "1e-400"), TYPES)
    assert [table[name].kind for name in TYPES] == ["text", "number", "number", "number", "date", "boolean"]
    assert table["id"].labels().texts() == ["007", "NA"]
    assert table["n"].identifiers().texts() == ["1001", ""]
    assert (table["x"].text(0), table["x"].fraction(1)) == ("7", Fraction(1, 10**400))
    assert listed(table["p"].numbers()) == [1.234, None]
    assert listed(table["d"].dates()) == [16251, None]
    assert listed(table["b"].truth()) == [1, None]


@pytest.mark.parametrize("content", [WHOLE, LINES.rstrip()])
def test_every_cut_is_refused(tmp_path, content):
    assert {refused(read, tmp_path / "a.json", content[:size]).code for size in range(1, len(content))} == {
        "damaged-file"
    }


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (WHOLE.replace('"records": 2', '"records": 3'), "says 3 rows, but it has 2"),
        (WHOLE.replace("1001, ", ""), "row 1 does not have"),
        (WHOLE.replace('"007"', "[]"), "a list"),
        (WHOLE.replace('"records": 2, ', ""), '"records"'),
        ('{"clinicalData": {}}', "version 1.0"),
        ("[" * 100_000, "nested"),
    ],
    ids=range(6),
)
def test_faults_are_named(tmp_path, content, words):
    assert words in refused(read, tmp_path / "a.json", content).message
