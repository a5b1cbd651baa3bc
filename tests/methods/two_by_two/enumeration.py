"""The tests by their definitions, table by table in exact fractions. Slow, and shares no code with the product."""

from fractions import Fraction
from functools import cache
from itertools import product
from math import comb

import numpy as np
from hypothesis import strategies as st
from scipy.optimize import minimize_scalar

from sapengine.methods.two_by_two import Table

ALTERNATIVES = ("greater", "less", "two_sided")
OPPOSITE = {"greater": "less", "less": "greater", "two_sided": "two_sided"}
alternatives = st.sampled_from(ALTERNATIVES)


@st.composite
def tables(draw, largest=12):
    n_a, n_b = draw(st.integers(1, largest)), draw(st.integers(1, largest))
    return Table(draw(st.integers(0, n_a)), n_a, draw(st.integers(0, n_b)), n_b)


def every_table(n_a, n_b):
    return [Table(x, n_a, y, n_b) for x, y in product(range(n_a + 1), range(n_b + 1))]


@cache
def fisher_p(table, alternative, mid=False):
    n_a, n_b, s, own = table.subjects_a, table.subjects_b, table.events, table.events_a
    ways = {x: comb(n_a, x) * comb(n_b, s - x) for x in range(max(0, s - n_b), min(n_a, s) + 1)}
    rank = {"greater": lambda x: -x, "less": lambda x: x, "two_sided": ways.get}[alternative]
    beyond = sum(ways[x] for x in ways if rank(x) < rank(own))
    at_least = sum(ways[x] for x in ways if rank(x) <= rank(own))
    return Fraction(beyond + at_least if mid else 2 * at_least, 2 * comb(n_a + n_b, s))


@cache
def signed_square(table, margin=0):
    """z·|z| for the score statistic: exact with no margin, else from a rate bisected to 2⁻¹⁰⁰ and rounded."""
    x, n_a, y, n_b = table.events_a, table.subjects_a, table.events_b, table.subjects_b
    rate_b = Fraction(x + y, n_a + n_b)
    if margin:
        low, high = Fraction(max(0, -margin)), Fraction(min(1, 1 - margin))
        for _ in range(100):
            rate_b = (low + high) / 2
            slope = x / (rate_b + margin) - (n_a - x) / (1 - rate_b - margin) + y / rate_b - (n_b - y) / (1 - rate_b)
            low, high = (rate_b, high) if slope > 0 else (low, rate_b)
    variance = (rate_b + margin) * (1 - rate_b - margin) / n_a + rate_b * (1 - rate_b) / n_b
    excess = Fraction(x, n_a) - Fraction(y, n_b) - margin
    square = excess * abs(excess) / variance if variance else Fraction(0)
    return round(square, 20) if margin else square


def tail(table, test, alternative, margin=0):
    def extremeness(other):
        if test == "boschloo":
            return -fisher_p(other, alternative)
        square = signed_square(other, margin)
        return {"greater": square, "less": -square, "two_sided": abs(square)}[alternative]

    least = extremeness(table)
    return [other for other in every_table(table.subjects_a, table.subjects_b) if extremeness(other) >= least]


def chance(some, rate_a, rate_b):
    if not some:
        return 0 * rate_a
    x, n_a, y, n_b = np.array([(t.events_a, t.subjects_a, t.events_b, t.subjects_b) for t in some]).T
    ways = np.array([float(comb(t.subjects_a, t.events_a) * comb(t.subjects_b, t.events_b)) for t in some])
    a, b = (np.clip(rate, 0, 1)[..., None] for rate in (rate_a, rate_b))
    return (a**x * (1 - a) ** (n_a - x) * b**y * (1 - b) ** (n_b - y)) @ ways


def largest_chance(some, margin=0, low=0, high=1):
    """A fine grid, then a local search around its best two peaks."""
    margin = float(margin)
    grid = np.linspace(max(low, -margin), min(high, 1 - margin), 401)
    values = chance(some, grid + margin, grid)
    padded = np.pad(values, 1)
    peaks = sorted(np.flatnonzero((values >= padded[:-2]) & (values >= padded[2:])), key=lambda at: -values[at])
    found = [
        minimize_scalar(
            lambda rate: -chance(some, rate + margin, rate),
            bounds=(grid[max(at - 1, 0)], grid[min(at + 1, 400)]),
            method="bounded",
            options={"xatol": 1e-10},
        )
        for at in peaks[:2]
    ]
    return max(values.max(), *(-peak.fun for peak in found))
