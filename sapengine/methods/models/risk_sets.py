"""Who is at risk at each event time in each stratum, for the log-rank test and the Cox model."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from sapengine.methods.models.arrays import Flags, Floats, Integers, codes


@dataclass(frozen=True)
class RiskSets:
    """Subjects by stratum and falling time, cut into one block for each event time.

    A block holds those who join the risk set as time runs back to its event time, and ends with its events. A risk set
    is thus its own block and the stratum's earlier ones. Subjects at risk at no event time are in no block.
    """

    rows: Integers  # for each subject: the position in the data,
    event: Flags  # whether the event occurred,
    block: Integers  # and the block
    starts: Integers  # for each block: its first subject,
    opens: Flags  # and whether it is its stratum's first

    @property
    def strata(self) -> Integers:
        return (np.cumsum(self.opens) - 1)[self.block]

    def in_block(self, members: Flags) -> Floats:
        """How many of `members` each block holds."""
        return np.bincount(self.block[members], minlength=self.starts.size).astype(np.float64)

    def at_risk(self, members: Flags) -> Floats:
        """How many of `members` each risk set holds."""
        joining = self.in_block(members)
        total = np.cumsum(joining)
        in_earlier_strata: Floats = (total - joining)[self.opens][np.cumsum(self.opens) - 1]
        return total - in_earlier_strata


def stratum_codes(strata: ArrayLike | None, subjects: int) -> Integers:
    return np.zeros(subjects, dtype=np.intp) if strata is None else codes(strata, "the stratum", subjects)


def risk_sets(time: Floats, event: Flags, stratum: Integers) -> RiskSets:
    """A subject censored at an event time is at risk at that time. There must be at least one event."""
    # NumPy sorts narrow integers by radix, several times faster than it sorts times.
    keys = np.unique(-time, return_inverse=True)[1], stratum
    order = np.lexsort((event, *(key.astype(np.min_scalar_type(key.max())) for key in keys)))
    time, event, stratum = time[order], event[order], stratum[order]
    last_of_tie = np.append((time[1:] != time[:-1]) | (stratum[1:] != stratum[:-1]), True)
    closes = event & last_of_tie
    block = np.cumsum(closes) - closes
    block_stratum = stratum[closes]
    at_risk = np.append(block_stratum, -1)[block] == stratum
    block = block[at_risk]
    starts = np.flatnonzero(np.diff(block, prepend=-1))
    return RiskSets(order[at_risk], event[at_risk], block, starts, np.diff(block_stratum, prepend=-1) != 0)


def strata_notes(stratum: Integers, event: Flags, in_a: Flags) -> tuple[str, ...]:
    """Say how many strata cannot compare the arms."""
    sizes = np.bincount(stratum)
    if sizes.size == 1:
        return ()
    of_a = np.bincount(stratum, in_a)
    one_arm = (of_a == 0) | (of_a == sizes)
    no_events = ~one_arm & (np.bincount(stratum, event) == 0)
    return tuple(
        f"there is no comparison of the arms in {which.sum():,} of the {sizes.size:,} strata "
        f"({sizes[which].sum():,} of the {stratum.size:,} subjects), where {why}"
        for which, why in ((one_arm, "only one arm is present"), (no_events, "there are no events"))
        if which.any()
    )
