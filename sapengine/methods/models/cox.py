"""Proportional hazards regression (Cox 1972), with ties by Breslow (1974) or Efron (1977)."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg.lapack import dtbtrs

from sapengine.methods.common import MethodError
from sapengine.methods.models.arrays import Flags, Floats, follow_up, two_arms
from sapengine.methods.models.contrast import Contrast, NotEstimable
from sapengine.methods.models.likelihood import Evaluation, treatment_effect, without_events
from sapengine.methods.models.risk_sets import RiskSets, risk_sets, strata_notes, stratum_codes
from sapengine.methods.models.terms import Column, Columns, adjustments

Ties = Literal["breslow", "efron"]


def cox(
    time: ArrayLike,
    event: ArrayLike,
    in_a: ArrayLike,
    *,
    ties: Ties,
    strata: ArrayLike | None = None,
    covariates: Columns | None = None,
    factors: Columns | None = None,
) -> Contrast | NotEstimable:
    """The log hazard ratio of A to B, with its Wald standard error. Each stratum has its own baseline hazard."""
    if ties not in ("breslow", "efron"):
        raise MethodError("tied event times are handled by breslow or efron")
    times, events = follow_up(time, event)
    arm = two_arms(in_a, times.size)
    stratum = stratum_codes(strata, times.size)
    columns = [*adjustments(covariates, factors, times.size), Column("the arm", arm)]
    if absent := without_events(events, arm, "hazard ratio"):
        return absent
    sets = risk_sets(times, events, stratum)
    notes = strata_notes(stratum, events, arm)
    if not (sets.at_risk(arm[sets.rows]) * sets.at_risk(~arm[sets.rows])).any():
        reason = "no event occurred with both arms at risk in its stratum, so the hazard ratio cannot be estimated"
        return NotEstimable(reason, notes)
    return treatment_effect(_PartialLikelihood(sets, ties), columns, "hazard ratio", "monotone likelihood", notes)


class _PartialLikelihood:
    def __init__(self, sets: RiskSets, ties: Ties) -> None:
        self.sets, self.rows, self.strata = sets, sets.rows, sets.strata
        self.ties: Ties = ties
        self.events = np.flatnonzero(sets.event)
        self.event_block = block = sets.block[self.events]
        self.first_events = np.flatnonzero(np.diff(block, prepend=-1))
        # Efron: by the k-th of d tied events, k/d of their risk has left the risk set.
        rank = np.arange(block.size) - self.first_events[block]
        self.departed = rank / sets.in_block(sets.event)[block] if ties == "efron" else np.zeros(block.size)

    def regressors(self, x: Floats) -> Floats:
        return x

    def evaluate(self, x: Floats, predictor: Floats) -> Evaluation:
        sets, block = self.sets, self.event_block
        # Risks are relative to the largest in each risk set, so that none overflows and no sum vanishes.
        lift = self.strata * (np.ptp(predictor) + 1)
        largest = np.maximum.reduceat(np.maximum.accumulate(predictor + lift) - lift, sets.starts)
        relative = predictor - largest[sets.block]
        risk = np.exp(relative)
        carried = np.exp(np.where(sets.opens[1:], -np.inf, -np.diff(largest)))

        moments = np.column_stack([risk, risk[:, None] * x])
        sums = _accumulate(np.add.reduceat(moments, sets.starts), carried).take(block, axis=0)
        if self.ties == "efron":
            tied = np.add.reduceat(moments.take(self.events, axis=0), self.first_events)
            sums -= self.departed[:, None] * tied.take(block, axis=0)
        total = sums[:, 0]
        means = sums[:, 1:] / total[:, None]

        # Summing over subjects, by their expected events, spares a matrix of second moments for each risk set.
        hazard = _accumulate(np.add.reduceat(1 / total, self.first_events)[:, None], carried, backwards=True)[:, 0]
        spared = np.add.reduceat(self.departed / total, self.first_events)
        expected = risk * (hazard[sets.block] - sets.event * spared[sets.block])
        weighted = x * np.sqrt(expected)[:, None]
        return Evaluation(
            float(np.sum(relative[self.events] - np.log(total))),
            (sets.event - expected) @ x,
            weighted.T @ weighted - means.T @ means,
        )

    def comparisons(self, x: Floats) -> Floats:
        """Each event against everyone then at risk, reduced by transitivity to a chain through one event a block."""
        leaders = x.take(self.events[self.first_events], axis=0)
        within = leaders.take(self.sets.block, axis=0) - x
        between = np.diff(leaders, axis=0) * ~self.sets.opens[1:, None]
        return np.vstack([within, between, -within.take(self.events, axis=0)])

    def limit(self, certain: Flags) -> "_PartialLikelihood":
        """Subjects of vanishing relative risk leave, and a certain link between two blocks splits their stratum."""
        sets = self.sets
        stay = ~certain[: sets.rows.size]
        opens = sets.opens | np.append(False, certain[sets.rows.size :][: sets.opens.size - 1])
        block = sets.block[stay]
        starts = np.flatnonzero(np.diff(block, prepend=-1))
        return _PartialLikelihood(RiskSets(sets.rows[stay], sets.event[stay], block, starts, opens), self.ties)


def _accumulate(values: Floats, carried: Floats, *, backwards: bool = False) -> Floats:
    """Running sums sₖ = valuesₖ + carriedₖ₋₁·sₖ₋₁, which are the solution of a bidiagonal system."""
    bands = np.stack([np.ones(len(values)), np.append(-carried, 0)])
    sums: Floats = dtbtrs(bands, values, uplo="L", trans="T" if backwards else "N", diag="U")[0]
    return sums
