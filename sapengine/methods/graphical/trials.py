"""Simulated test statistics, for hypotheses that each have their own looks."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.special import ndtri

from sapengine.methods.common import MethodError
from sapengine.methods.graphical.intersections import Floats

# A hypothesis that can hold more weights than this has its boundaries interpolated between this many.
_MOST_BOUNDARIES = 48
_SMALLEST_LEVEL = 1e-18
_OUT_OF_REACH = 1e3


@dataclass(frozen=True)
class Simulated:
    """One hypothesis. Its z statistic at information fraction t has mean `drift` × √t, positive toward the alternative.

    `looks` are indices among the study's looks. `boundaries` gives the z to reach at each of them when the hypothesis
    holds a weight (a share of α); a single look at its whole level needs none. It is dropped after a look at which z
    is below `futility`.
    """

    drift: float
    looks: Sequence[int] = (0,)
    fractions: Sequence[float] = (1.0,)
    boundaries: Callable[[float], Sequence[float]] | None = None
    futility: Sequence[float | None] | None = None

    def __post_init__(self) -> None:
        if not self.looks or len(self.fractions) != len(self.looks):
            raise MethodError("a simulated hypothesis needs at least one look, and an information fraction for each")
        if any(a >= b for values in ((-1, *self.looks), (0, *self.fractions)) for a, b in pairwise(values)):
            raise MethodError("a hypothesis's looks must be in order, with information that rises from look to look")
        if len(self.looks) > 1 and self.boundaries is None:
            raise MethodError("a hypothesis with several looks needs boundaries")


def critical_z(levels: Floats) -> Floats:
    """The z to reach at each one-sided level; infinite at level 0."""
    critical: Floats = -ndtri(levels)
    return critical


class Trials:
    """Draws each hypothesis's score at each study look: the z of a one-look test that would reject at the same weights.

    The statistics follow Brownian motions in the information fraction, so those of hypotheses i and j at fractions
    s ≤ t have correlation ρᵢⱼ·√(s/t).
    """

    def __init__(
        self,
        hypotheses: Sequence[Simulated],
        correlation: Floats,
        tail: float,
        table: Floats | None,
        *,
        two_sided: bool,
        look_back: bool,
    ) -> None:
        """`tail` is the whole one-sided level, and `table` has the weights that each hypothesis can hold, if known."""
        self._hypotheses, self._two_sided, self._look_back = hypotheses, two_sided, look_back
        owner = np.repeat(np.arange(len(hypotheses)), [len(hypothesis.looks) for hypothesis in hypotheses])
        time = np.concatenate([hypothesis.fractions for hypothesis in hypotheses]).astype(float)
        joint = correlation[np.ix_(owner, owner)] * np.sqrt(np.minimum.outer(time, time) / np.maximum.outer(time, time))
        # The symmetric root is unique, so a seed gives the same trials whichever eigenvectors are found.
        values, vectors = np.linalg.eigh(joint)
        self._root = vectors * np.sqrt(np.where(values > 1e-12, values, 0)) @ vectors.T
        self._means = (np.array([hypothesis.drift for hypothesis in hypotheses])[owner] * np.sqrt(time))[:, None]
        self._first = np.searchsorted(owner, np.arange(len(hypotheses)))
        self._knots = [
            _knots(hypothesis.boundaries, tail, None if table is None else table[i]) if hypothesis.boundaries else None
            for i, hypothesis in enumerate(hypotheses)
        ]
        self.statistics = len(owner)

    def draw(self, generator: np.random.Generator, count: int) -> Iterator[Floats]:
        """At each study look in turn, the scores by hypothesis (row) and trial (column)."""
        z = self._root @ generator.standard_normal((count, self.statistics)).T
        z += self._means
        if self._two_sided:
            np.abs(z, out=z)
        looks = sorted({look for hypothesis in self._hypotheses for look in hypothesis.looks})
        if len(looks) == 1 and not any(self._knots):
            yield z
            return
        scores = np.full((len(self._hypotheses), count), -np.inf)
        dropped = np.zeros(scores.shape, dtype=bool)
        for look in looks:
            futile = dropped.copy()
            for i, (hypothesis, knots) in enumerate(zip(self._hypotheses, self._knots, strict=True)):
                if look not in hypothesis.looks:
                    continue
                own = hypothesis.looks.index(look)
                score = statistic = z[self._first[i] + own]
                if knots:
                    score = np.interp(statistic, knots[0][:, own], knots[1], left=-np.inf, right=_OUT_OF_REACH)
                scores[i] = np.maximum(scores[i], score) if self._look_back else score
                if (
                    hypothesis.futility
                    and (bound := hypothesis.futility[own]) is not None
                    and look != hypothesis.looks[-1]
                ):
                    futile[i] |= statistic < bound
            scores[dropped] = -np.inf
            yield scores
            dropped = futile


def _knots(boundaries: Callable[[float], Sequence[float]], tail: float, held: Floats | None) -> tuple[Floats, Floats]:
    """Boundaries at falling weights, and the one-look z at each: the very weights that can be held, if they are few."""
    weights = np.empty(0)
    if held is not None:
        weights = np.unique(held[held * tail > _SMALLEST_LEVEL])
        weights = weights[np.diff(weights, prepend=0) > 1e-12 * weights][::-1]
    if not 0 < len(weights) <= _MOST_BOUNDARIES:
        least = weights[-1] * tail if len(weights) else _SMALLEST_LEVEL
        # Boundaries are nearly straight lines in √(−log level).
        steps = np.geomspace(np.sqrt(-np.log(tail)), np.sqrt(-np.log(least)), _MOST_BOUNDARIES)
        weights = np.minimum(np.exp(-(steps**2)) / tail, 1)
    table = np.minimum([boundaries(float(weight)) for weight in weights], _OUT_OF_REACH)
    return np.maximum.accumulate(table), critical_z(weights * tail)
