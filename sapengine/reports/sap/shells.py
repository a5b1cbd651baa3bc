"""The tables of results, empty."""

from collections.abc import Iterator, Sequence

from sapengine.plan.model import Plan
from sapengine.reports import numbers
from sapengine.reports.design.planned import Planned
from sapengine.reports.document import Block, Facts, Paragraph, Table, Text, muted
from sapengine.reports.formats import Style
from sapengine.reports.parts.estimand import measure_title, scale_of
from sapengine.reports.parts.hypotheses import analysis_title
from sapengine.reports.parts.naming import named, opening

_MOST_LOOKS = 20
_COUNT, _Z, _P = muted("xxx"), muted("x.xxx"), muted("0.xxxx")
_MEAN, _SHARE = muted("xx.x"), muted("xxx (xx.x%)")
_ESTIMATE = muted("x.xx (x.xx to x.xx)")


def shells(plan: Plan, hypotheses: Sequence[Planned], style: Style) -> Iterator[Block]:
    yield Paragraph(style.wording("sap")("shells_introduction"))
    yield _decisions(plan, hypotheses, style)
    for planned in hypotheses:
        if not planned.hypothesis.reported:
            yield from (_by_arm(planned, style), _comparison(planned, style))
        if planned.monitored:
            yield _by_look(planned, style)
    if monitored := [planned for planned in hypotheses if planned.monitored]:
        yield _after_stopping(monitored, style)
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
    summaries = {
        "continuous": {"mean": _MEAN, "sd": _MEAN},
        "time_to_event": {"with_event": _SHARE, "censored": _SHARE, "median": muted("xx.x (xx.x to xx.x)")},
    }.get(endpoint.outcome.name, {"with_event": _SHARE, "without_event": _SHARE})
    if hypothesis.test.name == "ancova":
        summaries |= {"adjusted_mean": _MEAN, "standard_error": _Z}
    cells = {"analysed": _COUNT} | ({"without_outcome": _COUNT} if endpoint.missing else {}) | summaries
    header = [words(key, confidence=numbers.percent(hypothesis.confidence, None)) for key in ("arm", *cells)]
    caption = words("arms_shell", title=planned.title, population=population and named(population))
    return Table(caption, header, [[arm, *cells.values()] for arm in planned.arms])


def _comparison(planned: Planned, style: Style) -> Facts:
    hypothesis, words = planned.hypothesis, style.wording("sap")
    confidence = numbers.percent(hypothesis.confidence, None)
    effect = words.text("effect", points=scale_of(hypothesis) == 100, confidence=confidence)
    tests = [analysis_title(hypothesis, call, style) for call in (hypothesis.test, *hypothesis.sensitivity)]
    results = [words.text("test_result", test=test, two_sided=hypothesis.two_sided) for test in tests]
    return Facts(
        [
            (opening(measure_title(hypothesis, style)), effect),
            (words("test"), results[0]),
            *((words("sensitivity_analysis"), result) for result in results[1:]),
        ]
    )


def _by_look(planned: Planned, style: Style) -> Table:
    words, looks = style.wording("sap"), planned.design.looks
    information = words("information") if planned.hypothesis.reported else planned.say("unit_heading")
    cells = {"z": _Z, "boundary": _Z} | ({"futility_bound": _Z} if planned.has_futility else {})
    cells |= {"p_value": _P, "nominal_level": _P, "repeated": muted("x.xx to x.xx")}
    shown = range(len(looks)) if len(looks) <= _MOST_LOOKS else (0, 1, None, -1)
    rows: list[list[Text]] = [["…"] if k is None else [looks[k].name, _COUNT, *cells.values()] for k in shown]
    return Table(words("looks_shell", title=planned.title), [words("look"), information, *map(words, cells)], rows)


def _after_stopping(monitored: Sequence[Planned], style: Style) -> Table:
    words = style.wording("sap")
    rows: list[list[Text]] = []
    for planned in monitored:
        rows += [[planned.title], [words("ignoring_rule"), _ESTIMATE, _P], [words("allowing_for_rule"), _ESTIMATE, _P]]
    return Table(words("stopped_shell"), [words(key) for key in ("analysis", "estimate_and_interval", "p_value")], rows)


def _steps(plan: Plan, style: Style) -> Table:
    words, blank = style.wording("sap"), muted(style.wording("sap")("to_fill"))
    several = len(plan.study.looks) > 1
    header = [words("step"), *[words("look")] * several, words("rejected"), words("level"), words("passed_to")]
    rows: list[list[Text]] = [[step, *[blank] * several, blank, _P, blank] for step in ("1", "2", "…")]
    return Table(words("steps_shell"), header, rows)
