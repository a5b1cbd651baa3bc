"""Stored numbers are by independent numerical integration, and agree with gsDesign 3.11 or rpact 3.3."""

import math
from fractions import Fraction

import pytest
from scipy.special import log_ndtr, ndtr, ndtri, ndtri_exp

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
    Monitor,
    Nominal,
    Observation,
    Rule,
    ZBelow,
    design,
)
from tests.methods.sequential.reference import first_crossing

LDOF = LanDeMetsOBrienFleming()
PLANNED = (200, 300, 400)


def monitor(rule, information, z, **planned):
    return Monitor(rule, [Observation(*look) for look in zip(information, z, strict=False)], **planned)


def column(trial, alpha, name):
    return [getattr(look, name) for look in trial.looks(alpha)]


@pytest.mark.parametrize(
    ("rule", "information", "z", "boundary", "p_values"),
    [
        (
            Rule(PLANNED, LDOF),
            (181, 319, 370),
            (1.278, 1.808, 2.788),
            [3.13403237, 2.26384218, 2.0022935],
            [0.0626082151, 0.00280566013],
        ),
        (
            Rule(PLANNED, LDOF, True),
            (192, 326, 440),
            (1.659, 1.761, 2.56),
            [3.03176689, 2.23714066, 2.06036454],
            [0.131622965, 0.0125848653],
        ),
        (
            Rule(PLANNED, LDOF, spending_time="minimum"),
            (178, 330, 405),
            (1.362, 1.828, 2.374),
            [3.16350389, 2.35213193, 1.997073],
            [0.0697113157, 0.0093687482],
        ),
    ],
    ids=["underrun", "overrun", "minimum"],
)
def test_looks_off_plan(rule, information, z, boundary, p_values):
    trial, alpha = monitor(rule, information, z), 0.025 * rule.sides
    assert column(trial, alpha, "boundary_z") == pytest.approx(boundary, abs=1e-8)
    assert column(trial, alpha, "crossed") == [False, False, True]
    assert [trial.sequential_p_value(1), trial.sequential_p_value()] == pytest.approx(p_values, rel=1e-8)
    assert trial.true_level(alpha) == pytest.approx(alpha, rel=1e-10)


# Hypotheses of two graphs, whose adjusted p-value is the sequential one over the weight then held.
@pytest.mark.parametrize(
    ("information", "times", "p_values", "weight", "adjusted"),
    [
        ((180, 270, 360), "observed", (0.04, 0.02), 0.8, 0.0581107749),
        ((180, 270, 360), "observed", (0.04, 0.02, 0.009), 0.8, 0.0123937666),
        ((185, 245, 295), "observed", (0.03, 0.0001), 0.4, 0.00100126922),
        ((185, 245, 295), "observed", (0.03, 0.0001, 1e-6), 0.4, 2.57112595e-06),
        ((529, 700, 800), (185 / 295, 245 / 295, 1), (0.2, 0.15, 0.1), 0.8, 0.154023282),
        ((265, 310), "observed", (0.2, 0.001), 0.16, 0.00706837176),
        ((675, 750), (265 / 310, 1), (0.3, 0.2), 0.96, 0.245373379),
    ],
)
def test_sequential_p_values_in_graphs(information, times, p_values, weight, adjusted):
    seen = [Observation(amount, -ndtri(p), p) for amount, p in zip(information, p_values, strict=False)]
    found = Monitor(Rule(information, LDOF, spending_time=times), seen).sequential_p_value()
    assert found / weight == pytest.approx(adjusted, rel=1e-7)


def test_an_earlier_look_may_be_the_stronger():
    trial = monitor(Rule((250, 340, 400), LDOF), (250, 340, 400), -ndtri([0.02, 0.006, 0.04]))
    assert column(trial, 0.025, "boundary_z") == pytest.approx([2.60601987, 2.20714505, 2.04755493], abs=1e-8)
    assert trial.sequential_p_value() == trial.repeated_p_value(1) < 0.025 < trial.repeated_p_value(2)


@pytest.mark.parametrize(
    ("rule", "estimates", "expected"),
    [
        (Rule((100, 200, 300), LDOF), (3.8, 4.348), (0.00112176757, 4.34112613, 1.56209335, 7.11545028)),
        (Rule((100, 200, 300), LDOF), (1.6, 1.697, 1.947), (0.0468468312, 1.93964698, -0.328737395, 4.20510557)),
        (
            Rule((100, 200, 300), POCOCK, True),
            (-2.2, -2.263, -3.042),
            (0.041235805, -2.74890185, -5.13244724, -0.121129969),
        ),
    ],
)
def test_after_stopping(rule, estimates, expected):
    errors = [20 / math.sqrt(amount) for amount in rule.information[: len(estimates)]]
    trial = monitor(
        rule, rule.information, [estimate / error for estimate, error in zip(estimates, errors, strict=True)]
    )
    found = trial.after_stopping(0.025 * rule.sides, 0.95)
    assert found.p_value == pytest.approx(expected[0], rel=1e-7)
    assert [errors[-1] * z for z in (found.estimate, found.lower, found.upper)] == pytest.approx(expected[1:], abs=1e-7)


