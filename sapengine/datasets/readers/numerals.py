"""How numbers are spelled in text, and what a column's spellings say about its decimal mark."""

import re
import string
from collections.abc import Iterable, Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np

from sapengine.datasets.table import Floats

MISSING = frozenset({"", ".", "NA", *(f".{letter}" for letter in string.ascii_letters + "_")})
MARKS = (".", ",")

_PLAIN = re.compile(r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]{1,4})?")
_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}([, \u00a0\u2009\u202f'’])[0-9]{3}(?:\1[0-9]{3})*(?:\.[0-9]*)?")
_AS_POINT = {".": str.maketrans("−", "-"), ",": str.maketrans("−,.", "-.,")}
_LONGEST = 2000


class Decimals(NamedTuple):
    """The likely decimal mark (None: it could be either), unless it is `stated` by the plan or the format.

    It is `proven` in a column that also holds stored numbers, which were spelled out with it.
    """

    mark: str | None = "."
    stated: bool = False
    proven: bool = False


def reading(text: str, mark: str) -> str | None:
    """The number in plain spelling, if the text is one when `mark` is the decimal mark."""
    if len(text) > _LONGEST:
        return None
    text = text.translate(_AS_POINT[mark])
    if _PLAIN.fullmatch(text):
        return text
    grouped = _GROUPED.fullmatch(text)
    return text.replace(grouped[1], "") if grouped else None


def is_numeral(text: str) -> bool:
    return any(reading(text, mark) for mark in MARKS)


def proven_mark(text: str) -> str | None:
    """The decimal mark that this text can only have been written with: `1,5` proves the comma, `1,234` nothing."""
    possible = [mark for mark in MARKS if reading(text, mark)]
    return possible[0] if len(possible) == 1 else None


def readings(texts: Sequence[str], decimals: Decimals) -> list[str | None]:
    """Each text of a column in plain spelling; None where it is no number, or could be two."""
    mark, grouping = decimals.mark, decimals.stated
    if not decimals.stated:
        proofs = [(proven, text) for text in texts if ("." in text or "," in text) and (proven := proven_mark(text))]
        marks = {proven for proven, _ in proofs}
        if len(marks) == 1 and not decimals.proven:
            mark = marks.pop()
            grouping = any(_other(proven) in text for proven, text in proofs)
    if mark is None:
        return [None if "." in text or "," in text else reading(text, ".") for text in texts]
    # The other mark is taken to group thousands only where the plan or the column itself shows that it does.
    other = _other(mark)
    return [reading(text, mark) if grouping or other not in text else None for text in texts]


def plain_numbers(texts: Sequence[str], mark: str | None) -> Floats | None:
    """A quick way through the usual column, in which nothing is in doubt. None for any other."""
    allowed = f"0123456789+-eE{mark or ''}"
    if any(text.strip(allowed) for text in texts[:8] if text not in MISSING):
        return None
    absent = np.fromiter(map(MISSING.__contains__, texts), bool, len(texts))
    present = list(compress(texts, (~absent).tolist())) if absent.any() else texts
    if "".join(present).encode(errors="replace").translate(None, allowed.encode()):
        return None
    spelled: Iterable[str] = (text.replace(",", ".") for text in present) if mark == "," else present
    values = np.full(len(texts), np.nan)
    try:
        values[~absent] = np.fromiter(map(float, spelled), np.float64, len(present))
    except ValueError:
        return None
    return values


def number_label(value: float) -> str:
    """The shortest spelling of a stored number, with no `.0`."""
    return str(int(value)) if value.is_integer() and abs(value) < 1e21 else repr(value)


def _other(mark: str) -> str:
    return "," if mark == "." else "."
