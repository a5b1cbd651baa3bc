"""Designs against published tables and other programs."""

import math
from fractions import Fraction

import pytest

from sapengine.methods.common import MethodError
from sapengine.methods.sequential import (
    OBRIEN_FLEMING,
    POCOCK,
    ConditionalPowerBelow,
    Cumulative,
    HaybittlePeto,
    HwangShihDeCani,
    KimDeMets,
    LanDeMetsOBrienFleming,
    LanDeMetsPocock,
    Nominal,
    Rule,
    WangTsiatis,
    ZBelow,
    design,
    efficacy_boundary,
    true_level,
)

LDOF = LanDeMetsOBrienFleming()


def equal(looks):
    return tuple(range(1, looks + 1))


def column(found, name):
    return [getattr(look, name) for look in found.looks]


# By independent numerical integration; each agrees with rpact 3.3.
@pytest.mark.parametrize(
    ("rule", "power", "boundary", "inflation", "expected"),
    [
        (Rule((160, 260, 400), HaybittlePeto(3), True), 0.8, [3, 3, 1.97307342], 1.0059077, 0.889069739),
        (Rule((160, 200, 400), HwangShihDeCani(1)), 0.8, [2.22505866, 2.42577959, 2.22074444], 1.14019243, 0.844983427),
        (Rule((140, 400), KimDeMets(3), True), 0.8, [3.06955908, 1.96912689], 1.00454014, 0.952621863),
        (
            Rule((120, 220, 320, 400), LDOF),
            0.9,
            [3.92857254, 2.80787686, 2.27609808, 2.02924462],
            1.02215235,
            0.774862428,
        ),
        (
            Rule((200, 340, 400), LanDeMetsPocock(), True),
            0.8,
            [2.15699922, 2.26398997, 2.36288473],
            1.170397,
            0.838801673,
        ),
        (Rule((180, 400), OBRIEN_FLEMING, True), 0.9, [2.9388, 1.97140697], 1.00478511, 0.881057545),
        (Rule((160, 400), POCOCK), 0.9, [2.19330941, 2.19330941], 1.11508782, 0.788150223),
        (Rule((320, 340, 400), WangTsiatis(0.1)), 0.9, [2.25669869, 2.20263229, 2.06399943], 1.03011876, 0.86623407),
    ],
)
def test_every_boundary_family(rule, power, boundary, inflation, expected):
    alpha = 0.025 * rule.sides
    found = design(rule, alpha, power)
    assert column(found, "boundary_z") == pytest.approx(boundary, abs=1e-8)
    assert column(found, "nominal_alpha") == pytest.approx(
        [rule.sides * math.erfc(z / 2**0.5) / 2 for z in boundary], abs=1e-9
    )
    assert found.overall_alpha == pytest.approx(alpha, rel=1e-10)
    assert (found.inflation, found.alternative.expected_ratio) == pytest.approx((inflation, expected), abs=1e-8)
    assert efficacy_boundary(rule, alpha) == pytest.approx(boundary, abs=1e-8)


# Pocock 1978, tables II and III, recomputed. One look needs 42.0296922.
@pytest.mark.parametrize(
    ("looks", "nominal", "maximum", "expected"),
    [
        (1, 0.05, 42.0296922, 42.0296922),
        (2, 0.0293857859, 46.2361288, 32.61219),
        (5, 0.0158141716, 50.7131614, 28.7866581),
        (20, 0.00754079011, 55.7555331, 27.9294839),
    ],
)
def test_pococks_table(looks, nominal, maximum, expected):
    found = design(Rule(equal(looks), POCOCK, two_sided=True), 0.05, 0.9)
    assert column(found, "nominal_alpha") == pytest.approx([nominal] * looks, rel=1e-8)
    assert 42.0296922 * found.inflation == pytest.approx(maximum, rel=1e-8)
    assert 42.0296922 * found.alternative.expected_ratio == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize(
    ("looks", "nominal", "level", "within"),
    [
        (5, 0.05, 0.14169, 5e-6),
        (100, 0.05, 0.37362, 5e-6),
        (10, 0.01, 0.0473782484, 1e-9),
        (1000, 0.05, 0.529911385, 1e-8),
    ],
)
def test_level_of_repeated_tests(looks, nominal, level, within):
    assert true_level(Rule(equal(looks), Nominal((nominal,) * looks), True), 0.05) == pytest.approx(level, abs=within)


