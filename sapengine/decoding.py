"""Bytes to text, for plans and data files alike, however they were saved."""

import codecs
import re
import unicodedata

from sapengine.diagnostics import InputError, Place, refusal

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKS = {
    "utf-32-le": codecs.BOM_UTF32_LE,
    "utf-32-be": codecs.BOM_UTF32_BE,
    "utf-8": codecs.BOM_UTF8,
    "utf-16-le": codecs.BOM_UTF16_LE,
    "utf-16-be": codecs.BOM_UTF16_BE,
}
_SAS_NAMES = {"wlatin1": "cp1252", "wlatin2": "cp1250", "wcyrillic": "cp1251", "ansi": "cp1252"}
_HARD_SPACE = re.compile("[\xa0\u2007\u202f]")
_NOT_FOR_FILES = {"idna", "punycode", "unicode-escape", "raw-unicode-escape", "undefined", "charmap", "utf-7"}
_CONTROLS = bytes([*range(1, 9), *range(14, 26), *range(28, 32)])
_SIGNATURES = {
    b"PK\x03\x04": "a zip archive, such as a workbook or a Word document",
    b"\xd0\xcf\x11\xe0": "an old or password-protected Office document",
    b"\x1f\x8b": "a gzip archive",
    b"%PDF-": "a PDF document",
    b"HEADER RECORD*******": "a SAS transport file",
}
_LATIN_IN_UTF8 = re.compile(rb"\xc3[\xa1-\xbc]|\xe2\x80[\x90-\xa6]")  # as Windows-1252, the likes of Ã© and â€™
_SAMPLE = 4096


def plain(text: str) -> str:
    """With ordinary spaces and composed accents, so that a plan's text and its data's compare alike."""
    return unicodedata.normalize("NFC", _HARD_SPACE.sub(" ", text))


def decode(raw: bytes, place: Place, encoding: str | None = None) -> tuple[str, str]:
    """The text and the name of its encoding.

    A byte-order mark decides; then the stated `encoding`; then UTF-16 or UTF-32 by their zero bytes; then UTF-8 if
    the bytes are valid as such, else Windows-1252. Line ends are left as they are.
    """
    stated = encoding and codec_name(encoding, place)
    for signature, what in _SIGNATURES.items():
        if raw.startswith(signature):
            raise refusal("not-text", f"the file is {what}, not text", place, "check the file's name and extension")
    name = next((name for name, mark in _MARKS.items() if raw.startswith(mark)), None)
    if name is None:
        # A stated "utf-16" leaves the order of the bytes open.
        name = _wide_encoding(raw) or f"{stated}-le" if stated in ("utf-16", "utf-32") else stated
    name = name or _wide_encoding(raw) or narrow_encoding(raw)
    try:
        text = raw.decode(name)
    except UnicodeDecodeError as fault:
        raise _undecodable(raw, fault.start, name, place) from None
    sample = text[:_SAMPLE].encode(errors="replace")
    if "\0" in text or len(sample) - len(sample.translate(None, _CONTROLS)) > 2 + len(sample) // 50:
        hint = "save it again as UTF-8 text; zero bytes in a text file are a sign of a damaged copy"
        line = text.count("\n", 0, text.index("\0")) + 1 if "\0" in text else None
        raise refusal("not-text", "the file holds binary data, not text", Place(place.file, line), hint)
    return text.lstrip("\ufeff"), _shown(name)


def to_utf8(raw: bytes, place: Place, encoding: str | None = None) -> tuple[bytes, str]:
    """As `decode`, but the text is in UTF-8. A large file of plain ASCII is not copied."""
    if encoding is None and raw.isascii() and b"\0" not in raw:
        return raw, decode(raw[:_SAMPLE], place)[1]
    text, name = decode(raw, place, encoding)
    return text.encode(), name


def narrow_encoding(raw: bytes) -> str:
    """The encoding of unmarked bytes: UTF-8 if they are valid as such, else Windows-1252.

    UTF-8 with a few stray bytes is still UTF-8, so that it is refused rather than read with every accent garbled.
    """
    if raw.isascii():
        return "utf-8"
    valid = raw.decode(errors="ignore")
    stray = len(raw) - len(valid.encode())
    accents = len(valid) - len(valid.encode("ascii", errors="ignore"))
    return "utf-8" if accents >= stray or _LATIN_IN_UTF8.search(raw) else "windows-1252"


def codec_name(encoding: str, place: Place) -> str:
    """Python's name for an encoding that a user or a file has named."""
    try:
        name = codecs.lookup(_SAS_NAMES.get(encoding.strip().lower(), encoding)).name
        if name not in _NOT_FOR_FILES and "a".encode(name):
            return _shown(name.removesuffix("-sig"))
    except (LookupError, ValueError):
        pass
    hint = 'common ones are "utf-8", "utf-16", "windows-1252", "latin-1" and "shift_jis"'
    raise refusal("unknown-encoding", f'there is no encoding named "{encoding}"', place, hint)


def _shown(name: str) -> str:
    return name.replace("cp125", "windows-125")


def _wide_encoding(raw: bytes) -> str | None:
    """UTF-16 or UTF-32 without a mark: mostly Latin text leaves zero bytes at fixed positions."""
    sample = raw[:_SAMPLE]
    zeros = tuple(2 * sample[start::4].count(0) > len(sample[start::4]) for start in range(4))
    patterns: dict[tuple[bool, ...], str] = {
        (False, True, True, True): "utf-32-le",
        (True, True, True, False): "utf-32-be",
        (False, True, False, True): "utf-16-le",
        (True, False, True, False): "utf-16-be",
    }
    return patterns.get(zeros)


def _undecodable(raw: bytes, offset: int, name: str, place: Place) -> InputError:
    line = raw[:offset].decode(name, errors="replace").count("\n") + 1
    return refusal(
        "wrong-encoding",
        f"the file is not {_shown(name).upper()} text: byte 0x{raw[offset]:02X} on line {line} has no meaning there",
        Place(place.file, line),
        "save the file as UTF-8; a data block can also name the file's `encoding`",
    )
