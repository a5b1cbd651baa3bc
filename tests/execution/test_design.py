import math

import pytest
from scipy import stats

import sapengine
from sapengine.resources import PLANS
from tests.execution.plans import codes, plan

BINARY, MEANS, TIMES = "binary(y)", "continuous(y)", "time_to_event(y, censored = c)"


def design(outcome, settings, rule=None, looks=3, **options):
    monitoring = f"monitoring M {{ {rule} }}\n" if rule else ""
    text = (
        f"study S {{ alpha = 0.025; {f'looks = {looks}' if rule else ''} }}\n{monitoring}"
        f'data D {{ file = "{"{look}" if rule else "d"}.csv"; arm = arm }}\nendpoint E {{ outcome = {outcome} }}\n'
        f'hypothesis H {{ endpoint = E; compare = "A" vs "B"; {"monitoring = M;" if rule else ""} {settings} }}'
    )
    result = sapengine.design(plan(text), **options)
    return result.hypotheses["H"], codes(result)


def test_pococks_table():
    rows = sapengine.design(PLANS / "pocock_table.sap", compare_looks=True).hypotheses["means"].look_counts
    assert [row.looks for row in rows] == [1, 2, 3, 5, 10]
    assert [row.repeated_alpha for row in rows] == pytest.approx([0.05, 0.08312, 0.10726, 0.14169, 0.19336], abs=1e-5)
    assert [row.maximum_information for row in rows] == pytest.approx([42.03, 46.24, 48.36, 50.71, 53.43], abs=0.005)
    expected = [row.expected_information.alternative for row in rows]
    assert expected == pytest.approx([42.03, 32.61, 30.30, 28.79, 27.99], abs=0.005)


def test_means_with_unequal_arms_a_margin_and_accrual():
    settings = "test = t_test; alternative = greater; margin = -2; assume = difference(1, sd = 10)"
    found, _ = design(MEANS, f"{settings}; power = 0.8; allocation = 2; accrual = 100")
    total = (stats.norm.isf(0.025) + stats.norm.ppf(0.8)) ** 2 * 100 / 9 * 9 / 2
    assert found.fixed_information == pytest.approx(total)
    assert found.size == (262, 131)
    assert found.recruitment_years == 3.93
    assert found.power == pytest.approx(stats.norm.cdf(3 / (10 * math.sqrt(1 / 262 + 1 / 131)) - stats.norm.isf(0.025)))


def test_a_size_found_from_a_power_gives_that_power_back():
    settings, rule = "test = chi_square; alternative = greater; assume = rates(0.5, 0.3)", "efficacy = pocock"
    sized, _ = design(BINARY, f"{settings}; power = 0.9", rule)
    at, below = (
        design(BINARY, f"{settings}; size = [{n}, {n}]", rule)[0].power for n in (sized.size[0], sized.size[0] - 1)
    )
    assert below < 0.9 <= at
    assert at == pytest.approx(sized.power, abs=1e-4)


@pytest.mark.parametrize("margin", [0, -0.1])
def test_the_effect_to_cross_puts_the_score_statistic_on_the_boundary(margin):
    settings = f"test = farrington_manning; alternative = greater; margin = {margin}; assume = rates(0.5, 0.3)"
    found, _ = design(BINARY, f"{settings}; size = [400, 200]", "efficacy = pocock", looks=2)
    look = found.looks[0]
    x, y = 200 * (0.3 + look.effect_to_cross), 100 * 0.3

    def log_likelihood(b):
        a = b + margin
        return x * math.log(a) + (200 - x) * math.log(1 - a) + y * math.log(b) + (100 - y) * math.log(1 - b)

    b = max((step / 20_000 for step in range(2_001, 19_999)), key=log_likelihood)
    error = math.sqrt((b + margin) * (1 - b - margin) / 200 + b * (1 - b) / 100)
    assert (look.effect_to_cross - margin) / error == pytest.approx(look.boundary_z, abs=1e-3)


