"""A hypothesis's settings against what its test accepts, as the catalogue declares it."""

from collections.abc import Iterator

from sapengine.catalogue import ESTIMATES, TESTS
from sapengine.diagnostics import Diagnostic, error, listing, warning
from sapengine.language.calls import Call
from sapengine.plan.hypothesis import Hypothesis
from sapengine.plan.model import Plan

ADJUSTMENTS = ("strata", "covariates", "factors")


def _tests(hypothesis: Hypothesis) -> Iterator[tuple[str, Call]]:
    yield "test", hypothesis.test
    if not hypothesis.reported:
        yield from (("sensitivity", call) for call in hypothesis.sensitivity)


def _accepting(key: str, hypothesis: Hypothesis) -> str:
    """The advice to use a test of the same outcomes that takes this key."""
    outcomes = hypothesis.method.outcomes
    names = [name for name, test in TESTS.items() if key in test.accepts and set(test.outcomes) & set(outcomes)]
    return f"remove it, or use {listing(names, quoted=False, last='or')}" if names else "remove it"


def required(plan: Plan, hypothesis: Hypothesis) -> Iterator[Diagnostic]:
    for key, example in (("endpoint", "NAME"), ("compare", '"Drug" vs "Placebo"')):
        if key not in hypothesis.stated and not hypothesis.reported:
            message = f"{hypothesis.heading} has no {key}"
            yield error("missing-key", message, hypothesis.place(), f"add {key} = {example}")
            hypothesis.withdraw(key)


def tests_fit_outcome(plan: Plan, hypothesis: Hypothesis) -> Iterator[Diagnostic]:
    if hypothesis.reported or (endpoint := plan.endpoint_of(hypothesis)) is None:
        return
    outcome = endpoint.outcome.name
    for key, call in _tests(hypothesis):
        if outcome not in TESTS[call.name].outcomes:
            fitting = [name for name, test in TESTS.items() if outcome in test.outcomes]
            message = f"{call.name} cannot test {endpoint.heading}, whose outcome is {outcome}"
            hint = f"its tests are {listing(fitting, quoted=False)}"
            yield error("wrong-test", message, hypothesis.place(key), hint)
            hypothesis.withdraw(key)


def nothing_ignored(plan: Plan, hypothesis: Hypothesis) -> Iterator[Diagnostic]:
    refused = [key for key in ("margin", *ADJUSTMENTS) if key not in hypothesis.method.accepts]
    for key in refused + (["estimate", "sensitivity"] if hypothesis.reported else []):
        if hypothesis.chosen(key):
            message = f"{hypothesis.test.name} would ignore {key}"
            yield error("ignored-setting", message, hypothesis.place(key), _accepting(key, hypothesis))
            hypothesis.withdraw(key)


def options_fit_alternative(plan: Plan, hypothesis: Hypothesis) -> Iterator[Diagnostic]:
    for key, call in _tests(hypothesis):
        if "two_sided" in call.arguments and not hypothesis.two_sided:
            message = f"two_sided = doubled has no effect with alternative = {hypothesis.alternative}"
            yield error("ignored-setting", message, hypothesis.place(key), "remove it")


def margin(plan: Plan, hypothesis: Hypothesis) -> Iterator[Diagnostic]:
    if hypothesis.margin is None or "margin" not in hypothesis.method.accepts:
        return
    place = hypothesis.place("margin")
    if hypothesis.two_sided:
        yield error("bad-margin", "a margin needs a one-sided test", place, "set alternative to greater or less")
    measure = hypothesis.estimate and hypothesis.estimate.name
    if measure in ("risk_ratio", "odds_ratio"):
        message = f"a margin for a binary outcome is a risk difference, and the estimate is {measure}"
        yield error("bad-margin", message, place, "write estimate = risk_difference")
    elif measure == "risk_difference" and not -1 < hypothesis.margin < 1:
        message = "a margin for a risk difference must be above -1 and below 1"
        yield error("bad-margin", message, place, "write ten percentage points as 0.1 or 10%")
        hypothesis.withdraw("margin")
    elif measure == "hazard_ratio" and hypothesis.margin <= 0:
        message = "a margin for a hazard ratio must be above 0"
        yield error("bad-margin", message, place, "write the ratio itself, as in margin = 1.3")
        hypothesis.withdraw("margin")
    for key, call in _tests(hypothesis):
        if "berger_boos" in call.arguments:
            yield error("bad-margin", "berger_boos cannot be used with a margin", hypothesis.place(key), "remove one")
        elif "margin" not in TESTS[call.name].accepts:
            message = f"the sensitivity test {call.name} would ignore the margin"
            yield error("ignored-setting", message, hypothesis.place(key), _accepting("margin", hypothesis))


def estimate(plan: Plan, hypothesis: Hypothesis) -> Iterator[Diagnostic]:
    if hypothesis.reported or hypothesis.estimate is None:
        return
    call, method, place = hypothesis.estimate, hypothesis.method, hypothesis.place("estimate")
    interval = ESTIMATES[call.name].interval(call)
    if method.own_estimate and call != (own := method.own_estimate(hypothesis.test)):
        message = f"{hypothesis.test} gives its own estimate, {own}, and not {call}"
        yield error("wrong-estimate", message, place, "remove estimate")
        hypothesis.withdraw("estimate")
    elif call.name not in method.measures:
        hint = f"it gives {listing(method.measures, quoted=False, last='or')}"
        yield error("wrong-estimate", f"{method.name} does not estimate a {call.name}", place, hint)
        hypothesis.withdraw("estimate")
    elif hypothesis.strata and "strata" in method.accepts and interval and not interval.takes_strata:
        hint = "with strata, use risk_difference(miettinen_nurminen) or odds_ratio(mantel_haenszel)"
        yield error("wrong-estimate", f"{call} has no form for strata", place, hint)


def columns_used_once(plan: Plan, hypothesis: Hypothesis) -> Iterator[Diagnostic]:
    seen: dict[str, str] = {}
    for key in ADJUSTMENTS:
        for column in getattr(hypothesis, key):
            if (first := seen.setdefault(column.casefold(), key)) != key:
                yield error("repeated", f"{column} is in both {first} and {key}", hypothesis.place(key), "keep one")


def own_alpha(plan: Plan, hypothesis: Hypothesis) -> Iterator[Diagnostic]:
    if "alpha" in hypothesis.stated and hypothesis.role == "confirmatory":
        message = f"{hypothesis.heading} is confirmatory, so its level comes from the study's alpha and the graph"
        hint = "remove alpha, or set role = safety or exploratory"
        yield error("ignored-setting", message, hypothesis.place("alpha"), hint)
        hypothesis.withdraw("alpha")


def choice_of_test(plan: Plan, hypothesis: Hypothesis) -> Iterator[Diagnostic]:
    """The advice of Hasselblad and Lokhnygina (2007) that needs no calculation."""
    place = hypothesis.place("test")
    if hypothesis.test.name == "yates":
        message = "Yates's correction makes the test far too conservative, and costs power"
        yield warning("yates", message, place, "barnard and boschloo keep α and have more power")
    if hypothesis.test.name == "fisher" and hypothesis.role == "safety":
        message = "Fisher's test is conservative, which on a safety endpoint can hide harm"
        yield warning("fisher-for-safety", message, place, "the mid-p test, fisher_mid_p, stays closer to its level")


CHECKS = (
    required,
    tests_fit_outcome,
    nothing_ignored,
    options_fit_alternative,
    estimate,
    margin,
    columns_used_once,
    own_alpha,
    choice_of_test,
)
