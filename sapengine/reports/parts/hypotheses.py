"""A hypothesis in words and symbols, and how it is tested and estimated."""

from typing import Literal

from sapengine.catalogue import ESTIMATES, TESTS
from sapengine.catalogue import references as cite
from sapengine.language.calls import Call
from sapengine.methods.common import Alternative
from sapengine.plan.hypothesis import Hypothesis
from sapengine.plan.model import Plan
from sapengine.reports import numbers
from sapengine.reports.document import Text, code
from sapengine.reports.formats import Style
from sapengine.reports.parts.estimand import effect, is_ratio, measure_of, measure_title, scale_of
from sapengine.reports.parts.naming import arms, opening
from sapengine.reports.parts.references import cited

Relation = Alternative | Literal["equal", "at_most", "at_least"]

_NULLS: dict[Alternative, Relation] = {"two_sided": "equal", "greater": "at_most", "less": "at_least"}
_SIGNS = {"two_sided": "≠", "greater": ">", "less": "<", "equal": "=", "at_most": "≤", "at_least": "≥"}


def claim(hypothesis: Hypothesis, relation: Relation, style: Style) -> str:
    """A clause such as "the event rate is lower with Drug than with Placebo"."""
    words, compared = style.wording("hypothesis"), arms(hypothesis, style)
    if hypothesis.margin is None and not hypothesis.reported:
        return words(f"arms_{relation}", quantity=words(f"quantity_{measure_of(hypothesis)}"), arms=compared)
    return words(
        "against_value",
        measure=measure_title(hypothesis, style),
        ratio=is_ratio(hypothesis),
        arms=compared,
        relation=words(f"value_{relation}"),
        value=words("null_value") if hypothesis.margin is None else effect(hypothesis, hypothesis.margin, style),
    )


def symbols(hypothesis: Hypothesis, relation: Relation, style: Style) -> str:
    """Such as "HR ≥ 1", on one line."""
    symbol, null = style.wording("hypothesis")(f"symbol_{measure_of(hypothesis)}"), hypothesis.null_value
    value = numbers.percent(null, None) if null and scale_of(hypothesis) == 100 else numbers.exact(null)
    if hypothesis.reported and hypothesis.margin is None:  # Its p-value may be for a margin that the plan never sees.
        value = style.wording("hypothesis")("symbol_null_value")
    return "\u00a0".join((symbol, _SIGNS[relation], value))


def is_non_inferiority(hypothesis: Hypothesis) -> bool:
    """Whether no effect at all lies within the alternative."""
    shift = hypothesis.null_value - is_ratio(hypothesis)
    return shift < 0 if hypothesis.alternative == "greater" else shift > 0


def statement(hypothesis: Hypothesis, style: Style) -> list[tuple[Text, Text]]:
    """The null hypothesis and the alternative, as items for `Facts`."""
    words, alternative = style.wording("hypothesis"), hypothesis.alternative
    sides = {"null": _NULLS[alternative], "alternative": alternative}
    return [
        (
            words(f"{side}_label"),
            words.text(
                side,
                claim=opening(claim(hypothesis, relation, style)),
                symbols=symbols(hypothesis, relation, style),
                non_inferiority=is_non_inferiority(hypothesis),
            ),
        )
        for side, relation in sides.items()
    ]


def analysis_title(hypothesis: Hypothesis, call: Call, style: Style) -> Text:
    """Its test or a sensitivity test, with the options and those of the strata and covariates that it accepts."""
    test, given = TESTS[call.name], call.arguments
    columns = {
        key: [code(column) for column in getattr(hypothesis, key)] if key in test.accepts else []
        for key in ("strata", "covariates", "factors")
    }
    return style.wording("hypothesis").text(
        "analysis_title",
        title=opening(test.title.removeprefix("the ")) if call.name != "z_test" else test.title.removeprefix("the "),
        doubled="two_sided" in given,
        berger_boos="berger_boos" in given and numbers.exact(given["berger_boos"]),
        sd="sd" in given and numbers.exact(given["sd"]),
        ties=opening(given.get("ties", "")),
        **columns,
    )


def method(hypothesis: Hypothesis, style: Style) -> Text:
    """Its test, what that does, and its source."""
    words, test = style.wording("hypothesis"), hypothesis.method
    if hypothesis.reported:
        return words.text("method_reported", data=hypothesis.test["data"], two_sided=hypothesis.two_sided)
    gamma = hypothesis.test.arguments.get("berger_boos")
    return words.text(
        "method",
        title=analysis_title(hypothesis, hypothesis.test, style),
        two_sided=hypothesis.two_sided,
        source=cited(test.references[0], style),
        method=test.method,
        berger_boos=gamma and [numbers.percent(1 - gamma, None), numbers.exact(gamma), cited(cite.BERGER_BOOS, style)],
    )


def interval_method(hypothesis: Hypothesis, style: Style) -> str:
    """How the confidence limits of its estimate are found."""
    words, estimate = style.wording("hypothesis"), hypothesis.estimate
    interval = ESTIMATES[estimate.name].interval(estimate) if estimate else None
    test = hypothesis.test.name
    return words(
        "interval",
        confidence=numbers.percent(hypothesis.confidence, None),
        title=interval.title if interval else words("interval_z" if test in ("z_test", "reported") else "interval_t"),
        source=cited(interval.references[-1], style) if interval and interval.references else None,
        stratified=bool(hypothesis.strata),
        model=test in ("logistic", "ancova") or (test == "cox" and bool(hypothesis.covariates or hypothesis.factors)),
        sas=test == "logistic" or (estimate is not None and estimate.arguments.get("ties") == "breslow"),
    )


def median_method(plan: Plan, hypothesis: Hypothesis, style: Style) -> str | None:
    """How a median survival time and its limits are found; None for other outcomes."""
    endpoint = plan.endpoint_of(hypothesis)
    if hypothesis.reported or endpoint is None or endpoint.outcome.name != "time_to_event":
        return None
    return style.wording("hypothesis")("median_method", scale=endpoint.median_limits)
