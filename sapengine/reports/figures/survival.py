"""Kaplan–Meier curves above their numbers at risk."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sapengine.reports.document import Picture
from sapengine.reports.figures.canvas import INK, PAGE_WIDTH, write
from sapengine.reports.figures.chart import Chart, Room, Style, chart, series_style
from sapengine.reports.figures.scales import Numbers, linear
from sapengine.reports.figures.text import text_height, text_width, wrap

_TABLE_SIZE = 8.0
_CENSORED: Style = {"linestyle": "none", "marker": "|", "markersize": 5.5, "markeredgewidth": 0.7}


class SurvivalCurve(NamedTuple):
    """One arm's life table, with a row for every time at which follow-up ends, by an event or by censoring.

    `times` increase. `at_risk` is counted just before each time, and `survival` just after it.
    """

    arm: str
    times: Sequence[float]
    survival: Sequence[float]
    at_risk: Sequence[int]
    censored: Sequence[int]

    def at_risk_at(self, time: float) -> int:
        """How many are followed to this time or beyond."""
        row = int(np.searchsorted(self.times, time))
        return int(self.at_risk[row]) if row < len(self.times) else 0


def kaplan_meier(
    curves: Sequence[SurvivalCurve], axis: str = "Time", outcome: str = "Proportion event-free"
) -> Picture:
    """The curves with a mark at each censoring, and the number at risk under each tick of the time axis."""
    x = linear(axis, [0, *(time for curve in curves for time in curve.times[-1:])], bins=8).padded(0, 0.02)
    y = linear(outcome, (0, 1)).padded(0, 0.03)
    arms = [wrap(curve.arm, 96, _TABLE_SIZE, most=2) for curve in curves]
    heights = [text_height(arm, _TABLE_SIZE) + 2 for arm in arms]
    widest = max(text_width(f"{curve.at_risk_at(0):,}", _TABLE_SIZE) for curve in curves)
    left = max(text_width(arm, _TABLE_SIZE) for arm in arms) + widest / 2 + 12
    legend = [(curve.arm, series_style(k, marked=False)) for k, curve in enumerate(curves)]
    legend += [("Censored", _CENSORED | {"color": INK})] if any(any(curve.censored) for curve in curves) else []
    room = Room(PAGE_WIDTH, 190, left=left, below=sum(heights) + 14)
    with chart(x, y, legend, room) as drawn:
        top = drawn.point(0, 0)[1] - 21 - text_height(wrap(axis, PAGE_WIDTH - left - 60, most=2)) - 12
        write(drawn.figure, 2, top + 6, "Number at risk", _TABLE_SIZE, weight="bold")
        for k, (curve, arm, height) in enumerate(zip(curves, arms, heights, strict=True)):
            style = legend[k][1]
            _draw_curve(drawn, curve, style)
            write(drawn.figure, 2, top - height / 2, arm, _TABLE_SIZE, color=style["color"])
            for time, _ in drawn.x.ticks:
                count = f"{curve.at_risk_at(time):,}"
                write(drawn.figure, drawn.point(time, 0)[0], top - height / 2, count, _TABLE_SIZE, ha="center")
            top -= height
        return drawn.picture()


def _draw_curve(drawn: Chart, curve: SurvivalCurve, style: Style) -> None:
    """Steps and marks too close for a printer to tell apart are drawn once, which keeps a large trial's file small."""
    times, survival = np.append(0, curve.times), np.append(1, curve.survival)
    across = times / drawn.x.high
    steps = np.union1d(0, _last_in_each(across, 1500))
    drawn.plot(times[steps], survival[steps], style | {"drawstyle": "steps-post", "clip_on": False, "zorder": 3})
    censored = np.flatnonzero(curve.censored) + 1
    marks = censored[_last_in_each(across[censored] + (1 - survival[censored]) / 4, 220)]
    drawn.plot(times[marks], survival[marks], _CENSORED | {"color": style["color"], "clip_on": False})


def _last_in_each(rising: Numbers, cells: int) -> NDArray[np.intp]:
    """The index of the last value in each of so many cells to a unit."""
    return np.flatnonzero(np.diff(np.floor(rising * cells), append=np.inf))
