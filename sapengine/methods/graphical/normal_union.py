"""The chance that at least one of several correlated one-sided normal tests rejects, each at its own level."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from itertools import combinations
from math import copysign, sqrt

import numpy as np
from scipy.special import log_ndtr, ndtr, ndtri

from sapengine.methods.graphical.correlation import Matrix
from sapengine.methods.graphical.intersections import Floats

_NODES, _NODE_WEIGHTS = np.polynomial.legendre.leggauss(12)
_STEEP = 0.5
_AROUND_A_STEP = np.array([-8.0, -4.5, -2.5, -1.0, 0.0, 1.0, 2.5, 4.5, 8.0])
_ALONG_A_RAY = np.concatenate([np.arange(0.0, 10.0), np.geomspace(10, 1e5, 18)])
_LATTICE = np.sqrt([2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47])
_SHIFTS = 8
_BATCH_VALUES = 1 << 19


class NormalUnion:
    """Uncorrelated blocks are taken apart. Those with equal or product-form correlations are single integrals."""

    def __init__(self, correlation: Matrix) -> None:
        self._blocks = []
        for block in _blocks(correlation):
            matrix = [[correlation[i][j] for j in block] for i in block]
            self._blocks.append((block, np.array(matrix, dtype=float), _single_integral(matrix)))
        self.needs_lattice = any(integral is None for _, _, integral in self._blocks)

    def __call__(self, levels: Floats, points: int) -> tuple[Floats, Floats]:
        """For each row of levels, the chance and a bound on its error, with `points` in each shift of any lattice."""
        chance, error = np.zeros(len(levels)), np.zeros(len(levels))
        for block, matrix, integral in self._blocks:
            part = levels[:, block]
            if integral is None:
                value, spread = _by_lattice(matrix, part, points)
                error += spread
            else:
                part = np.sort(part, axis=1) if _exchangeable(matrix) else part
                distinct, place = np.unique(part, axis=0, return_inverse=True)
                batches = np.array_split(distinct, 1 + len(distinct) // 64)
                value = np.concatenate([integral(batch) for batch in batches])[place.ravel()]
            chance += (1 - chance) * np.clip(value, part.max(axis=1), np.minimum(part.sum(axis=1), 1))
        return chance, error


def _exchangeable(matrix: Floats) -> bool:
    return len(np.unique(matrix[np.triu_indices_from(matrix, 1)])) <= 1


def _blocks(correlation: Matrix) -> list[list[int]]:
    blocks: list[list[int]] = []
    for i, row in enumerate(correlation):
        linked = [block for block in blocks if any(row[j] for j in block)]
        blocks = [block for block in blocks if block not in linked]
        blocks.append(sorted([i, *(j for block in linked for j in block)]))
    return blocks


def _single_integral(matrix: Matrix) -> Callable[[Floats], Floats] | None:
    """The rule for a block whose correlations are λᵢλⱼ, or are all the same; None for any other."""
    size = len(matrix)
    values = {matrix[i][j] for i, j in combinations(range(size), 2)}
    if size == 1:
        return lambda levels: levels[:, 0]
    if size > 2 and len(values) == 1 and min(values) < 0:
        return partial(_equal_negative, float(min(values)))
    if 0 in values:
        return None
    squares: Sequence[Fraction] = [abs(matrix[0][1])] * 2
    if size > 2:
        squares = [matrix[i][i - 1] * matrix[i][i - 2] / matrix[i - 1][i - 2] for i in range(size)]
    if not all(0 < square <= 1 for square in squares):
        return None
    loadings = [copysign(sqrt(square), first) for square, first in zip(squares, matrix[0], strict=True)]
    if any(abs(loadings[i] * loadings[j] - matrix[i][j]) > 1e-14 for i, j in combinations(range(size), 2)):
        return None
    return partial(_one_factor, np.array(loadings), np.array([sqrt(1 - square) for square in squares]))


def _critical(levels: Floats) -> Floats:
    critical: Floats = np.clip(-ndtri(levels), -40, 40)
    return critical


def _panels(edges: Floats) -> tuple[Floats, Floats]:
    """Gauss–Legendre nodes and weights between consecutive edges, along the last axis."""
    half = np.diff(edges)[..., None] / 2
    shape = (*edges.shape[:-1], -1)
    return (edges[..., :-1, None] + half * (1 + _NODES)).reshape(shape), (half * _NODE_WEIGHTS).reshape(shape)


def _one_factor(loadings: Floats, residuals: Floats, levels: Floats) -> Floats:
    """Given their common factor the statistics are independent (Dunnett 1955)."""
    critical = _critical(levels)
    reach = 7 + max(0.0, critical.min(axis=1).max())
    # A statistic that is nearly the factor itself makes nearly a step: narrow all the panels, or give it its own.
    panels, steep = int(1.4 * reach) + 1, np.flatnonzero(residuals < _STEEP)
    narrowed = int(panels * _STEEP / np.clip(residuals.min(), 1e-6, _STEEP))
    if narrowed <= panels + len(steep) * len(_AROUND_A_STEP):
        panels, steep = narrowed, steep[:0]
    edges = [np.tile(np.linspace(-reach, reach, panels + 1), (len(levels), 1))]
    edges += [(critical[:, i, None] + residuals[i] * _AROUND_A_STEP) / loadings[i] for i in steep]
    factor, weights = _panels(np.sort(np.clip(np.hstack(edges), -reach, reach)))
    some = np.zeros_like(factor)
    for bound, loading, residual in zip(critical.T, loadings, np.maximum(residuals, 1e-100), strict=True):
        rows = np.flatnonzero(bound < 40)
        some[rows] += (1 - some[rows]) * ndtr((loading * factor[rows] - bound[rows, None]) / residual)
    chance: Floats = (some * weights * np.exp(-(factor**2) / 2)).sum(axis=1) / sqrt(2 * np.pi)
    return chance


def _equal_negative(correlation: float, levels: Floats) -> Floats:
    """The same integral holds with an imaginary loading (Steck and Owen 1962).

    On the real line it oscillates, and hardly decays if the matrix is singular; along a tilted ray it does neither.
    """
    critical = _critical(levels)
    distance, weights = _panels(_ALONG_A_RAY)
    tilt = np.exp(1j * np.pi / 8 * np.where(critical.sum(axis=1) < 0, -1, 1))[:, None]
    factor = tilt * distance
    log_none = np.zeros_like(factor)
    for bound in critical.T:
        rows = np.flatnonzero(bound < 40)
        log_none[rows] += log_ndtr((bound[rows, None] - 1j * sqrt(-correlation) * factor[rows]) / sqrt(1 - correlation))
    log_density = -(factor**2) / 2
    near = np.abs(log_none) < 1
    some = np.where(
        near,
        -np.expm1(log_none * near) * np.exp(log_density),
        np.exp(log_density) - np.exp(log_density + log_none),
    )
    chance: Floats = (some * tilt * weights).real.sum(axis=1) * sqrt(2 / np.pi)
    # Negative correlation makes the chance no smaller than under independence, which settles very small levels.
    independent: Floats = -np.expm1(log_ndtr(critical).sum(axis=1))
    return np.maximum(independent, chance)


def _by_lattice(correlation: Floats, levels: Floats, points: int) -> tuple[Floats, Floats]:
    """Genz's (1992) method on a shifted lattice. The error is five standard errors over the shifts, and a margin."""
    shifts = np.random.default_rng(0).random((len(_LATTICE), _SHIFTS, 1))
    lattice = (np.arange(points) * _LATTICE[:, None, None] + shifts)[: len(correlation) - 1] % 1
    uniform = np.abs(2 * lattice - 1).reshape(len(lattice), -1)
    counts, ranked = (levels > 0).sum(axis=1), np.argsort(-levels, axis=1, kind="stable")
    estimates = np.repeat(levels.max(axis=1)[:, None], _SHIFTS, axis=1)
    # The union is the sum, over the tests, of the chance that one rejects and none with a larger level does.
    for rank in range(1, counts.max()):
        rows = np.flatnonzero(counts > rank)
        for batch in np.array_split(rows, min(len(rows), 1 + len(rows) * uniform.size // _BATCH_VALUES)):
            tests = ranked[batch][:, [rank, *range(rank)]]
            matrices = correlation[tests[:, :, None], tests[:, None, :]] + 1e-13 * np.eye(rank + 1)
            alone = _first_alone(np.linalg.cholesky(matrices).astype(float), levels[batch[:, None], tests], uniform)
            estimates[batch] += alone.reshape(len(batch), _SHIFTS, points).mean(axis=2)
    chance = estimates.mean(axis=1)
    return chance, 5 * estimates.std(axis=1, ddof=1) / sqrt(_SHIFTS) + (counts > 1) * chance / (8 * points)


def _first_alone(roots: Floats, levels: Floats, uniform: Floats) -> Floats:
    """At each lattice point, the chance that the first test rejects and no other does."""
    count, critical = levels.shape[1], _critical(levels)
    normals = np.empty((len(levels), count - 1, uniform.shape[1]))
    normals[:, 0] = _critical(levels[:, :1] * uniform[0])
    chance = levels[:, :1]
    for i in range(1, count):
        mean = (roots[:, i, None, :i] @ normals[:, :i])[:, 0]
        below = ndtr((critical[:, i, None] - mean) / roots[:, i, i, None])
        chance = chance * below
        if i < count - 1:
            normals[:, i] = -_critical(below * uniform[i])
    return chance
