"""No Python library writes this format, so a small 32-bit, uncompressed file is laid out here."""

import struct

import pytest

from tests.datasets.readers.reading import listed, read, refused

PAGE = 1024
MAGIC = bytes(12) + bytes.fromhex("c2ea8160b31411cfbd92080009c7318c181f1011")
UNRECORDED, UTF_8, WINDOWS_1250 = 0, 20, 60
SPECIAL_MISSING = struct.unpack("<d", bytes.fromhex("0000000000fdffff"))[0]


def block(size, *parts):
    raw = bytearray(size)
    for offset, layout, *values in parts:
        struct.pack_into("<" + layout, raw, offset, *values)
    return bytes(raw)


def data_set(rows, encoding):
    """Rows of X, D (with format DATE) and ARM, each eight bytes wide. The label of X is not valid UTF-8."""
    text = block(28) + b"X   D   ARM DATEcaf\xe9"
    subheaders = [
        block(480, (0, "I", 0xF7F7F7F7), (20, "II", 24, len(rows))),
        block(12, (0, "II", 0xF6F6F6F6, 3)),
        struct.pack("<iH", -3, len(text) - 8) + text[2:],
        block(44, (0, "iH", -1, 32), (12, "HHH", 0, 28, 1), (20, "HHH", 0, 32, 1), (28, "HHH", 0, 36, 3)),
        block(56, (0, "iH", -4, 44), *((12 + 12 * at, "II2xB", 8 * at, 8, kind) for at, kind in enumerate([1, 1, 2]))),
        block(52, (0, "i", -1026), (40, "HHH", 0, 44, 4)),
        block(52, (0, "i", -1026), (34, "HHH", 0, 40, 4)),
        block(52, (0, "i", -1026)),
    ]
    parts, end = [(16, "HHH", 0, len(subheaders), len(subheaders))], PAGE
    for number, subheader in enumerate(subheaders):
        end -= len(subheader)
        parts += [(24 + 12 * number, "II", end, len(subheader)), (end, f"{len(subheader)}s", subheader)]
    header = block(
        PAGE,
        (0, "32s", MAGIC),
        (37, "B", 1),
        (70, "B", encoding),
        (196, "III", PAGE, PAGE, 2),
        (216, "8s", b"9.0401M0"),
    )
    values = ((24 + 24 * number, "dd8s", x, day, arm.ljust(8)) for number, (x, day, arm) in enumerate(rows))
    return header + block(PAGE, *parts) + block(PAGE, (16, "HH", 0x100, len(rows)), *values)


@pytest.mark.parametrize(
    ("arm", "saved", "recorded"),
    [("Zürich", "utf-8", UTF_8), ("Zürich", "cp1252", UNRECORDED), ("Łódź", "cp1250", WINDOWS_1250)],
)
def test_numbers_dates_and_text(tmp_path, arm, saved, recorded):
    raw = data_set([(0, 19904, arm.encode(saved)), (SPECIAL_MISSING, SPECIAL_MISSING, b"")], recorded)
    table = read(tmp_path / "a.sas7bdat", raw, ["x", "d", "arm"])
    assert listed(table["x"].numbers()) == [0, None]
    assert listed(table["d"].dates()) == [16251, None]
    assert table["arm"].labels().texts() == [arm, ""]


def test_headers_are_listed_when_no_column_is_wanted(tmp_path):
    table = read(tmp_path / "a.sas7bdat", data_set([(1, 2, b"A")], UTF_8), ["absent"])
    assert (table.headers, len(table)) == (("X", "D", "ARM"), 1)


def test_every_cut_is_refused(tmp_path):
    raw = data_set([(1, 2, b"A")], UTF_8)
    for size in range(64, len(raw), 64):
        assert refused(read, tmp_path / "a.sas7bdat", raw[:size]).code == "damaged-file"
