"""Hypotheses that are too many, or too slight, to have a section each. Those that are tested alike stand together."""

from collections.abc import Sequence

from sapengine.reports import numbers
from sapengine.reports.document import Block, Facts, List, Paragraph, Reference, Section, Table, Text
from sapengine.reports.formats import Style
from sapengine.reports.parts import hypotheses
from sapengine.reports.parts.estimand import estimand, scale_of
from sapengine.reports.parts.stopping import stopping_rule
from sapengine.reports.parts.tables import table_of
from sapengine.reports.run.case import Case
from sapengine.reports.run.outcomes import arm_cells, kind_of
from sapengine.reports.run.summary import RESULTS

_MOST_SECONDARY = 12
_MOST_NAMED = 12


def to_group(cases: Sequence[Case]) -> list[Case]:
    secondary = [case for case in cases if case.hypothesis.reported or not case.confirmatory]
    reported = [case for case in secondary if case.hypothesis.reported]
    bare = [case for case in reported if not (case.hypothesis.endpoint or case.estimate or case.monitored)]
    return secondary if len(secondary) > _MOST_SECONDARY else bare if len(bare) > 1 else []


def grouped_section(cases: Sequence[Case], style: Style, *, alone: bool) -> Section:
    """`alone` says that the plan has no other hypotheses."""
    words = style.wording("run")
    groups: dict[str, list[Case]] = {}
    for case in cases:
        groups.setdefault(repr((_shared(case), case.hypothesis.sensitivity)), []).append(case)
    blocks: list[Block] = [Paragraph(words.text("grouped_rule", table=Reference(RESULTS)))]
    for members in groups.values():
        names = words("members", names=[case.name for case in members], every=len(groups) == 1, most=_MOST_NAMED)
        blocks.append(Facts([(words("members_label", count=len(members)), names), *_shared(members[0])]))
        blocks += [_data(analysed)] if (analysed := [case for case in members if case.result.arms]) else []
    reported = all(case.hypothesis.reported for case in cases)
    return Section(words("grouped", reported=reported, alone=alone), [*blocks, *_remarks(cases, style)])


def _shared(case: Case) -> list[tuple[Text, Text]]:
    words, hypothesis, style = case.style.wording("run"), case.hypothesis, case.style
    endpoint = style.wording("hypothesis")("endpoint_label")
    once = "" if case.monitored else stopping_rule(case.plan, hypothesis, style)
    return [
        *(item for item in estimand(case.plan, hypothesis, style) if item[0] != endpoint),
        *hypotheses.statement(hypothesis, style),
        (words("method"), hypotheses.method(hypothesis, style)),
        *([(words("interval"), hypotheses.interval_method(hypothesis, style))] if case.has_interval else []),
        *([(words("timing"), once)] if once else []),
    ]


def _data(cases: Sequence[Case]) -> Table:
    first = cases[0]
    words, hypothesis = first.style.wording("run"), first.hypothesis
    header: dict[str, Text] = {
        "first": first.result.arms[0].name,
        "second": first.result.arms[1].name,
        "estimate": words("forest_heading", symbol=first.symbol, confidence=first.confidence),
        **{str(call): hypotheses.analysis_title(hypothesis, call, first.style) for call in hypothesis.sensitivity},
    }
    rows = [_row(case) for case in cases]
    note = words(
        "grouped_note",
        means=kind_of(first) == "means",
        points=scale_of(hypothesis) == 100,
        left_out=any(row["outside"] or row["missing"] for row in rows),
        sensitivity=len(hypothesis.sensitivity),
    )
    return table_of(words("grouped_data", arms=first.arms), rows, words, header=header, notes=[note])


def _row(case: Case) -> dict[str, Text]:
    words, compared = case.style.wording("run"), case.result.accounting[:2]
    first, second = arm_cells(case, case.result.arms)
    return {
        "hypothesis": case.title,
        "first": first,
        "second": second,
        "outside": words("by_arm", counts=[row.in_data - row.in_population for row in compared]),
        "missing": words("by_arm", counts=[row.missing for row in compared]),
        "estimate": case.estimate_cell,
        "p_value": case.p.value,
        **{test: numbers.p_against(p, case.level).value for test, p in case.result.sensitivity.items()},
    }


def _remarks(cases: Sequence[Case], style: Style) -> list[Block]:
    """Descriptions and notes, each given once."""
    about: dict[str, list[str]] = {}
    for case in cases:
        for note in filter(None, (case.hypothesis.description, *case.result.notes)):
            about.setdefault(note, []).append(case.name)
    items = [
        style.wording("run")("remark", note=note, names=[] if len(names) == len(cases) else names)
        for note, names in about.items()
    ]
    return [List(items)] if len(items) > 1 else [Paragraph(item) for item in items]
