"""Binomial probabilities that keep their digits, over only the counts that matter."""

import math
from functools import lru_cache

import numpy as np
from scipy.special import gammaln

from sapengine.methods.two_by_two.table import Floats, Integers

# Stands for log 0: its exponential is 0, yet it can be multiplied by 0 and subtracted from itself.
LOG_ZERO = -1e30


@lru_cache(maxsize=16)
def log_choose(n: int) -> Floats:
    """log C(n, k) for k = 0…n, by Stirling's series as in Loader (2000), so that no large terms cancel."""
    k = np.arange(1.0, n + 1)
    inverse = 1 / (k * k)
    remainder = (1 / 12 - (1 / 360 - (1 / 1260 - (1 / 1680 - inverse / 1188) * inverse) * inverse) * inverse) / k
    small = k[:15]
    remainder[:15] = gammaln(small + 1) - small * np.log(small) + small - 0.5 * np.log(2 * np.pi * small)
    k = k[:-1]
    half = k * np.log1p((n - k) / k) - 0.5 * np.log(k) - remainder[:-1]
    logs = np.zeros(n + 1)
    logs[1:-1] = half + half[::-1] + (remainder[-1] + 0.5 * math.log(n / (2 * math.pi)))
    logs.flags.writeable = False
    return logs


def safe_log(values: Floats) -> Floats:
    logs: Floats = np.log(values, out=np.full(values.shape, LOG_ZERO), where=values > 0)
    return logs


def log_sum(logs: Floats) -> float:
    if not logs.size:
        return LOG_ZERO
    top = float(logs.max())
    return top + math.log(np.exp(logs - top).sum())


def log_binomial(counts: Integers, n: int, rates: Floats) -> Floats:
    """Log probabilities of a row of counts for each rate."""
    events = counts.astype(float)
    logs = log_choose(n)[counts]
    logs += events * safe_log(rates)[:, None]
    logs += (n - events) * np.log1p(-rates, out=np.full(rates.shape, LOG_ZERO), where=rates < 1)[:, None]
    return logs


def bernstein_reach(variance: float, depth: float) -> int:
    """By Bernstein's inequality, a count passes its mean by this much with probability below exp(-depth)."""
    return math.ceil(depth / 3 + math.sqrt(depth * depth / 9 + 2 * depth * variance))


def likely_counts(n: int, rates: Floats, depth: float) -> tuple[Integers, Floats]:
    """For each rate, a row of counts that leaves out under exp(-depth) on either side, and their log probabilities."""
    rates = np.clip(rates, 0, 1)
    reach = bernstein_reach(n * float((rates * (1 - rates)).max()), depth)
    width = min(2 * reach + 2, n + 1)
    first = np.clip((n * rates).astype(np.int64) - reach, 0, n + 1 - width)
    counts = first[:, None] + np.arange(width)
    return counts, log_binomial(counts, n, rates)
