"""The settings for design: assumptions, size and power."""

from collections.abc import Iterator
from fractions import Fraction

from sapengine.catalogue.advice import small_expected_count
from sapengine.diagnostics import Diagnostic, error, warning
from sapengine.plan.hypothesis import ASSUMPTIONS, Hypothesis
from sapengine.plan.model import Plan
from sapengine.plan.monitoring import is_spending

_ASSUMED_FOR = {"risk_difference": "rates", "odds_ratio": "rates", "mean_difference": "difference"}


def assumption_fits_test(plan: Plan, hypothesis: Hypothesis) -> Iterator[Diagnostic]:
    assume = hypothesis.assume
    if assume is None or assume.name == "marginal_power" or hypothesis.reported:
        return
    fitting = _ASSUMED_FOR.get(hypothesis.method.measures[0], "hazard_ratio")
    if assume.name != fitting:
        example = next(form.example for form in ASSUMPTIONS if form.name == fitting)
        message = f"{assume.name} is not an assumption for {hypothesis.test.name}"
        yield error("bad-assumption", message, hypothesis.place("assume"), f"write it as {example}")
        hypothesis.withdraw("assume")


def effect_in_alternative(plan: Plan, hypothesis: Hypothesis) -> Iterator[Diagnostic]:
    assume = hypothesis.assume
    if assume is None or assume.name == "marginal_power":
        return
    if assume.name == "rates":
        effect = assume["first rate"] - assume["second rate"]
    else:
        effect = assume["size" if assume.name == "difference" else "ratio"]
    excess = effect - hypothesis.assumed_null
    if {"greater": excess > 0, "less": excess < 0, "two_sided": excess != 0}[hypothesis.alternative]:
        return
    message = f"{assume} lies in the null hypothesis, not in alternative = {hypothesis.alternative}"
    hint = "an assumption gives the first arm of compare against the second"
    if hypothesis.power:
        yield error("bad-assumption", f"{message}, so no size gives the power", hypothesis.place("assume"), hint)
    else:
        yield warning("bad-assumption", message, hypothesis.place("assume"), hint)


def size_or_power(plan: Plan, hypothesis: Hypothesis) -> Iterator[Diagnostic]:
    size = hypothesis.size
    if size is None:
        return
    monitoring = plan.monitoring_of(hypothesis) if hypothesis.power else None
    if hypothesis.power and not (hypothesis.counts_events or (monitoring and is_spending(monitoring.futility))):
        message = "size gives the power, and power gives the size, so a hypothesis takes only one"
        yield error("conflict", message, hypothesis.place("power"), "remove one")
    if hypothesis.allocation != Fraction(*size):
        message = f"size = {hypothesis.spelt('size')} is not in the ratio allocation = {hypothesis.spelt('allocation')}"
        yield error("conflict", message, hypothesis.place("allocation"), "remove allocation: size says it already")


def power_above_level(plan: Plan, hypothesis: Hypothesis) -> Iterator[Diagnostic]:
    if hypothesis.power and hypothesis.power <= (hypothesis.alpha or plan.study.alpha):
        yield error("out-of-range", "power must be above alpha", hypothesis.place("power"), "0.8 or 0.9 is usual")


def chi_square_is_safe(plan: Plan, hypothesis: Hypothesis) -> Iterator[Diagnostic]:
    return chi_square_at(hypothesis, hypothesis.size)


def chi_square_at(hypothesis: Hypothesis, size: tuple[int, int] | None) -> Iterator[Diagnostic]:
    assume = hypothesis.assume
    if hypothesis.test.name == "chi_square" and size and assume and assume.name == "rates":
        events = size[0] * assume["first rate"] + size[1] * assume["second rate"]
        yield from small_expected_count(hypothesis.name, events, size, hypothesis.place("test"))


CHECKS = (assumption_fits_test, effect_in_alternative, size_or_power, power_above_level, chi_square_is_safe)
