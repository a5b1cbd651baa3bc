"""Figures for tests of a 2×2 table, after Hasselblad and Lokhnygina (2007)."""

from collections.abc import Mapping, Sequence
from itertools import chain

import numpy as np

from sapengine.reports import numbers
from sapengine.reports.document import Picture
from sapengine.reports.figures.canvas import BLUE, INK, PALE, RUST
from sapengine.reports.figures.chart import GUIDE, POINT, REFERENCE, Chart, Legend, Room, chart, series_style, swatch
from sapengine.reports.figures.scales import Scale, linear, logarithmic, logit

_RATE = "Event rate common to both arms"


def p_value_by_rate(
    rates: Sequence[float],
    p_values: Sequence[float],
    maximum: tuple[float, float],
    level: float | None,
    searched: tuple[float, float] | None = None,
    axis: str | None = None,
) -> Picture:
    """The tail probability at each nuisance rate, with its `maximum` as (rate, value).

    `searched` is the interval to which Berger and Boos's method confines the maximum. A peak near 0 or 1 gets a
    logit axis, and a maximum far below the level a logarithmic one.
    """
    rate, peak = maximum
    levels = [level] if level else []
    nearest = min(rate, 1 - rate)
    axis = axis or _RATE
    x = logit(f"{axis} (logit scale)", nearest) if 0 < nearest < 0.02 else linear(axis, (0, 1))
    top = max(peak, *p_values, *levels)
    if peak < top / 50 or top < 1e-5:
        y = logarithmic("p-value (log scale)", (max(peak, 1e-296) / 1e3, top)).padded(0.3, 0.06)
    else:
        y = linear("p-value", (0, min(1.12 * top, 1))).padded(0)
    shown = numbers.p_against(peak, level).value if peak >= 1e-4 or peak == 0 else numbers.significant(peak)
    legend = [("p-value at that rate", series_style(0, marked=False))]
    legend += [(f"Maximum {shown}, at rate {numbers.estimate(rate, rate, None, null=1).value}", POINT)]
    legend += [(f"Level {numbers.level(value)}", REFERENCE) for value in levels]
    legend += [("Rates searched", swatch(PALE))] if searched else []
    with chart(x, y, legend) as drawn:
        if searched:
            drawn.panels[0].axvspan(*x.at(searched), color=PALE, linewidth=0, zorder=0)
        # The peak may be narrower than the spacing of the rates.
        curve = np.array(sorted([*zip(rates, p_values, strict=True), maximum]))
        drawn.plot(curve[:, 0], curve[:, 1], legend[0][1])
        for value in levels:
            drawn.across(value)
        drawn.plot(rate, peak, POINT | {"clip_on": peak == 0})
        return drawn.picture()


def size_by_rate(
    rates: Sequence[float], sizes: Mapping[str, Sequence[float]], alpha: float, axis: str | None = None
) -> Picture:
    """Each test's true size at each common rate, or at each of the rates that `axis` names."""
    y = linear("True size", (0, 1.1 * max(alpha, *chain(*sizes.values()))))
    legend = [*_names(sizes), (f"α = {numbers.exact(alpha)}", REFERENCE)]
    with chart(linear(axis or _RATE, rates), y, legend, Room(height=190)) as drawn:
        drawn.across(alpha)
        _curves(drawn, rates, sizes)
        return drawn.picture()


def power_curves(
    values: Sequence[float],
    powers: Mapping[str, Sequence[float]],
    axis: str,
    target: float | None = None,
    assumed: float | None = None,
) -> Picture:
    """Each test's power at each of `values`, which `axis` names. `assumed` is the value that the design assumes."""
    legend = [*_names(powers)]
    legend += [] if target is None else [(f"Target {numbers.exact(target)}", REFERENCE)]
    legend += [] if assumed is None else [(f"Assumed {numbers.exact(assumed)}", GUIDE)]
    x = linear(axis, [*values, values[0] if assumed is None else assumed])
    with chart(x, linear("Power", (0, 1)).padded(0), legend, Room(height=190)) as drawn:
        if target is not None:
            drawn.across(target)
        if assumed is not None:
            drawn.upright(assumed)
        _curves(drawn, values, powers)
        return drawn.picture()


