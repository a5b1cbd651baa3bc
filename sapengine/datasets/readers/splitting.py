"""Delimited text into rows and fields (RFC 4180), a block at a time, as offsets into its UTF-8 bytes.

Beyond the RFC, a quoted field may be padded, and a quote inside an unquoted field is an ordinary character.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sapengine.datasets.table import Mask, Rows

BLOCK = 1 << 19

_QUOTE, _NEWLINE = b'"\n'
_BLANK = re.compile(r'\s*+(?:"\s*+"\s*+)?')
Bytes = NDArray[np.uint8]


class QuoteError(Exception):
    """The quote at this offset opens a value that does not close at the end of a field."""

    def __init__(self, offset: int) -> None:
        self.offset = offset


class Block(NamedTuple):
    """Rows that hold something, and a count of those that do not. Offsets count from `base`, lines from 0.

    A row starts at `starts[row]`, and its fields end at `ends[firsts[row]]` and the `widths[row] - 1` offsets after it.
    """

    base: int
    ends: Rows
    starts: Rows
    firsts: Rows
    widths: Rows
    lines: Rows
    empty: int

    def fields(self, position: int) -> tuple[Rows, Rows]:
        """The start in the data, and the length, of this field in every row. The rows must be equally wide."""
        starts = self._ends_of(position - 1) + 1 if position else self.starts
        return starts + self.base, self._ends_of(position) - starts

    def _ends_of(self, position: int) -> Rows:
        if self.empty or not len(self.firsts):
            return self.ends[self.firsts + position]
        return self.ends[self.firsts[0] + position : self.firsts[-1] + position + 1 : self.widths[0]]


def blocks(data: bytes, start: int, separator: str) -> Iterator[Block]:
    """The rows from `start` on. The data end with a line feed, and have no other kind of line end."""
    size, line = BLOCK, 0
    while start < len(data):
        stop = data.index(_NEWLINE, min(start + size, len(data) - 1)) + 1
        text = np.frombuffer(data, np.uint8, stop - start, start)
        newlines = text == _NEWLINE
        breaks = newlines | (text == ord(separator))
        if data.find(_QUOTE, start, stop) >= 0:
            quoted = _quoted(text, breaks, start, separator, stop == len(data))
            breaks &= ~quoted
        ends = np.flatnonzero(breaks)
        lasts = np.flatnonzero(newlines.take(ends))
        if not len(lasts):
            size *= 4
            continue
        firsts = np.append(0, lasts[:-1] + 1)
        stops = ends[lasts]
        starts = np.append(0, stops[:-1] + 1)
        used = int(stops[-1]) + 1
        count = int(np.count_nonzero(newlines[:used]))
        lines = np.arange(count) if count == len(starts) else np.searchsorted(np.flatnonzero(newlines), starts)
        empty = _empty(text, starts, stops, separator)
        keep = np.delete(np.arange(len(starts)), empty) if empty else slice(None)
        widths = lasts - firsts + 1
        yield Block(start, ends, starts[keep], firsts[keep], widths[keep], lines[keep] + line, len(empty))
        start, size, line = start + used, BLOCK, line + count


def unquoted(field: str) -> str:
    """The value of a field. `="007"` is how a spreadsheet is told to keep leading zeros."""
    bare = field.strip(" \t")
    if bare.startswith('"'):
        bare = bare[1:-1].replace('""', '"')
    return bare[2:-1] if bare.startswith('="') and bare.endswith('"') else bare


def _quoted(text: Bytes, breaks: Mask, base: int, separator: str, final: bool) -> Mask:
    """Which bytes are inside quotes. The last value may go on into the next block, unless this one is `final`."""
    quotes = text == _QUOTE
    inside = _odd_so_far(quotes)
    # Quotes simply alternate where each one has a field's edge, or its double, on its outer side.
    ordinary = ~(inside | quotes | breaks)
    if not ((quotes[1:] & ordinary[:-1]).any() or (quotes[:-1] & ordinary[1:]).any() or (final and inside[-1])):
        return inside
    pad = b"[%s]*+" % b" \t".replace(separator.encode(), b"")
    edge = b"\n" + re.escape(separator.encode())
    value = re.compile(rb'(?<![^%s])%s(")(?:[^"]++|"")*+(?:(")%s([%s])?)?' % (edge, pad, pad, edge))
    toggles = np.zeros(len(text), bool)
    for found in value.finditer(text.tobytes()):
        if not found[3] and (found[2] or final):
            raise QuoteError(base + found.start(1))
        toggles[found.start(1)] = True
        if found[2]:
            toggles[found.start(2)] = True
    return _odd_so_far(toggles)


def _odd_so_far(marks: Mask) -> Mask:
    """`np.logical_xor.accumulate`, 64 places at a time."""
    packed = np.packbits(marks, bitorder="little")
    words = np.append(packed, np.zeros(-len(packed) % 8, np.uint8)).view("<u8")
    for shift in (1, 2, 4, 8, 16, 32):
        words ^= words << np.uint64(shift)
    words[1:] ^= -np.bitwise_xor.accumulate(words[:-1] >> np.uint64(63))
    return np.unpackbits(words.view(np.uint8), count=len(marks), bitorder="little").view(bool)


def _empty(text: Bytes, starts: Rows, stops: Rows, separator: str) -> list[int]:
    """Which rows hold nothing but separators, spaces and empty quotes."""
    filler = f'{separator} \t"\n\u00a0'
    is_filler = np.zeros(256, bool)
    is_filler[list(filler.encode())] = True
    rows = np.flatnonzero(is_filler.take(text.take(starts)))
    for offset in range(1, 8):
        if len(rows):
            rows = rows[is_filler.take(text.take(np.minimum(starts[rows] + offset, stops[rows])))]
    return [
        row
        for row, start, stop in zip(rows.tolist(), starts[rows].tolist(), stops[rows].tolist(), strict=True)
        if all(map(_BLANK.fullmatch, set(text[start:stop].tobytes().decode().split(separator))))
    ]
