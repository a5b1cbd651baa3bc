"""The design report: boundaries, size, power and true type I error, before any data."""

from collections.abc import Iterator, Sequence

from sapengine.plan.model import Plan
from sapengine.reports.design import exact, graph, looks, size
from sapengine.reports.design.answer import answer
from sapengine.reports.design.levels import held_levels
from sapengine.reports.design.planned import Planned, planned_hypotheses
from sapengine.reports.design.sources import design_papers
from sapengine.reports.document import Block, Document, Paragraph, Section
from sapengine.reports.formats import Style
from sapengine.reports.parts.graphs import initial_graph, procedure_words
from sapengine.reports.parts.naming import heading
from sapengine.reports.parts.record import warnings_section
from sapengine.reports.parts.references import references_section
from sapengine.reports.parts.stopping import stopping_rule
from sapengine.results.design import DesignResult


def design_report(plan: Plan, result: DesignResult, style: Style) -> Document:
    words, hypotheses = style.wording("design"), planned_hypotheses(plan, result, style)
    drawn = looks.are_drawn(hypotheses)
    body = [Section(planned.title, blocks) for planned in hypotheses if (blocks := _hypothesis(planned, drawn))]
    if len(plan.confirmatory) > 1:
        body.append(Section(words("graph_title"), list(_graph(plan, result, hypotheses, style)), key="multiplicity"))
    return Document(
        **heading(plan.study.title, result.plan, style),
        subtitle=words("subtitle"),
        summary=[*answer(plan, result, hypotheses, words), *warnings_section(result.diagnostics, style)],
        body=body and [*body, *references_section(plan, style, design_papers(hypotheses))],
        contents=len(body) > 2,
    )


def _hypothesis(planned: Planned, drawn: bool) -> list[Block]:
    """Nothing, for a hypothesis of which the first page has said all there is."""
    parts = {
        "size_title": [] if size.only_marginal(planned) else list(size.size_blocks(planned)),
        "tests_title": [*exact.side_by_side(planned), *(exact.exact_figures(planned) if drawn else ())],
        "rule_title": list(_rule(planned, drawn)),
        "look_counts_title": list(size.look_counts(planned)),
    }
    sections = [Section(planned.say(title), blocks) for title, blocks in parts.items() if blocks]
    return list(sections[0].blocks if len(sections) == 1 else sections)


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
    yield Section(words("levels_title"), list(held_levels(hypotheses)))
    if power := result.graph.power:
        yield Section(words("simulation_title"), list(graph.simulated_power(plan, power, hypotheses, words)))
