"""Lower limits for a risk difference that invert a test. Swapping the arms gives the upper ones."""

from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from itertools import pairwise

import numpy as np

from sapengine.methods.two_by_two.arguments import UNCONDITIONAL_LIMIT, exact
from sapengine.methods.two_by_two.limits import beyond, critical_z, log_tail, root
from sapengine.methods.two_by_two.orderings import score_tail
from sapengine.methods.two_by_two.profile import margin_profile
from sapengine.methods.two_by_two.regions import Region
from sapengine.methods.two_by_two.scores import stratified_variance
from sapengine.methods.two_by_two.table import Strata, check_table, single_table
from sapengine.progress import track

EDGE = 1 - 1e-12
RESOLUTION = 1e-9


def score_lower(strata: Strata, z: float, *, unbiased: bool) -> float:
    """The margin at which the score statistic equals z (Miettinen and Nurminen 1985; Mee 1984)."""
    value = strata.difference

    def rejected(margin: float) -> float:
        return beyond(value - margin, stratified_variance(strata, margin, unbiased=unbiased), z)

    return root(rejected, -EDGE, value) if value > -EDGE and rejected(-EDGE) > 0 else -1.0


def exact_lower(strata: Strata, confidence: Fraction) -> float:
    """The least margin that Barnard's one-sided test does not reject (Chan and Zhang 1999).

    The p-value saws up and down as tables enter and leave the tail, so a root finder could stop at an inner crossing.
    The chance of a fixed tail does rise with the margin. So a stretch of margins is cleared when the tails at its two
    ends, taken together, are rare enough at its upper end. Stretches are cleared from −1 upward, and halved on failure.
    """
    table = single_table(strata, "the exact interval for a risk difference")
    check_table(table, UNCONDITIONAL_LIMIT, "the exact interval for a risk difference")
    log_level = log_tail(confidence)
    tail = cache(lambda margin: score_tail(table, False, margin=exact(margin, "the margin")))

    def excess(region: Region, margin: float) -> float:
        return margin_profile(region, margin, log_level).peak.log_upper - log_level

    stretches = list(pairwise(_knots(strata, critical_z(confidence))))[::-1]

    def pending() -> Iterator[tuple[float, float]]:
        while stretches:
            yield stretches.pop()

    for low, high in track(pending(), "Exact limit for the risk difference"):
        if excess(tail(low).union(tail(high)), high) <= 0:
            continue
        if high - low < RESOLUTION or (low == -EDGE and excess(tail(low), low) > 0):
            return -1.0 if low == -EDGE else low
        if np.array_equal(tail(low).upper, tail(high).upper):
            break
        middle = (low + high) / 2
        stretches += [(middle, high), (low, middle)]
    else:
        return 1.0
    return root(lambda margin: excess(tail(low), margin), low, high) if excess(tail(low), low) < 0 else low


def _knots(strata: Strata, z: float) -> list[float]:
    """Margins that crowd around the score limit, and 0, so that the interval agrees with the test of no difference."""
    offsets = (32, 16, 8, 4, 2, 1, 0.5, 0.25, 0.1, 0, -0.25, -0.5, -1)
    inner = {score_lower(strata, max(0.0, z + offset), unbiased=False) for offset in offsets}
    return sorted({-EDGE, 0.0, EDGE} | {margin for margin in inner if abs(margin) < EDGE})
