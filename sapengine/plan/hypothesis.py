"""The `hypothesis` block."""

import math
from fractions import Fraction
from typing import Annotated, Literal

from sapengine.catalogue import ESTIMATES, TESTS, Test
from sapengine.diagnostics import refusal
from sapengine.language import syntax
from sapengine.language.calls import Call, Form, Parameter, one_of
from sapengine.language.spelling import spell_number, spell_text
from sapengine.language.values import (
    COLUMN,
    LOOK,
    NUMBER,
    POSITIVE,
    PROBABILITY,
    PROPORTION,
    Kind,
    Scope,
    list_of,
    reference,
    whole,
    word,
    wrong_kind,
)
from sapengine.methods.common import Alternative
from sapengine.plan.block import Block

Arm = str | Fraction

ASSUMPTIONS = (
    Form("rates", (Parameter("first rate", PROPORTION), Parameter("second rate", PROPORTION)), "rates(0.5, 0.3)"),
    Form("difference", (Parameter("size", NUMBER), Parameter("sd", POSITIVE, named=True)), "difference(5, sd = 10)"),
    Form("hazard_ratio", (Parameter("ratio", POSITIVE),), "hazard_ratio(0.7)"),
    Form("marginal_power", (Parameter("power", PROBABILITY),), "marginal_power(0.8)"),
)

_TEST = one_of(test.form for test in TESTS.values())
_SIZES = list_of(whole(1, 10**9), repeats=True)
_COMPARE = 'write it as "Drug" vs "Placebo", or as 1 vs 0 for coded arms'


def _arm(node: syntax.Node, scope: Scope) -> Arm:
    if isinstance(node, syntax.Text) and node.value.strip():
        return node.value.strip()
    if isinstance(node, syntax.Number | syntax.Unary):
        return NUMBER.read(node, scope)
    raise wrong_kind(node, scope, "an arm's name in quotes, or its code", _COMPARE)


def _arms(node: syntax.Node, scope: Scope) -> tuple[Arm, Arm]:
    while isinstance(node, syntax.Group):
        node = node.inner
    if not isinstance(node, syntax.Binary) or node.operator != "vs":
        raise wrong_kind(node, scope, "two arms", _COMPARE)
    first, second = _arm(node.left, scope), _arm(node.right, scope)
    if arm_name(first) == arm_name(second):
        raise refusal("repeated", f'"{arm_name(first)}" is compared with itself', node.span.place, _COMPARE)
    return first, second


def arm_name(arm: Arm) -> str:
    return arm if isinstance(arm, str) else spell_number(arm)


def _spell_arms(arms: tuple[Arm, Arm]) -> str:
    return " vs ".join(spell_text(arm) if isinstance(arm, str) else spell_number(arm) for arm in arms)


def _size(node: syntax.Node, scope: Scope) -> tuple[int, ...]:
    if not isinstance(node, syntax.List) or len(node.items) != 2:
        raise wrong_kind(node, scope, "the subjects in each of the two arms", "write it as [25, 50]")
    return _SIZES.read(node, scope)


class Hypothesis(Block):
    KEYWORD = "hypothesis"

    role: Annotated[Literal["confirmatory", "safety", "exploratory"], word("confirmatory", "safety", "exploratory")] = (
        "confirmatory"
    )
    endpoint: Annotated[str | None, reference("endpoint")] = None
    population: Annotated[str | None, reference("population")] = None
    compare: Annotated[tuple[Arm, Arm] | None, Kind(_arms, _spell_arms)] = None
    test: Annotated[Call, _TEST]
    alternative: Annotated[Alternative, word("greater", "less", "two_sided")]
    margin: Annotated[Fraction | None, NUMBER] = None
    strata: Annotated[tuple[str, ...], list_of(COLUMN)] = ()
    covariates: Annotated[tuple[str, ...], list_of(COLUMN)] = ()
    factors: Annotated[tuple[str, ...], list_of(COLUMN)] = ()
    estimate: Annotated[Call | None, one_of(measure.form for measure in ESTIMATES.values())] = None
    confidence: Annotated[Fraction, PROBABILITY]
    sensitivity: Annotated[tuple[Call, ...], list_of(_TEST)] = ()
    alpha: Annotated[Fraction | None, PROBABILITY] = None
    monitoring: Annotated[str | None, reference("monitoring block")] = None
    tested_at: Annotated[str | None, LOOK] = None
    assume: Annotated[Call | None, one_of(ASSUMPTIONS)] = None
    size: Annotated[tuple[int, int] | None, Kind(_size, _SIZES.spell)] = None
    power: Annotated[Fraction | None, PROBABILITY] = None
    allocation: Annotated[Fraction, POSITIVE]
    accrual: Annotated[Fraction | None, POSITIVE] = None

    @property
    def method(self) -> Test:
        return TESTS[self.test.name]

    @property
    def reported(self) -> bool:
        return self.test.name == "reported"

    @property
    def two_sided(self) -> bool:
        return self.alternative == "two_sided"

    @property
    def null_value(self) -> Fraction:
        """On the estimate's scale."""
        if self.margin is not None:
            return self.margin
        return Fraction(self.estimate is not None and ESTIMATES[self.estimate.name].is_ratio)

    @property
    def assumed_null(self) -> Fraction:
        """The null value on the scale of `assume`. A reported ratio's margin is a logarithm."""
        ratio = self.assume is not None and self.assume.name == "hazard_ratio"
        if self.margin is None:
            return Fraction(ratio)
        return (
            Fraction(math.exp(min(max(float(self.margin), -200.0), 200.0))) if ratio and self.reported else self.margin
        )

    @property
    def counts_events(self) -> bool:
        """Whether its information is events, and not subjects."""
        if self.reported:
            return self.assume is not None and self.assume.name == "hazard_ratio"
        return "time_to_event" in self.method.outcomes

    @property
    def sized_by_power(self) -> bool:
        """Whether its power sets its information. Beside a size, it still sets the events, or else only β."""
        return self.power is not None and (self.size is None or self.counts_events)

    @property
    def needs_all_arms(self) -> bool:
        return any(TESTS[call.name].fits_all_arms for call in (self.test, *self.sensitivity))
