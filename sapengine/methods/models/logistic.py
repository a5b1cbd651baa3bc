"""Logistic regression of a binary outcome on the arm, covariates and factors (Cox 1958)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit, log_expit

from sapengine.methods.models.arrays import Flags, Floats, Integers, flags, two_arms
from sapengine.methods.models.contrast import Contrast, NotEstimable
from sapengine.methods.models.likelihood import Evaluation, treatment_effect, without_events
from sapengine.methods.models.terms import Column, Columns, adjustments


def logistic(
    event: ArrayLike, in_a: ArrayLike, *, covariates: Columns | None = None, factors: Columns | None = None
) -> Contrast | NotEstimable:
    """The log odds ratio of A to B, with its Wald standard error."""
    events = flags(event, "the outcome")
    arm = two_arms(in_a, events.size)
    columns = [*adjustments(covariates, factors, events.size), Column("the arm", arm)]
    if absent := without_events(events, arm, "odds ratio"):
        return absent
    for name, members in (("both arms", events), ("the first arm", events[arm]), ("the second arm", events[~arm])):
        if members.all():
            return NotEstimable(f"every subject in {name} had the event, so the odds ratio has no finite estimate")
    likelihood = _Bernoulli(np.arange(events.size), np.where(events, 1.0, -1.0))
    return treatment_effect(likelihood, columns, "odds ratio", "separation")


@dataclass(frozen=True)
class _Bernoulli:
    """`sign` is +1 for an event and −1 otherwise, so each outcome has probability expit(sign · predictor)."""

    rows: Integers
    sign: Floats

    @property
    def strata(self) -> Integers:
        return np.zeros_like(self.rows)

    def regressors(self, x: Floats) -> Floats:
        return np.column_stack([np.ones(len(x)), x])

    def evaluate(self, x: Floats, predictor: Floats) -> Evaluation:
        log_odds = self.sign * predictor
        other = expit(-log_odds)
        weighted = x * np.sqrt(other * expit(log_odds))[:, None]
        return Evaluation(float(log_expit(log_odds).sum()), (self.sign * other) @ x, weighted.T @ weighted)

    def comparisons(self, x: Floats) -> Floats:
        return self.sign[:, None] * x

    def limit(self, certain: Flags) -> "_Bernoulli":
        return _Bernoulli(self.rows[~certain], self.sign[~certain])