@pytest.mark.parametrize("z", [-3, 40, -1e5])
def test_stopping_at_the_first_look_needs_no_adjustment(z):
    found = monitor(Rule((152, 230), LDOF, True), (152, 230), (z, 0)).after_stopping(0.05, 0.95)
    assert (found.look, found.p_value) == (0, pytest.approx(2 * ndtr(-abs(z)), rel=1e-12, abs=0))
    assert (found.lower, found.estimate, found.upper) == pytest.approx((z - 1.959963985, z, z + 1.959963985), abs=1e-7)


@pytest.mark.parametrize("binding", [False, True])
def test_only_binding_futility_enters_the_ordering(binding):
    trial = monitor(Rule(PLANNED, LDOF, False, ZBelow((0, 0.5, None)), binding), PLANNED, (0.4, 0.2))
    found, first = trial.after_stopping(0.025, 0.9), trial.looks(0.025)[0].boundary_z

    def more_extreme(drift):
        return sum(first_crossing((2 / 3, 1), (0 if binding else -math.inf, 0.2), (first, 0.2), drift))

    chances = [more_extreme(drift) for drift in (0, found.lower, found.estimate, found.upper)]
    assert chances == pytest.approx([found.p_value, 0.05, 0.5, 0.95], abs=1e-9)


def test_conditional_power_in_closed_form():
    trial = monitor(Rule((150, 300), LDOF), (150,), (1.06,))
    assert trial.conditional_power(0.025) == pytest.approx(0.253340466, abs=1e-9)
    assert (trial.finished, trial.after_stopping(0.025, 0.95), trial.conditional_power(0)) == (False, None, 0)


def test_conditional_power_counts_every_later_look_on_the_trends_side():
    rule, z = Rule(PLANNED, LDOF, True), -1.5
    later = column(monitor(rule, (180, 300, 400), (z, 0, 0)), 0.05, "boundary_z")[1:]
    bounds = [
        [(sign * b * n**0.5 - 1.5 * 180**0.5) / (n - 180) ** 0.5 for b, n in zip(later, (300, 400), strict=True)]
        for sign in (-1, 1)
    ]
    expected = sum(first_crossing((120, 220), *bounds, 1.5 / 180**0.5))
    assert monitor(rule, (180,), (z,)).conditional_power(0.05) == pytest.approx(expected, abs=1e-9)


def test_an_overtaken_look_is_not_held():
    without = monitor(Rule((200, 400), LDOF), (320,), (1.5,)).conditional_power(0.025)
    assert monitor(Rule(PLANNED, LDOF), (320,), (1.5,)).conditional_power(0.025) == without
    assert monitor(Rule(PLANNED, LDOF, spending_time="minimum"), (410,), (1.5,)).conditional_power(0.025) is None


@pytest.mark.parametrize("binding", [False, True])
def test_conditional_power_at_its_futility_bound_is_the_threshold(binding):
    rule = Rule((100, 200, 300, 400), LDOF, False, ConditionalPowerBelow(0.2), binding)
    z = design(rule, 0.025).looks[0].futility_z + 1e-10
    assert monitor(rule, (100,), (z,), planned_alpha=0.025).conditional_power(0.025) == pytest.approx(0.2, abs=1e-8)


def test_an_interim_that_reaches_the_planned_information_is_the_last_look():
    trial = monitor(Rule(PLANNED, LDOF, futility=ZBelow((0, 1, None))), (200, 405, 500), (1, 0.5, 9))
    assert (trial.last_look, trial.finished, trial.stopping_look(0.025), trial.repeated_p_value()) == (1, True, 1, 1)
    two_looks = column(monitor(Rule((200, 400), LDOF), (200, 405), (1, 0.5)), 0.025, "boundary_z")
    assert column(trial, 0.025, "boundary_z") == [*two_looks, math.inf]
    assert column(trial, 0.025, "futility_z") == [0, None, None]


def test_a_fixed_boundary_keeps_its_nominal_levels():
    """The lymphoma trial of Pocock 1978."""
    information, z = (25, 51, 76, 102, 126), (-1.27832686, -0.958802891, -0.194066055, -1.70712791, -2.06153747)
    trial = monitor(Rule((0.2, 0.4, 0.6, 0.8, 1), POCOCK, True), information, z)
    assert column(trial, 0.05, "nominal_alpha") == pytest.approx([0.0158141716] * 5, rel=1e-8)
    assert not any(column(trial, 0.05, "crossed"))