def test_survival_is_sized_by_its_planned_events():
    settings = "test = log_rank; alternative = less; assume = hazard_ratio(0.7); size = [300, 300]; accrual = 200"
    found, warnings = design(TIMES, settings, "information = [1 = 330]; efficacy = pocock", looks=1)
    assert (found.events, found.size, found.recruitment_years, warnings) == (330, (300, 300), 3, [])
    assert found.power == pytest.approx(stats.norm.cdf(-math.log(0.7) * math.sqrt(330) / 2 - stats.norm.isf(0.025)))
    assert design(TIMES, settings)[1] == ["size-counts-events"]


def test_a_power_gives_the_events_and_a_size_the_time_to_recruit():
    settings = "test = log_rank; alternative = less; assume = hazard_ratio(0.7); power = 0.9; accrual = 200"
    found, warnings = design(TIMES, f"{settings}; size = [300, 300]")
    assert (found.events, found.size, found.recruitment_years, warnings) == (331, (300, 300), 3, [])
    assert design(TIMES, f"{settings}; size = [100, 100]")[1] == ["sizes-differ"]


def test_beside_a_size_a_power_only_sets_beta():
    settings = "test = z_test(sd = 1); alternative = greater; assume = difference(0.5, sd = 1); power = 0.9"
    rule = "efficacy = lan_demets_obrien_fleming; futility = hwang_shih_decani(-2)"
    found, _ = design(MEANS, f"{settings}; size = [60, 60]", rule)
    assert found.looks[0].futility_z == pytest.approx(-0.241775, abs=1e-5)  # From the R package gsDesign 3.11.
    assert (found.size, found.maximum_information) == ((60, 60), 120)
    assert 0.7 < found.power < stats.norm.cdf(0.5 * math.sqrt(30) - stats.norm.isf(0.025))


def test_planned_information_short_of_the_power_is_pointed_out():
    rule = "information = [1 = 100, 2 = 200]; efficacy = lan_demets_obrien_fleming"
    _, warnings = design(TIMES, "test = log_rank; alternative = less; assume = hazard_ratio(0.7); power = 0.9", rule, 2)
    assert warnings == ["underpowered"]


def test_a_test_whose_true_size_exceeds_alpha_is_pointed_out():
    found, warnings = design(
        BINARY, "test = chi_square; alternative = greater; assume = rates(0.6, 0.3); size = [35, 35]"
    )
    assert found.tests["chi_square"].maximum_size == pytest.approx(0.0287195676)
    assert warnings == ["small-expected-count", "size-exceeds-alpha"]
    assert found.tests[found.best_test].power == pytest.approx(0.700687654)


def test_past_the_limit_of_enumeration_normal_theory_answers_and_says_so():
    found, warnings = design(BINARY, "test = barnard; alternative = greater; assume = rates(0.31, 0.3); power = 0.9")
    assert (found.tests, warnings) == (None, ["not-enumerated"])
    assert found.power == pytest.approx(0.9, abs=1e-4)


def test_a_graph_has_boundaries_at_every_level_that_it_can_hold():
    levels = sapengine.design(PLANS / "oncology.sap").hypotheses["OS"].levels
    assert [(level.alpha, level.after) for level in levels][:2] == [(0.01875, ()), (0.021875, ("PFS",))]
    # The first look of a spending function is in closed form.
    spent = 2 * stats.norm.sf(stats.norm.isf(0.025 / 2) / math.sqrt(0.5))
    assert levels[-1].boundary_z[0] == pytest.approx(stats.norm.isf(spent))


def test_the_power_of_a_fixed_sequence_of_independent_tests_is_a_product():
    power = sapengine.design(
        plan(
            'study S { alpha = 0.025 }\ndata D { file = "d.csv" }\n'
            "hypothesis H { test = reported(D); alternative = greater; assume = marginal_power(0.9) }\n"
            "hypothesis K { test = reported(D); alternative = less; assume = difference(-1, sd = 2)\n"
            "size = [50, 50] }\n"
            "graph G { procedure = fixed_sequence(H, K); success = [only_first = H and not K] }"
        )
    ).graph.power
    second = stats.norm.cdf(2.5 - stats.norm.isf(0.025))
    assert power.local == pytest.approx({"H": 0.9, "K": 0.9 * second}, abs=4 * power.standard_error.all)
    assert power.success["only_first"] == pytest.approx(0.9 * (1 - second), abs=0.006)
