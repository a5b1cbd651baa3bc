"""Measuring and wrapping a figure's text. Lengths are in points."""

import re
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from sapengine.diagnostics import printable

if TYPE_CHECKING:
    from matplotlib.ft2font import FT2Font

FONT_SIZE = 8.5
LEADING = 1.25


def plain(text: str) -> str:
    """One line that XML can hold."""
    return " ".join(re.sub("[\ufffe\uffff]", "\ufffd", printable(text)).split())


def text_width(text: str, size: float = FONT_SIZE) -> float:
    return size * max(sum(map(_advance, line)) for line in text.split("\n"))


def text_height(text: str, size: float = FONT_SIZE) -> float:
    return size * LEADING * (text.count("\n") + 1)


def wrap(text: str, width: float, size: float = FONT_SIZE, most: int = 3) -> str:
    """At most `most` lines no wider than `width`. A longer text loses its middle: like names differ at an end."""
    lines = [""]
    for word in re.findall(r"[^ _/-]*[ _/-]|[^ _/-]+", plain(text)):
        for piece in [word] if text_width(word.rstrip(), size) <= width else word:
            if lines[-1] and text_width((lines[-1] + piece).rstrip(), size) > width:
                lines.append("")
            lines[-1] += piece
    if len(lines) > most:
        tail = "".join(lines[most - 1 :])[-int(4 * width / size) :]
        while tail and text_width("…" + tail, size) > width:
            tail = tail[1:]
        lines[most - 1 :] = ["…" + tail]
    return "\n".join(line.strip() for line in lines)


@cache
def _advance(character: str) -> float:
    """A character's width in ems. One that the font lacks comes from another font, and is allowed a full em."""
    font = _font()
    return font.load_char(ord(character)).linearHoriAdvance / 65536 / 100 if font.get_char_index(ord(character)) else 1


@cache
def _font() -> "FT2Font":
    from matplotlib import get_data_path
    from matplotlib.ft2font import FT2Font

    font = FT2Font(str(Path(get_data_path(), "fonts", "ttf", "DejaVuSans.ttf")))
    font.set_size(100, 72)
    return font
