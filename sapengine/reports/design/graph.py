"""The graph before any data: whether it keeps all of α, and its power by simulation."""

from collections.abc import Iterator, Sequence

from sapengine.plan.model import Plan
from sapengine.reports import numbers
from sapengine.reports.design.planned import Planned, filled, percent
from sapengine.reports.design.size import amount, assumption
from sapengine.reports.document import Block, Paragraph, Reference, Table, Text
from sapengine.reports.parts.graphs import share
from sapengine.reports.wording import Wording
from sapengine.results.design import DesignResult, GraphPower

_MOST_LOSSES = 5


def completeness(plan: Plan, result: DesignResult, words: Wording) -> Paragraph:
    graph = plan.strategy
    losses = [] if result.graph.complete else [loss for loss in graph.losses() if loss.costly]
    lost = [
        words.text("lost_in_loop", loop=loss.loop, node=loss.node, keeper=loss.keeper)
        if loss.loop
        else words.text("lost", node=loss.node, share=loss.share != 1 and share(loss.share), keeper=loss.keeper)
        for loss in losses[:_MOST_LOSSES]
    ]
    return Paragraph(
        words.text(
            "completeness",
            complete=result.graph.complete,
            edges=bool(graph.edges),
            unassigned=graph.unassigned and numbers.exact(graph.unassigned),
            lost=lost,
            more=len(losses) - len(lost),
        )
    )


def overall_power(power: GraphPower, words: Wording) -> Text:
    success = [words.text("criterion_met", name=name, power=percent(chance)) for name, chance in power.success.items()]
    return words.text("overall_power", any=percent(power.at_least_one), all=percent(power.all), success=success)


def simulated_power(plan: Plan, power: GraphPower, hypotheses: Sequence[Planned], words: Wording) -> Iterator[Block]:
    assert plan.graph is not None
    members = [planned for planned in hypotheses if planned.name in power.local]
    correlation, error = plan.graph.correlation, power.standard_error
    matrix = correlation if isinstance(correlation, dict) else None
    yield Paragraph(
        words.text(
            "simulation",
            table=Reference("simulated power"),
            simulations=numbers.count(power.simulations),
            seed=power.seed,
            correlation=None if isinstance(correlation, dict) else numbers.exact(correlation),
            matrix=matrix and Reference("correlations"),
            monitored=any(planned.monitored for planned in members),
            futility=any(planned.has_futility for planned in members),
        )
    )
    rows: list[list[Text]] = [
        [_rejecting(planned), numbers.percent(power.local[planned.name]), _error(error.local[planned.name])]
        for planned in members
    ]
    rows += [
        [words("reject_any"), numbers.percent(power.at_least_one), _error(error.at_least_one)],
        [words("reject_all"), numbers.percent(power.all), _error(error.all)],
    ]
    for name, criterion in (plan.graph.success or {}).items():
        described = words.text("criterion", name=name, criterion=str(criterion))
        rows.append([described, numbers.percent(power.success[name]), _error(error.success[name])])
    expected = numbers.fixed(power.expected_rejections, 3), numbers.fixed(error.expected_rejections, 3)
    rows.append([words("expected_rejections"), *expected])
    header = [words("outcome"), words("simulated"), words("simulation_error")]
    yield Table(words("simulated_caption"), header, rows, notes=[words("simulated_note")], key="simulated power")
    yield _assumptions(members, words)
    if matrix:
        cells = [[name, *map(numbers.exact, row)] for name, row in matrix.items()]
        yield Table(words("correlation_caption"), [words("hypothesis"), *matrix], cells, key="correlations")


def _assumptions(members: Sequence[Planned], words: Wording) -> Table:
    """Hypotheses with the same assumptions share a row."""
    alike: dict[str, list[Planned]] = {}
    for planned in members:
        alike.setdefault(repr((assumption(planned), amount(planned))), []).append(planned)
    table = filled(
        (words("hypothesis"), [", ".join(planned.name for planned in group) for group in alike.values()]),
        (words("assumed"), [words.text("cell", text=assumption(group[0])) for group in alike.values()]),
        (words("size"), [amount(group[0]) for group in alike.values()]),
    )
    return Table(words("assumptions_caption"), *table, align="l" * len(table[0]))


def _rejecting(planned: Planned) -> Text:
    return planned.say("reject_one", label=planned.hypothesis.label)


def _error(error: float) -> str:
    return numbers.percent(error, 2)
