"""A matplotlib figure in the house style, whatever the user's settings, and its SVG. Lengths are in points."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from sapengine.reports.document import Picture
from sapengine.reports.figures.text import FONT_SIZE, LEADING

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PAGE_WIDTH, _PAGE_HEIGHT = 6.3 * 72, 8.5 * 72
INK, GREY, PALE, BLUE, RUST = "#1a1a1a", "#6e6e6e", "#e4e4e4", "#1f4e79", "#b5541c"

_STYLE: dict[Any, Any] = {
    "axes.edgecolor": GREY,
    "axes.linewidth": 0.6,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "font.sans-serif": ["DejaVu Sans", "Verdana"],  # Verdana has nearly the same widths.
    "font.size": FONT_SIZE,
    "lines.linewidth": 1.3,
    "lines.markersize": 4.5,
    "svg.fonttype": "none",
    "svg.hashsalt": "sapengine",
    "text.color": INK,
    "text.parse_math": False,
    "xtick.color": GREY,
    "xtick.labelcolor": INK,
    "ytick.color": GREY,
    "ytick.labelcolor": INK,
}


@contextmanager
def canvas(width: float, height: float) -> Iterator["Figure"]:
    """A blank figure. Its `dpi` is 72, so artists with no transform are placed in points from the bottom left."""
    import matplotlib
    from matplotlib.figure import Figure

    defaults: dict[Any, Any] = {key: value for key, value in matplotlib.rcParamsDefault.items() if key != "backend"}
    with matplotlib.rc_context(defaults | _STYLE), warnings.catch_warnings():
        # Text is written as text, so the viewer finds such a glyph in another font.
        warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not support")
        yield Figure(figsize=(width / 72, height / 72), dpi=72)


def write(figure: "Figure", x: float, y: float, text: str, size: float = FONT_SIZE, **style: Any) -> None:
    """Text whose lines are centred in height on `y`, each anchored itself so that it aligns in any font."""
    lines = text.split("\n")
    for k, line in enumerate(lines):
        baseline = y + size * (LEADING * ((len(lines) - 1) / 2 - k) - 0.36)
        figure.text(x, baseline, line, size=size, transform=None, **style)


def picture(figure: "Figure") -> Picture:
    """The figure as SVG, the same bytes each time. One too large for the page is shown smaller."""
    out = io.StringIO()
    figure.savefig(out, format="svg", metadata=dict.fromkeys(("Creator", "Date", "Format", "Type")))
    svg = out.getvalue()
    # The groups' ids would clash between the figures of one page.
    svg = re.sub(r'<g id="[^"]*"', "<g", svg[svg.index("<svg") :])
    width, height = map(float, figure.get_size_inches())
    scale = min(1, PAGE_WIDTH / 72 / width, _PAGE_HEIGHT / 72 / height)
    return Picture(svg, round(width * scale, 3), round(height * scale, 3))
