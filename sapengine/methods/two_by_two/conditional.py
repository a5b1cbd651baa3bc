"""Fisher's exact test and its mid-p form, which condition on the total number of events."""

import math
from fractions import Fraction

import numpy as np

from sapengine.methods.common import Alternative
from sapengine.methods.two_by_two.arguments import check_alternative, log_of
from sapengine.methods.two_by_two.binomial import log_sum
from sapengine.methods.two_by_two.results import Result
from sapengine.methods.two_by_two.scores import table_z
from sapengine.methods.two_by_two.table import Floats, Integers, Table, check_table

EXACT_DIGITS = 4_000
# Logarithms closer than this are compared again in whole numbers. Their rounding errors are far smaller.
TOO_CLOSE = 1e-9


def fisher(table: Table, alternative: Alternative, *, doubled: bool = False) -> Result:
    """Fisher's (1935) exact test. Two-sided, it sums the tables that are no more probable than the one observed."""
    return _conditional_test(table, alternative, doubled, mid=False)


def fisher_mid_p(table: Table, alternative: Alternative, *, doubled: bool = False) -> Result:
    """Lancaster's (1961) mid-p: Fisher's test with every tied table, the observed one included, counted half."""
    return _conditional_test(table, alternative, doubled, mid=True)


def _conditional_test(table: Table, alternative: Alternative, doubled: bool, mid: bool) -> Result:
    check_table(table)
    check_alternative(alternative, doubled)
    sides: tuple[Alternative, ...] = ("greater", "less") if doubled else (alternative,)
    size, drawn = table.subjects, _smallest_margin_first(table).subjects_a
    digits = (math.lgamma(size + 1) - math.lgamma(drawn + 1) - math.lgamma(size - drawn + 1)) / math.log(10)
    if digits <= EXACT_DIGITS:
        p = min(Fraction(1), len(sides) * min(exact_p(table, side, mid) for side in sides))
        return Result(float(p), log_of(p), None, table_z(table), p)
    log = min(0.0, math.log(len(sides)) + min(log_p(table, side, mid) for side in sides))
    return Result(math.exp(log), log, None, table_z(table))


def _smallest_margin_first(table: Table) -> Table:
    """The same conditional test with the smallest margin as arm A. Turning the table this way keeps its direction."""
    turned = Table(table.events_a, table.events, table.subjects_a - table.events_a, table.subjects - table.events)
    forms = (table, turned, table.swap_arms().swap_outcomes(), turned.swap_arms().swap_outcomes())
    return min(forms, key=lambda form: form.subjects_a)


def _symmetric(table: Table) -> bool:
    return table.subjects_a == table.subjects_b or 2 * table.events == table.subjects


def exact_p(table: Table, alternative: Alternative, mid: bool = False) -> Fraction:
    table = _smallest_margin_first(table.swap_arms() if alternative == "less" else table)
    observed, drawn, events, others = table.events_a, table.subjects_a, table.events, table.subjects - table.events
    if alternative != "two_sided" and _symmetric(table) and 2 * observed == drawn + (not mid):
        return Fraction(1, 2)
    own = math.comb(events, observed) * math.comb(others, drawn - observed)
    first, ways = (0, math.comb(others, drawn)) if alternative == "two_sided" else (observed, own)
    beyond = tied = 0
    for x in range(first, drawn + 1):
        if ways == own if alternative == "two_sided" else x == observed:
            tied += ways
        elif ways < own or alternative != "two_sided":
            beyond += ways
        ways = ways * ((events - x) * (drawn - x)) // ((x + 1) * (others - drawn + x + 1))
    return Fraction(2 * beyond + (1 if mid else 2) * tied, 2 * math.comb(table.subjects, drawn))


def compare_probability(table: Table, x: int) -> int:
    """The sign of P(x events in A) − P(the table), with the same margins, found exactly."""
    own, n_a, n_b, events = table.events_a, table.subjects_a, table.subjects_b, table.events
    if x == own or (_symmetric(table) and (x + own) * table.subjects == 2 * events * n_a):
        return 0
    low, high = sorted((own, x))
    gained = math.perm(n_a - low, high - low) * math.perm(events - low, high - low)
    lost = math.perm(high, high - low) * math.perm(n_b - events + high, high - low)
    return ((gained > lost) - (gained < lost)) * (1 if x > own else -1)


def log_weights(table: Table, reach: int) -> tuple[Integers, Floats]:
    """The counts in A within `reach` of the observed one, and their log probabilities relative to it."""
    own, n_a, n_b, events = table.events_a, table.subjects_a, table.subjects_b, table.events
    counts = np.arange(max(0, events - n_b, own - reach), min(n_a, events, own + reach) + 1)
    x = counts[:-1]
    steps = np.log((n_a - x) * (events - x) / ((x + 1) * (n_b - events + x + 1)))
    at = own - int(counts[0])
    return counts, np.concatenate([-np.cumsum(steps[:at][::-1])[::-1], [0.0], np.cumsum(steps[at:])])


def log_p(table: Table, alternative: Alternative, mid: bool = False) -> float:
    reach = 256
    counts, logs = log_weights(table, reach)
    while np.any(logs[np.abs(counts - table.events_a) == reach] > -50):
        reach *= 4
        counts, logs = log_weights(table, reach)
    if alternative == "two_sided":
        order = np.sign(logs)
        for at in np.flatnonzero(np.abs(logs) < TOO_CLOSE * max(1, 1e-3 * logs.max())):
            order[at] = compare_probability(table, int(counts[at]))
    else:
        order = np.sign(table.events_a - counts) * (1.0 if alternative == "greater" else -1.0)
    tail = np.concatenate([logs[order < 0], logs[order == 0] - (math.log(2) if mid else 0)])
    return 0.0 if not mid and order.max() <= 0 else min(0.0, log_sum(tail) - log_sum(logs))
