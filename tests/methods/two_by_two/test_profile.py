import math

import numpy as np
import pytest
from scipy.special import gammaln, xlog1py, xlogy

from sapengine.methods.two_by_two import Table
from sapengine.methods.two_by_two.binomial import log_choose
from sapengine.methods.two_by_two.hypergeometric import Diagonals
from sapengine.methods.two_by_two.orderings import score_tail
from sapengine.methods.two_by_two.profile import common_profile
from sapengine.methods.two_by_two.regions import Region


@pytest.mark.parametrize("n", [1, 2, 15, 16, 17, 400, 50_000])
def test_log_binomial_coefficients_are_well_within_the_rounding_allowance(n):
    for k in {0, 1, n // 7, n // 2, n - 1, n}:
        assert log_choose(n)[k] == pytest.approx(math.log(math.comb(n, k)), abs=1e-14 + 5e-16 * n)


@pytest.mark.parametrize("total", [1, 7, 700, 2500, 4999])
def test_the_narrowest_possible_peak_is_found(total):
    """A region of one total has a single binomial term as its probability, which peaks at total/N."""
    diagonals = Diagonals.every(2000, 3000)
    region = Region.above(diagonals, np.where(diagonals.totals == total, 0, 5000))
    expected = math.log(math.comb(5000, total) * total**total * (5000 - total) ** (5000 - total) / 5000**5000)
    peak = common_profile(region).peak
    assert peak.log_lower < expected < peak.log_upper < peak.log_lower + 1e-9
    assert peak.rate == pytest.approx(total / 5000, abs=1e-9)


def test_the_series_matches_a_direct_sum_between_its_nodes():
    n_a, n_b = 300, 500
    region = score_tail(Table(12, n_a, 8, n_b), True)
    x, y = np.arange(n_a + 1), np.arange(n_b + 1)
    totals = x[:, None] + y
    inside = (x[:, None] <= region.lower[totals]) | (x[:, None] >= region.upper[totals])

    def law(k, n, rate):
        return np.exp(gammaln(n + 1) - gammaln(k + 1) - gammaln(n - k + 1) + xlogy(k, rate) + xlog1py(n - k, -rate))

    curve = common_profile(region).curve()
    direct = [law(x, n_a, rate) @ inside @ law(y, n_b, rate) for rate in curve.rates]
    assert curve.probabilities == pytest.approx(direct, abs=1e-12)
