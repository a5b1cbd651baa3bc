"""Tests that refer a score statistic to the normal distribution."""

import math
from collections.abc import Sequence
from dataclasses import replace

from scipy.special import log_ndtr, ndtr

from sapengine.methods.common import Alternative
from sapengine.methods.two_by_two.arguments import Number, check_alternative, null_difference
from sapengine.methods.two_by_two.results import Result
from sapengine.methods.two_by_two.scores import pooled_z, stratified_variance, table_z
from sapengine.methods.two_by_two.table import Table, check_table, informative


def chi_square(table: Table, alternative: Alternative) -> Result:
    """Pearson's χ² test without correction; one-sided by its signed root."""
    return _squared(farrington_manning(table, alternative))


def yates(table: Table, alternative: Alternative) -> Result:
    """The χ² test with Yates's (1934) continuity correction; one-sided by the signed root of the corrected χ²."""
    check_table(table)
    z = pooled_z(table.events_a, table.subjects_a, table.events_b, table.subjects_b, corrected=True)
    return _squared(_normal_test(float(z), alternative))


def farrington_manning(table: Table, alternative: Alternative, *, margin: Number | None = None) -> Result:
    """Farrington and Manning's (1990) score test that A's rate minus B's equals `margin`."""
    check_table(table)
    return _normal_test(table_z(table, float(null_difference(margin, alternative))), alternative)


def miettinen_nurminen(
    table: Table | Sequence[Table], alternative: Alternative, *, margin: Number | None = None
) -> Result:
    """Miettinen and Nurminen's (1985) score test of a risk difference, with Mantel–Haenszel weights over strata."""
    strata = informative(table)
    null = float(null_difference(margin, alternative))
    variance = stratified_variance(strata, null)
    return _normal_test((strata.difference - null) / math.sqrt(variance) if variance else 0.0, alternative)


def cmh(table: Table | Sequence[Table], alternative: Alternative) -> Result:
    """The Cochran–Mantel–Haenszel test without correction, which is the stratified score test of no difference."""
    return _squared(miettinen_nurminen(table, alternative))


def _normal_test(z: float, alternative: Alternative) -> Result:
    check_alternative(alternative)
    sides, toward = {"greater": (1, z), "less": (1, -z), "two_sided": (2, abs(z))}[alternative]
    return Result(sides * float(ndtr(-toward)), min(0.0, math.log(sides) + float(log_ndtr(-toward))), z, z)


def _squared(result: Result) -> Result:
    return replace(result, statistic=result.score**2)
