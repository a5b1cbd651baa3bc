"""What each hypothesis asks, and how it will be answered."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeAlias

from sapengine.reports.design.planned import Planned, filled
from sapengine.reports.document import Block, Facts, Paragraph, Reference, Section, Table, Text
from sapengine.reports.formats import Style
from sapengine.reports.parts import hypotheses as stated
from sapengine.reports.parts.estimand import estimand, measure_title
from sapengine.reports.parts.naming import opening
from sapengine.reports.parts.stopping import look_words

Items: TypeAlias = list[tuple[Text, Text]]

_MOST_NAMED = 8


def objectives(hypotheses: Sequence[Planned], style: Style) -> Iterator[Block]:
    words = style.wording("sap")
    if len(hypotheses) == 1:
        yield Paragraph(words("only_objective", objective=_objective(hypotheses[0], style), name=hypotheses[0].name))
    else:
        # Of a reported result that names no arms, only its label says what is to be shown.
        aims = [opening(_objective(planned, style)) if planned.hypothesis.compare else None for planned in hypotheses]
        table = filled(
            (words("hypothesis"), [planned.title for planned in hypotheses]),
            (words("role"), [opening(words(planned.hypothesis.role)) for planned in hypotheses]),
            (words("objective_heading"), aims),
        )
        yield Table(words("objectives_caption"), *table, align="l" * len(table[0]))
    yield Paragraph(words("estimand_introduction", several=len(hypotheses) > 1))
    yield from _each(hypotheses, style, _estimand)


def methods(hypotheses: Sequence[Planned], style: Style) -> Iterator[Block]:
    plan = hypotheses[0].plan
    yield Paragraph(
        style.wording("sap")(
            "conventions",
            two_sided=any(planned.hypothesis.two_sided for planned in hypotheses),
            sensitivity=any(planned.hypothesis.sensitivity for planned in hypotheses),
            shared=len(plan.confirmatory) > 1,
            looks=any(planned.monitored for planned in hypotheses),
            closed=bool(plan.graph and plan.graph.groups),
        )
    )
    yield from _each(hypotheses, style, _method)


def some_names(names: Sequence[str], style: Style) -> str:
    """All of a few names, or the ends of a long list."""
    return style.wording("sap")("some_names", names=names, few=len(names) <= _MOST_NAMED)


def _each(hypotheses: Sequence[Planned], style: Style, describe: Callable[[Planned, Style], Items]) -> Iterator[Block]:
    """Hypotheses of which the same would be said share a section."""
    alike: dict[str, tuple[Items, list[Planned]]] = {}
    for planned in hypotheses:
        items = describe(planned, style)
        alike.setdefault(repr(items), (items, []))[1].append(planned)
    for items, members in alike.values():
        names = [planned.name for planned in members]
        if len(alike) == 1:
            yield from [Paragraph(style.wording("sap")("for_all"))] if len(names) > 1 else []
            yield Facts(items)
        elif len(names) <= _MOST_NAMED:
            yield Section(members[0].title if len(names) == 1 else some_names(names, style), [Facts(items)])
        else:
            everyone = (style.wording("sap")("hypotheses"), ", ".join(names))
            yield Section(some_names(names, style), [Facts([everyone, *items])])


def _objective(planned: Planned, style: Style) -> str:
    hypothesis = planned.hypothesis
    claim = stated.claim(hypothesis, hypothesis.alternative, style)
    to_show = hypothesis.role == "confirmatory" and not hypothesis.two_sided
    return style.wording("sap")("objective", claim=claim, to_show=to_show)


def _estimand(planned: Planned, style: Style) -> Items:
    """Every attribute of ICH E9(R1), whether or not the plan states it."""
    labels, words = style.wording("hypothesis"), style.wording("sap")
    given = dict(estimand(planned.plan, planned.hypothesis, style))
    attributes = ("treatments", "population", "endpoint", "intercurrent_events", "summary")
    described: Items = [(words("description"), text)] if (text := planned.hypothesis.description) else []
    stated_or_not = [
        (words(f"{key}_attribute"), given.get(labels(f"{key}_label")) or words.text("not_stated")) for key in attributes
    ]
    return described + stated.statement(planned.hypothesis, style) + stated_or_not


def _method(planned: Planned, style: Style) -> Items:
    plan, hypothesis, words = planned.plan, planned.hypothesis, style.wording("sap")
    in_graph = hypothesis.role == "confirmatory" and len(plan.confirmatory) > 1
    level = words.text(
        "level_held",
        level=planned.level,
        two_sided=hypothesis.two_sided,
        graph=Reference("multiplicity") if in_graph else None,
        recycled=any(target == hypothesis.name for _, target in plan.strategy.edges),
        nominal=hypothesis.role != "confirmatory",
    )
    when: Text = ""
    if planned.monitored:
        when = words.text("at_looks", looks=len(planned.design.looks), section=Reference("interim"))
    elif len(plan.study.looks) > 1:
        when = words("at_one_look", look=look_words(planned.design.looks[0].name, style))
    sensitivity = [stated.analysis_title(hypothesis, call, style) for call in hypothesis.sensitivity]
    items = {
        "test": stated.method(hypothesis, style),
        "level": level,
        "when": when,
        "estimate": words(
            "estimate_reported" if hypothesis.reported else "estimate_made",
            measure=opening(measure_title(hypothesis, style)),
            interval=stated.interval_method(hypothesis, style),
            medians=stated.median_method(plan, hypothesis, style),
        ),
        "sensitivity": sensitivity and words.text("sensitivity_tests", tests=sensitivity),
    }
    return [(words(key), value) for key, value in items.items() if value]
