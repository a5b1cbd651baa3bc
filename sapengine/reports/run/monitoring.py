"""The monitoring history: each look against its boundary, and the inference that allows for the rule."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from sapengine.reports import figures, numbers
from sapengine.reports.document import Block, Facts, Figure, Paragraph, Section, Table, Text, muted
from sapengine.reports.formats import Style
from sapengine.reports.parts.estimand import measure_of, measure_title, scale_of
from sapengine.reports.parts.naming import opening
from sapengine.reports.parts.stopping import information_unit, stopping_rule
from sapengine.reports.parts.tables import table_of
from sapengine.reports.run.case import Case, level_of, p_and_level
from sapengine.reports.run.outcomes import arm_cells, kind_of
from sapengine.results.run import Look, LookToCome

Row = dict[str, Text]
AnyLook = TypeVar("AnyLook", Look, LookToCome)

_MOST_LOOKS = 25
_AT_EACH_END = 4
_MOST_DRAWN = 12


def monitoring_section(cases: Sequence[Case], style: Style) -> list[Section]:
    words, monitored = style.wording("monitoring"), [case for case in cases if case.monitored]
    if not monitored:
        return []
    if len(monitored) == 1:
        blocks = [Paragraph(stopping_rule(monitored[0].plan, monitored[0].hypothesis, style)), *_history(monitored[0])]
        return [Section(words("title"), blocks, key=f"monitoring {monitored[0].name}")]
    first_with: dict[str, str] = {}
    sections = []
    for case in monitored:
        rule = stopping_rule(case.plan, case.hypothesis, style)
        first = first_with.setdefault(rule, case.name)
        stated = Paragraph(rule if first == case.name else words("same_rule", name=first))
        history = _history(case, drawn=len(monitored) <= _MOST_DRAWN)
        sections.append(Section(case.title, [stated, *history], key=f"monitoring {case.name}"))
    return [Section(words("title"), sections)]


def _history(case: Case, *, drawn: bool = True) -> list[Block]:
    words, result = case.style.wording("monitoring"), case.result
    if not result.looks:
        return [Paragraph(words("not_begun"))]
    blocks: list[Block] = [_tests(case)]
    if result.arms or any(look.estimate is not None for look in result.looks):
        blocks.append(_estimates(case))
    if drawn and any(look.boundary_z is not None for look in result.looks + result.looks_to_come):
        blocks.append(_figure(case))
    facts = _facts(case)
    return [*blocks, *([Facts(facts)] if facts else []), *_after_stopping(case)]


def _rows(case: Case, looks: Sequence[AnyLook], row: Callable[[Case, AnyLook], Row]) -> list[Row | str]:
    """Of very many looks: the first, the last, and those around the one that decided or first met a bound."""
    words = case.style.wording("monitoring")
    kept = set(range(len(looks)))
    if len(looks) > _MOST_LOOKS:
        marked = _marked(case)
        marks = [index for index, look in enumerate(looks) if look.name in marked]
        kept &= {*range(_AT_EACH_END), *range(len(looks) - _AT_EACH_END, len(looks))} | {
            index + step for index in marks for step in range(-2, 3)
        }
    rows: list[Row | str] = []
    previous = -1
    for index in sorted(kept):
        rows += [words("gap", count=index - previous - 1)] if index > previous + 1 else []
        rows.append(row(case, looks[index]))
        previous = index
    return rows


def _marked(case: Case) -> set[str | None]:
    crossed = next((look.name for look in case.result.looks if look.crossed), None)
    futile = next((look.name for look in case.result.looks if look.futile), None)
    return {case.result.look, crossed, futile}


def _tests(case: Case) -> Table:
    words, hypothesis, result = case.style.wording("monitoring"), case.hypothesis, case.result
    rows = _rows(case, result.looks, _test_row)
    if case.may_go_on:
        rows += _rows(case, result.looks_to_come, _planned_row)
    note = words(
        "tests_note",
        two_sided=hypothesis.two_sided,
        arms=case.arms,
        quantity=not hypothesis.reported and case.style.wording("hypothesis")(f"quantity_{measure_of(hypothesis)}"),
        alpha=level_of(result.alpha),
        in_graph=case.in_graph,
        rejected=result.decision == "rejected",
        after_stop=case.went_on,
        not_reopened=any(_outcome(case, look) == "not_reopened" for look in result.looks),
        shortened=len(result.looks) > _MOST_LOOKS,
    )
    return table_of(
        words("tests", name=case.title),
        rows,
        words,
        header={"information": words(f"information_{information_unit(hypothesis)}")},
        left=("outcome",),
        notes=[note],
        emphasised=[k for k, row in enumerate(rows) if not isinstance(row, str) and row["look"] == result.look],
    )


def _test_row(case: Case, look: Look) -> Row:
    words, sign = case.style.wording("monitoring"), "±" * case.hypothesis.two_sided
    if look.futility_z is not None and look.z is not None and not look.crossed and _nearer_futility(look):
        z, futility = numbers.against(look.z, look.futility_z)
        boundary = numbers.fixed(look.boundary_z, 3)
    else:
        size = abs(look.z) if look.z and sign else look.z
        z, boundary = numbers.against(size, look.boundary_z)
        z, futility = numbers.MINUS * (size != look.z and bool(z.strip("0."))) + z, numbers.fixed(look.futility_z, 3)
    p, level = p_and_level(look.p_value, look.nominal_alpha)
    return {
        "look": look.name,
        "information": numbers.amount(look.information),
        "fraction": numbers.percent(look.fraction),
        "z": z,
        "boundary": words("none") if look.boundary_z is None else sign + boundary,
        "futility": "" if look.futility_z is None else futility,
        "p_value": p,
        "level": level,
        "outcome": words(f"outcome_{_outcome(case, look)}"),
    }


def _nearer_futility(look: Look) -> bool:
    z, floor, ceiling = look.z or 0, look.futility_z or 0, look.boundary_z
    return ceiling is None or abs(z - floor) < abs(z - ceiling)


def _outcome(case: Case, look: Look) -> str:
    if look.after_stop:
        return "after_stop"
    if look.crossed and not case.looks_back and not (look is case.quoted and case.result.decision == "rejected"):
        return "not_reopened"
    return "crossed" if look.crossed else "futile" if look.futile else "not_crossed"


def _planned_row(case: Case, look: LookToCome) -> Row:
    words, sign = case.style.wording("monitoring"), "±" * case.hypothesis.two_sided
    cells = {
        "look": look.name,
        "fraction": numbers.percent(look.fraction),
        "boundary": words("none") if look.boundary_z is None else sign + numbers.fixed(look.boundary_z, 3),
        "futility": "" if look.futility_z is None else numbers.fixed(look.futility_z, 3),
        "outcome": words("outcome_planned"),
    }
    return {column: muted(cell) for column, cell in cells.items() if cell}


def _estimates(case: Case) -> Table:
    words, hypothesis = case.style.wording("monitoring"), case.hypothesis
    header: Row = dict(zip(("first", "second"), (arm.name for arm in case.result.arms), strict=False))
    header["estimate"] = opening(measure_title(hypothesis, case.style))
    note = words(
        "estimates_note",
        kind=kind_of(case) if case.result.arms else None,
        points=scale_of(hypothesis) == 100,
        repeated=any(look.repeated_lower is not None or look.repeated_upper is not None for look in case.result.looks),
    )
    rows = _rows(case, case.result.looks, _estimate_row)
    return table_of(
        words("estimates", name=case.title, arms=bool(case.result.arms)), rows, words, header=header, notes=[note]
    )


def _estimate_row(case: Case, look: Look) -> Row:
    first, second = arm_cells(case, look.arms) or ("", "")
    estimate = case.on_scale(look.estimate, look.repeated_lower, look.repeated_upper)
    return {
        "look": case.style.wording("monitoring")("look_name", name=look.name, after_stop=look.after_stop),
        "first": first,
        "second": second,
        "estimate": estimate.value,
        "repeated": "" if estimate.interval == numbers.NOT_ESTIMABLE else estimate.interval,
    }


def _figure(case: Case) -> Figure:
    words, result = case.style.wording("monitoring"), case.result

    def point(look: Look | LookToCome) -> figures.Look:
        lower = -look.boundary_z if case.hypothesis.two_sided and look.boundary_z is not None else None
        z = look.z if isinstance(look, Look) else None
        planned = isinstance(look, LookToCome)
        return figures.Look(look.name, look.fraction or 0, look.boundary_z, lower, look.futility_z, z, planned)

    reached = result.looks[-1].fraction or 0
    ahead = [look for look in result.looks_to_come if look.fraction > reached and case.may_go_on]
    picture = figures.boundaries([*map(point, result.looks), *map(point, ahead)], words("axis"))
    return Figure(words("figure", name=case.title), [picture], alt=words("figure_alt"))


def _facts(case: Case) -> list[tuple[Text, Text]]:
    words, result = case.style.wording("monitoring"), case.result
    facts = {}
    if result.sequential_p_value is not None:
        p, level = p_and_level(result.sequential_p_value, result.alpha)
        facts["sequential"] = words(
            "sequential", p=p, level=result.alpha and case.looks_back and level, after_stop=case.counts_later_looks
        )
    if result.conditional_power is not None and result.alpha:
        power = numbers.percent(result.conditional_power)
        facts["conditional_power"] = words("conditional_power", power=power, in_graph=case.in_graph)
    if result.overall_alpha:
        true, planned = level_of(result.overall_alpha), level_of(result.alpha)
        facts["true_level"] = words("true_level", level=true, alpha=planned)
    return [(words(f"{key}_label"), value) for key, value in facts.items()]


def _after_stopping(case: Case) -> list[Table]:
    words, result, adjusted = case.style.wording("monitoring"), case.result, case.result.after_stopping
    if adjusted is None or len(case.plan.looks_of(case.hypothesis)) == 1:
        return []
    look = next(look for look in result.looks if look.name == adjusted.look)
    naive = case.estimate_cell if look.name == result.look else case.on_scale(look.estimate, None, None).value
    stagewise = case.on_scale(adjusted.estimate, adjusted.lower, adjusted.upper)
    estimated = adjusted.estimate is not None
    first = look is result.looks[0]  # The two p-values are then one number, and are to be rounded alike.
    rows = [
        {"analysis": words(key), "estimate": estimate if estimated else "", "p_value": p_and_level(p, level).value}
        for key, estimate, p, level in (
            ("naive", naive, look.p_value, look.nominal_alpha),
            ("stagewise", str(stagewise), adjusted.p_value, look.nominal_alpha if first else result.alpha),
        )
    ]
    measure = opening(measure_title(case.hypothesis, case.style))
    header = {"estimate": words("with_interval", measure=measure, confidence=case.confidence)}
    note = words("stagewise_note", estimated=estimated, in_graph=case.in_graph, points=scale_of(case.hypothesis) == 100)
    caption = words("after_stopping", name=case.title, at=case.at(adjusted.look), open=case.may_go_on)
    return [table_of(caption, rows, words, header=header, notes=[note])]
