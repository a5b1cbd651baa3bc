"""The tables that a rule rejects."""

import math
from functools import reduce

from scipy.special import ndtr

from sapengine.methods.two_by_two.arguments import log_of
from sapengine.methods.two_by_two.conditional import exact_p
from sapengine.methods.two_by_two.critical import CriticalSearch
from sapengine.methods.two_by_two.hypergeometric import Diagonals
from sapengine.methods.two_by_two.orderings import fisher_region
from sapengine.methods.two_by_two.regions import Region, first_count
from sapengine.methods.two_by_two.rule import CONDITIONAL, UNCONDITIONAL, Rule, level, normal_bound, null, parts
from sapengine.methods.two_by_two.scores import margin_z, pooled_z
from sapengine.methods.two_by_two.table import Flags, Integers, Table
from sapengine.progress import track


def rejected_tables(rule: Rule, diagonals: Diagonals) -> Region:
    """Unconditional tests need every total; the others decide each total by itself."""
    found = [_one_ordering(part, diagonals.swap_arms() if swapped else diagonals) for part, swapped in parts(rule)]
    return assemble(rule, found)


def assemble(rule: Rule, regions: list[Region]) -> Region:
    """Join the regions of a rule's parts."""
    pairs = zip(regions, parts(rule), strict=True)
    return reduce(Region.union, (region.swap_arms() if swapped else region for region, (_, swapped) in pairs))


def _one_ordering(rule: Rule, diagonals: Diagonals) -> Region:
    if rule.test in UNCONDITIONAL:
        search = CriticalSearch(rule, diagonals, normal_bound(rule))
        for _ in track(iter(search.probe, False), f"Rejection region of {rule.test}"):
            pass
        return search.inner
    if rule.test in CONDITIONAL:
        alpha, mid = level(rule), rule.test == "fisher_mid_p"

        def settle(table: Table) -> bool:
            return exact_p(table, rule.alternative, mid) <= alpha

        return fisher_region(diagonals, log_of(alpha), settle, rule.alternative == "two_sided", mid)
    return _normal_region(rule, diagonals)


def _normal_region(rule: Rule, diagonals: Diagonals) -> Region:
    n_a, n_b, margin, alpha = diagonals.n_a, diagonals.n_b, float(null(rule)), float(level(rule))
    factor = math.sqrt(1 - 1 / diagonals.subjects) if rule.test in ("miettinen_nurminen", "cmh") else 1
    bound = normal_bound(rule)

    def rejects(rows: Integers, x: Integers) -> Flags:
        y = diagonals.totals[rows] - x
        z = pooled_z(x, n_a, y, n_b, corrected=True) if rule.test == "yates" else margin_z(x, n_a, y, n_b, margin)
        met: Flags = ndtr(-factor * z) <= alpha if alpha > 1e-300 else factor * z >= bound
        return met

    return Region.above(
        diagonals, first_count(diagonals.least, diagonals.most + 1, rejects, diagonals.near(bound, margin))
    )
