"""Trials whose numbers, taken as they stand, would suggest another decision than the right one."""

from sapengine.reports.document import Figure
from tests.reports.run.plans import blocks_of, datalines, monitored, reading, report, reported

SPENDING = "efficacy = lan_demets_obrien_fleming"


def sequence(rows, graph="", first=SPENDING):
    """H1, then H2, at two looks. Each row has a look, a hypothesis, its z and its information."""
    return f"""sap 1
        study S {{ alpha = 0.025; looks = 2 }}
        data d {{ datalines = {datalines("look,hypothesis,z,information", rows)}; look = look }}
        monitoring first {{ information = [1 = 100, 2 = 200]; {first} }}
        monitoring second {{ information = [1 = 100, 2 = 200]; {SPENDING} }}
        hypothesis H1 {{ test = reported(d); alternative = greater; monitoring = first }}
        hypothesis H2 {{ test = reported(d); alternative = greater; monitoring = second }}
        graph g {{ procedure = fixed_sequence(H1, H2); {graph} }}
    """


def test_a_small_p_value_after_a_binding_stop_is_not_set_against_a_level(tmp_path):
    text = reading(report(tmp_path, monitored([-1, 5], f"{SPENDING}; futility = z_below([1 = 0]); binding = true")))
    assert "the binding futility rule is met at look 1." in text
    assert "from look 2, after testing had stopped, and are only descriptive. One-sided p < 0.0001." in text
    assert "To come" not in text


def test_a_small_p_value_after_an_early_last_look_is_not_counted(tmp_path):
    plan = monitored([1, 1, 5], SPENDING).replace("2,H,1,200", "2,H,1,310").replace("3,H,5,300", "3,H,5,400")
    text = reading(report(tmp_path, plan))
    assert "not rejected: its p-value at look 2, 0.1587, is above" in text
    assert "counting the looks after the stop" not in text


def test_an_overruled_futility_rule_is_on_the_first_page(tmp_path):
    text = reading(report(tmp_path, monitored([-1, 5], f"{SPENDING}; futility = z_below([1 = 0])")))
    assert text.index("The non-binding futility rule was met at look 1") < text.index("Was the plan followed?")


def test_a_look_that_is_not_reopened_is_not_called_a_crossing(tmp_path):
    rows = [(1, "H1", 1, 100), (1, "H2", 2.9, 150), (2, "H1", 3, 200), (2, "H2", 1.5, 200)]
    second = reading(report(tmp_path, sequence(rows, "look_back = false"))).partition("H2: the test at each look")[2]
    assert "Not reopened" in second
    assert "Crossed" not in second
    assert ", against 0.0250" not in second


def test_a_procedure_waits_while_futility_may_be_overruled(tmp_path):
    plan = sequence([(1, "H1", -1, 100), (1, "H2", 2.9, 150)], first=f"{SPENDING}; futility = z_below([1 = 0])")
    text = reading(report(tmp_path, plan))
    assert "waits for the next look" in text
    assert "H1: inference if testing stops at look 1" in text
    second = text.partition("H2: the test at each look")[2]
    assert "The hypothesis holds no α" in second
    assert "Conditional power" not in second


def test_harm_in_a_time_to_event_is_told_as_a_hazard_beside_the_main_finding(tmp_path):
    rows = [(arm, time + 20 * (arm == "Placebo"), 0, time % 2) for arm in ("Drug", "Placebo") for time in range(1, 11)]
    arms = 'compare = "Drug" vs "Placebo"; alternative = two_sided'
    plan = f"""sap 1
        study S {{ alpha = 0.05 }}
        data d {{ datalines = {datalines("arm,days,censored,cured", rows)}; arm = arm }}
        endpoint cure {{ outcome = binary(cured) }}
        endpoint rash {{ outcome = time_to_event(days, censored = censored == 1); label = "Days to rash" }}
        hypothesis H {{ endpoint = cure; test = fisher; {arms} }}
        hypothesis K {{ endpoint = rash; test = log_rank; role = safety; {arms} }}
    """
    document = report(tmp_path, plan)
    text = reading(document)
    assert "the hazard is higher with Drug than with Placebo (nominal)." in text
    assert "Nominally rejected: hazard higher with Drug" in text
    assert ">Days to rash<" in blocks_of(document, Figure)[0].pictures[0].svg


def test_a_closed_test_cites_its_sources(tmp_path):
    text = reading(
        report(tmp_path, reported({"A": 0.02, "B": 0.024}, "procedure = holm(A, B); groups = [simes(A, B)]"))
    )
    assert all(source in text for source in ("Holm S (1979)", "Simes RJ (1986)", "(Bretz et al. 2011)", "(Simes 1986)"))
