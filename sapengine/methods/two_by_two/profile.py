"""The null probability of a region as a function of the nuisance rate, and proven bounds on its maximum.

Put the rate at low + (high − low)·sin²(ω/2). For N subjects the probability is a polynomial with non-negative
Bernstein coefficients, so it is a cosine series in ω whose k-th coefficient is at most 2·exp(−k²/2N) times its maximum.
About 8√N values therefore fix it everywhere, narrow peaks included. docs/two-by-two.md has the proof.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sapengine.methods.two_by_two.binomial import LOG_ZERO, likely_counts, safe_log
from sapengine.methods.two_by_two.regions import Region
from sapengine.methods.two_by_two.results import Curve
from sapengine.methods.two_by_two.table import Flags, Floats

# Tolerances are relative to the maximum. Whatever is truncated is below exp(-DEPTH) of it.
DEPTH = 34.0
SEARCH_TOLERANCE = 1e-11
ROUNDING_PER_SUBJECT = 5e-14


@dataclass(frozen=True)
class Peak:
    rate: float
    log_lower: float
    log_upper: float


@dataclass(frozen=True, eq=False)
class Profile:
    """exp(log_scale)·Σ coefficients[k]·cos(kω), which is within `error`·exp(log_scale) of the true probability."""

    low: float
    high: float
    margin: float
    coefficients: Floats
    log_scale: float
    error: float

    @cached_property
    def peak(self) -> Peak:
        """Branch and bound: a cell is split until its bound is within tolerance of the best value seen."""
        for cells in (4 * len(self.coefficients), self._fine_cells):
            width, values, bounds = self._grid(cells)
            best, angle = float(values.max()), width * int(values.argmax())
            starts = width * np.flatnonzero(bounds > best + SEARCH_TOLERANCE)
            if len(starts) <= 16:
                break
        while starts.size:
            width /= 8
            angles = starts[:, None] + width * np.arange(9)
            waves = np.cos(angles[..., None] * self._orders)
            values = waves @ self.coefficients
            if values.max() > best:
                best, angle = float(values.max()), float(angles.flat[values.argmax()])
            bounds = self._cell_bounds(values, waves @ (self.coefficients * self._orders**2), width)
            starts = angles[:, :-1][bounds > best + SEARCH_TOLERANCE]
        rate = float(self._rates(np.array(self._polish(angle))))
        # Of rates that share the maximum, report the lowest: that of a mirror pair, or the start of a level stretch.
        rivals = np.array([self.low, min(rate, max(self.low, 1 - self.margin - rate)), rate])
        heights = self._values(self._angles(rivals))
        rate = float(rivals[np.argmax(heights >= heights[-1] - self.error)])
        log_lower = self.log_scale + math.log(best - self.error) if best > self.error else LOG_ZERO
        return Peak(rate, log_lower, min(0.0, self.log_scale + math.log(best + SEARCH_TOLERANCE + self.error)))

    def compare(self, log_level: float, lows: Floats, highs: Floats) -> tuple[Flags, Flags]:
        """For each range of rates, whether the maximum over it is surely below a level, and whether surely above."""
        width, values, bounds = self._grid(self._fine_cells)
        level = math.exp(min(log_level - self.log_scale, 5))
        ends = np.stack([self._angles(lows), self._angles(highs)])
        first, last = np.minimum((ends / width).astype(np.int64), len(bounds) - 1)
        slack = 4 * (self.error + SEARCH_TOLERANCE)
        doubtful = np.concatenate([[0], np.cumsum(bounds > level - slack)])
        over = np.cumsum(values > level + slack)
        return doubtful[last + 1] == doubtful[first], over[last] > over[first]

    def curve(self, times: float = 1, plus: float = 0) -> Curve:
        """Points crowd toward the ends, where peaks are narrow, and around the maximum."""
        top = self._angles(np.array([self.peak.rate]))
        around = top + np.linspace(-1, 1, 24) * min(0.2, 24 / len(self.coefficients))
        extra = np.append(self._rates(np.clip(around, 0, np.pi)), self.peak.rate)
        stride = len(self.coefficients) // 180 + 1
        even = np.fft.rfft(self.coefficients, 360 * stride).real[::stride]
        rates, order = np.unique(np.append(extra, self._rates(np.linspace(0, np.pi, 181))), return_index=True)
        values = np.append(self._values(self._angles(extra)), even)[order]
        heights = times * (math.exp(self.log_scale) * np.maximum(values, 0) + plus)
        return Curve(tuple(rates.tolist()), tuple(np.minimum(heights, 1).tolist()))

    @cached_property
    def _orders(self) -> Floats:
        return np.arange(len(self.coefficients), dtype=float)

    @cached_property
    def _fourth_derivative(self) -> float:
        return float(np.abs(self.coefficients) @ self._orders**4)

    @property
    def _fine_cells(self) -> int:
        """So many that only the cells at true peaks need splitting, even where the function is nearly level."""
        needed = math.pi * (self._fourth_derivative / (32 * SEARCH_TOLERANCE)) ** 0.25
        return max(math.ceil(needed), len(self.coefficients))

    def _grid(self, least: int) -> tuple[float, Floats, Floats]:
        """The width of at least so many equal cells, the values at their ends, and a bound within each."""
        cells = 1 << (least - 1).bit_length()
        values, bends = np.fft.rfft([self.coefficients, self.coefficients * self._orders**2], 2 * cells).real
        return math.pi / cells, values, self._cell_bounds(values, bends, math.pi / cells)

    def _cell_bounds(self, values: Floats, bends: Floats, width: float) -> Floats:
        """A function rises above its chord by at most width²/8 times its largest bend, −f″. So does the bend itself."""
        bulge = width * width / 8
        bend = np.maximum(bends[..., :-1], bends[..., 1:]) + bulge * self._fourth_derivative
        bounds: Floats = np.maximum(values[..., :-1], values[..., 1:]) + bulge * np.maximum(bend, 0)
        return bounds

    def _polish(self, angle: float) -> float:
        """One Newton step, since a value found to eleven digits places its peak to only five or six."""
        slope = -float((self.coefficients * self._orders) @ np.sin(angle * self._orders))
        bend = float((self.coefficients * self._orders**2) @ np.cos(angle * self._orders))
        return angle + slope / bend if abs(slope) < 1e-4 * bend else angle

    def _values(self, angles: Floats) -> Floats:
        return np.cos(angles[:, None] * self._orders) @ self.coefficients

    def _rates(self, angles: Floats) -> Floats:
        rates: Floats = self.low + (self.high - self.low) * np.sin(angles / 2) ** 2
        return rates

    def _angles(self, rates: Floats) -> Floats:
        return 2 * np.arctan2(np.sqrt(np.maximum(rates - self.low, 0)), np.sqrt(np.maximum(self.high - rates, 0)))


def common_profile(region: Region, low: float = 0, high: float = 1, log_floor: float = 0) -> Profile:
    """The probability of a region when both arms have one rate: Σₛ P(region | s)·Binomial(s; N, rate).

    A narrowed range may have a maximum far below the whole range's; digits are then kept down to exp(log_floor).
    """
    subjects = region.diagonals.subjects
    logs = region.log_conditional()
    log_top = float(logs.max())
    conditional = np.exp(logs - log_top)
    depth = DEPTH + math.log(subjects + 1) + min(600, max(0, log_top - log_floor))

    def log_probability(rates: Floats) -> Floats:
        totals, chances = likely_counts(subjects, rates, depth)
        return safe_log(np.einsum("ij,ij->i", conditional[totals], np.exp(chances))) + log_top

    symmetric = (low, high) == (0, 1) and np.array_equal(logs, logs[::-1])
    return _interpolate(log_probability, subjects, low, high, symmetric=symmetric)


def margin_profile(region: Region, margin: float, log_floor: float) -> Profile:
    """The probability of a one-sided region against B's rate, when A's is `margin` more.

    Digits are kept down to exp(log_floor). The region must keep a table when A gains an event or B loses one (or the
    reverse, for `less`), as the score's regions do.
    """
    if not margin:
        return common_profile(region)
    swapped = bool(np.any(region.lower >= region.diagonals.least))
    facing = region.swap_arms() if swapped else region
    n_a, n_b = facing.diagonals.n_a, facing.diagonals.n_b
    counts = np.arange(n_a + 1)
    most_in_b = np.searchsorted(facing.upper, counts, side="right") - 1 - counts
    depth = DEPTH - log_floor

    def log_probability(rates: Floats) -> Floats:
        x, log_a = likely_counts(n_a, rates if swapped else rates + margin, depth)
        y, log_b = likely_counts(n_b, rates + margin if swapped else rates, depth)
        columns = np.minimum(most_in_b[x] - y[:, :1], y.shape[1] - 1)
        log_a[columns < 0] = LOG_ZERO
        columns = np.maximum(columns, 0)
        if depth < 650:
            tails = np.take_along_axis(np.cumsum(np.exp(log_b), axis=1), columns, axis=1)
            return safe_log(np.einsum("ij,ij->i", np.exp(log_a), tails))
        terms = log_a + np.take_along_axis(np.logaddexp.accumulate(log_b, axis=1), columns, axis=1)
        tops = terms.max(axis=1)
        logs: Floats = tops + np.log(np.exp(terms - tops[:, None]).sum(axis=1))
        return logs

    return _interpolate(log_probability, n_a + n_b, max(0.0, -margin), min(1.0, 1 - margin), margin=margin)


def _interpolate(
    log_probability: Callable[[Floats], Floats],
    subjects: int,
    low: float,
    high: float,
    *,
    margin: float = 0,
    symmetric: bool = False,
) -> Profile:
    degree = min(subjects, math.ceil(math.sqrt(2 * subjects * DEPTH)))
    rates = low + (high - low) * np.sin(np.linspace(0, np.pi / 2, degree + 1)) ** 2
    rates = rates[: degree // 2 + 1] if symmetric else rates
    # Small batches stay in the processor's cache.
    batch = max(16, 10_000 // degree)
    logs = np.concatenate([log_probability(rates[at : at + batch]) for at in range(0, len(rates), batch)])
    logs = np.append(logs, logs[: degree + 1 - len(logs)][::-1])
    log_scale = float(logs.max())
    values = np.exp(logs - log_scale)
    coefficients = np.fft.rfft(np.concatenate([values, values[-2:0:-1]])).real / degree
    coefficients[[0, -1]] /= 2
    return Profile(low, high, margin, coefficients, log_scale, 3e-12 + ROUNDING_PER_SUBJECT * subjects)
