"""The odds ratio, A over B."""

import math
from collections.abc import Sequence
from typing import Literal, get_args

import numpy as np

from sapengine.methods.two_by_two.arguments import Number, one_of, probability
from sapengine.methods.two_by_two.binomial import log_sum
from sapengine.methods.two_by_two.conditional import log_weights
from sapengine.methods.two_by_two.limits import falling_root, log_tail, log_wald, quotient
from sapengine.methods.two_by_two.results import Estimate
from sapengine.methods.two_by_two.table import Floats, Integers, Strata, Table, informative, single_table
from sapengine.progress import track

OddsMethod = Literal["exact", "mid_p", "wald", "mantel_haenszel"]
NEGLIGIBLE = 1e-280


def odds_ratio(table: Table | Sequence[Table], method: OddsMethod = "exact", confidence: Number = 0.95) -> Estimate:
    """The sample odds ratio; over strata, Mantel and Haenszel's (1959). Every method but `wald` takes strata.

    `exact` (Cornfield 1956; Gart 1970) and `mid_p` give conditional limits with equal error on each side.
    `mantel_haenszel` has Robins, Breslow and Greenland's (1986) variance, which for one table is Woolf's, as in `wald`.
    """
    one_of(method, get_args(OddsMethod), "the method for an odds ratio")
    level = probability(confidence, "the confidence")
    x, n_a, y, n_b = strata = informative(table)
    r, s = x * (n_b - y) / strata.subjects, y * (n_a - x) / strata.subjects
    top, bottom = float(r.sum()), float(s.sum())
    if method == "wald":
        single_table(strata, "the Wald interval for an odds ratio (unlike mantel_haenszel)")
    if method in ("wald", "mantel_haenszel"):
        p = (x + n_b - y) / strata.subjects
        return log_wald(top, bottom, lambda: float((p / top + (1 - p) / bottom) @ (r / top + s / bottom)) / 2, level)
    if not (top or bottom):
        return Estimate(math.nan, 0.0, math.inf)
    log_level, mid = log_tail(level), method == "mid_p"
    offsets, logs, tilt = _conditional_law(strata, 40 - log_level)
    lower = math.exp(tilt + _log_lower(offsets, logs, log_level, mid)) if top else 0.0
    upper = math.exp(tilt - _log_lower(-offsets, logs, log_level, mid)) if bottom else math.inf
    return Estimate(quotient(top, bottom), lower, upper)


def _log_lower(offsets: Integers, logs: Floats, log_level: float, mid: bool) -> float:
    """The log odds ratio at which the upper tail from the observed count has the given probability."""
    tail = offsets >= 0
    halved = np.where(mid & (offsets == 0), math.log(2), 0)

    def rejected(log_ratio: float) -> float:
        tilted = logs + log_ratio * offsets
        return log_level - log_sum((tilted - halved)[tail]) + log_sum(tilted)

    return falling_root(rejected, 0.0)


def _conditional_law(strata: Strata, depth: float) -> tuple[Integers, Floats, float]:
    """A's events less those observed, given every stratum's margins; their log weights; and at what log odds ratio."""
    tables = [Table(*row) for row in np.column_stack(strata).astype(np.int64).tolist()]
    if len(tables) == 1:
        counts, logs = log_weights(tables[0], math.ceil(4 * depth + math.sqrt(depth * tables[0].subjects)))
        return counts - tables[0].events_a, logs, 0.0
    laws = [(table.events_a, *log_weights(table, table.subjects)) for table in tables]
    offsets = np.concatenate([counts - observed for observed, counts, _ in laws])
    logs = np.concatenate([part for _, _, part in laws])
    lengths = np.array([len(counts) for _, counts, _ in laws])
    starts = np.cumsum(lengths) - lengths

    def chances(log_ratio: float) -> Floats:
        tilted = logs + log_ratio * offsets
        weights = np.exp(tilted - np.repeat(np.maximum.reduceat(tilted, starts), lengths))
        scaled: Floats = weights / np.repeat(np.add.reduceat(weights, starts), lengths)
        return scaled

    # Convolve where the observed total is typical, so that nothing that matters underflows.
    aim = 0.25 if not offsets[starts].any() else -0.25
    tilt = falling_root(lambda log_ratio: round(aim - float(chances(log_ratio) @ offsets), 2), 0.0)
    first, law = _convolve(list(zip(offsets[starts].tolist(), np.split(chances(tilt), starts[1:]), strict=True)))
    return first + np.arange(len(law)), np.log(law), tilt


def _convolve(laws: list[tuple[int, Floats]]) -> tuple[int, Floats]:
    """The law of a sum, from each term's first value and probabilities. Like sizes are paired, to keep arrays short."""
    laws = [_trimmed(*law) for law in laws]
    for at in track(range(len(laws) - 1), "Exact limits for the common odds ratio", len(laws) - 1):
        (first, left), (second, right) = laws[2 * at : 2 * at + 2]
        laws.append(_trimmed(first + second, np.convolve(left * 1e140, right * 1e140) * 1e-280))
    return laws[-1]


def _trimmed(first: int, law: Floats) -> tuple[int, Floats]:
    kept = np.flatnonzero(law > NEGLIGIBLE)
    return first + int(kept[0]), law[kept[0] : kept[-1] + 1]
