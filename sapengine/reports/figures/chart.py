"""Axes with fixed margins and a legend beneath them, where it can hide nothing."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from sapengine.reports.document import Picture
from sapengine.reports.figures.canvas import BLUE, GREY, INK, PALE, RUST, canvas, picture, write
from sapengine.reports.figures.scales import Scale
from sapengine.reports.figures.text import FONT_SIZE, text_height, text_width, wrap

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Style: TypeAlias = dict[str, Any]
Legend: TypeAlias = Sequence[tuple[str, Style]]

WIDTH = 5.8 * 72
REFERENCE: Style = {"color": GREY, "linewidth": 0.8, "linestyle": (0, (7, 3)), "zorder": 1.8}
GUIDE: Style = {"color": GREY, "linewidth": 0.9, "linestyle": (0, (1, 2)), "zorder": 1.8}
POINT: Style = {"linestyle": "none", "marker": "D", "color": RUST, "markersize": 6, "mec": "white", "clip_on": False}

_COLOURS = (BLUE, RUST, INK, "#3b7d5a", "#7a5195", "#8a6d1d")
_DASHES = ((4, 1.5), (1, 1.3), (6, 1.5, 1, 1.5), (2.2, 2.2), (9, 2), (5, 1.3, 1, 1.3, 1, 1.3))
_LINES = ("solid", *((0, dashes) for dashes in _DASHES))
_MARKERS = "os^Dv<>"
_SAMPLE = 26.0
_PANEL_GAP = 16.0


def series_style(number: int, *, marked: bool = True) -> Style:
    """The look of the curve of this number. Dashes and markers tell curves apart without their colour."""
    style = {"color": _COLOURS[number % len(_COLOURS)], "linestyle": _LINES[number % len(_LINES)]}
    return style | ({"marker": _MARKERS[number % len(_MARKERS)], "markerfacecolor": "white"} if marked else {})


def swatch(colour: str) -> Style:
    """The legend's sample of a filled area."""
    return {"linestyle": "none", "marker": "s", "markersize": 8, "mfc": colour, "mec": GREY, "mew": 0.5}


class Chart(NamedTuple):
    figure: "Figure"
    panels: list["Axes"]
    x: Scale
    y: Scale

    def plot(self, x: ArrayLike, y: ArrayLike, style: Style) -> None:
        self.panels[0].plot(self.x.at(x), self.y.at(y), **style)

    def across(self, y: float, style: Style = REFERENCE) -> None:
        self.panels[0].plot([self.x.low, self.x.high], self.y.at([y, y]), **style)

    def upright(self, x: float, style: Style = GUIDE) -> None:
        self.panels[0].plot(self.x.at([x, x]), [self.y.low, self.y.high], **style)

    def point(self, x: float, y: float) -> tuple[float, float]:
        """Where two positions on the scales are on the page."""
        across, up = self.panels[0].transData.transform((x, y))
        return float(across), float(up)

    def picture(self) -> Picture:
        return picture(self.figure)


class Room(NamedTuple):
    """The figure's width, the height of its axes, and extra space around them, in points."""

    width: float = WIDTH
    height: float = 165
    left: float = 0
    above: float = 0
    below: float = 0


@contextmanager
def chart(x: Scale, y: Scale, legend: Legend, room: Room | None = None, titles: Sequence[str] = ()) -> Iterator[Chart]:
    """Empty axes, or one panel for each title, to be drawn on and turned into a picture inside the block."""
    room = room or Room()
    y_label = wrap(y.label, room.height + 10, most=2)
    tick_width = max((text_width(text) for _, text in y.ticks), default=0)
    left = max(room.left, text_height(y_label) + tick_width + 16)
    span = room.width - left - max(10, max((text_width(text) for _, text in x.ticks[-1:]), default=0) / 2 + 3)
    count = max(len(titles), 1)
    length = (span - (count - 1) * _PANEL_GAP) / count
    x, x_label = x.thinned(length), wrap(x.label, span, most=2)
    headings = [wrap(title, length, most=2) for title in titles]
    rows = _legend_rows(legend, room.width - 12)
    tick_height = max((text_height(text) for _, text in x.ticks), default=0)
    label_foot = sum(map(_row_height, rows)) + room.below + (9 if rows else 3)
    bottom = label_foot + text_height(x_label) + tick_height + 10
    height = bottom + room.height + room.above + 7 + max(map(text_height, headings), default=0)
    with canvas(room.width, height) as figure:
        panels = []
        for k in range(count):
            start = left + k * (length + _PANEL_GAP)
            shown = y._replace(ticks=[(place, "") for place, _ in y.ticks]) if k else y
            panels.append(axes(figure, (start, bottom, length, room.height), x, shown))
            if headings:
                write(figure, start + length / 2, (height + bottom + room.height) / 2, headings[k], ha="center")
        write(figure, left + span / 2, label_foot + text_height(x_label) / 2, x_label, ha="center")
        for k, line in enumerate(y_label.split("\n")):
            foot = left - tick_width - 15 - text_height(y_label) + (k + 1) * text_height(line)
            turn: Style = {"rotation": 90, "rotation_mode": "anchor", "ha": "center", "transform": None}
            figure.text(foot, bottom + room.height / 2, line, **turn)
        _draw_legend(figure, rows, left + span / 2, room.width)
        yield Chart(figure, panels, x, y)


def axes(figure: "Figure", box: tuple[float, float, float, float], x: Scale, y: Scale) -> "Axes":
    """Axes in a box given in points, with faint rules at the ticks of `y`."""
    left, bottom, width, height = np.divide(box, np.tile(figure.bbox.size, 2))
    panel = figure.add_axes((left, bottom, width, height), xlim=(x.low, x.high), ylim=(y.low, y.high))
    panel.set_xticks([place for place, _ in x.ticks], [text for _, text in x.ticks])
    panel.set_yticks([place for place, _ in y.ticks], [text for _, text in y.ticks])
    panel.hlines([place for place, _ in y.ticks], x.low, x.high, color=PALE, linewidth=0.5, zorder=0)
    # With their places given, matplotlib does not measure every tick to place the unused titles.
    panel.xaxis.set_label_coords(0, 0)
    panel.yaxis.set_label_coords(0, 0)
    panel.set_title("", y=1)
    return panel


def _legend_rows(legend: Legend, width: float) -> list[Legend]:
    rows: list[list[tuple[str, Style]]] = []
    for text, style in legend:
        entry = (wrap(text, width - _SAMPLE - 20, most=2), style)
        if not rows or _row_width([*rows[-1], entry]) > width:
            rows.append([])
        rows[-1].append(entry)
    return list(rows)


def _row_width(row: Legend) -> float:
    return sum(_sample_width(style) + text_width(text) + 18 for text, style in row) - 13


def _row_height(row: Legend) -> float:
    return max(text_height(text) for text, _ in row) + 3


def _sample_width(style: Style) -> float:
    return 10 if style.get("linestyle") == "none" else _SAMPLE


def _draw_legend(figure: "Figure", rows: list[Legend], middle: float, width: float) -> None:
    from matplotlib.lines import Line2D

    top = sum(map(_row_height, rows)) + 2
    for row in rows:
        x, y = min(middle - _row_width(row) / 2, width - 6 - _row_width(row)), top - _row_height(row) / 2
        for text, style in row:
            sample = np.linspace(x, x + _sample_width(style), 3)
            figure.add_artist(Line2D(sample, [y] * 3, markevery=[1], transform=None, **style))
            write(figure, sample[-1] + 5, y, text, FONT_SIZE)
            x = sample[-1] + text_width(text) + 18
        top -= _row_height(row)
