import pickle
import subprocess
import sys
from fractions import Fraction

import pytest
from pydantic import ValidationError

from sapengine import load
from tests.plan.plans import DATA, EVERY_KEY, EXAMPLES, SMALL, STUDY, errors, read, reported, selecting

LOOKS = """sap 1
study S { alpha = 0.025; looks = [One, Two, Three] }
data d { file = "{look}.csv"; arm = ARM }
"""


def analysed(settings, outcome="binary(Y)", alternative="greater"):
    text = f"""{STUDY}{DATA}endpoint e {{ outcome = {outcome} }}
    hypothesis H {{ endpoint = e; compare = "A" vs "B"; alternative = {alternative}; {settings} }}"""
    return read(text).hypotheses["H"]


def strategy(graph):
    return read(STUDY + DATA + "".join(map(reported, "ABC")) + graph).strategy


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_plans_survive_pickling(path):
    plan = load(path)
    assert pickle.loads(pickle.dumps(plan)).model_dump(mode="json") == plan.model_dump(mode="json")


def test_every_value_is_spelt_so_that_it_reads_back():
    plan = read(EVERY_KEY)
    text = "sap 1\n"
    for block in plan.blocks():
        settings = [f"{key} = {block.spelt(key)}" for key in block.stated]
        settings += [str(edge).replace("ε", "eps") for edge in getattr(block, "edges", ())]
        text += f"{block.heading} {{ {'; '.join(settings)} }}\n"
    assert read(text).model_dump(exclude={"diagnostics"}) == plan.model_dump(exclude={"diagnostics"})


def test_a_plan_is_frozen():
    with pytest.raises(ValidationError):
        read(SMALL).study.alpha = 1


def test_checking_loads_no_numerical_library():
    code = f"import sapengine, sys; sapengine.load({str(EXAMPLES[1])!r}); sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_names_ignore_case_and_keep_the_spelling_of_their_declaration():
    plan = read(LOOKS + "HYPOTHESIS Main { TEST = Reported(D); alternative = LESS; tested_at = TWO }")
    main = plan.hypotheses["Main"]
    assert (main.test["data"], main.alternative, main.tested_at) == ("d", "less", "Two")


def test_each_kind_of_block_has_its_own_names():
    plan = read("sap 1; study d { alpha = 0.05 }" + DATA + "population d {}" + reported("d", "population = d"))
    assert [block.name for block in plan.blocks()] == ["d"] * 4


def test_a_sheet_by_its_position():
    assert read(SMALL.replace("arm = ARM", "sheet = 2")).data["d"].sheet == "2"


def test_a_count_of_looks():
    plan = read(LOOKS.replace("[One, Two, Three]", "3") + reported(more="tested_at = 2"))
    assert (plan.study.looks, plan.hypotheses["H"].tested_at) == (("1", "2", "3"), "2")


def test_a_hypothesis_is_confirmatory_and_tested_at_the_last_look():
    plan = read(LOOKS + reported() + reported("K", "role = safety"))
    main, harm = plan.hypotheses.values()
    assert (main.role, main.tested_at, main.stated) == ("confirmatory", "Three", ("test", "alternative"))
    assert plan.initial_level(main) == plan.initial_level(harm) == Fraction(1, 40)


@pytest.mark.parametrize(("alternative", "confidence"), [("less", "0.95"), ("two_sided", "0.975")])
def test_confidence_follows_the_alpha_of_the_study(alternative, confidence):
    assert analysed("test = welch; role = safety; alpha = 0.2", "continuous(Y)", alternative).confidence == Fraction(
        confidence
    )


@pytest.mark.parametrize(
    ("settings", "outcome", "estimate"),
    [
        ("test = fisher", "binary(Y)", "risk_difference(miettinen_nurminen)"),
        ("test = fisher; estimate = odds_ratio", "counts(X, N)", "odds_ratio(exact)"),
        ("test = fisher; estimate = risk_ratio", "binary(Y)", "risk_ratio(miettinen_nurminen)"),
        ("test = logistic; estimate = odds_ratio", "binary(Y)", "odds_ratio(wald)"),
        ("test = z_test(sd = 10)", "continuous(Y)", "mean_difference"),
        ("test = log_rank", "time_to_event(T, censored = C)", "hazard_ratio(ties = breslow)"),
        ("test = cox(ties = efron)", "time_to_event(T, censored = C)", "hazard_ratio(ties = efron)"),
    ],
)
def test_default_estimates(settings, outcome, estimate):
    assert str(analysed(settings, outcome).estimate) == estimate


def test_allocation_follows_size():
    assert [analysed(f"test = fisher; {more}").allocation for more in ("", "size = [25, 50]")] == [1, Fraction(1, 2)]


def test_a_key_at_its_default_is_never_ignored():
    assert analysed("test = fisher; strata = []; covariates = []", "binary(Y); median_limits = log_log").strata == ()
    rule = "monitoring m { efficacy = pocock; spending_time = observed; binding = false }"
    assert read(LOOKS + rule + reported(more="monitoring = m")).diagnostics == ()


@pytest.mark.parametrize(
    ("stated", "information"),
    [
        ("", [("One", Fraction(1, 3)), ("Two", Fraction(2, 3)), ("Three", 1)]),
        ("information = [three = 400, one = 250]", [("One", 250), ("Three", 400)]),
    ],
)
def test_information_is_in_the_order_of_the_looks(stated, information):
    plan = read(LOOKS + f"monitoring m {{ efficacy = pocock; {stated} }}" + reported(more="monitoring = m"))
    assert list(plan.monitoring["m"].information.items()) == information


def test_defaults_of_a_graph():
    graph = read(SMALL + "graph G { weights = [H = 1] }").graph
    assert (graph.look_back, graph.correlation, graph.simulations, graph.seed) == (True, 0, 100_000, 1)


def test_a_procedure_is_its_graph():
    named = strategy("graph G { procedure = fallback(A = 1/2, B = 1/2, C = 0) }")
    assert named == strategy("graph G { weights = [a = 50%, b = .5]; a -> b = 1; b -> c = 1 }")


def test_a_family_shares_what_it_receives():
    graph = strategy("family F { procedure = holm(A, B) } graph G { weights = [F = 1]; F -> C = 1 }")
    assert graph.weights == {"A": Fraction(1, 2), "B": Fraction(1, 2), "C": 0}


def test_sums_are_exact():
    assert strategy("graph G { weights = [A = 0.1, B = 0.2, C = 0.7] }").unassigned == 0
    [found] = errors(SMALL + reported("K") + "graph G { weights = [H = 1, K = 1e-400] }")
    assert found.code == "more-than-all"


@pytest.mark.parametrize("date", ["2014-06-30", "2014/06/30", "30/6/2014", "2014-06-30 + 7"])
def test_a_date_without_its_call_is_not_taken_for_arithmetic(date):
    assert [found.code for found in errors(selecting(f"ADT <= {date}"))] == ["bad-date"]
