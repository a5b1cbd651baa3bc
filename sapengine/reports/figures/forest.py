"""A forest plot: estimates and their confidence intervals, one to a row."""

import math
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from sapengine.reports.document import Picture
from sapengine.reports.figures.canvas import BLUE, GREY, PAGE_WIDTH, RUST, canvas, picture, write
from sapengine.reports.figures.chart import axes
from sapengine.reports.figures.scales import Scale, linear, logarithmic
from sapengine.reports.figures.text import text_height, text_width, wrap

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SIZE = 8.0
_LABEL_WIDTH, _TEXT_WIDTH = 140.0, 135.0
_TALLEST = 480.0
_GAP = 14.0


class ForestRow(NamedTuple):
    """An estimate as drawn, and as printed in `text`. None is missing; an infinite limit, or a ratio's 0, is open."""

    label: str
    value: float | None
    lower: float | None
    upper: float | None
    text: str
    margin: float | None = None


class ForestPanel(NamedTuple):
    """Estimates that share an axis. Ratios have a logarithmic one and no effect at 1; differences have it at 0."""

    axis: str
    rows: Sequence[ForestRow]
    ratio: bool = False
    heading: str = "Estimate (CI)"


def forest_plot(panels: Sequence[ForestPanel]) -> list[Picture]:
    """A picture for each panel, with columns that line up. A panel too tall for a page goes on in another."""
    wrapped = [panel._replace(rows=[_wrapped(row) for row in panel.rows]) for panel in panels if panel.rows]
    rows = [row for panel in wrapped for row in panel.rows]
    left = max((text_width(row.label, _SIZE) for row in rows), default=0) + _GAP
    right = max([80, *(text_width(row.text, _SIZE) for row in rows)]) + _GAP
    return [
        _panel(panel._replace(rows=part), _scale(panel), left, right)
        for panel in wrapped
        for part in _pages(panel.rows)
    ]


def _wrapped(row: ForestRow) -> ForestRow:
    text = wrap(row.text, _TEXT_WIDTH, _SIZE, most=len(row.text) + 1)
    return row._replace(label=wrap(row.label, _LABEL_WIDTH, _SIZE, most=4), text=text)


def _height(row: ForestRow) -> float:
    return max(text_height(row.label, _SIZE), text_height(row.text, _SIZE)) + 7


def _pages(rows: Sequence[ForestRow]) -> Iterator[list[ForestRow]]:
    page: list[ForestRow] = []
    for row in rows:
        if sum(map(_height, [*page, row])) > _TALLEST and page:
            yield page
            page = []
        page.append(row)
    yield page


def _scale(panel: ForestPanel) -> Scale:
    values = [number for row in panel.rows for number in (*row[1:4], row.margin) if number is not None]
    if panel.ratio:
        return logarithmic(f"{panel.axis} (log scale)", [0.9, 1.1, *values]).padded(0.08, 0.08)
    return linear(panel.axis, [0, *values], bins=5).padded(0.08, 0.08)


def _panel(panel: ForestPanel, x: Scale, left: float, right: float) -> Picture:
    length, tall = PAGE_WIDTH - left - right, sum(map(_height, panel.rows))
    margins = any(row.margin is not None for row in panel.rows)
    label = wrap(x.label, 2 * min(left, right) + length - 8) + ("\nA dashed line marks a margin" if margins else "")
    # Bold type is an eighth wider.
    heading = wrap(panel.heading, (right - _GAP) / 1.15, _SIZE)
    bottom, top = text_height(label) + 25, text_height(heading, _SIZE) + 4
    with canvas(PAGE_WIDTH, bottom + tall + top) as figure:
        plot = axes(figure, (left, bottom, length, tall), x.thinned(length), Scale("", 0, tall, []))
        plot.spines["left"].set_visible(False)
        plot.plot(x.at([float(panel.ratio)] * 2), [0, tall], color=GREY, linewidth=0.7)
        write(figure, left + length / 2, 4 + text_height(label) / 2, label, ha="center")
        write(figure, PAGE_WIDTH - 2, bottom + tall + top / 2, heading, _SIZE, ha="right", weight="bold")
        for row in panel.rows:
            middle = tall - _height(row) / 2
            write(figure, 2, bottom + middle, row.label, _SIZE)
            write(figure, PAGE_WIDTH - 2, bottom + middle, row.text, _SIZE, ha="right")
            _draw_row(plot, x, row, middle)
            tall -= _height(row)
        return picture(figure)


def _draw_row(plot: "Axes", x: Scale, row: ForestRow, y: float) -> None:
    """A square on a line that ends in a bar at a limit, and in an arrowhead where it is unbounded."""
    lower, value, upper, margin = x.at(
        [math.nan if n is None else n for n in (row.lower, row.value, row.upper, row.margin)]
    )
    inset = 0.015 * (x.high - x.low)
    marks = [
        (x.low + inset, "<") if place < x.low else (x.high - inset, ">") if place > x.high else (place, marker)
        for place, marker in ((lower, "|"), (value, "s"), (upper, "|"))
        if not math.isnan(place)
    ]
    plot.plot([place for place, _ in marks], [y] * len(marks), color=BLUE, linewidth=1.1)
    for place, marker in marks:
        plot.plot(place, y, marker=marker, color=BLUE, markersize=5)
    if not math.isnan(margin):
        plot.plot([margin] * 2, [y - _height(row) / 2, y + _height(row) / 2], color=RUST, linestyle=(0, (2, 1.2)))
