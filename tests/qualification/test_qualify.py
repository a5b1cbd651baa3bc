import dataclasses
import json
import re
import shutil
import socket
from pathlib import Path

import pytest

from sapengine import qualification
from sapengine.catalogue import TESTS
from sapengine.cli import main
from sapengine.language.calls import Form
from sapengine.methods import two_by_two
from sapengine.qualification import qualify
from sapengine.qualification.case import CASES, Check
from sapengine.qualification.inventory import inventory
from sapengine.reports.formats import Style, render
from sapengine.reports.qualification import qualification_report
from sapengine.results.qualification import QualificationResult

COTTER = (CASES / "trial_cotter.toml").read_text(encoding="utf-8")


def qualify_with(folder, **cases):
    (folder / "data").mkdir(exist_ok=True)
    for name, text in cases.items():
        (folder / f"{name}.toml").write_text(text, encoding="utf-8")
    return qualify(folder)


def covered(result):
    return {method.name for method in result.methods if method.cases}


def expecting(lines, case=COTTER):
    return case.partition("[checks.expected]")[0] + "[checks.expected]\n" + lines


def text_of(result):
    html = render(qualification_report(result, Style()), "html").content.decode()
    return " ".join(re.sub("<[^>]*>", " ", html.partition("<body")[2]).split())


def test_the_shipped_cases_pass_and_cover_every_method(qualified):
    assert [(case.name, case.errors) for case in qualified.cases if not case.passed] == []
    assert [method.name for method in qualified.methods if method.outcome != "passed"] == []
    assert qualified.passed


def test_the_methods_are_those_of_the_language(qualified):
    names = [method.name for method in inventory()]
    assert names == [method.name for method in qualified.methods]
    assert {
        "welch, less",
        "cox(ties = efron)",
        "barnard(berger_boos = …)",
        "cmh with strata",
        "odds_ratio(mid_p) with strata",
        "median_limits = linear",
        "family: fixed_sequence",
        "missing = non_event",
        "reader of .sas7bdat files",
    } <= set(names)


def test_a_new_test_needs_a_case(monkeypatch):
    monkeypatch.setitem(TESTS, "novel", dataclasses.replace(TESTS["cmh"], form=Form("novel")))
    assert {"novel, greater", "novel with strata"} <= {method.name for method in inventory()}


def test_a_method_with_no_case_fails_though_every_case_passes(tmp_path):
    result = qualify_with(tmp_path, cotter=COTTER)
    assert covered(result) == {"fisher_mid_p, two_sided", "sensitivity", "outcome = counts", "datalines"}
    assert all(case.passed for case in result.cases)
    assert not result.passed
    assert "welch, less NO CASE" in text_of(result)


def test_no_cases_is_a_failure(tmp_path):
    assert not qualify(tmp_path).passed


@pytest.mark.parametrize("line", ['hypotheses.H.decision = "rejected"', "hypotheses.H.alpha = 0.05"])
def test_using_a_method_does_not_cover_it(tmp_path, line):
    result = qualify_with(tmp_path, cotter=expecting(line))
    assert result.cases[0].passed
    assert covered(result) == set()


def test_a_rule_for_missing_outcomes_is_covered_only_where_some_are_missing(tmp_path):
    text = (CASES / "data_outcomes.toml").read_text(encoding="utf-8")
    assert "missing = event" in covered(qualify_with(tmp_path, outcomes=text))
    unchecked = re.sub(r".*arms\.missing.*\n", "", text)
    assert "missing = event" not in covered(qualify_with(tmp_path, outcomes=unchecked))


@pytest.mark.parametrize("field", ["H.no_such_field", "H9.p_value", "H.arms.7.mean", "H.estimate", "H.p_value"])
def test_an_absent_field_is_not_a_null(tmp_path, field):
    case = qualify_with(tmp_path, cotter=expecting(f"hypotheses.{field} = nan")).cases[0]
    assert not case.passed
    assert not case.errors


