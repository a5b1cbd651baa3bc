"""What a reader must be told beside a hypothesis's numbers: notes, and warnings."""

import math
from collections.abc import Iterator, Mapping

from sapengine.catalogue.advice import small_expected_count
from sapengine.catalogue.entry import Finding
from sapengine.diagnostics import Diagnostic, warning
from sapengine.execution.evidence import Evidence
from sapengine.execution.faults import sentence
from sapengine.execution.standing import Standing
from sapengine.language.spelling import spell_number
from sapengine.results.run import Estimate, HypothesisResult

_TOLERATED_EXCESS = 1.01


def notes(standing: Standing, estimate: Estimate | None, sensitivity: Mapping[str, Finding]) -> Iterator[str]:
    evidence = standing.evidence
    if evidence is None:
        return
    yield from map(sentence, [*evidence.finding.notes, *(evidence.estimator.notes if evidence.estimator else ())])
    for name, finding in sensitivity.items():
        if finding.p_value is None:
            yield f"The sensitivity test {name} has no p-value: {finding.notes[0]}."
    if estimate:
        yield from _disagreement(standing, evidence, estimate)
    if standing.decision == "continue" and standing.course.finished:
        p_value = standing.course.p_value(standing.course.positions[-1], look_back=True)
        beyond = p_value is not None and p_value > standing.plan.study.alpha
        yield "It has had its last look, but its level can still rise if other hypotheses are rejected" + (
            "; even the study's whole α would not reject it." if beyond else "."
        )
    if standing.rejected_at is None and any(look.crossed for look in standing.looks):
        yield "An earlier look is beyond the boundary of its present level, but the plan does not look back."


def _disagreement(standing: Standing, evidence: Evidence, estimate: Estimate) -> Iterator[str]:
    """Why the interval says one thing about the null value, and the decision another."""
    hypothesis, p_value = standing.hypothesis, evidence.finding.p_value
    _, lower, upper = estimate.unrounded
    if p_value is None or math.isnan(lower) or math.isnan(upper):
        return
    null = hypothesis.null_value
    excludes = (lower > null and hypothesis.alternative != "less") or (
        upper < null and hypothesis.alternative != "greater"
    )
    if excludes == (standing.decision == "rejected"):
        return
    matching = (1 - hypothesis.confidence) / (1 if hypothesis.two_sided else 2)
    found = (
        f"The confidence interval {'excludes' if excludes else 'does not exclude'} the null value, "
        f"yet the hypothesis is {'not ' if excludes else ''}rejected."
    )
    if (p_value <= matching) == excludes:
        yield (
            f"{found} The interval is unadjusted: it corresponds to a single test at the level "
            f"{spell_number(matching)}, which is not the rule that the plan applies to this hypothesis."
        )
    else:
        yield (
            f"{found} The interval is not the inverse of {hypothesis.method.title}, "
            "and two methods can differ near the boundary. The planned test decides."
        )


def warnings(standing: Standing, result: HypothesisResult) -> Iterator[Diagnostic]:
    hypothesis, course = standing.hypothesis, standing.course
    name, place = hypothesis.name, hypothesis.place("test")
    for evidence in course.evidence:
        if evidence.finding.p_value is None:
            where = f' at look "{evidence.look}"' if standing.plan.study.looks else ""
            message = f"{name} has no test{where}, and is not rejected by it: {evidence.finding.notes[0]}"
            yield warning("not-estimable", message, place, "another method needs an amendment to the plan")
    if hypothesis.test.name == "chi_square" and result.arms:
        first, second = result.arms
        events = (first.events or 0) + (second.events or 0)
        yield from small_expected_count(name, events, (first.subjects, second.subjects), place)
    if hypothesis.reported and result.estimate and result.estimate.lower is None and not hypothesis.two_sided:
        yield from _against_its_estimate(standing, result)
    if course.monitor and course.finished and course.monitor.last_look < course.monitor.rule.looks - 1:
        look = course.evidence[course.monitor.last_look].look
        message = f'the spending time of {name} reaches 1 at look "{look}", so that interim is its last look'
        yield warning("early-last-look", message, hypothesis.place("monitoring"), "later data only describe it")
    if result.overall_alpha and result.overall_alpha > result.alpha * _TOLERATED_EXCESS:
        message = (
            f"the looks of {name} fell off plan, so its fixed boundary has a true level of "
            f"{result.overall_alpha:.4g}, above its α of {result.alpha:.4g}"
        )
        hint = "a spending function keeps α wherever the looks fall"
        yield warning("level-exceeded", message, hypothesis.place("monitoring"), hint)
    if closed := standing.verdicts.closed:
        error = closed.errors[name]
        if error and abs(closed.adjusted_p_values[name] - standing.plan.study.alpha) <= error:
            message = f"the adjusted p-value of {name} is within its integration error, {error:.1g}, of α"
            yield warning("too-close-to-call", message, hypothesis.place(), "report the decision with that caution")


def _against_its_estimate(standing: Standing, result: HypothesisResult) -> Iterator[Diagnostic]:
    """A two-sided p-value reported for a one-sided test would count harm as benefit."""
    hypothesis, value = standing.hypothesis, result.estimate.value if result.estimate else None
    if (
        value
        and result.p_value is not None
        and result.p_value < 0.5
        and (value > 0) == (hypothesis.alternative == "less")
    ):
        message = (
            f"the p-value reported for {hypothesis.name} favours alternative = {hypothesis.alternative}, "
            f"and its estimate, {value:g}, lies on the other side of 0"
        )
        hint = (
            "the p-value must be one-sided for that alternative, and the estimate A minus B (a ratio as its logarithm)"
        )
        yield warning("direction-in-doubt", message, hypothesis.place("test"), hint)
