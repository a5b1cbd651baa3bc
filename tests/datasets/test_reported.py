from fractions import Fraction

import pytest

from sapengine.datasets.trial import Trial
from tests.datasets.plans import codes, data, plan, refused

HEADER = "hypothesis,p_value,z,estimate,standard_error,information"
MONITORED = "monitoring = m }\nmonitoring m { efficacy = pocock"


def trial_of(rows, settings="", looks=None):
    test = f"hypothesis H {{ test = reported(d); alternative = greater; {settings} }}"
    loaded = plan(data("d", rows, "look = cut" if looks else ""), test, looks=looks)
    return Trial(loaded, None), loaded.hypotheses["H"]


def result(row, settings=""):
    trial, hypothesis = trial_of(f"{HEADER} / {row}", settings)
    return trial.reported(hypothesis, "final")[:5]


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        ("h,0.025,,,,", (Fraction(1, 40), None, None, None, None)),
        ("H,1e-400,,-2,,", (Fraction(1, 10**400), None, -2, None, None)),
        ("H,NA,-1.5,-3,.,12.5", (None, -1.5, -3, None, Fraction(25, 2))),
        ("H,,,0,0.5,", (None, None, 0, 0.5, None)),
    ],
)
def test_the_three_ways(row, expected):
    assert result(row) == expected


@pytest.mark.parametrize(
    ("row", "code"),
    [
        ("H,0.1,1,,,", "two-results"),
        ("H,0.1,,1,1,", "two-results"),
        ("H,,,1,,", "no-result"),
        ("H,,,,1,", "no-result"),
        ("H,1.01,,,,", "bad-result"),
        ("H,,,1,0,", "bad-result"),
        ("H,,2,-1,,", "bad-result"),
        ("H,,2,,,0", "bad-result"),
        ("H,<0.001,,,,", "not-a-number"),
        ("H,0.1,,,, / h,0.1,,,,", "hypothesis-twice"),
        ("G,0.1,,,,", "no-data-for-look"),
    ],
)
def test_refusals(row, code):
    assert codes(refused(result, row)) == [code]


def test_a_margin_needs_an_estimate():
    assert codes(refused(result, "H,0.01,,1,,", "margin = -1")) == ["no-result"]


def test_monitoring_needs_information():
    trial, hypothesis = trial_of("hypothesis,cut,z / H,1,2", MONITORED, looks=2)
    assert codes(refused(trial.reported, hypothesis, "1")) == ["no-information"]


def test_looks_are_those_of_the_hypothesis_and_unused_rows_are_warned_of():
    trial, hypothesis = trial_of("hypothesis,cut,z / H,1,1 / H,2,2 / G,3,3", "tested_at = 2", looks=3)
    assert trial.looks_with_data(hypothesis) == ("1", "2")
    assert trial.reported(hypothesis, "2").z == 2
    early, unknown = trial.warnings
    assert 'not tested at look "1"' in early.message
    assert '"G"' in unknown.message
