"""The range and ticks of an axis. They are settled before drawing, so that margins need no trial drawing."""

import math
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sapengine.reports.figures.text import text_width
from sapengine.reports.numbers import exact, fixed

Numbers: TypeAlias = NDArray[np.float64]

_TINY = 1e-300
_POWER = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


class Scale(NamedTuple):
    """`low`, `high` and the ticks are positions; `stretch` turns values into positions."""

    label: str
    low: float
    high: float
    ticks: Sequence[tuple[float, str]]
    stretch: Callable[[Numbers], Numbers] = np.positive

    def at(self, values: ArrayLike) -> Numbers:
        """Where values are drawn. Those far off the scale are brought nearer, though not onto it."""
        reach = 100 * (self.high - self.low)
        return np.clip(self.stretch(np.asarray(values, dtype=float)), self.low - reach, self.high + reach)

    def padded(self, below: float = 0.025, above: float = 0.025) -> "Scale":
        span = self.high - self.low
        return self._replace(low=self.low - below * span, high=self.high + above * span)

    def thinned(self, length: float) -> "Scale":
        """Every tick, or every second, third, …: as many as have room on a horizontal axis of this length."""
        unit = length / (self.high - self.low)
        marks = [(place * unit, text_width(text) / 2 + 3) for place, text in self.ticks]
        for step in range(1, len(marks)):
            if all(a + right <= b - left for (a, right), (b, left) in pairwise(marks[::step])):
                return self._replace(ticks=self.ticks[::step])
        return self._replace(ticks=self.ticks[:1])


def linear(label: str, values: Iterable[float], *, whole: bool = False, bins: int = 6) -> Scale:
    """From the least to the greatest of the finite values, with round ticks."""
    from matplotlib.ticker import MaxNLocator

    finite = [float(value) for value in values if math.isfinite(value)] or [0.0]
    low, high = min(finite), max(finite)
    if high - low <= max(1e-9 * abs(high), 1e-200):
        low, high = (low - abs(low) / 2, high + abs(high) / 2) if abs(high) > 1e-200 else (0, 1)
    # The locator takes a very short range for an empty one, so it works in units of the range's power of ten.
    unit = 1 if whole else 10.0 ** math.floor(math.log10(high - low))
    locator = MaxNLocator(bins, steps=[1, 2, 5, 10], integer=whole, min_n_ticks=1 if whole else 3)
    ticks = unit * np.asarray(locator.tick_values(low / unit, high / unit))
    step = float(ticks[1] - ticks[0])
    places = max(0, -math.floor(math.log10(step) + 1e-6))
    inside = [round(float(tick), places) for tick in ticks if low - step * 1e-6 <= tick <= high + step * 1e-6]
    plain = places <= 6 and step < 1e8
    return Scale(label, low, high, [(tick, fixed(tick, places) if plain else exact(tick)) for tick in inside])


def logarithmic(label: str, values: Iterable[float]) -> Scale:
    """From the least to the greatest of the positive, finite values."""
    logs = [math.log10(max(value, _TINY)) for value in values if 0 < value < math.inf] or [0.0]
    low, high = (min(logs), max(logs)) if max(logs) - min(logs) > 1e-6 else (logs[0] - 0.3, logs[0] + 0.3)
    if high - low < 0.9:
        unit = 10.0 ** math.floor(low)
        ticks = [tick * unit for tick, _ in linear(label, (10**low / unit, 10**high / unit), bins=5).ticks]
    else:
        stride = math.ceil((high - low) / 6)
        powers = [power for power in range(math.floor(low), math.ceil(high) + 1) if power % stride == 0]
        ticks = [float(f"{digit}e{power}") for power in powers for digit in ((1, 2, 5) if high - low < 2.4 else (1,))]
    places = [(math.log10(tick), tick) for tick in ticks if 0 < tick < math.inf]
    wide = high - low >= 2.4 and max(-low, high) > 6
    marks = [(place, "10" + str(round(place)).translate(_POWER) if wide else exact(tick)) for place, tick in places]
    return Scale(label, low, high, [mark for mark in marks if low - 1e-9 <= mark[0] <= high + 1e-9], _log)


def logit(label: str, nearest: float) -> Scale:
    """Rates from below `nearest` to as near 1, with both ends stretched."""
    depth = math.ceil(0.5 - math.log10(max(nearest, 1e-9)))
    small = [10.0**-power for power in range(depth, 0, -1)]
    ticks = [*small, 0.5, *(1 - rate for rate in reversed(small))]
    places = _logit(np.array(ticks)).tolist()
    return Scale(label, places[0], places[-1], list(zip(places, map(exact, ticks), strict=True)), _logit)


def _log(values: Numbers) -> Numbers:
    return np.log10(np.maximum(values, _TINY))


def _logit(rates: Numbers) -> Numbers:
    return _log(rates) - _log(1 - rates)
