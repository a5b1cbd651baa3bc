"""Which tables are at least as extreme as a given one. Floating point finds the edge, and whole numbers settle it.

One-sided orderings are for the alternative `greater`; swapping the arms gives `less`. `strict` leaves out the ties.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import cache

import numpy as np

from sapengine.methods.common import Alternative
from sapengine.methods.two_by_two.conditional import TOO_CLOSE, compare_probability, exact_p, log_p
from sapengine.methods.two_by_two.hypergeometric import Diagonals
from sapengine.methods.two_by_two.regions import Region, first_count
from sapengine.methods.two_by_two.scores import margin_z, precise_z, table_z
from sapengine.methods.two_by_two.table import Flags, Integers, Table


def score_tail(table: Table, two_sided: bool, strict: bool = False, *, margin: Fraction = Fraction(0)) -> Region:
    """Barnard's ordering, by the score z."""
    if margin:
        return _margin_tail(table, margin, strict)
    diagonals = Diagonals.every(table.subjects_a, table.subjects_b)
    n_a, subjects, totals = table.subjects_a, table.subjects, diagonals.totals
    # z is the excess x·N − s·n_a over the root of s(N − s), times a constant.
    excess = table.events_a * subjects - table.events * n_a
    excess = abs(excess) if two_sided else excess
    spread = max(1, table.events * (subjects - table.events))
    spreads = np.maximum(1, totals * (subjects - totals))
    edge = (excess * np.sqrt(spreads / spread) + totals * n_a) / subjects
    upper = np.ceil(edge).astype(np.int64)
    for total in np.flatnonzero(np.abs(edge - np.rint(edge)) < 1e-7).tolist():
        x = round(float(edge[total]))
        other = x * subjects - total * n_a
        lead = other * abs(other) * spread - excess * abs(excess) * int(spreads[total])
        upper[total] = x if lead > 0 or (lead == 0 and not strict) else x + 1
    region = Region.above(diagonals, upper)
    return region.union(Region(diagonals, n_a - region.upper[::-1], region.upper)) if two_sided else region


def _margin_tail(table: Table, margin: Fraction, strict: bool) -> Region:
    n_a, n_b = table.subjects_a, table.subjects_b
    diagonals = Diagonals.every(n_a, n_b)
    observed = table_z(table, float(margin))
    precise = cache(lambda other: precise_z(other, margin))
    twins = {table, table.swap_arms().swap_outcomes()}

    def extreme(totals: Integers, x: Integers) -> Flags:
        lead = margin_z(x, n_a, totals - x, n_b, float(margin)) - observed
        met = lead > 0
        for at in np.flatnonzero(np.abs(lead) < TOO_CLOSE * (0.01 + abs(observed))).tolist():
            other = diagonals.table(totals[at], x[at])
            gap = 0.0 if other in twins else float(precise(other) - precise(table))
            met[at] = gap > 0 if abs(gap) > 1e-45 else not strict
        return met

    return Region.above(
        diagonals, first_count(diagonals.least, diagonals.most + 1, extreme, diagonals.near(observed, float(margin)))
    )


def fisher_tail(table: Table, two_sided: bool, strict: bool = False) -> Region:
    """Boschloo's ordering, by Fisher's p-value."""
    diagonals = Diagonals.every(table.subjects_a, table.subjects_b)
    alternative: Alternative = "two_sided" if two_sided else "greater"
    log_level = log_p(table, alternative)
    if log_level == 0 and two_sided and not strict:
        return Region.above(diagonals, diagonals.least)
    if not two_sided and log_level > math.log(0.75):
        # P-values near 1 are told apart by their complements, which are the opposite tails of the next tables down.
        if table.events_a == 0 or table.events_b == table.subjects_b:
            return Region.above(diagonals, diagonals.least + strict)
        below = Table(table.events_b + 1, table.subjects_b, table.events_a - 1, table.subjects_a)
        return Region.above(diagonals, fisher_tail(below, False, not strict).swap_arms().lower + 2)
    twins = {table, table.swap_arms().swap_outcomes()}
    if two_sided:
        twins |= {table.swap_arms(), table.swap_outcomes()}
    level = cache(lambda: exact_p(table, alternative))

    def settle(other: Table) -> bool:
        if other in twins:
            return not strict
        p = exact_p(other, alternative)
        return p < level() if strict else p <= level()

    return fisher_region(diagonals, log_level, settle, two_sided)


def fisher_region(
    diagonals: Diagonals, log_level: float, settle: Callable[[Table], bool], two_sided: bool, mid: bool = False
) -> Region:
    """The tables whose conditional p-value is at most a level; `settle` decides those too close to call.

    It starts from tables too improbable to add up to the level, and takes in the next most extreme until it is reached.
    """
    region = _improbable(diagonals, log_level, two_sided)
    lower, upper = region.lower.copy(), region.upper.copy()
    spent = np.exp(region.log_conditional() - log_level)
    symmetric = (diagonals.n_a == diagonals.n_b) | (2 * diagonals.totals == diagonals.subjects)
    rows = np.arange(len(spent))
    while (rows := rows[lower[rows] + 1 < upper[rows]]).size:
        active, left, right = diagonals.only(rows), lower[rows] + 1, upper[rows] - 1
        log_left = log_right = active.log_probability(right)
        order = np.ones(len(rows))
        if two_sided:
            log_left = active.log_probability(left)
            order = np.where(left == right, 1, np.where(symmetric[rows], 0, np.sign(log_left - log_right)))
            close = (np.abs(log_left - log_right) < TOO_CLOSE) & (left < right) & ~symmetric[rows]
            for at in np.flatnonzero(close).tolist():
                order[at] = compare_probability(active.table(at, right[at]), int(left[at]))
        step = np.exp(np.minimum(np.minimum(log_left, log_right) - log_level, 5)) * np.where(order == 0, 2, 1)
        share = spent[rows] + (step / 2 if mid else step)
        taken = share <= 1
        for at in np.flatnonzero(np.abs(share - 1) < TOO_CLOSE).tolist():
            taken[at] = settle(active.table(at, right[at] if order[at] >= 0 else left[at]))
        spent[rows] += step
        lower[rows[taken & (order <= 0)]] += 1
        upper[rows[taken & (order >= 0)]] -= 1
        rows = rows[taken]
    return Region(diagonals, lower, upper)


def _improbable(diagonals: Diagonals, log_level: float, two_sided: bool) -> Region:
    """The law is log-concave, so the tables less probable than t add up to under 2t / P(mode)."""
    drop = log_level - math.log(2.01)
    cut = diagonals.log_probability(diagonals.mode) + drop

    def side(facing: Diagonals) -> Region:
        def improbable(rows: Integers, x: Integers) -> Flags:
            return facing.only(rows).log_probability(x) < cut[rows]

        guess = facing.near(math.sqrt(-2 * drop))
        return Region.above(facing, first_count(facing.mode, facing.most + 1, improbable, guess))

    return side(diagonals).union(side(diagonals.swap_arms()).swap_arms()) if two_sided else side(diagonals)
