import math
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sapengine.methods.two_by_two import Table, chi_square, cmh, farrington_manning, miettinen_nurminen, yates
from tests.methods.two_by_two.enumeration import signed_square, tables

# Elmunzer 2012, by site.
INDOMETHACIN = [Table(11, 77, 25, 87), Table(15, 206, 26, 207), Table(1, 10, 1, 12), Table(0, 2, 0, 1)]


def test_chi_square_and_yates_match_r():
    table = Table(19, 42, 7, 52)
    assert chi_square(table, "two_sided").p_value == pytest.approx(0.000616669001, rel=1e-8)
    assert yates(table, "two_sided").p_value == pytest.approx(0.00141155207, rel=1e-8)
    assert yates(table, "greater").p_value == pytest.approx(0.00141155207 / 2, rel=1e-8)


def test_chi_square_is_pococks_last_look():
    result = chi_square(Table(23, 67, 31, 59), "two_sided")
    assert result.statistic == pytest.approx(4.25, abs=0.005)
    assert result.score < 0


def test_the_correction_stops_at_zero():
    assert yates(Table(1573, 1576, 4, 4), "two_sided").p_value == 1


@pytest.mark.parametrize("test", [chi_square, yates, farrington_manning, miettinen_nurminen, cmh])
@pytest.mark.parametrize("table", [Table(0, 5, 0, 8), Table(5, 5, 1, 1)])
def test_no_events_or_all_events_give_z_of_zero(test, table):
    assert (test(table, "two_sided").p_value, test(table, "less").p_value, test(table, "less").score) == (1, 0.5, 0)


@pytest.mark.parametrize(
    ("table", "alternative", "margin", "expected"),
    [
        (Table(20, 38, 6, 26), "greater", -0.2, (3.3408815e-05, 3.80966768e-05)),
        (Table(29, 38, 23, 38), "less", Fraction(3, 20), (0.529912276, 0.5297152)),
    ],
)
def test_margins_match_ratesci(table, alternative, margin, expected):
    found = [test(table, alternative, margin=margin).p_value for test in (farrington_manning, miettinen_nurminen)]
    assert found == pytest.approx(expected, rel=1e-7)


@given(
    tables(30) | tables(5_000_000),
    st.sampled_from([Fraction(1, 10), Fraction(-1, 2), Fraction(999, 1000), Fraction(1, 10**7)]),
)
def test_the_score_matches_a_bisected_likelihood(table, margin):
    z = farrington_manning(table, "greater", margin=margin).score
    assert z * abs(z) == pytest.approx(float(signed_square(table, margin)), rel=1e-8, abs=1e-15)


def test_strata_match_r_and_ignore_an_empty_arm():
    for test in (cmh, miettinen_nurminen):
        assert test(INDOMETHACIN, "two_sided").p_value == pytest.approx(0.00595553445, rel=1e-8)
        assert test([*INDOMETHACIN, Table(3, 9, 0, 0)], "less") == test(INDOMETHACIN, "less")


def test_the_logarithm_survives_underflow():
    result = chi_square(Table(5000, 5000, 0, 5000), "greater")
    assert result.p_value == 0
    assert result.log_p_value == pytest.approx(-5000 - math.log(100 * math.sqrt(2 * math.pi)), abs=1e-3)
