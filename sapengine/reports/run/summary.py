"""The first page: what was found, under which plan, and whether that plan was followed."""

from collections.abc import Sequence

from sapengine.plan.model import Plan
from sapengine.reports import numbers
from sapengine.reports.document import LINE_BREAK, Block, Callout, Facts, List, Reference, Section, Table, Text, muted
from sapengine.reports.formats import Style
from sapengine.reports.parts.estimand import measure_title, scale_of, with_unit
from sapengine.reports.parts.hypotheses import claim, is_non_inferiority
from sapengine.reports.parts.record import when
from sapengine.reports.parts.stopping import look_words
from sapengine.reports.parts.tables import table_of
from sapengine.reports.run.case import Case
from sapengine.reports.run.decision import caveat, verdict
from sapengine.reports.run.outcomes import arm_cells, kind_of
from sapengine.results.diff import Amendment
from sapengine.results.run import RunResult

RESULTS = "results"  # the key of that table

_MOST_SENTENCES = 6
_MOST_ROWS_FIRST = 3
_MOST_NAMED = 12


def summary(
    plan: Plan, result: RunResult, cases: Sequence[Case], amendments: Sequence[Amendment], style: Style
) -> list[Block]:
    words = style.wording("summary")
    notices: list[Block] = []
    if result.open_summary:
        notices.append(Callout("warning", words("closed"), words("closed_title")))
    if result.plan.status == "deviates":
        text = words.text("deviation", reason=result.plan.deviation, section=Reference("amendments"))
        notices.append(Callout("warning", text, words("deviation_title")))
    findings, table = _findings(plan, cases, style), _results(plan, cases, style)
    followed = Section(words("followed"), [Facts(_conduct(plan, result, amendments, style))])
    if len(cases) > _MOST_ROWS_FIRST:  # A long table would push the plan's status off the page.
        return [*notices, Section(words("found"), findings), followed, Section(words("all_results"), [table])]
    return [*notices, Section(words("found"), [*findings, table]), followed]


def _findings(plan: Plan, cases: Sequence[Case], style: Style) -> list[Block]:
    words, primary = style.wording("summary"), [case for case in cases if case.confirmatory]
    safety = _shown([case for case in cases if case.result.role == "safety"])
    if len(primary) == 1:
        return [Callout("finding", _finding(primary[0])), List(safety)]
    if not primary:
        told = [Callout("finding", _finding(case)) for case in cases] if len(cases) == 1 else []
        return [*told, Callout("note", words("none_confirmatory"))]
    named: dict[str, list[str]] = {}
    for case in primary:
        named.setdefault("untested" if case.result.look is None else case.result.decision, []).append(case.name)
    tally = words.text(
        "tally",
        count=len(primary),
        alpha=numbers.exact(plan.study.alpha),
        two_sided=primary[0].hypothesis.two_sided,
        most=_MOST_NAMED,
        **{key: named.get(key, []) for key in ("rejected", "not_rejected", "futile", "untested")},
        going_on=named.get("continue", []),
    )
    return [Callout("finding", tally), List(_shown(primary) + safety)]


def _shown(cases: Sequence[Case]) -> list[Text]:
    """A sentence for each rejection, unless there are many."""
    shown = [
        case.style.wording("summary").text("shown", title=case.title, nominal=not case.confirmatory, **_claim(case))
        for case in cases
        if case.arms and case.result.decision == "rejected"
    ]
    return shown if len(shown) <= _MOST_SENTENCES else []


def _claim(case: Case) -> dict[str, object]:
    """The alternative, in the direction that was found."""
    hypothesis = case.hypothesis
    stated = claim(hypothesis, case.result.direction or hypothesis.alternative, case.style)
    return {"claim": stated, "non_inferiority": is_non_inferiority(hypothesis)}


def _finding(case: Case) -> Text:
    words, hypothesis, result = case.style.wording("summary"), case.hypothesis, case.result
    if result.look is None:
        return words.text("finding_untested", title=case.title)
    estimate = case.estimate
    evidence = words(
        "evidence",
        arms=case.arms,
        counts=[] if kind_of(case) == "means" else arm_cells(case, result.arms),
        measure=measure_title(hypothesis, case.style),
        value=estimate
        and estimate.value != numbers.NOT_ESTIMABLE
        and with_unit(hypothesis, estimate.value, case.style),
        confidence=case.confidence,
        interval=estimate and case.has_interval and estimate.interval,
        p=None if result.p_value is None else case.p.value,
        level=case.p.threshold,
        adjusted=result.intersection and case.adjusted.value,
        two_sided=hypothesis.two_sided,
        reported=hypothesis.reported,
    )
    return words.text(
        f"finding_{result.decision}",
        title=case.title,
        **_claim(case),
        at=case.at(case.futile_at.name if case.futile_at and result.decision == "futile" else result.rejected_at),
        evidence=f"{caveat(case)} {evidence}",
        binding=case.binding,
        nominal=not case.confirmatory,
    )


