"""The weighted parametric test of a group, in every intersection (Xi, Glimm, Maurer and Bretz 2017)."""

import numpy as np

from sapengine.methods.graphical.correlation import Matrix
from sapengine.methods.graphical.intersections import Floats, Integers
from sapengine.methods.graphical.normal_union import NormalUnion

_POINTS_FOR_POWER = 64
_SECANT_STEPS = 4


class ParametricPValues:
    """With q the smallest p/w in the group, the p-value is P(some pⱼ ≤ q·wⱼ) over the group's total weight.

    It lies between its values under perfect correlation and by Bonferroni's inequality, until `refine` narrows it down.
    """

    def __init__(self, correlation: Matrix, weights: Floats, p_values: Floats) -> None:
        self.union, self._weights = NormalUnion(correlation), weights
        self.counts = (weights > 0).sum(axis=0)
        self._total = np.where(self.counts, weights.sum(axis=0), 1)
        with np.errstate(divide="ignore"):
            self._bonferroni = 1 / (weights / p_values[:, None]).max(axis=0)
        self._floor = self._bonferroni * np.where(self.counts, weights.max(axis=0) / self._total, 1)
        self.value, self.lower, self.upper = self._bonferroni.copy(), self._floor.copy(), self._bonferroni.copy()

    def refine(self, intersections: Integers, points: int) -> None:
        chosen = intersections[self.lower[intersections] < self.upper[intersections]]
        if not len(chosen):
            return
        levels = np.minimum(self._weights[:, chosen] * self._bonferroni[chosen], 1).T
        chance, error = self.union(levels, points)
        for array, estimate in ((self.value, chance), (self.lower, chance - error), (self.upper, chance + error)):
            array[chosen] = np.clip(estimate / self._total[chosen], self._floor[chosen], self._bonferroni[chosen])


class ParametricFactors:
    """By how much the members' Bonferroni levels may be multiplied, found when an intersection is first asked for."""

    def __init__(self, correlation: Matrix, levels: Floats) -> None:
        self._union, self._levels = NormalUnion(correlation), levels
        self._factors = np.where((levels > 0).sum(axis=0) > 1, np.nan, 1.0)

    def __call__(self, intersections: Integers) -> Floats:
        new = np.unique(intersections[np.isnan(self._factors[intersections])])
        if len(new):
            self._factors[new] = self._solve(self._levels[:, new].T)
        return self._factors[intersections]

    def _solve(self, levels: Floats) -> Floats:
        """The logarithm of the chance is nearly a straight line in that of the factor, so secants settle at once."""
        total = levels.sum(axis=1)
        largest = np.log(total / levels.max(axis=1))

        def excess(log_factor: Floats) -> Floats:
            chance, _ = self._union(levels * np.exp(log_factor)[:, None], _POINTS_FOR_POWER)
            log_ratio: Floats = np.log(chance / total)
            return log_ratio

        log_factor, slope = np.zeros(len(levels)), np.ones(len(levels))
        miss = excess(log_factor)
        for _ in range(_SECANT_STEPS):
            step = np.clip(log_factor - miss / slope, 0, largest) - log_factor
            log_factor = log_factor + step
            if np.abs(step).max() < 1e-4:
                break
            before, miss = miss, excess(log_factor)
            slope = np.clip(np.divide(miss - before, step, out=slope, where=np.abs(step) > 1e-9), 0.1, 2)
        return np.exp(log_factor)
