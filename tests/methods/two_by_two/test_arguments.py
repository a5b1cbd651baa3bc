from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from sapengine.methods.common import MethodError
from sapengine.methods.two_by_two import (
    Design,
    Rule,
    Table,
    approximate_power,
    barnard,
    boschloo,
    chi_square,
    cmh,
    farrington_manning,
    fisher,
    odds_ratio,
    risk_difference,
    risk_ratio,
    smallest_size,
)

TABLE = Table(4, 15, 10, 15)
RULE = Rule("fisher", 0.025, "greater")


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: Table(5, 4, 0, 1), "arm A has more events"),
        (lambda: Table(1, 4, -1, 1), "events in arm B must be a whole number"),
        (lambda: Table(1.5, 4, 0, 1), "whole number"),
        (lambda: Table("1", 4, 0, 1), "finite number"),
        (lambda: Table(True, 4, 0, 1), "finite number"),
        (lambda: Table(1, float("nan"), 0, 1), "finite number"),
        (lambda: fisher(Table(0, 0, 1, 2), "less"), "arm A has no subjects"),
        (lambda: fisher([TABLE], "less"), "without strata"),
        (lambda: fisher(TABLE, "two-sided"), "greater, less, two_sided"),
        (lambda: fisher(TABLE, "less", doubled=True), "only a two-sided"),
        (lambda: cmh([Table(1, 2, 0, 0), Table(0, 0, 1, 2)], "less"), "no stratum has subjects in both arms"),
        (lambda: cmh([[1, 2], [3, 4]], "less"), "a list of them"),
        (lambda: farrington_manning(TABLE, "two_sided", margin=0.1), "one-sided"),
        (lambda: barnard(TABLE, "less", margin=1), "below 1"),
        (lambda: barnard(TABLE, "less", margin=0.1, berger_boos=0.001), "cannot be used with a margin"),
        (lambda: boschloo(TABLE, "less", berger_boos=0), "above 0"),
        (lambda: boschloo(Table(1, 25_000, 1, 25_001), "less"), "50,000"),
        (lambda: chi_square(Table(1, 10**7, 1, 1), "less"), "10,000,000"),
        (lambda: risk_difference(Table(1, 25_000, 1, 25_001), "exact"), "50,000"),
        (lambda: risk_difference([TABLE, TABLE], "exact"), "cannot be stratified"),
        (lambda: odds_ratio([TABLE, TABLE], "wald"), "cannot be stratified"),
        (lambda: risk_ratio(TABLE, "newcombe"), "miettinen_nurminen, wald"),
        (lambda: risk_ratio(TABLE, "wald", 95), "confidence must be above 0 and below 1"),
        (lambda: Rule("fisher", 0.05, "less", margin=0.1), "not with fisher"),
        (lambda: Rule("logistic", 0.05, "less"), "the test must be one of"),
        (lambda: Design("fisher", 5, 5), "needs a Rule"),
        (lambda: Design(RULE, 0, 5), "1 or more"),
        (lambda: Design(RULE, 2500, 2501), "5,000"),
        (lambda: Design(RULE, 5, 5).power(1.2, 0.5), "from 0 to 1"),
        (lambda: approximate_power(RULE, 0, 5, 0.5, 0.3), "positive"),
        (lambda: smallest_size(RULE, 0.8, 0.3, 0.5), "null hypothesis"),
        (lambda: smallest_size(RULE, 0.8, 0.51, 0.5), "5,000"),
    ],
)
def test_bad_arguments_are_refused_by_name(call, words):
    with pytest.raises(MethodError, match=words):
        call()


def test_numpy_counts_become_whole_numbers_that_cannot_overflow():
    table = Table(*np.array([100, 120, 90, 120], dtype=np.int8))
    assert fisher(table, "greater") == fisher(Table(100, 120.0, Fraction(90), 120), "greater")


@pytest.mark.parametrize("margin", [0.2, np.float32(0.2), np.float64(0.2), Decimal("0.2")])
def test_a_float_means_the_decimal_it_prints_as(margin):
    assert barnard(TABLE, "less", margin=margin) == barnard(TABLE, "less", margin=Fraction(1, 5))