def _results(plan: Plan, cases: Sequence[Case], style: Style) -> Table:
    words = style.wording("summary")
    comparisons = {tuple(case.arms) for case in cases}
    confidences = {case.confidence for case in cases if case.has_interval}
    roles = [role for role in ("confirmatory", "safety", "exploratory") if any(c.result.role == role for c in cases)]
    rows: list[dict[str, Text] | str] = []
    for role in roles:
        rows += [words(f"role_{role}")] if roles != ["confirmatory"] else []
        rows += [_row(case, len(comparisons) > 1, len(confidences) > 1) for case in cases if case.result.role == role]
    shared = {"confidence": next(iter(confidences)) if len(confidences) == 1 else None, "intervals": bool(confidences)}
    return table_of(
        words("results", arms=list(comparisons.pop()) if len(comparisons) == 1 else []),
        rows,
        words,
        header={"estimate": words("estimate_header", **shared)},
        left=("estimate", "look", "decision"),
        notes=[" ".join(_notes(plan, cases, style))],
        key=RESULTS,
    )


def _row(case: Case, with_arms: bool, with_confidence: bool) -> dict[str, Text]:
    words, result = case.style.wording("summary"), case.result
    tested, compared = result.look is not None, case.style.wording("hypothesis")
    arms = [LINE_BREAK, muted(compared("comparison", arms=case.arms))] if with_arms and case.arms else []
    confidence = case.confidence if with_confidence and case.has_interval else None
    return {
        "hypothesis": [case.title, *arms],
        "look": (result.look or "") if len(case.plan.study.looks) > 1 else "",
        "estimate": case.estimate_cell
        and words("estimate_cell", symbol=case.symbol, estimate=case.estimate_cell, confidence=confidence),
        "p_value": case.p.value if tested else "",
        "level": case.p.threshold,
        "adjusted": case.adjusted.value if tested and case.in_graph and result.adjusted_p_value is not None else "",
        "decision": verdict(case),
    }


def _notes(plan: Plan, cases: Sequence[Case], style: Style) -> list[str]:
    words, tested = style.wording("summary"), [case for case in cases if case.result.look is not None]
    measures = {case.symbol: case.hypothesis for case in tested if case.estimate}
    notes = [
        words(
            "note_reported_measure" if hypothesis.reported else "note_measure",
            symbol=symbol,
            measure=measure_title(hypothesis, style),
            points=scale_of(hypothesis) == 100,
        )
        for symbol, hypothesis in measures.items()
    ]
    sides = [[case.name for case in tested if case.hypothesis.two_sided == two] for two in (False, True)]
    notes.append(words("note_sides", one=sides[0], two=sides[1], most=_MOST_NAMED))
    applies = {
        "not_estimable": any(numbers.NOT_ESTIMABLE in case.estimate_cell + case.p.value for case in tested),
        "monitored": any(case.monitored for case in tested),
        "unadjusted": any(case.has_interval and (case.monitored or case.in_graph) for case in tested),
        "adjusted": any(case.in_graph for case in tested),
        "after_stop": any(case.only_describes for case in tested),
        "reported": any(case.hypothesis.reported for case in tested),
    }
    reported = [case.name for case in tested if case.hypothesis.reported]
    values = {"alpha": numbers.exact(plan.study.alpha), "names": reported, "all": len(reported) == len(tested)}
    values["looks"] = any(case.monitored for case in tested)
    return notes + [words(f"note_{key}", most=_MOST_NAMED, **values) for key, holds in applies.items() if holds]


def _conduct(plan: Plan, result: RunResult, amendments: Sequence[Amendment], style: Style) -> list[tuple[Text, Text]]:
    words, looks = style.wording("summary"), plan.study.looks
    amended = [entry for entry in amendments if entry.kind == "amendment"]
    first, latest = (amendments[0], [amendments[0], *amended][-1]) if amendments else (None, None)
    status = words.text(
        f"status_{result.plan.status}",
        first=first and words("by_whom", by=first.by, at=when(first, style)),
        latest=latest and words("by_whom", by=latest.by, at=when(latest, style)),
        amended=len(amended),
        section=Reference("amendments"),
    )
    facts: list[tuple[Text, Text]] = [(words("status"), status)]
    if len(looks) > 1:
        number, pooled = looks.index(result.look) + 1, result.open_summary
        stage = words(
            "stage",
            look=look_words(result.look, style),
            number=None if result.look == str(number) else number,
            looks=numbers.count(len(looks)),
            go_on=pooled and pooled.go_on,
            interim=pooled is not None,
        )
        facts.append((words("analysis"), stage))
    count = len(result.diagnostics)
    return [*facts, (words("warnings"), words.text("warning_count", count=count, section=Reference("warnings")))]
