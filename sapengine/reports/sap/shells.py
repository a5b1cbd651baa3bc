"""The tables of results, empty."""

from collections.abc import Iterator, Sequence

from sapengine.plan.model import Plan
from sapengine.reports import numbers
from sapengine.reports.design.planned import Planned
from sapengine.reports.document import Block, Paragraph, Table, Text, muted
from sapengine.reports.formats import Style
from sapengine.reports.parts.estimand import measure_title, scale_of
from sapengine.reports.parts.hypotheses import analysis_title
from sapengine.reports.parts.naming import named, opening

_MOST_LOOKS = 20
_COUNT, _Z, _P = muted("xxx"), muted("x.xxx"), muted("0.xxxx")
_ESTIMATE = muted("x.xx (x.xx to x.xx)")


def shells(plan: Plan, hypotheses: Sequence[Planned], style: Style) -> Iterator[Block]:
    yield Paragraph(style.wording("sap")("shells_introduction"))
    yield _decisions(plan, hypotheses, style)
    for planned in hypotheses:
        if not planned.hypothesis.reported:
            yield _by_arm(planned, style)
        if planned.monitored:
            yield _by_look(planned, style)
    if len(plan.confirmatory) > 1 and not (plan.graph and plan.graph.groups):
        yield _steps(plan, style)


def _decisions(plan: Plan, hypotheses: Sequence[Planned], style: Style) -> Table:
    words = style.wording("sap")
    adjusted = len(plan.confirmatory) > 1
    header = [words(key) for key in ("hypothesis", "estimate_and_interval", "p_value", "level")]
    header += [words("adjusted_p_value")] * adjusted + [words("decision")]
    rows: list[list[Text]] = [
        [
            planned.title,
            _ESTIMATE,
            _P,
            _P,
            *[_P if planned.hypothesis.role == "confirmatory" else words("nominal")] * adjusted,
            muted(words("to_fill")),
        ]
        for planned in hypotheses
    ]
    return Table(words("decisions_shell"), header, rows)


def _by_arm(planned: Planned, style: Style) -> Table:
    plan, hypothesis, words = planned.plan, planned.hypothesis, style.wording("sap")
    endpoint, population = plan.endpoint_of(hypothesis), plan.population_of(hypothesis)
    assert endpoint is not None
    confidence = numbers.percent(hypothesis.confidence, None)
    summaries = {
        "continuous": {"mean": muted("xx.x (xx.x)")},
        "time_to_event": {"events": _COUNT, "median": muted("xx.x (xx.x to xx.x)")},
    }.get(endpoint.outcome.name, {"with_event": muted("xxx (xx.x%)")})
    if hypothesis.test.name == "ancova":
        summaries["adjusted_mean"] = muted("xx.x (x.xx)")
    by_arm = {"analysed": _COUNT} | ({"without_outcome": _COUNT} if endpoint.missing else {}) | summaries
    rows: list[list[Text]] = [[words(key, confidence=confidence), cell, cell, ""] for key, cell in by_arm.items()]
    measure, points = opening(measure_title(hypothesis, style)), scale_of(hypothesis) == 100
    rows += [
        [words("effect", measure=measure, points=points, confidence=confidence), "", "", _ESTIMATE],
        [words("own_p_value", two_sided=hypothesis.two_sided), "", "", _P],
    ]
    for call in hypothesis.sensitivity:
        rows.append([words.text("sensitivity_p_value", test=analysis_title(hypothesis, call, style)), "", "", _P])
    caption = words("arms_shell", title=planned.title, population=population and named(population))
    return Table(caption, [words("quantity"), *planned.arms, words("comparison")], rows)


def _by_look(planned: Planned, style: Style) -> Table:
    words, looks = style.wording("sap"), planned.design.looks
    information = words("information") if planned.hypothesis.reported else planned.say("unit_heading")
    header = [words("look"), information, *map(words, ("z", "boundary", "p_value", "nominal_level", "repeated"))]
    shown = range(len(looks)) if len(looks) <= _MOST_LOOKS else (0, 1, None, -1)
    cells = [_COUNT, _Z, _Z, _P, _P, muted("x.xx to x.xx")]
    rows: list[list[Text]] = [["…"] if index is None else [looks[index].name, *cells] for index in shown]
    return Table(words("looks_shell", name=planned.name), header, rows)


def _steps(plan: Plan, style: Style) -> Table:
    words, blank = style.wording("sap"), muted(style.wording("sap")("to_fill"))
    several = len(plan.study.looks) > 1
    header = [words("step"), *[words("look")] * several, words("rejected"), words("level"), words("passed_to")]
    rows: list[list[Text]] = [[step, *[blank] * several, blank, _P, blank] for step in ("1", "2", "…")]
    return Table(words("steps_shell"), header, rows)
