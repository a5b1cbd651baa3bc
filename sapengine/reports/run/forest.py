"""All the plan's estimates in one figure."""

import math
from collections.abc import Sequence

from sapengine.reports import figures
from sapengine.reports.document import Figure, Section
from sapengine.reports.formats import Style
from sapengine.reports.parts.estimand import is_ratio, measure_of, measure_title, scale_of
from sapengine.reports.parts.naming import named, opening
from sapengine.reports.run.case import Case


def forest_section(cases: Sequence[Case], style: Style) -> list[Section]:
    words = style.wording("run")
    shown = [case for case in cases if case.has_interval]
    if len(shown) < 2:
        return []
    panels: dict[tuple[str, str | None, str], list[Case]] = {}
    for case in shown:
        measure = measure_of(case.hypothesis)
        panels.setdefault((measure, _unit(case), case.confidence), []).append(case)
    with_arms = len({tuple(case.arms) for case in shown}) > 1
    pictures = figures.forest_plot([_panel(members, with_arms) for members in panels.values()])
    note = words("forest_note", looks=any(case.monitored for case in shown))
    caption = words("forest", arms=[] if with_arms else shown[0].arms)
    return [Section(words("estimates"), [Figure(caption, pictures, alt=words("forest_alt"), notes=[note])])]


def _unit(case: Case) -> str | None:
    """What tells apart estimates of one measure that cannot share an axis."""
    hypothesis = case.hypothesis
    if hypothesis.reported:  # Its scale is not stated, so anything that hints at another one gets its own axis.
        return hypothesis.endpoint or f"{hypothesis.assume and hypothesis.assume.name} {hypothesis.alternative}"
    return hypothesis.endpoint if measure_of(hypothesis) == "mean_difference" else None


def _panel(cases: Sequence[Case], with_arms: bool) -> figures.ForestPanel:
    first = cases[0]
    words, hypothesis = first.style.wording("run"), first.hypothesis
    endpoint = first.plan.endpoint_of(hypothesis)
    axis = words(
        "forest_axis_reported" if hypothesis.reported else "forest_axis",
        measure=opening(measure_title(hypothesis, first.style)),
        points=scale_of(hypothesis) == 100,
        endpoint=endpoint and measure_of(hypothesis) == "mean_difference" and named(endpoint),
    )
    heading = words("forest_heading", symbol=first.symbol, confidence=first.confidence)
    return figures.ForestPanel(axis, [_row(case, with_arms) for case in cases], is_ratio(hypothesis), heading)


def _row(case: Case, with_arms: bool) -> figures.ForestRow:
    assert case.result.estimate is not None
    scale, margin = scale_of(case.hypothesis), case.hypothesis.margin
    value, lower, upper = (None if math.isnan(n) else n * scale for n in case.result.estimate.unrounded)
    label = case.style.wording("run")("forest_row", title=case.title, arms=case.arms * with_arms)
    return figures.ForestRow(
        label, value, lower, upper, case.estimate_cell, None if margin is None else float(margin * scale)
    )
