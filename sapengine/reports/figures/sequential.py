"""Figures for a trial with interim looks."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sapengine.reports import numbers
from sapengine.reports.document import Picture
from sapengine.reports.figures.canvas import BLUE, GREY, INK, RUST, write
from sapengine.reports.figures.chart import REFERENCE, WIDTH, Chart, Room, Style, chart, series_style, swatch
from sapengine.reports.figures.scales import Numbers, Scale, linear
from sapengine.reports.figures.text import text_height, text_width, wrap

_MOST_MARKED = 30
_LARGEST_Z = 8.0
_NAME_SIZE = 7.5
_FUTILITY_FILL = "#f0c9ac"

_EFFICACY: Style = {"color": BLUE, "marker": "s"}
_FUTILITY: Style = {"color": RUST, "marker": "D", "markersize": 4, "linestyle": (0, (5, 1.5))}
_OBSERVED: Style = {"color": INK, "marker": "o", "linewidth": 1.9, "markersize": 5.5, "zorder": 3}
_PLANNED: Style = {"linestyle": (0, (1, 1.6)), "markerfacecolor": "white"}
_BEYOND: Style = {"linestyle": "none", "marker": "^", "markersize": 6, "clip_on": False}


class Look(NamedTuple):
    """A look on the z scale. None is a bound that the design lacks, or a statistic that was not observed.

    `upper` and `lower` are the efficacy bounds; with both, the futility bound is drawn on either side of zero.
    `planned` marks a look that is still to come.
    """

    name: str
    information: float
    upper: float | None = None
    lower: float | None = None
    futility: float | None = None
    z: float | None = None
    planned: bool = False


class Stopping(NamedTuple):
    """The chance of stopping at each look for efficacy and, if the design can, for futility."""

    efficacy: Sequence[float]
    futility: Sequence[float] = ()


def boundaries(looks: Sequence[Look], axis: str = "Information fraction") -> Picture:
    """The boundaries and the observed path. A value too large for the axis is an arrowhead at its edge."""
    at, upper, lower, futility, z = np.array([look[1:6] for look in looks], dtype=float).T
    # No bound for futility is often written as an infinite one.
    futility[np.isinf(futility)] = np.nan
    two_sided = not (np.isnan(upper).all() or np.isnan(lower).all())
    planned = np.array([look.planned for look in looks]) & any(not look.planned for look in looks)
    kinds = [
        ("Efficacy boundary", _EFFICACY, [upper, lower]),
        ("Futility boundary", _FUTILITY, [futility, -futility] if two_sided else [futility]),
        ("Observed", _OBSERVED, [z]),
    ]
    bare = {"marker": ""} if len(looks) > _MOST_MARKED else {}
    kinds = [(name, style | bare, lines) for name, style, lines in kinds if not np.isnan(lines).all()]
    everything = np.ravel([line for _, _, lines in kinds for line in lines])
    x, y = linear(axis, (0, *at)).padded(0, 0.03), _z_scale(everything, np.append(upper, lower), z)
    legend = [(name, style) for name, style, _ in kinds]
    legend += [("Still to come, as planned", _EFFICACY | _PLANNED | bare | {"color": GREY})] if planned.any() else []
    if ((everything > y.high) | (everything < y.low)).any():
        legend.append(("Beyond the axis", _BEYOND | {"color": GREY}))
    names = _look_names(looks, (WIDTH - 62) / x.high)
    above = max((text_height(name, _NAME_SIZE) + 2 for name in names), default=0)
    with chart(x, y, legend, Room(height=150, above=above)) as drawn:
        drawn.across(0, {"color": GREY, "linewidth": 0.5, "zorder": 1})
        for _, style, lines in kinds:
            for line in lines:
                _path(drawn, at, line, planned, style)
        for information, name in zip(at, names, strict=False):
            drawn.upright(information, {"color": "#d0d0d0", "linewidth": 0.5, "zorder": 0})
            across, top = drawn.point(information, y.high)
            half = text_width(name, _NAME_SIZE) / 2 + 1
            write(drawn.figure, min(across, WIDTH - half), top + 4 + above / 2, name, _NAME_SIZE, ha="center")
        return drawn.picture()


def alpha_spent(
    curves: Mapping[str, tuple[Sequence[float], Sequence[float]]], alpha: float, axis: str = "Information fraction"
) -> Picture:
    """Named curves of (information, cumulative α), such as the plan and what was spent. Each starts from zero."""
    x = linear(axis, [0, *(value for at, _ in curves.values() for value in at)]).padded(0)
    y = linear("Cumulative α spent", [0, alpha, *(value for _, spent in curves.values() for value in spent)])
    styles = [series_style(k, marked=len(at) <= _MOST_MARKED) for k, (at, _) in enumerate(curves.values())]
    legend = [*zip(curves, styles, strict=True), (f"α = {numbers.exact(alpha)}", REFERENCE)]
    with chart(x, y.padded(0, 0.06), legend, Room(height=140)) as drawn:
        drawn.across(alpha)
        for (at, spent), style in zip(curves.values(), styles, strict=True):
            drawn.plot([0, *at], [0, *spent], style | {"markevery": slice(1, None), "clip_on": False, "zorder": 3})
        return drawn.picture()


def stopping_chances(looks: Sequence[str], scenarios: Mapping[str, Stopping]) -> Picture:
    """Bars by look, in a panel for each scenario, such as the null and the alternative hypothesis."""
    count = len(looks)
    stacks = [
        np.cumsum([each.efficacy, each.futility if len(each.futility) else np.zeros(count)], axis=0)
        for each in scenarios.values()
    ]
    slot = (WIDTH - 60) / len(scenarios) / count - 9
    x = linear("Look", (0.4, count + 0.6), whole=True)
    names = [wrap(name, slot, most=3) for name in looks] if slot > 20 else []
    if names and all(_unbroken(name, shown) for name, shown in zip(looks, names, strict=True)):
        x = x._replace(ticks=list(enumerate(names, 1)))
    elif count <= 10:
        x = x._replace(ticks=[(k, str(k)) for k in range(1, count + 1)])
    y = linear("Chance of stopping", (0, 1.14 * float(np.max(stacks))))
    y = y._replace(ticks=[tick for tick in y.ticks if tick[0] <= 1])
    futile = any(len(each.futility) for each in scenarios.values())
    legend = [("For efficacy", swatch(BLUE))]
    legend += [("For futility", swatch(_FUTILITY_FILL))] if futile else []
    with chart(x, y, legend, Room(height=140), titles=list(scenarios)) as drawn:
        at = np.arange(1, count + 1)
        for panel, stack in zip(drawn.panels, stacks, strict=True):
            for heights, colour in ((stack[1], _FUTILITY_FILL), (stack[0], BLUE))[0 if futile else 1 :]:
                if count <= _MOST_MARKED:
                    panel.bar(at, heights, 0.72, color=colour, linewidth=0)
                else:
                    panel.stairs(heights, np.append(at, count + 1) - 0.5, fill=True, color=colour, linewidth=0)
            for k, total in enumerate(stack[1] if slot > 22 else (), 1):
                panel.text(k, total + 0.02 * y.high, numbers.percent(total), ha="center", size=_NAME_SIZE)
        return drawn.picture()


def _unbroken(name: str, wrapped: str) -> bool:
    """Whether wrapping left every word of a name whole."""
    return name.replace("_", " ").replace("-", " ").split() == wrapped.replace("_", " ").replace("-", " ").split()


def _z_scale(values: Numbers, bounds: Numbers, observed: Numbers) -> Scale:
    """Wide enough for the nearest efficacy bound and any likely statistic, but not for a huge early bound."""
    nearest = min(abs(bounds[np.isfinite(bounds)]), default=0)
    furthest = max(abs(observed[abs(observed) < 5 * _LARGEST_Z]), default=0)
    reach = max(_LARGEST_Z, 1.5 * nearest, furthest)
    shown, beyond = values[abs(values) <= reach], values[abs(values) > reach]
    room = np.sign(beyond) * (max(abs(shown), default=2) + 1)
    return linear("z statistic", (0, *shown, *room), bins=8).padded(0.06, 0.06)


def _look_names(looks: Sequence[Look], unit: float) -> list[str]:
    """The names wrapped to stand above their looks, or none where they have no room. `unit` is points a unit."""
    gaps = unit * np.diff([-math.inf, *(look.information for look in looks), math.inf])
    widths = np.minimum(np.minimum(gaps[:-1], gaps[1:]) / 1.5 - 4, 76)
    if widths.min() < 5:
        return []
    names = [wrap(look.name, width, _NAME_SIZE, most=3) for look, width in zip(looks, widths, strict=True)]
    fit = (width > 50 or _unbroken(look.name, name) for look, name, width in zip(looks, names, widths, strict=True))
    return names if all(fit) else []


def _path(drawn: Chart, at: Numbers, values: Numbers, planned: NDArray[np.bool_], style: Style) -> None:
    """One line through the looks: dotted where they are still to come, and broken where a value is infinite."""
    y, known = drawn.y, ~np.isnan(values)
    at, values, planned = at[known], values[known], planned[known]
    finite = np.where(np.isfinite(values), values, np.nan)
    past = int((~planned).sum())
    if past < len(at):
        start = max(past - 1, 0)
        drawn.plot(at[start:], finite[start:], style | _PLANNED | {"markevery": slice(past - start, None)})
    drawn.plot(at[:past], finite[:past], style | ({"marker": "o"} if past == 1 and not style["marker"] else {}))
    for beyond, edge, marker in ((values > y.high, y.high, "^"), (values < y.low, y.low, "v")):
        # Arrowheads too close to tell apart are drawn once.
        spots = at[beyond][np.unique((at[beyond] / drawn.x.high * 50).round(), return_index=True)[1]]
        if len(spots):
            drawn.plot(spots, np.full(len(spots), edge), _BEYOND | {"marker": marker, "color": style["color"]})