@pytest.mark.parametrize(
    ("expected", "found", "accepted"),
    [
        (100.0, 100.9, True),
        (100.0, 101.1, False),
        (0.0, 1e-300, False),
        (200, 201, False),
        (200, 200.0, True),
        (1, True, False),
        (0.5, None, False),
        (None, None, True),
        ((1.0, 2.0), (1.0,), False),
        ((1.0, None), (1.001, None), True),
    ],
)
def test_a_tolerance_applies_only_to_decimals(expected, found, accepted):
    check = Check(command="run", source="s", relative=0.01, reason="r", expected={"x": 1})
    assert check.accepts(expected, found) is accepted


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("title = ", "TOMLDecodeError"),
        (re.sub("source = .*", "", COTTER), "source"),
        (re.sub("reason = .*", "", COTTER), "reason"),
        (expecting(""), "needs an expected value"),
        (COTTER.replace("relative =", "absolute = 0.1\nrelative ="), "not both"),
        (COTTER.replace("fisher_mid_p", "fishy"), "unknown-choice"),
    ],
    ids=["syntax", "source", "reason", "empty", "tolerances", "plan"],
)
def test_a_damaged_case_fails_alone(tmp_path, text, cause):
    result = qualify_with(tmp_path, damaged=text, sound=COTTER)
    assert [case.passed for case in result.cases] == [False, True]
    assert cause in result.cases[0].errors[0]
    assert cause in text_of(result)


def test_a_crash_is_the_failure_of_its_case(tmp_path, monkeypatch):
    monkeypatch.setattr(two_by_two, "fisher_mid_p", lambda *_: 1 / 0)
    shutil.copy(CASES / "graph_fallback.toml", tmp_path)
    result = qualify_with(tmp_path, cotter=COTTER)
    assert [case.errors for case in result.cases] == [("ZeroDivisionError: division by zero",), ()]
    outcomes = {method.name: method.outcome for method in result.methods}
    assert (outcomes["fisher_mid_p, two_sided"], outcomes["procedure = fallback"]) == ("failed", "passed")


def test_the_command_passes_and_writes_its_report(qualified, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(qualification, "qualify", lambda: qualified)
    assert main(["qualify", "--out", str(tmp_path), "--json"]) == 0
    stored = (tmp_path / "qualification.json").read_text(encoding="utf-8")
    assert json.loads(capsys.readouterr().out) == json.loads(stored)
    assert json.loads(stored)["format"] == 1
    assert QualificationResult.model_validate_json(stored) == qualified
    html = (tmp_path / "qualification.html").read_text(encoding="utf-8")
    assert "This installation passed" in html
    assert all(case.name in html for case in qualified.cases)


def test_the_command_fails_on_a_planted_fault_and_uses_no_network(tmp_path, monkeypatch, capsys):
    def faulty(*arguments):
        found = yates(*arguments)
        return dataclasses.replace(found, p_value=found.p_value * 1.0001)

    yates = two_by_two.yates
    monkeypatch.setattr(two_by_two, "yates", faulty)
    monkeypatch.setattr(socket, "socket", None)
    assert main(["qualify", "--out", str(tmp_path)]) == 1
    assert "Case table_less: hypotheses.yates.p_value is" in capsys.readouterr().out
    result = QualificationResult.model_validate_json((tmp_path / "qualification.json").read_bytes())
    assert {fault.code for fault in result.diagnostics} == {"not-qualified"}
    failed = {method.name for method in result.methods if method.group == "tests" and method.outcome != "passed"}
    assert failed == {"yates, greater", "yates, less", "yates, two_sided", "sensitivity"}
    assert not any(case.errors for case in result.cases)
    assert "This installation failed" in (tmp_path / "qualification.html").read_text(encoding="utf-8")


def test_the_manual_s_example_is_a_case_that_passes(tmp_path):
    manual = (Path(__file__).parents[2] / "docs/validation.md").read_text(encoding="utf-8")
    result = qualify_with(tmp_path, example=manual.partition("```toml")[2].partition("```")[0])
    assert result.cases[0].passed
    assert "fisher, two_sided" in covered(result)
