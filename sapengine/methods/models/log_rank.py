"""The log-rank test, stratified or not (Mantel 1966; Peto and Peto 1972)."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from sapengine.methods.common import Alternative
from sapengine.methods.models.arrays import follow_up, two_arms
from sapengine.methods.models.contrast import Significance, significance
from sapengine.methods.models.risk_sets import risk_sets, strata_notes, stratum_codes

_NO_INFORMATION = "so the log-rank test has no information and its statistic is taken as 0"


@dataclass(frozen=True)
class LogRank:
    """Events observed and expected in A and B, and the variance of A's excess."""

    observed: tuple[int, int]
    expected: tuple[float, float]
    variance: float
    notes: tuple[str, ...] = ()

    @property
    def z(self) -> float:
        """Positive when A has more events than expected, and 0 without information. Its square is the usual χ²."""
        return (self.observed[0] - self.expected[0]) / math.sqrt(self.variance) if self.variance else 0.0

    def test(self, alternative: Alternative) -> Significance:
        """`less` is the alternative that A has the lower hazard."""
        return significance(self.z, alternative)


def log_rank(time: ArrayLike, event: ArrayLike, in_a: ArrayLike, *, strata: ArrayLike | None = None) -> LogRank:
    """Sum the hypergeometric mean and variance of A's events over every event time in every stratum."""
    times, events = follow_up(time, event)
    arm = two_arms(in_a, times.size)
    stratum = stratum_codes(strata, times.size)
    if not events.any():
        return LogRank((0, 0), (0.0, 0.0), 0.0, (f"there are no events, {_NO_INFORMATION}",))
    sets = risk_sets(times, events, stratum)
    failing = sets.in_block(sets.event)
    of_a, of_b = sets.at_risk(arm[sets.rows]), sets.at_risk(~arm[sets.rows])
    at_risk = of_a + of_b
    variance = float(np.sum(failing * of_a * of_b * (at_risk - failing) / (at_risk**2 * np.maximum(at_risk - 1, 1))))
    notes = strata_notes(stratum, events, arm)
    if not variance:
        notes += (f"at every event time only one arm is at risk, or all at risk have the event, {_NO_INFORMATION}",)
    observed = int(events[arm].sum()), int(events[~arm].sum())
    expected = float(np.sum(failing * of_a / at_risk)), float(np.sum(failing * of_b / at_risk))
    return LogRank(observed, expected, variance, notes)