def test_east_and_sas():
    assert efficacy_boundary(Rule((176, 235), LDOF), 0.0125) == pytest.approx([2.66061817, 2.27984962], abs=1e-5)
    seqdesign = design(Rule(equal(4), LDOF, True), 0.05, 0.9)
    assert column(seqdesign, "boundary_z") == pytest.approx([4.33263, 2.96333, 2.35902, 2.01409], abs=3e-4)
    assert seqdesign.inflation == pytest.approx(1.018279, abs=2e-5)


# gsDesign 3.11.
@pytest.mark.parametrize(
    ("binding", "boundary", "futility", "ratios"),
    [
        (
            False,
            [3.71030287, 2.51142748, 1.99304747],
            [-0.241774842, 0.936665302],
            [1.06651348, 0.624181333, 0.823289722],
        ),
        (
            True,
            [3.71030287, 2.51109418, 1.95807113],
            [-0.261011472, 0.909460436],
            [1.0453889, 0.616783436, 0.811170613],
        ),
    ],
)
def test_beta_spending(binding, boundary, futility, ratios):
    found = design(Rule(equal(3), LDOF, futility=HwangShihDeCani(-2), binding=binding), 0.025, 0.9)
    assert column(found, "boundary_z") == pytest.approx(boundary, abs=1e-5)
    assert column(found, "futility_z") == pytest.approx([*futility, None], abs=1e-5)
    assert [found.inflation, found.null.expected_ratio, found.alternative.expected_ratio] == pytest.approx(
        ratios, abs=1e-5
    )
    assert found.overall_alpha == pytest.approx(0.025, rel=1e-10)


STATED = ZBelow((0, 0.5, None))


# rpact 3.3.4: the last boundary; inflation and the expected ratios; the first two looks' chances under the alternative.
@pytest.mark.parametrize(
    ("rule", "power", "last", "ratios", "chances"),
    [
        (
            Rule(equal(3), POCOCK, False, STATED, True),
            0.9,
            2.28215425,
            [1.18340385, 0.68274669, 0.71228059],
            [0.40273823, 0.34219283, 0.02088078, 0.00489498],
        ),
        (
            Rule(equal(3), LDOF, False, STATED),
            0.8,
            1.99304748,
            [1.06237152, 0.62141867, 0.85987339],
            [0.02051993, 0.41808997, 0.04773972, 0.0172193],
        ),
        (
            Rule(equal(3), LDOF, False, STATED, True),
            0.8,
            1.96495196,
            [1.04514132, 0.61133382, 0.8474395],
            [0.01985745, 0.41161781, 0.04910431, 0.01794696],
        ),
        (
            Rule(equal(4), LanDeMetsPocock(), False, LDOF, True),
            0.8,
            2.26691522,
            [1.24821138, 0.63137685, 0.75619115],
            [0.21089639, 0.25892401, 0.01037412, 0.0595522],
        ),
        (
            Rule(equal(4), KimDeMets(2), False, LanDeMetsPocock()),
            0.8,
            2.09196686,
            [1.31437068, 0.53615828, 0.81420727],
            [0.08863411, 0.30534434, 0.0714748, 0.0525481],
        ),
    ],
)
def test_futility_against_rpact(rule, power, last, ratios, chances):
    found = design(rule, 0.025, power)
    assert found.looks[-1].boundary_z == pytest.approx(last, abs=1e-6)
    assert [found.inflation, found.null.expected_ratio, found.alternative.expected_ratio] == pytest.approx(
        ratios, abs=1e-6
    )
    assert [*found.alternative.efficacy[:2], *found.alternative.futility[:2]] == pytest.approx(chances, abs=1e-6)


def test_two_sided_expected_size_under_the_null_counts_both_sides():
    assert design(Rule(equal(3), POCOCK, True), 0.05, 0.8).null.expected_ratio == pytest.approx(
        1.14306353, abs=1e-6
    )  # rpact


@pytest.mark.parametrize("efficacy", [POCOCK, HaybittlePeto(3), LDOF, Cumulative((0, 0.5, 1))])
@pytest.mark.parametrize("futility", [STATED, KimDeMets(2), ConditionalPowerBelow(0.2)])
def test_binding_futility_lowers_the_boundary_and_keeps_alpha(efficacy, futility):
    free, bound = (design(Rule(equal(3), efficacy, False, futility, binds), 0.025, 0.9) for binds in (False, True))
    assert bound.looks[-1].boundary_z < free.looks[-1].boundary_z
    assert sum(free.null.efficacy) < 0.0249
    assert [sum(bound.null.efficacy), bound.overall_alpha, free.overall_alpha] == pytest.approx([0.025] * 3, rel=1e-9)
    assert sum(bound.alternative.efficacy) == pytest.approx(0.9, abs=1e-9)


