"""Who was analysed, and what happened to them, by arm."""

from collections.abc import Sequence
from fractions import Fraction

from sapengine.datasets.accounting import Accounting
from sapengine.reports import figures, numbers
from sapengine.reports.document import Block, Figure, Paragraph, Table, Text
from sapengine.reports.parts.hypotheses import median_method
from sapengine.reports.parts.tables import table_of
from sapengine.reports.run.case import Case, places_for
from sapengine.results.run import Arm

_COUNTS = ("in_data", "in_population", "missing", "analysed")


def kind_of(case: Case) -> str:
    """`means`, `times` or `rates`."""
    outcomes = case.hypothesis.method.outcomes
    return "means" if "continuous" in outcomes else "times" if "time_to_event" in outcomes else "rates"


def arm_cells(case: Case, arms: Sequence[Arm]) -> list[str]:
    """Each arm's outcome in a few characters: "4/15 (26.7%)", or "−1.2 (4.6), n = 74"."""
    if kind_of(case) != "means":
        return [numbers.share(arm.events or 0, arm.subjects) for arm in arms]
    words = case.style.wording("outcomes")
    return [
        words("mean_cell", mean=_measured(arms, arm.mean), sd=_measured(arms, arm.sd), n=numbers.count(arm.subjects))
        for arm in arms
    ]


def accounting(case: Case) -> list[Block]:
    """A sentence if everyone in the data was analysed, and otherwise a table that accounts for each subject."""
    words, rows = case.style.wording("outcomes"), case.result.accounting
    if not rows:
        return []
    total = Accounting(arm=None, **{key: sum(getattr(row, key) for row in rows) for key in _COUNTS})
    endpoint, population = case.plan.endpoint_of(case.hypothesis), case.plan.population_of(case.hypothesis)
    if total.in_data == total.analysed and not total.missing and len(rows) == 2:
        # Counts, and records of events, cannot show that an outcome is missing.
        complete = endpoint is not None and endpoint.outcome.name not in ("counts", "any_record")
        count, at = numbers.count(total.analysed), case.at(case.result.look)
        return [Paragraph(words("all_analysed", count=count, at=at, complete=complete))]
    rule = endpoint.missing if endpoint else None
    others = [row.arm for row in rows[2:] if row.arm is not None]
    names = [*(row.arm or words("no_arm") for row in rows), words("total")]
    cells = [
        {
            "arm": name,
            "in_data": numbers.count(row.in_data),
            "outside": numbers.count(row.in_data - row.in_population) if total.in_data > total.in_population else "",
            "in_population": numbers.count(row.in_population) if population else "",
            "missing": numbers.count(row.missing),
            "analysed": numbers.count(row.analysed),
        }
        for name, row in zip(names, [*rows, total], strict=True)
    ]
    notes = [
        words(f"missing_{rule}") if total.missing else "",
        words("others_fitted" if case.hypothesis.needs_all_arms else "others_left_out", arms=others) if others else "",
    ]
    caption = words("accounting", name=case.title, at=case.at(case.result.look))
    return [table_of(caption, cells, words, notes=[" ".join(filter(None, notes))], emphasised=[len(rows)])]


def outcomes(case: Case) -> list[Block]:
    if not case.result.arms:
        return []
    kind = kind_of(case)
    return [_table(case, kind), *([_curves(case)] if kind == "times" else [])]


def _table(case: Case, kind: str) -> Table:
    words, arms = case.style.wording("outcomes"), case.result.arms
    cells = {"rates": _rates, "means": _means, "times": _times}[kind]
    rows = [{"arm": arm.name, "subjects": numbers.count(arm.subjects), **cells(case, arm)} for arm in arms]
    notes = [median_method(case.plan, case.hypothesis, case.style) or ""]
    if kind == "times" and any(None in (arm.median, arm.median_lower, arm.median_upper) for arm in arms):
        notes.append(words("median_not_reached"))
    if any(arm.least_squares_mean is not None for arm in arms):
        notes.append(words("least_squares_note"))
    return table_of(
        words(f"caption_{kind}", name=case.title, at=case.at(case.result.look)),
        rows,
        words,
        header={"median": words("median_header", confidence=case.confidence)},
        notes=[" ".join(filter(None, notes))],
    )


def _rates(case: Case, arm: Arm) -> dict[str, Text]:
    events = arm.events or 0
    return {"event": _part(case, events, arm), "no_event": _part(case, arm.subjects - events, arm)}


def _times(case: Case, arm: Arm) -> dict[str, Text]:
    events = arm.events or 0
    median = numbers.Estimate(*map(_time, (arm.median, arm.median_lower, arm.median_upper)))
    return {
        "event": _part(case, events, arm),
        "censored": _part(case, arm.subjects - events, arm),
        "median": str(median),
    }


def _means(case: Case, arm: Arm) -> dict[str, Text]:
    arms, fitted = case.result.arms, arm.least_squares_mean is not None
    return {
        "mean": _measured(arms, arm.mean),
        "sd": _measured(arms, arm.sd),
        "least_squares_mean": _measured(arms, arm.least_squares_mean) if fitted else "",
        "least_squares_error": numbers.significant(arm.least_squares_error) if fitted else "",
    }


def _part(case: Case, count: int, arm: Arm) -> str:
    percent = numbers.percent(Fraction(count, arm.subjects) if arm.subjects else None)
    return case.style.wording("outcomes")("part", count=numbers.count(count), percent=percent)


def _time(time: float | None) -> str:
    """A whole or half day as it is, and any other time to three digits."""
    return numbers.exact(time) if time is not None and 2 * time % 1 == 0 else numbers.significant(time)


def _measured(arms: Sequence[Arm], value: float | None) -> str:
    places = places_for(min((arm.sd for arm in arms if arm.sd), default=None))
    return numbers.significant(value) if places is None else numbers.fixed(value, places)


def _curves(case: Case) -> Figure:
    words, endpoint = case.style.wording("outcomes"), case.plan.endpoint_of(case.hypothesis)
    assert endpoint is not None
    curves = [
        figures.SurvivalCurve(arm.name, *(v.tolist() for v in (c.times, c.survival, c.at_risk, c.censored)))
        for arm in case.result.arms
        if (c := arm.curve)
    ]
    axis = words("time_axis", label=endpoint.label, column=endpoint.outcome["column"])
    caption = words("curves", name=case.title, at=case.at(case.result.look))
    picture = figures.kaplan_meier(curves, axis, words("survival_axis"))
    return Figure(caption, [picture], alt=words("curves_alt", arms=case.arms))
