"""The design report: boundaries, size, power and true type I error, before any data."""

from collections.abc import Iterator, Sequence

from sapengine.plan.model import Plan
from sapengine.reports.design import exact, graph, looks, size
from sapengine.reports.design.answer import advises, answer, is_answered
from sapengine.reports.design.levels import held_levels
from sapengine.reports.design.planned import Planned, paragraphs, planned_hypotheses
from sapengine.reports.design.sources import design_papers
from sapengine.reports.document import Block, Document, Facts, PageBreak, Paragraph, Section
from sapengine.reports.formats import Style
from sapengine.reports.parts.graphs import initial_graph, procedure_words
from sapengine.reports.parts.hypotheses import statement
from sapengine.reports.parts.naming import heading
from sapengine.reports.parts.record import warnings_section
from sapengine.reports.parts.references import references_section
from sapengine.reports.parts.stopping import stopping_rule
from sapengine.results.design import DesignResult


def design_report(plan: Plan, result: DesignResult, style: Style) -> Document:
    words, hypotheses = style.wording("design"), planned_hypotheses(plan, result, style)
    drawn, advised = looks.are_drawn(hypotheses), advises(hypotheses)
    body: list[Block] = []
    for planned in hypotheses:
        sections = _hypothesis(planned, drawn, advised)
        if len(hypotheses) == 1:
            body += sections
        elif sections:
            blocks = sections[0].blocks if len(sections) == 1 else sections
            body.append(Section(planned.title, [Facts(statement(planned.hypothesis, style)), *blocks]))
    if len(plan.confirmatory) > 1:
        body.append(Section(words("graph_title"), list(_graph(plan, result, hypotheses, style)), key="multiplicity"))
    contents = len(hypotheses) > 1 and len(body) > 2
    body += references_section(plan, style, design_papers(hypotheses)) if body else []
    return Document(
        **heading(plan.study.title, result.plan, style),
        subtitle=words("subtitle"),
        summary=[*answer(plan, result, hypotheses, words), *warnings_section(result.diagnostics, style)],
        body=[PageBreak(), *body] if contents else body,
        contents=contents,
    )


def _hypothesis(planned: Planned, drawn: bool, advised: bool) -> list[Section]:
    """Nothing, for a hypothesis of which the first page has said all there is."""
    sized = None if is_answered(planned) else size.size_and_power(planned)
    advice = None if advised else exact.advice(planned)
    parts = {
        "size_title": [] if size.only_marginal(planned) else [*paragraphs(sized), *size.size_blocks(planned)],
        "tests_title": [
            *exact.side_by_side(planned),
            *paragraphs(advice),
            *(exact.exact_figures(planned) if drawn else ()),
        ],
        "rule_title": list(_rule(planned, drawn)),
        "look_counts_title": list(size.look_counts(planned)),
    }
    return [Section(planned.say(title), blocks) for title, blocks in parts.items() if blocks]


def _rule(planned: Planned, drawn: bool) -> Iterator[Block]:
    if not planned.monitored:
        return
    yield Paragraph(stopping_rule(planned.plan, planned.hypothesis, planned.style))
    yield looks.boundary_table(planned)
    if planned.design.alpha:
        yield looks.stopping_table(planned)
        if drawn:
            yield looks.boundary_figure(planned)
            yield from looks.spending_figures(planned)


def _graph(plan: Plan, result: DesignResult, hypotheses: Sequence[Planned], style: Style) -> Iterator[Block]:
    words = style.wording("design")
    procedure = [*procedure_words(plan, style), initial_graph(plan, style), graph.completeness(plan, result, words)]
    yield Section(words("procedure_title"), procedure)
    yield from held_levels(hypotheses)
    if power := result.graph.power:
        yield Section(words("simulation_title"), list(graph.simulated_power(plan, power, hypotheses, words)))
