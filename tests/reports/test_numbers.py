"""Expected strings are worked by hand; the properties check rounding against Python's decimal module."""

import math
import subprocess
import sys
from decimal import ROUND_HALF_UP, Decimal
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sapengine.reports import numbers

PLAIN = str.maketrans("−⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "--0123456789", ",<>")


def read(text):
    return Decimal(text.translate(PLAIN).replace(" × 10", "e"))


@pytest.mark.parametrize(
    ("value", "places", "text"),
    [
        (0.125, 2, "0.13"),
        (-0.125, 2, "−0.13"),
        (2.675, 2, "2.68"),  # stored as 2.67499…
        (0.35 - 0.225, 2, "0.13"),
        (2.5, 0, "3"),
        (-0.0004, 3, "0.000"),
        (-0.0, 1, "0.0"),
        (Fraction(-24691, 20), 1, "−1,234.6"),
        (np.float64(0.5), 0, "1"),
        (np.int64(12345), 0, "12,345"),
        (None, 2, "NE"),
        (math.nan, 2, "NE"),
        (math.inf, 2, "∞"),
        (-math.inf, 2, "−∞"),
    ],
)
def test_fixed(value, places, text):
    assert numbers.fixed(value, places) == text


@pytest.mark.parametrize(
    ("write", "value", "text"),
    [
        (numbers.count, 10_000_000, "10,000,000"),
        (numbers.significant, 0.04565, "0.0457"),
        (numbers.significant, 0.9996, "1.00"),
        (numbers.significant, 1234.5, "1,235"),
        (numbers.significant, -1.2e-9, "−1.20 × 10⁻⁹"),
        (numbers.significant, 9.996e20, "1.00 × 10²¹"),
        (numbers.significant, 0.0, "0"),
        (numbers.exact, Fraction(1, 40), "0.025"),
        (numbers.exact, Fraction(-1, 3), "−1/3"),
        (numbers.exact, 0.1 + 0.2, "0.3"),
        (numbers.exact, 1200, "1,200"),
        (numbers.exact, Fraction(1, 10**400), "1 × 10⁻⁴⁰⁰"),
        (numbers.percent, 0.1445, "14.5%"),
        (numbers.percent, 0.0004, "<0.1%"),
        (numbers.percent, 0.9996, ">99.9%"),
        (numbers.percent, 0, "0.0%"),
        (numbers.percent, 1, "100.0%"),
        (numbers.p_value, 0.00009999, "<0.0001"),
        (numbers.p_value, 0.0001, "0.0001"),
        (numbers.p_value, 0.03125, "0.0313"),
        (numbers.p_value, 0.99996, ">0.9999"),
        (numbers.p_value, 1.0, "1.0000"),
        (numbers.level, 0.025, "0.0250"),
        (numbers.level, 0.0000152, "0.000015"),
        (numbers.level, 1.36e-12, "1.4 × 10⁻¹²"),
        (numbers.level, 0, "0"),
    ],
)
def test_single_numbers(write, value, text):
    assert write(value) == text
    assert write(None) == "NE"


def test_shares_and_stated_percentages():
    assert numbers.share(1, 1600) == "1/1,600 (0.1%)"
    assert numbers.share(0, 0) == "0/0 (NE)"
    assert [numbers.percent(p, None) for p in (0.95, 0.975, Fraction(2, 3))] == ["95%", "97.5%", "66.67%"]


@pytest.mark.parametrize(
    ("p", "level", "texts"),
    [
        (0.0131, 0.025, ("0.0131", "0.0250")),
        (0.02504, 0.025, ("0.02504", "0.02500")),
        (0.024996, Fraction(1, 40), ("0.024996", "0.025000")),
        (0.025, Fraction(1, 40), ("0.0250", "0.0250")),
        (0.0167, Fraction(1, 60), ("0.01670", "0.01667")),
        (math.nextafter(0.05, 1), 0.05, ("0.05000000000000001", "0.05000000000000000")),
        (1e-9, 0.025, ("<0.0001", "0.0250")),
        (0.00003, 0.000015, ("0.000030", "0.000015")),
        (0.2, 0.000015, ("0.2000", "0.000015")),
        (1.41e-12, 1.36e-12, ("1.41 × 10⁻¹²", "1.36 × 10⁻¹²")),
        (0.0, 1.36e-12, ("<1.4 × 10⁻¹²", "1.4 × 10⁻¹²")),
        (0.01, 0, ("0.0100", "0")),
        (None, 0.025, ("NE", "0.0250")),
    ],
)
def test_a_p_value_against_its_level(p, level, texts):
    assert numbers.p_against(p, level) == texts


def test_a_statistic_against_its_boundary():
    assert numbers.against(-1.9604, -1.959964) == ("−1.9604", "−1.9600")
    assert numbers.against(2.5, math.inf) == ("2.500", "∞")


def test_estimates():
    assert str(numbers.estimate(0.75, 0.57, 0.9996)) == "0.750 (0.570 to 1.00)"
    assert str(numbers.estimate(0.75, 0.57, 0.9996, null=1)) == "0.7500 (0.5700 to 0.9996)"
    assert str(numbers.estimate(-0.05, -0.1002, 0.02, null=-0.1, places=1, scale=100)) == "−5.00 (−10.02 to 2.00)"
    assert str(numbers.estimate(math.inf, 1.0, math.inf, null=1)) == "∞ (1.00 to ∞)"
    assert str(numbers.estimate(0.0, None, None)) == "0 (NE)"
    assert str(numbers.estimate(None, None, None)) == "NE"


@given(st.decimals(-(10**6), 10**6, places=6), st.integers(0, 5))
def test_rounding_agrees_with_decimal(value, places):
    assert read(numbers.fixed(float(value), places)) == value.quantize(Decimal(10) ** -places, ROUND_HALF_UP)


NEAR_ONE = st.builds(lambda sign, power: 1 + sign * 10**power, st.sampled_from([-1, 1]), st.floats(-16, -0.01))


@settings(max_examples=400)
@given(st.floats(-14, -0.5), NEAR_ONE | st.floats(1e-4, 1e4))
def test_a_printed_p_value_is_on_the_true_side_of_its_printed_level(power, ratio):
    level = 10**power
    p = min(1.0, level * ratio)
    value, threshold = numbers.p_against(p, level)
    if value.startswith("<"):
        assert p < level
        assert read(value) <= read(threshold)
    else:
        assert read(value).compare(read(threshold)) == Decimal(p).compare(Decimal(level))


@given(st.sampled_from(["1", "0.8", "1.25", "-0.1"]), NEAR_ONE, st.sampled_from([None, 1]))
def test_a_printed_limit_is_on_the_true_side_of_the_null_value(null, ratio, places):
    limit = float(null) * ratio
    shown = numbers.estimate(5.0, limit, 9.0, null=Fraction(null), places=places)
    assert read(shown.lower).compare(Decimal(null)) == Decimal(limit).compare(Decimal(float(null)))


def test_the_terminal_can_use_it_without_heavy_imports():
    script = "import sys, sapengine.reports.numbers; print({'numpy', 'jinja2'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"


def test_a_proven_bound_is_rounded_outward():
    assert numbers.outward(0.04278513239, up=False) == "0.0427851323"
    assert numbers.outward(0.04278513231, up=True) == "0.0427851324"
    assert numbers.outward(0.0, up=False) == "0"


def test_an_amount_of_information_is_whole_only_if_it_is_a_count():
    assert [numbers.amount(value) for value in (1250.0, 0.123456, None)] == ["1,250", "0.1235", "NE"]
