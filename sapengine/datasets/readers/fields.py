"""A million fields of a file, and the distinct values among them, without making a string for each."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from sapengine.datasets.table import Rows

# Padded with zeros to a multiple of eight bytes; or, where one long field would pad all the others, Python's bytes.
Fields = NDArray[np.bytes_]
Keys = NDArray[np.uint64]

_WIDEST = 256
_SAMPLE = 4096
_MIXER = np.uint64(0x9E3779B97F4A7C15)
_CACHED_BITS = 16  # A table with so many bits to a slot's number stays in the processor's cache.


def cut(data: bytes, starts: Rows, lengths: Rows) -> Fields:
    """Each `data[start : start + length]`, without any trailing zero bytes. `starts` must rise."""
    longest = int(lengths.max(initial=1))
    if longest > _WIDEST:
        spans = zip(starts.tolist(), (starts + lengths).tolist(), strict=True)
        return np.array([data[start:end].rstrip(b"\0") for start, end in spans], object)
    width = longest + -longest % 8
    data = data.ljust(width)
    last = len(data) - width
    windows: NDArray[np.void] = np.ndarray((last + 1,), f"V{width}", data, strides=(1,))
    fields: Fields = windows[np.minimum(starts, last)].view(f"S{width}")
    # A window cannot reach beyond the data, so the last few are cut one by one.
    tail = int(starts.searchsorted(last, side="right"))
    fields[tail:] = [data[start : start + width] for start in starts[tail:].tolist()]
    in_words = words(fields)
    in_words &= _masks(width).take(lengths, axis=0)
    return fields


@cache
def _masks(width: int) -> Keys:
    """Row k keeps the first k bytes."""
    return (np.tri(width + 1, width, -1, np.uint8) * 0xFF).view(np.uint64)


def words(fields: Fields) -> Keys:
    """A view of padded fields, with a row for each and a column for every eight bytes."""
    return fields.view(np.uint64).reshape(len(fields), fields.itemsize // 8)


def distinct(fields: Fields) -> tuple[Rows, Fields]:
    """Codes into the distinct fields, which stay in order if they were, and are then quick to sort."""
    if len(fields) and fields.dtype.kind == "S":
        # Equal fields have equal keys. The converse is checked, not assumed.
        keys, *others = words(fields).T
        for word in others:
            keys = _mixed(keys)
            keys += word
        codes, examples = _groups(keys)
        # With the other words equal, the key settles the first.
        if all(np.array_equal(word[examples].take(codes), word) for word in others):
            return codes, fields[examples]
    positions: dict[bytes, int] = {}
    found = [positions.setdefault(field, len(positions)) for field in fields.tolist()]
    return np.array(found, np.intp), np.array(list(positions), object)


def rarely_repeat(fields: Fields) -> bool:
    """Judged by a random sample, which the order of the rows cannot mislead. Only speed depends on the answer."""
    if len(fields) <= _SAMPLE:
        return False
    sample = fields[np.random.default_rng(0).integers(len(fields), size=_SAMPLE)]
    return len(distinct(sample)[1]) > 0.99 * _SAMPLE


def _groups(keys: Keys, bits: int = _CACHED_BITS) -> tuple[Rows, Rows]:
    """A code for each key, and a row for each code, rising: `np.unique` with a hash table in place of its sort."""
    bits = min(bits, len(keys).bit_length() + 1)
    hashed = keys * _MIXER
    hashed >>= np.uint64(64 - bits)
    slots = hashed.view(np.int64)
    holders = np.full(1 << bits, -1)
    holders[slots] = np.arange(len(keys))
    examples = np.sort(holders.take(np.flatnonzero(holders >= 0)))
    holders[slots[examples]] = np.arange(len(examples))
    codes = holders.take(slots)
    # Keys whose slot went to another key try again, mixed, in a table with room for them all.
    if len(lost := np.flatnonzero(keys[examples].take(codes) != keys)):
        more_codes, more = _groups(_mixed(keys[lost]), 64)
        codes[lost] = more_codes + len(examples)
        examples = np.append(examples, lost[more])
        order = np.argsort(examples, kind="stable")
        ranks = np.empty_like(order)
        ranks[order] = np.arange(len(order))
        return ranks.take(codes), examples[order]
    return codes, examples


def _mixed(keys: Keys) -> Keys:
    """A one-to-one scrambling of the bits."""
    mixed = keys * _MIXER
    mixed ^= mixed >> np.uint64(29)
    return mixed
