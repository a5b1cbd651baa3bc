"""The distinct values among a million fields of a file, found without making a string for each."""

import numpy as np
from numpy.typing import NDArray

from sapengine.datasets.table import Rows

_WIDEST = 256
_MIXER = np.uint64(0x9E3779B97F4A7C15)
_KEEP = np.array([(1 << 8 * count) - 1 for count in range(9)], np.uint64)


def distinct_fields(data: bytes, starts: Rows, lengths: Rows) -> tuple[Rows, NDArray[np.bytes_]]:
    """Codes into the distinct values of `data[start : start + length]`, without any trailing zero bytes."""
    if len(starts) and len(data) >= 8 and lengths.max() <= _WIDEST:
        words = _words(data, starts, lengths)
        # Equal fields have equal keys. The converse is checked, not assumed.
        keys = words[0]
        for word in words[1:]:
            keys = _mixed(keys) + word
        codes, examples = _groups(keys)
        if len(words) == 1 or all(np.array_equal(word[examples][codes], word) for word in words):
            values = np.stack([word[examples] for word in words], axis=1).astype("<u8", copy=False)
            return codes, values.view(f"S{8 * len(words)}").ravel()
    positions: dict[bytes, int] = {}
    spans = zip(starts.tolist(), (starts + lengths).tolist(), strict=True)
    found = [positions.setdefault(data[start:end].rstrip(b"\0"), len(positions)) for start, end in spans]
    return np.array(found, np.intp), np.array(list(positions), object)  # as fixed width, one long field would pad all


def _words(data: bytes, starts: Rows, lengths: Rows) -> list[NDArray[np.uint64]]:
    """The fields, eight bytes at a time, padded with zeros. `starts` must rise."""
    last = len(data) - 8
    windows: NDArray[np.uint64] = np.ndarray((last + 1,), "<u8", data, strides=(1,))
    shortest = lengths.min()
    words = []
    for offset in range(0, max(1, int(lengths.max())), 8):
        at = starts + offset
        # A window cannot reach beyond the data, so the last few start early and are shifted.
        tail = int(np.searchsorted(at, last, side="right"))
        early = np.minimum(at[tail:] - last, 7).astype(np.uint64)
        at[tail:] = last
        word = windows[at]
        word[tail:] >>= np.uint64(8) * early
        if shortest < offset + 8:
            word &= _KEEP.take(lengths - offset, mode="clip")
        words.append(word)
    return words


def _groups(keys: NDArray[np.uint64]) -> tuple[Rows, Rows]:
    """A code for each key, and a row that has each code. This is `np.unique` with a hash table in place of its sort."""
    rows = np.arange(len(keys))
    example = np.empty(len(keys), np.intp)
    waiting = rows
    while len(waiting):
        bits = len(keys).bit_length()
        keys = _mixed(keys)
        slots = (keys >> np.uint64(64 - bits)).view(np.int64)
        table = np.empty(1 << bits, np.intp)
        table[slots] = rows[: len(keys)]
        holders = table[slots]
        example[waiting] = waiting[holders]
        # Keys whose slot went to another key try again, mixed once more.
        lost = keys[holders] != keys
        waiting, keys = waiting[lost], keys[lost]
    examples = np.flatnonzero(example == rows)
    rows[examples] = np.arange(len(examples))
    return rows[example], examples


def _mixed(keys: NDArray[np.uint64]) -> NDArray[np.uint64]:
    """A one-to-one scrambling of the bits."""
    mixed = keys * _MIXER
    mixed ^= mixed >> np.uint64(29)
    return mixed