def test_conditional_power_bound_in_closed_form():
    first, last = design(Rule((2, 5), LDOF, futility=ConditionalPowerBelow(0.2)), 0.025).looks
    assert first.futility_z == pytest.approx(0.4**0.5 * (last.boundary_z - 0.8416212335729143 * 0.6**0.5), abs=1e-9)


def test_a_given_drift_returns_the_power_that_asked_for_it():
    rule = Rule(equal(4), LDOF, futility=ZBelow((-1, None, 1, None)))
    sized = design(rule, 0.025, 0.85)
    again = design(rule, 0.025, drift=sized.drift)
    assert (again.power, again.inflation) == pytest.approx((0.85, sized.inflation), rel=1e-10)
    assert again.alternative.total == pytest.approx(sized.alternative.total)


@pytest.mark.parametrize(("drift", "power"), [(-30, 0), (0, 0.025), (60, 1)])
def test_no_inflation_without_a_comparable_one_look_trial(drift, power):
    found = design(Rule(equal(3), LDOF), 0.025, drift=drift)
    assert found.power == pytest.approx(power, abs=1e-12)
    assert found.inflation is None


def test_looks_that_spend_nothing():
    found = design(Rule(equal(4), Cumulative((0, Fraction(1, 5), Fraction(1, 5), 1))), Fraction(1, 40))
    assert column(found, "nominal_alpha")[:3] == [0, Fraction(1, 200), 0]
    assert column(found, "boundary_z")[::2] == [math.inf, math.inf]
    assert column(found, "cumulative_alpha") == pytest.approx([0, 0.005, 0.005, 0.025])


def test_explicit_spending_times_apply_in_design():
    rule = Rule((529, 700, 800), LDOF, spending_time=(Fraction(185, 295), Fraction(245, 295), 1))
    assert efficacy_boundary(rule, 0.02) == pytest.approx([2.7156671, 2.33856374, 2.10975424], abs=1e-8)


@pytest.mark.parametrize("efficacy", [POCOCK, LDOF, HaybittlePeto(3), Nominal((0.01, 0.01))])
def test_nothing_crosses_at_level_zero(efficacy):
    found = design(Rule((1, 2), efficacy), 0, 0.9)
    assert (column(found, "boundary_z"), found.overall_alpha, found.inflation) == ([math.inf] * 2, 0, None)


@pytest.mark.parametrize(
    ("attempt", "words"),
    [
        (lambda: design(Rule(equal(5), Nominal((0.05,) * 5), True), 0.05), "true level 0.1417"),
        (lambda: design(Rule(equal(5), HaybittlePeto(2)), 0.025), "leaves nothing"),
        (lambda: design(Rule(equal(2), POCOCK, futility=ZBelow((2.5, None))), 0.025), "look 1 the futility bound"),
        (lambda: design(Rule(equal(2), LDOF, False, ZBelow((2.5, None)), True), 0.025), "cannot be spent"),
        (lambda: design(Rule(equal(2), POCOCK), 0.025, 0.02), "power must be above"),
        (lambda: design(Rule(equal(2), POCOCK), 1), "below 1"),
        (lambda: design(Rule(equal(2), LDOF, futility=LDOF), 0.025), "needs the power"),
        (lambda: design(Rule(equal(2), LDOF, futility=Cumulative((1, 1))), 0.025, 0.9), "all of β"),
        (lambda: design(Rule((1, 1 + 1e-12), LDOF), 0.025), "one part in 100 million"),
        (lambda: design(Rule((1, 2), Cumulative((0, 1)), futility=ZBelow((0, None))), 0.025, drift=200), "beyond"),
        (lambda: Rule((2, 1), POCOCK), "look 2"),
        (lambda: Rule((1, 2), POCOCK, True, ZBelow((0, None))), "one-sided"),
        (lambda: Rule((1, 2), Nominal((0.01,))), "2 looks but 1 nominal levels"),
        (lambda: Rule((1, 2), LDOF, spending_time=(0.7, 0.5)), "never fall"),
        (lambda: Rule(equal(51), POCOCK, futility=ConditionalPowerBelow(0.1)), "50 looks"),
        (lambda: Cumulative((0.2, 0.9)), "end in 1"),
        (lambda: KimDeMets(0), "positive"),
        (lambda: Nominal((0, 0)), "no look can reject"),
        (lambda: ZBelow((0, 1)), "last look"),
    ],
)
def test_impossible_rules_are_refused(attempt, words):
    with pytest.raises(MethodError, match=words):
        attempt()
