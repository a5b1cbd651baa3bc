"""The distinct values among a million fields of a file, found without making a string for each."""

import numpy as np
from numpy.typing import NDArray

from sapengine.datasets.table import Rows

_WIDEST = 256
_MIXER = np.uint64(0x9E3779B97F4A7C15)
_KEEP = np.array([(1 << 8 * count) - 1 for count in range(9)], np.uint64)


def distinct_fields(data: bytes, starts: Rows, lengths: Rows) -> tuple[Rows, list[bytes]]:
    """Codes into the distinct values of `data[start : start + length]`, without any trailing zero bytes."""
    if len(starts) and len(data) >= 8 and lengths.max() <= _WIDEST:
        words = _words(data, starts, lengths)
        # Equal fields have equal keys. The converse is checked, not assumed.
        keys = words[0]
        for word in words[1:]:
            keys = keys * _MIXER
            keys ^= keys >> np.uint64(29)
            keys += word
        codes, examples = _groups(keys)
        if len(words) == 1 or all(np.array_equal(word[examples][codes], word) for word in words):
            values = np.stack([word[examples] for word in words], axis=1).astype("<u8", copy=False)
            return codes, values.view(f"S{8 * len(words)}").ravel().tolist()
    positions: dict[bytes, int] = {}
    spans = zip(starts.tolist(), (starts + lengths).tolist(), strict=True)
    found = [positions.setdefault(data[start:end].rstrip(b"\0"), len(positions)) for start, end in spans]
    return np.array(found, np.intp), list(positions)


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
    """A code for each key, and a row that has each code."""
    ordered = np.sort(keys)
    new = np.append(True, ordered[1:] != ordered[:-1])
    distinct = ordered[new]
    # A search is quickest among few values; among many, it would miss the cache at every step.
    if len(distinct) <= 1 << 16:
        codes = np.searchsorted(distinct, keys)
    else:
        codes = np.empty(len(keys), np.intp)
        codes[np.argsort(keys)] = np.cumsum(new) - 1
    examples = np.empty(len(distinct), np.intp)
    examples[codes] = np.arange(len(keys))
    return codes, examples
