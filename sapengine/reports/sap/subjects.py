"""Who is analysed, from which data, and what is done where a value is missing."""

from collections.abc import Iterator

from sapengine.plan.data import Data
from sapengine.plan.model import Plan
from sapengine.reports.design.planned import filled
from sapengine.reports.document import Block, Paragraph, Table, Text, code
from sapengine.reports.formats import Style
from sapengine.reports.parts.estimand import missing_words, population_words
from sapengine.reports.parts.naming import named
from sapengine.reports.sap.questions import some_names


def populations(plan: Plan, style: Style) -> Iterator[Block]:
    words, hypotheses = style.wording("sap"), plan.hypotheses.values()
    if plan.populations:
        blocks = plan.populations.values()
        users = [[h.name for h in hypotheses if h.population == population.name] for population in blocks]
        arms = [population.arm or plan.data[population.data].arm for population in blocks]
        table = filled(
            (words("population"), [population_words(population, style) for population in blocks]),
            (words("arm_column"), [arm and code(arm) for arm in arms]),
            (words("used_for"), [some_names(names, style) or None for names in users]),
        )
        yield Paragraph(words("populations_introduction"))
        yield Table(words("populations"), *table, align="l" * len(table[0]))
    for phrase, reported in (("no_population", False), ("population_elsewhere", True)):
        if names := [h.name for h in hypotheses if h.population is None and h.reported == reported]:
            yield Paragraph(words(phrase, names=len(names) < len(hypotheses) and some_names(names, style)))


def data_sources(plan: Plan, style: Style) -> Iterator[Block]:
    words, blocks = style.wording("sap"), plan.data.values()
    several = len(plan.study.looks) > 1

    def columns(key: str) -> list[Text | None]:
        return [getattr(data, key) and code(getattr(data, key)) for data in blocks]

    table = filled(
        (words("data_set"), [code(data.name) for data in blocks]),
        (words("contents"), [words("about", label=data.label, more=data.description) or None for data in blocks]),
        (words("source"), [_source(data, several, style) for data in blocks]),
        (words("subject_column"), columns("subject")),
        (words("arm_column"), columns("arm")),
    )
    notes = [words.text("look_in_name")] if any(data.file_for_each_look for data in blocks) else []
    yield Paragraph(words("data_introduction", looks=several))
    yield Table(words("data"), *table, align="l" * len(table[0]), notes=notes)


def _source(data: Data, several_looks: bool, style: Style) -> Text:
    constant = several_looks and not data.differs_by_look
    return style.wording("sap").text("data_source", file=data.file, sheet=data.sheet, look=data.look, constant=constant)


def missing_data(plan: Plan, style: Style) -> Iterator[Block]:
    words = style.wording("sap")
    users: dict[str, list[str]] = {}
    for hypothesis in plan.hypotheses.values():
        if hypothesis.endpoint and not hypothesis.reported:
            users.setdefault(hypothesis.endpoint, []).append(hypothesis.name)
    endpoints = [plan.endpoints[name] for name in users]
    rows = [
        [
            named(endpoint),
            some_names(users[endpoint.name], style),
            words("missing_rule", rule=missing_words(endpoint, style), outcome=endpoint.outcome.name),
        ]
        for endpoint in endpoints
    ]
    if rows:
        header = [words("endpoint"), words("used_for"), words("rule")]
        yield Paragraph(words("missing_introduction", counted=any(endpoint.missing for endpoint in endpoints)))
        yield Table(words("missing_caption"), header, rows, align="lll")
    if reported := [hypothesis.name for hypothesis in plan.hypotheses.values() if hypothesis.reported]:
        yield Paragraph(words("missing_elsewhere", names=rows and some_names(reported, style)))
