import math
from fractions import Fraction

import pytest
from hypothesis import given

from sapengine.methods.two_by_two import Table, fisher, fisher_mid_p
from sapengine.methods.two_by_two.conditional import compare_probability, exact_p, log_p
from tests.methods.two_by_two.enumeration import ALTERNATIVES, alternatives, every_table, fisher_p, tables


@pytest.mark.parametrize("arms", [(1, 1), (1, 9), (6, 6), (5, 11), (12, 4), (7, 10)])
@pytest.mark.parametrize("alternative", ALTERNATIVES)
def test_every_small_table_matches_enumeration(arms, alternative):
    for table in every_table(*arms):
        for test, mid in ((fisher, False), (fisher_mid_p, True)):
            expected = fisher_p(table, alternative, mid)
            assert test(table, alternative).exact_p_value == expected
            assert log_p(table, alternative, mid) == pytest.approx(math.log(expected), abs=1e-13)


@pytest.mark.parametrize(
    ("table", "exact", "mid"),
    [(Table(4, 15, 10, 15), 0.065595, 0.037408), (Table(18, 1940, 8, 1965), 0.050128, 0.039324)],
)
def test_hasselblad_and_lokhnygina_trials(table, exact, mid):
    assert fisher(table, "two_sided").p_value == pytest.approx(exact, abs=5e-7)
    assert fisher_mid_p(table, "two_sided").p_value == pytest.approx(mid, abs=5e-7)


def test_a_p_value_of_one_in_twenty_is_exactly_that():
    assert fisher(Table(3, 3, 0, 3), "greater").exact_p_value == Fraction(1, 20)


@pytest.mark.parametrize("table", [Table(345, 800, 260, 605), Table(22, 22, 0, 102), Table(400, 700, 100, 700)])
def test_near_ties_and_tiny_values_keep_their_digits(table):
    expected = fisher_p(table, "two_sided")
    assert fisher(table, "two_sided").exact_p_value == expected
    assert log_p(table, "two_sided") == pytest.approx(math.log(expected), abs=1e-11)


@given(tables(30))
def test_doubling_takes_the_smaller_tail(table):
    for test, mid in ((fisher, False), (fisher_mid_p, True)):
        smaller = min(fisher_p(table, "greater", mid), fisher_p(table, "less", mid))
        assert test(table, "two_sided", doubled=True).exact_p_value == min(1, 2 * smaller)


@given(tables(40))
def test_probabilities_are_compared_exactly(table):
    def ways(x):
        return math.comb(table.subjects_a, x) * math.comb(table.subjects_b, table.events - x)

    for x in range(max(0, table.events - table.subjects_b), min(table.subjects_a, table.events) + 1):
        assert compare_probability(table, x) == (ways(x) > ways(table.events_a)) - (ways(x) < ways(table.events_a))


@given(tables(900), alternatives)
def test_floating_point_agrees_with_whole_numbers(table, alternative):
    p = exact_p(table, alternative)
    assert log_p(table, alternative) == pytest.approx(math.log(p.numerator) - math.log(p.denominator), abs=1e-10)


def test_ten_million_subjects():
    result = fisher(Table(2_502_000, 5_000_000, 2_498_000, 5_000_000), "two_sided")
    # From R 4's phyper.
    assert result.p_value == pytest.approx(0.01143261883232, rel=1e-9)
    assert result.exact_p_value is None


def test_the_logarithm_survives_underflow():
    result = fisher(Table(20_000, 20_000, 0, 20_000), "greater")
    assert result.p_value == 0
    assert result.log_p_value == pytest.approx(-math.log(math.comb(40_000, 20_000)), rel=1e-12)
