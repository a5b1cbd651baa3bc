import pytest

from sapengine.decoding import decode
from sapengine.diagnostics import InputError, Place

TEXT = "site,dose\r\nZürich,5 µg – “low”\r\n"
FILE = Place("a.csv")


def refused(raw, encoding=None):
    with pytest.raises(InputError) as caught:
        decode(raw, FILE, encoding)
    return caught.value.diagnostics[0]


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_unicode_is_found_with_or_without_a_mark(encoding, mark):
    assert decode((mark + TEXT).encode(encoding), FILE) == (TEXT, encoding)


def test_other_bytes_are_windows_1252():
    assert decode(TEXT.encode("cp1252"), FILE) == (TEXT, "windows-1252")


def test_utf_8_with_a_stray_byte_is_not_taken_for_windows_1252():
    assert refused(TEXT.encode() + b"\xe9").code == "wrong-encoding"


def test_an_empty_file_is_empty_text():
    assert decode(b"", FILE) == ("", "utf-8")


@pytest.mark.parametrize(
    ("text", "saved", "stated"),
    [("Łódź", "cp1250", "WLATIN2"), ("東京", "shift_jis", "Shift-JIS"), (TEXT, "utf-16-be", "utf-16")],
)
def test_a_stated_encoding_is_used(text, saved, stated):
    assert decode(text.encode(saved), FILE, stated)[0] == text


def test_a_mark_outranks_a_stated_encoding():
    assert decode(TEXT.encode("utf-8-sig"), FILE, "latin-1") == (TEXT, "utf-8")


def test_bytes_outside_the_stated_encoding_are_refused_at_their_line():
    fault = refused(TEXT.encode("cp1252"), "utf-8")
    assert (fault.code, fault.file, fault.line) == ("wrong-encoding", "a.csv", 2)


def test_utf_16_cut_inside_a_character_is_refused():
    assert refused(TEXT.encode("utf-16")[:-1]).code == "wrong-encoding"


@pytest.mark.parametrize("name", ["klingon", "hex", "rot13", "idna", "a\0b"])
def test_unknown_encodings_are_refused(name):
    assert refused(b"a", name).code == "unknown-encoding"


@pytest.mark.parametrize("raw", [b"PK\x03\x04abc", b"a,b\n1,2\n\0\0", bytes(range(1, 32)) * 4, b"\0" * 64])
def test_binary_content_is_refused(raw):
    assert refused(raw).code == "not-text"
