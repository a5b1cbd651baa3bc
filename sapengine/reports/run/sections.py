"""A section for each hypothesis."""

from collections.abc import Sequence

from sapengine.reports import figures, numbers
from sapengine.reports.document import (
    Block,
    Callout,
    Facts,
    Figure,
    Paragraph,
    Section,
    Table,
    Text,
)
from sapengine.reports.formats import Style
from sapengine.reports.parts import hypotheses
from sapengine.reports.parts.estimand import estimand, measure_title, with_unit
from sapengine.reports.parts.naming import opening
from sapengine.reports.run.case import Case
from sapengine.reports.run.decision import bound, decision
from sapengine.reports.run.grouped import grouped_section, to_group
from sapengine.reports.run.outcomes import accounting, outcomes


def hypothesis_sections(cases: Sequence[Case], style: Style) -> list[Section]:
    brief = to_group(cases)
    names = {case.name for case in brief}
    full = sorted((case for case in cases if case.name not in names), key=lambda case: not case.confirmatory)
    return [*map(_section, full), *([grouped_section(brief, style, alone=not full)] if brief else [])]


def _section(case: Case) -> Section:
    words, hypothesis, style = case.style.wording("run"), case.hypothesis, case.style
    planned = [
        *estimand(case.plan, hypothesis, style),
        *hypotheses.statement(hypothesis, style),
        (words("method"), hypotheses.method(hypothesis, style)),
    ]
    blocks: list[Block] = [Paragraph(hypothesis.description)] if hypothesis.description else []
    data, inference = [*accounting(case), *outcomes(case)], _inference(case) if case.result.look else []
    blocks += [Facts(planned), *data, Facts(inference)] if data else [Facts(planned + inference)]
    blocks.append(Callout("finding", decision(case), words("decision")))
    blocks += [Paragraph(note) for note in case.result.notes]
    blocks += [*_sensitivity(case), *_nuisance(case)]
    return Section(words("section", title=case.title, role=hypothesis.role), blocks)


def _inference(case: Case) -> list[tuple[Text, Text]]:
    words, hypothesis, result = case.style.wording("run"), case.hypothesis, case.result
    facts: list[tuple[Text, Text]] = []
    if estimate := case.estimate:
        text = words(
            "estimate",
            value=estimate.value != numbers.NOT_ESTIMABLE and with_unit(hypothesis, estimate.value, case.style),
            confidence=case.confidence,
            interval=case.has_interval and estimate.interval,
        )
        facts.append((opening(measure_title(hypothesis, case.style)), text))
    if case.has_interval:
        facts.append((words("interval"), hypotheses.interval_method(hypothesis, case.style)))
    test = words(
        "test",
        symbol=hypothesis.method.statistic if result.statistic is not None else None,
        statistic=_statistic(case),
        freedom=result.degrees_of_freedom and numbers.fixed(result.degrees_of_freedom, 1).removesuffix(".0"),
        p=None if result.p_value is None else case.p.value,
        two_sided=hypothesis.two_sided,
        at=case.at(result.look),
    )
    facts.append((words("test_label"), test))
    if simultaneous := _bound(case):
        facts.append((words("bound_label", several=case.in_graph), simultaneous))
    return facts


def _statistic(case: Case) -> str:
    statistic = case.result.statistic
    return numbers.p_value(statistic) if case.hypothesis.test.name == "boschloo" else numbers.fixed(statistic, 3)


def _bound(case: Case) -> str:
    """A lone hypothesis's bound is often just a limit of its interval, and is then not repeated."""
    value, estimate = case.result.simultaneous_bound, case.estimate
    if value is None:
        return ""
    if not case.in_graph and estimate and case.on_scale(None, value, None).lower in (estimate.lower, estimate.upper):
        return ""
    confidence = numbers.percent(1 - case.plan.study.alpha, None)
    return case.style.wording("run")("bound", bound=bound(case), confidence=confidence, several=case.in_graph)


def _sensitivity(case: Case) -> list[Table]:
    words, hypothesis, found = case.style.wording("run"), case.hypothesis, case.result.sensitivity
    if not found:
        return []
    rows: list[list[Text]] = [
        [hypotheses.analysis_title(hypothesis, call, case.style), numbers.p_against(found[str(call)], case.level).value]
        for call in hypothesis.sensitivity
    ]
    planned = words.text("planned_test", title=hypotheses.analysis_title(hypothesis, hypothesis.test, case.style))
    header = [words("column_test"), words("sided_p", two_sided=hypothesis.two_sided)]
    adjusted = hypothesis.strata or hypothesis.covariates or hypothesis.factors
    caption, notes = words("sensitivity", name=case.title), [words("sensitivity_note", adjusted=adjusted)]
    return [Table(caption, header, [[planned, case.p.value], *rows], notes=notes, emphasised=[0])]


def _nuisance(case: Case) -> list[Figure]:
    words, hypothesis, nuisance = case.style.wording("run"), case.hypothesis, case.result.nuisance
    if nuisance is None or not nuisance.p_upper:  # A curve that underflows shows nothing.
        return []
    gamma = hypothesis.test.arguments.get("berger_boos")
    curve, peak = nuisance.curve, (nuisance.rate, nuisance.p_upper)
    searched = (curve.rates[0], curve.rates[-1]) if gamma else None
    arm = case.arms[1] if hypothesis.margin else None
    axis = words("nuisance_axis", arm=arm)
    picture = figures.p_value_by_rate(curve.rates, curve.probabilities, peak, case.level, searched, axis)
    note = words(
        "nuisance_note",
        rate=numbers.estimate(nuisance.rate, nuisance.rate, None, null=1).value,
        arm=arm,
        lower=numbers.outward(nuisance.p_lower, up=False),
        upper=numbers.outward(nuisance.p_upper, up=True),
        gamma=gamma and numbers.exact(gamma),
        doubled="two_sided" in hypothesis.test.arguments,
    )
    return [Figure(words("nuisance", name=case.title), [picture], alt=note, notes=[note])]