def test_true_level_of_a_fixed_boundary_off_plan():
    trial = monitor(Rule((200, 400), POCOCK), (40,), (0,))
    bound = trial.looks(0.025)[0].boundary_z
    assert trial.true_level(0.025) == pytest.approx(
        sum(first_crossing((40, 400), [-math.inf] * 2, [bound] * 2)), abs=1e-10
    )


@pytest.mark.parametrize(("binding", "crossed", "stop"), [(False, True, 1), (True, False, 0)])
def test_only_binding_futility_is_final(binding, crossed, stop):
    trial = monitor(Rule((100, 200), LDOF, False, ZBelow((0, None)), binding), (100, 200), (-0.1, 2.3))
    assert column(trial, 0.025, "futile") == [True, False]
    assert (trial.looks(0.025)[1].crossed, trial.stopping_look(0.025)) == (crossed, stop)
    assert (trial.sequential_p_value() is None) == binding


def test_futility_bounds_keep_their_planned_values():
    rule = Rule((100, 200, 300), LDOF, False, HwangShihDeCani(-2), True)
    trial = monitor(rule, (130, 180, 320), (1, 1, 1), planned_alpha=0.025, power=0.9)
    lower, upper = column(trial, 0.025, "futility_z"), column(trial, 0.025, "boundary_z")
    assert lower == pytest.approx([-0.261011472, 0.909460436, None], abs=1e-5)
    assert sum(first_crossing((130, 180, 320), [*lower[:2], -math.inf], upper)) == pytest.approx(0.025, abs=1e-9)


@pytest.mark.parametrize(
    ("rule", "level"),
    [
        (Rule((100,), LDOF), Fraction(1, 40)),
        (Rule((100,), POCOCK, True), Fraction(1, 40)),
        (Rule((100, 300), KimDeMets(2)), Fraction(1, 360)),
        (Rule((100, 300), HwangShihDeCani(0), True), Fraction(1, 120)),
        (Rule((100, 300), Cumulative((Fraction(1, 10), 1))), Fraction(1, 400)),
        (Rule((100, 300), Nominal((Fraction(1, 1000), Fraction(24, 1000)))), Fraction(1, 1000)),
    ],
)
def test_a_p_value_equal_to_a_rational_level_rejects(rule, level):
    alpha, z = Fraction(1, 40), -ndtri(float(level) / rule.sides)
    equal, above = (Monitor(rule, [Observation(100, z, p)]) for p in (level, level + Fraction(1, 10**30)))
    assert equal.looks(alpha)[0].nominal_alpha == level
    assert (equal.looks(alpha)[0].crossed, above.looks(alpha)[0].crossed) == (True, False)
    assert equal.sequential_p_value() == (alpha if rule.has_p_value else None)


@pytest.mark.parametrize("z", [40, 12, 0, -3])
def test_repeated_p_value_is_not_clamped(z):
    # At the first look the O'Brien–Fleming-type function can be inverted by hand.
    expected = 2 * ndtr(ndtri_exp(log_ndtr(-z) - math.log(2)) * 0.5**0.5)
    assert monitor(Rule(PLANNED, LDOF), PLANNED, (z,)).repeated_p_value() == pytest.approx(expected, rel=1e-9, abs=0)


@pytest.mark.parametrize("efficacy", [LDOF, KimDeMets(2), POCOCK, OBRIEN_FLEMING])
@pytest.mark.parametrize(("z", "p_value"), [(math.inf, 0), (1e4, 0), (-40, 1), (-math.inf, 1)])
def test_overwhelming_results(efficacy, z, p_value):
    trial = monitor(Rule(PLANNED, efficacy), PLANNED, (0, z))
    assert trial.repeated_p_value() == pytest.approx(p_value, rel=1e-9, abs=1e-300)
    assert (trial.looks(0.025)[1].crossed, trial.looks(0)[1].crossed) == (z > 0, False)


def test_haybittle_peto_has_no_sequential_p_value():
    trial = monitor(Rule(PLANNED, HaybittlePeto(3)), PLANNED, (3,))
    assert (trial.sequential_p_value(), trial.looks(0.025)[0].crossed) == (None, True)


@pytest.mark.parametrize(
    ("information", "z", "words"),
    [
        ((100, 90), (1, 2), "information must be positive and rise"),
        ((1, 2, 3, 4), (0,) * 4, "only 3"),
        ((1,), (math.nan,), "z value"),
    ],
)
def test_impossible_observations_are_refused(information, z, words):
    with pytest.raises(MethodError, match=words):
        monitor(Rule(PLANNED, LDOF), information, z)
