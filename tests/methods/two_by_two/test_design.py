import math
from fractions import Fraction
from itertools import combinations_with_replacement

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sapengine.methods import two_by_two
from sapengine.methods.two_by_two import Design, Rule, approximate_power, approximate_size, smallest_size
from sapengine.methods.two_by_two.rule import MARGIN_TESTS, SIX_TESTS, TESTS
from tests.methods.two_by_two.enumeration import alternatives, chance, every_table, largest_chance

OPTIONS = [
    *((test, alternative, {}) for test in TESTS for alternative in ("less", "two_sided")),
    *((test, "two_sided", {"doubled": True}) for test in SIX_TESTS[2:]),
    *((test, side, {"margin": m}) for test in MARGIN_TESTS for side, m in (("greater", -0.25), ("less", 0.4))),
    ("barnard", "two_sided", {"berger_boos": 0.01}),
    ("barnard", "two_sided", {"berger_boos": 0.01, "doubled": True}),
    ("boschloo", "greater", {"berger_boos": 0.02}),
]


def rejected(design):
    return [t for t in every_table(design.subjects_a, design.subjects_b) if design.rejects(t.events_a, t.events_b)]


@pytest.mark.parametrize(("test", "alternative", "options"), OPTIONS)
@pytest.mark.parametrize(("arms", "alpha"), [((3, 3), Fraction(1, 20)), ((9, 5), Fraction(1, 10))])
def test_the_region_holds_the_tables_that_the_test_rejects(test, alternative, options, arms, alpha):
    results = {table: getattr(two_by_two, test)(table, alternative, **options) for table in every_table(*arms)}
    expected = [table for table, result in results.items() if (result.exact_p_value or result.p_value) <= alpha]
    design, margin = Design(Rule(test, alpha, alternative, **options), *arms), options.get("margin", 0)
    assert rejected(design) == expected
    assert design.power(0.2, 0.7) == pytest.approx(chance(expected, 0.2, 0.7), rel=1e-12)
    assert design.size(0.5) == pytest.approx(chance(expected, 0.5 + margin, 0.5), rel=1e-12)
    assert design.maximum_size().size == pytest.approx(largest_chance(expected, margin), rel=1e-9)


@given(st.sampled_from(["fisher", "barnard", "boschloo"]), st.integers(1, 25), st.integers(1, 25), alternatives)
def test_exact_tests_never_exceed_alpha(test, n_a, n_b, alternative):
    assert largest_chance(rejected(Design(Rule(test, 0.05, alternative), n_a, n_b))) <= 0.05


@pytest.mark.parametrize(
    ("arms", "expected"),
    [
        ((25, 25), (0.06493, 0.03284, 0.03284, 0.04630, 0.04630)),
        ((100, 100), (0.05597, 0.04004, 0.04004, 0.05597, 0.04962)),
        ((25, 50), (0.05988, 0.02698, 0.04088, 0.05023, 0.04863)),
    ],
)
def test_largest_sizes_enumerated_by_another_program(arms, expected):
    designs = Design(Rule("fisher", 0.05, "two_sided"), *arms).side_by_side()
    assert tuple(designs) == SIX_TESTS
    sizes = [design.maximum_size() for design in designs.values()][:5]
    assert [found.size for found in sizes] == pytest.approx(expected, abs=6e-6)
    assert [found.keeps_level for found in sizes] == [size <= 0.05 for size in expected]


def test_mid_p_keeps_its_level_for_203_of_the_papers_496_pairs():
    rule = Rule("fisher_mid_p", 0.05, "two_sided")
    keeps = [Design(rule, *arms).maximum_size().keeps_level for arms in combinations_with_replacement(range(10, 41), 2)]
    assert (sum(keeps), len(keeps)) == (203, 496)


def test_a_margin_sets_the_tests_that_take_one_side_by_side():
    designs = Design(Rule("barnard", 0.025, "greater", margin=-0.1), 30, 30).side_by_side()
    assert {name: design.rule.margin for name, design in designs.items()} == dict.fromkeys(MARGIN_TESTS, -0.1)


def test_the_data_for_figures():
    design = Design(Rule("chi_square", 0.05, "two_sided"), 3, 12)
    tables = rejected(design)
    sizes, powers, nearby = design.size_curve(), design.power_curve(0.3), design.level_map()
    assert sizes.probabilities == pytest.approx([chance(tables, rate, rate) for rate in sizes.rates], abs=1e-12)
    assert powers.exact == pytest.approx([chance(tables, rate, 0.3) for rate in powers.rates], abs=1e-9)
    assert powers.approximate[50] == approximate_power(design.rule, 3, 12, powers.rates[50], 0.3)
    assert (nearby.subjects_a, nearby.subjects_b) == (tuple(range(1, 11)), tuple(range(5, 20)))
    row = [largest_chance(rejected(Design(design.rule, 5, n_b))) <= 0.05 for n_b in nearby.subjects_b]
    assert list(nearby.keeps_level[4]) == row


def test_the_map_stays_within_the_limit():
    nearby = Design(Rule("fisher", 0.05, "less"), 2500, 2499).level_map()
    assert (nearby.subjects_a[-1], nearby.subjects_b[-1]) == (2500, 2499)


def test_fleiss_matches_r():
    # From power.prop.test, which gives the size of one arm.
    rule = Rule("chi_square", 0.05, "two_sided")
    assert approximate_size(rule, 0.9, 0.5, 0.75) == pytest.approx(2 * 76.70692845178, rel=1e-8)
    assert approximate_power(rule, 50, 50, 0.5, 0.75) == pytest.approx(0.7401659013314, rel=1e-8)


def test_a_margin_and_unequal_arms_match_rpact():
    rule = Rule("farrington_manning", 0.025, "greater", margin=-0.1)
    total = approximate_size(rule, 0.8, 0.62, 0.6, 2)
    assert total == pytest.approx(565.4337308378, rel=1e-6)
    assert approximate_power(rule, total * 2 / 3, total / 3, 0.62, 0.6) == pytest.approx(0.8)


@pytest.mark.parametrize(("test", "size", "power"), [("barnard", 26, 0.812572336), ("fisher", 29, 0.814277979)])
def test_smallest_sizes_enumerated_by_another_program(test, size, power):
    found = smallest_size(Rule(test, 0.05, "two_sided"), 0.8, 0.7, 0.3)
    assert (found.subjects_a, found.subjects_b, found.power) == pytest.approx((size, size, power))


@pytest.mark.parametrize(
    ("rule", "allocation", "target"),
    [
        (Rule("chi_square", 0.05, "two_sided"), 1, 0.7),
        (Rule("fisher_mid_p", 0.025, "less"), Fraction(2, 3), 0.65),
        (Rule("boschloo", 0.05, "two_sided", doubled=True), 2, 0.6),
        (Rule("barnard", 0.05, "two_sided", berger_boos=0.001), 0.5, 0.5),
        (Rule("barnard", 0.025, "less", margin=0.1), 1.1, 0.8),
    ],
)
def test_the_smallest_size_and_its_dips_match_trying_every_size(rule, allocation, target):
    found = smallest_size(rule, target, 0.25, 0.65, allocation)
    arms = [(math.ceil(Fraction(str(allocation)) * n_b), n_b) for n_b in range(1, found.checked_to + 1)]
    short = [pair for pair in arms if Design(rule, *pair).power(0.25, 0.65) < target]
    assert (found.subjects_a, found.subjects_b) == next(pair for pair in arms if pair not in short)
    assert [(dip.subjects_a, dip.subjects_b) for dip in found.dips] == short[found.subjects_b - 1 :]
