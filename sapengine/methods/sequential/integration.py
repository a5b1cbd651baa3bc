"""The chance of first crossing a boundary at each look, by recursive integration (Armitage, McPherson and Rowe 1969).

The recursion carries g(z), the chance that a trial whose statistic is z at this look has crossed nothing before.
Unlike the usual sub-density, φ(z − drift·√t)·g(z), it does not underflow in a far tail, and since z is sufficient it
is the same under every drift: one pass over the looks serves all of them.

Throughout, E[Z] = drift·√information, in whatever unit the information has.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import log_ndtr, ndtr

from sapengine.methods.common import MethodError
from sapengine.methods.sequential.numerics import critical_z
from sapengine.progress import track

Array = NDArray[np.float64]

CLOSEST_LOOKS = 1e-8  # the least relative rise in information from one look to the next

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(20)
_UNIT_NODES, _UNIT_WEIGHTS = (_NODES + 1) / 2, _WEIGHTS / 2
_PANEL = 6.0  # a panel's width, in standard deviations of the narrowest thing integrated over it
_TAIL = 8.0  # standard deviations beyond which a normal density is left out
_OPEN_TOP = 100.0  # where the grid ends at a look that has a lower bound but no upper one
_FARTHEST = 2000.0  # no grid reaches farther than this towards a finite boundary
_BLOCK = 30_000  # kernel values computed at once, so that they stay in the processor's cache
_ROOT_2PI = math.sqrt(2 * math.pi)


class _Region(NamedTuple):
    """The values of z with which a trial goes on from a look."""

    information: float
    lower: float
    upper: float


class Arrival(NamedTuple):
    """The trials that reach a look, as a quadrature over their z at the last look that could have stopped them."""

    earlier_information: float
    information: float
    nodes: Array
    weights: Array  # quadrature weight × g / √(2π)

    @property
    def correlation(self) -> float:
        return math.sqrt(self.earlier_information / self.information)

    @property
    def spread(self) -> float:
        """The standard deviation of either look's z, given the other's."""
        return math.sqrt((self.information - self.earlier_information) / self.information)

    def upper_bound(self, log_chance: float) -> float:
        """The z that is first exceeded here with this chance under the null; −∞ if too few trials arrive."""
        return self._bound(self.nodes, log_chance)

    def lower_bound(self, log_chance: float, drift: float) -> float:
        """The z that is first undercut here with this chance under the drift; +∞ if too few trials arrive."""
        mirrored = drift * math.sqrt(self.earlier_information) - self.nodes
        return drift * math.sqrt(self.information) - self._bound(mirrored, log_chance)

    def _bound(self, nodes: Array, log_chance: float) -> float:
        """Newton's method on the log of the chance. That is concave, so from above it cannot overshoot."""
        bound = critical_z(log_chance)
        if self.earlier_information == 0 or bound > _FARTHEST:
            return bound
        log_mass = np.log(self.weights) - 0.5 * nodes * nodes - log_chance
        if not len(nodes) or (log_mass.max() < 0 and np.exp(log_mass).sum() <= 1):
            return -math.inf
        spread = self.spread
        centres = nodes * (self.correlation / spread)
        for _ in range(200):
            scores = centres - bound / spread
            terms = log_mass + log_ndtr(scores)
            largest = terms.max()
            chance = float(np.exp(terms - largest).sum())
            density = float(np.exp(log_mass - 0.5 * scores * scores - largest).sum()) / _ROOT_2PI
            step = (math.log(chance) + float(largest)) * chance / density
            bound += step * spread
            if abs(step) < 1e-7:  # the error that remains is about its square
                break
        return bound

    def unstopped(self, z: Array) -> Array:
        """g at this look: the earlier look's g, averaged over the Brownian bridge that ends at each z."""
        if not len(self.nodes):
            return np.zeros_like(z)
        scale = 1 / (self.spread * math.sqrt(2))
        nodes, centres = self.nodes * scale, z * (self.correlation * scale)
        if len(nodes) <= len(_NODES) or len(nodes) * len(z) <= _BLOCK // 2:
            kernel = np.subtract.outer(centres, nodes)
            return _bell(kernel) @ self.weights / self.spread
        # Close looks: many nodes, of which each z feels only a narrow band.
        first = np.searchsorted(nodes, centres - _TAIL / math.sqrt(2))
        band = max(int((np.searchsorted(nodes, centres + _TAIL / math.sqrt(2)) - first).max()), len(_NODES))
        first = np.minimum(first, len(nodes) - band)
        node_bands = np.lib.stride_tricks.sliding_window_view(nodes, band)
        weight_bands = np.lib.stride_tricks.sliding_window_view(self.weights, band)
        g = np.empty_like(z)
        rows = max(_BLOCK // band, 1)
        for start in range(0, len(z), rows):
            block = slice(start, start + rows)
            kernel = node_bands[first[block]]
            kernel -= centres[block, None]
            g[block] = np.einsum("ij,ij->i", _bell(kernel), weight_bands[first[block]])
        return g / self.spread


def _bell(x: Array) -> Array:
    """exp(−x²), in place. The floor avoids subnormal numbers, which are slow."""
    np.square(x, out=x)
    np.minimum(x, 600.0, out=x)
    return np.exp(np.negative(x, out=x), out=x)


class Walk:
    """The recursion, a look at a time: `arrive` at a look, choose its bounds, then `leave` it.

    The results hold for every drift from `lowest_drift` up.
    """

    def __init__(self, lowest_drift: float = 0.0) -> None:
        self._lowest_drift = lowest_drift
        self._arrivals: list[Arrival] = []
        self._bounds: list[tuple[float, float]] = []
        self._regions: list[_Region] = []  # only of the looks that can stop the trial
        self._latest: Arrival | None = None  # at the last of those

    def arrive(self, information: float) -> Arrival:
        if self._latest is None:
            arrival = Arrival(0.0, information, np.zeros(1), np.ones(1))
        else:
            earlier = self._latest.information
            if information - earlier < CLOSEST_LOOKS * earlier:
                raise MethodError("information must rise from look to look by at least one part in 100 million")
            edges = self._panel_edges(math.sqrt((information - earlier) / information))
            widths = (edges[1:] - edges[:-1])[:, None]
            nodes = (edges[:-1, None] + widths * _UNIT_NODES).ravel()
            weights = (widths * (_UNIT_WEIGHTS / _ROOT_2PI)).ravel() * self._latest.unstopped(nodes)
            arrival = Arrival(earlier, information, nodes, np.maximum(weights, 1e-300))
        self._arrivals.append(arrival)
        return arrival

    def leave(self, lower: float, upper: float) -> None:
        """Stop the trials outside these bounds. Where the two overlap, the upper one prevails."""
        lower = min(lower, upper)
        self._bounds.append((lower, upper))
        if lower > -math.inf or upper < math.inf:
            self._latest = self._arrivals[-1]
            self._regions.append(_Region(self._latest.information, lower, upper))

    def _panel_edges(self, spread: float) -> Array:
        """Panels over the latest region that resolve both the step to the next look and the shape of g."""
        information, lower, upper = self._regions[-1]
        if lower == upper:
            return np.zeros(1)
        centre = min(self._lowest_drift * math.sqrt(information), upper)
        bottom = centre - _TAIL if lower == -math.inf else max(lower, centre - _FARTHEST)
        top = max(bottom, 0) + _OPEN_TOP if upper == math.inf else min(upper, max(bottom, centre) + 2 * _FARTHEST)
        # Each earlier boundary leaves a step in g, which is the sharper the closer that look was.
        scale, refinements = spread, []
        for region in reversed(self._regions[:-1]):
            blur = math.sqrt(information / region.information - 1)
            if blur >= scale:
                break
            if blur > spread / 3:
                scale = blur
                break
            stretch = math.sqrt(information / region.information)
            offsets = blur * _PANEL * np.arange(-2, 3)
            refinements += [bound * stretch + offsets for bound in (region.lower, region.upper)]
        panels = math.ceil((top - bottom) / (_PANEL * scale))
        edges = bottom + np.arange(panels + 1) * ((top - bottom) / panels)
        if refinements:
            edges = np.unique(np.concatenate([edges, *refinements]).clip(bottom, top))
        return edges

    def crossings(self) -> "Crossings":
        return Crossings(self._arrivals, self._bounds)


class Crossings:
    """The chance, look by look, that the first bound crossed is that look's upper one, or its lower one."""

    def __init__(self, arrivals: Sequence[Arrival], bounds: Sequence[tuple[float, float]]) -> None:
        self._looks = len(arrivals)
        self._open_topped = [
            at.information
            for at, (lower, upper) in zip(arrivals[:-1], bounds, strict=False)
            if lower > -math.inf and upper == math.inf
        ]
        self._look = np.repeat(np.arange(self._looks), [len(arrival.nodes) for arrival in arrivals])
        self._nodes = np.concatenate([arrival.nodes for arrival in arrivals])
        self._weights = np.concatenate([arrival.weights for arrival in arrivals])
        by_look = [
            (math.sqrt(at.earlier_information), math.sqrt(at.information), at.correlation, at.spread, *pair)
            for at, pair in zip(arrivals, bounds, strict=True)
        ]
        self._earlier_mean, mean, correlation, spread, lower, upper = np.array(by_look).T.take(self._look, axis=1)
        self._shift = mean * spread
        self._below = (lower - correlation * self._nodes) / spread
        self._above = (correlation * self._nodes - upper) / spread
        self._short = np.where(self._look == self._looks - 1, -self._above, self._below)

    def require_covered(self, drift: float) -> None:
        """Refuse a drift that carries trials off the top of a grid."""
        if self._open_topped and drift * math.sqrt(self._open_topped[-1]) > _OPEN_TOP - _TAIL:
            raise MethodError(
                f"an effect of over {_OPEN_TOP - _TAIL:g} standard errors at a look for futility alone "
                "is beyond what can be computed"
            )

    def upper(self, drift: float = 0.0) -> Array:
        return self._integrate(self._above + drift * self._shift, drift)

    def lower(self, drift: float = 0.0) -> Array:
        return self._integrate(self._below - drift * self._shift, drift)

    def missed(self, drift: float) -> float:
        """The chance of never crossing an upper bound, to full relative precision when it is small."""
        return float(self._integrate(self._short - drift * self._shift, drift).sum())

    def _integrate(self, scores: Array, drift: float) -> Array:
        mass = self._weights * np.exp(-0.5 * (self._nodes - drift * self._earlier_mean) ** 2)
        return np.asarray(np.bincount(self._look, mass * ndtr(scores), self._looks), dtype=np.float64)


def crossings(
    information: Sequence[float], lower: Sequence[float], upper: Sequence[float], lowest_drift: float = 0.0
) -> Crossings:
    """Integrate over looks whose bounds are all known."""
    walk = Walk(lowest_drift)
    looks = range(len(information))
    for look in track(looks, "Integrating over the looks", len(looks)) if len(looks) > 200 else looks:
        walk.arrive(information[look])
        walk.leave(lower[look], upper[look])
    return walk.crossings()