def exact_against_approximate(approximate: Sequence[float], exact: Mapping[str, Sequence[float]]) -> Picture:
    """Each test's exact power against the approximate power of the same designs, in the order in which they vary."""
    x, y = linear("Approximate power", (0, 1)).padded(0), linear("Exact power", (0, 1)).padded(0)
    with chart(x, y, [*_names(exact), ("Equal power", REFERENCE)], Room(width=300, height=230)) as drawn:
        drawn.plot((0, 1), (0, 1), REFERENCE)
        _curves(drawn, approximate, exact)
        return drawn.picture()


def level_map(keeps: Mapping[tuple[int, int], bool], design: tuple[int, int], arms: tuple[str, str]) -> Picture:
    """Whether a test keeps its level, for pairs of sizes of the two `arms` near those of the `design`."""
    (x, columns), (y, rows) = (_sizes(arms[k], [pair[k] for pair in (*keeps, design)]) for k in (0, 1))
    size = min(0.62 * 230 / max(columns, rows), 11)
    kept = {"linestyle": "none", "marker": "o", "color": BLUE, "markeredgewidth": 0}
    exceeded = {"linestyle": "none", "marker": "x", "color": RUST, "markeredgewidth": min(1, size / 5)}
    own = {"linestyle": "none", "marker": "s", "color": INK, "markerfacecolor": "none", "markeredgewidth": 1.3}
    legend = [("Keeps its level", kept | {"markersize": 7}), ("Exceeds it", exceeded)]
    legend += [(f"This design: {design[0]:,} and {design[1]:,}", own | {"markersize": 9})]
    with chart(x, y, legend, Room(width=300, height=230)) as drawn:
        for verdict, style, scale in ((True, kept, 1), (False, exceeded, 0.65)):
            pairs = np.reshape([pair for pair in keeps if keeps[pair] == verdict], (-1, 2))
            drawn.plot(pairs[:, 0], pairs[:, 1], style | {"markersize": size * scale})
        drawn.plot(*design, own | {"markersize": max(1.55 * size, 6)})
        return drawn.picture()


def power_by_size(
    sizes: Sequence[int], powers: Sequence[float], target: float, chosen: int | None, axis: str = "Subjects in all"
) -> Picture:
    """The saw-tooth of exact power. `chosen`, the smallest size that reaches the target, is one of `sizes`."""
    points = dict(sorted(zip(sizes, powers, strict=True)))
    dips = [size for size, power in points.items() if chosen is not None and size > chosen and power < target]
    line = series_style(0, marked=False) | {
        "linewidth": 1,
        "marker": "o" if len(sizes) <= 90 else "",
        "markersize": 2.5,
    }
    dip = {"linestyle": "none", "marker": "v", "color": INK, "markerfacecolor": "white", "markersize": 5.5}
    legend = [("Exact power", line), (f"Target {numbers.exact(target)}", REFERENCE)]
    legend += [] if chosen is None else [(f"First reached at {chosen:,}", POINT)]
    legend += [("Below the target again", dip)] if dips else []
    x, y = linear(axis, sizes, whole=True).padded(), linear("Power", (target, *powers)).padded(0.06, 0.06)
    with chart(x, y, legend) as drawn:
        drawn.across(target)
        drawn.plot(list(points), list(points.values()), line)
        drawn.plot(dips, [points[size] for size in dips], dip)
        if chosen is not None:
            drawn.plot(chosen, points[chosen], POINT)
        return drawn.picture()


def _sizes(arm: str, sizes: Sequence[int]) -> tuple[Scale, float]:
    """The axis of one arm's sizes, and how many cells it spans."""
    step = int(min(np.diff(np.unique(sizes)), default=1))
    scale = linear(f"Subjects on {arm}", (min(sizes) - 0.8 * step, max(sizes) + 0.8 * step), whole=True)
    return scale, (scale.high - scale.low) / step


def _names(curves: Mapping[str, Sequence[float]]) -> Legend:
    return [(name, series_style(k)) for k, name in enumerate(curves)]


def _curves(drawn: Chart, x: Sequence[float], curves: Mapping[str, Sequence[float]]) -> None:
    """Markers are staggered, so that tests whose curves coincide can both be seen."""
    for k, y in enumerate(curves.values()):
        spots = np.linspace(min(x), max(x), 5 * len(curves) + 2)[1 + k : -1 : len(curves)]
        marked = np.unique(abs(np.subtract.outer(spots, x)).argmin(axis=1)).tolist()
        drawn.plot(x, y, series_style(k) | {"markevery": marked, "linewidth": 1.1})
