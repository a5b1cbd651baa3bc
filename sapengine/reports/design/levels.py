"""Each hypothesis's boundaries at every level that the graph can give it: the tables that a protocol prints."""

from collections.abc import Iterator, Sequence

from sapengine.reports import numbers
from sapengine.reports.design.looks import MOST_ROWS, nominal, omitted_looks
from sapengine.reports.design.planned import NONE, Planned, filled, fixed, level, selection
from sapengine.reports.document import Block, Paragraph, Section, Table, Text
from sapengine.results.design import HeldLevel

_MOST_LOOKS_ACROSS = 5
_MOST_LEVELS_ACROSS = 6
_MOST_NAMED = 6


def held_levels(hypotheses: Sequence[Planned]) -> list[Section]:
    """No section for a graph without edges, whose levels never change. Its key is `levels`."""
    members = [planned for planned in hypotheses if planned.hypothesis.role == "confirmatory"]
    if not members[0].plan.strategy.edges:
        return []
    return [Section(members[0].say("levels_title"), list(_tables(members)), key="levels")]


def _tables(members: Sequence[Planned]) -> Iterator[Block]:
    words, graph = members[0].words, members[0].plan.graph
    listed = [planned for planned in members if planned.design.levels]
    if listed:
        monitored = any(planned.monitored for planned in listed)
        yield Paragraph(words.text("levels_introduction", monitored=monitored, groups=bool(graph and graph.groups)))
    if once := [planned for planned in listed if not planned.monitored]:
        few = sum(len(planned.design.levels or ()) for planned in once) <= MOST_ROWS
        yield _tested_once(once, len(once) == len(members)) if few else _compact(once, len(once) == len(members))
    for planned in listed:
        if planned.monitored:
            yield _looks_across(planned) if len(planned.design.looks) <= _MOST_LOOKS_ACROSS else _looks_down(planned)
    if unlisted := [planned.name for planned in members if not planned.design.levels]:
        yield Paragraph(words.text("levels_unlisted", names=unlisted if listed else None))


def _tested_once(hypotheses: Sequence[Planned], everyone: bool) -> Table:
    words = hypotheses[0].words
    rows = [(p, index, held) for p in hypotheses for index, held in enumerate(p.design.levels or ())]
    table = filled(
        (words("hypothesis"), ["" if index else planned.name for planned, index, _ in rows]),
        (words("held_after"), [_after(planned, held) for planned, _, held in rows]),
        (words("level"), [level(held.alpha) for _, _, held in rows]),
        (words("critical_z"), [fixed(held.boundary_z[0], 3) for _, _, held in rows]),
    )
    notes = [words("once_note", two_sided=hypotheses[0].hypothesis.two_sided), words("held_after_note")]
    return Table(words("once_caption", everyone=everyone), *table, align="llrr", notes=notes)


def _compact(hypotheses: Sequence[Planned], everyone: bool) -> Table:
    """Hypotheses that can hold the same levels share a row."""
    words = hypotheses[0].words
    alike: dict[tuple[float, ...], list[str]] = {}
    for planned in hypotheses:
        alike.setdefault(tuple(held.alpha for held in planned.design.levels or ()), []).append(planned.name)
    rows = [[", ".join(names), numbers.count(len(levels)), _some_levels(levels)] for levels, names in alike.items()]
    header = [words("hypotheses"), words("level_count"), words("levels")]
    notes = [words.text("compact_note")]
    return Table(words("once_caption", everyone=everyone), header, rows, align="lrl", notes=notes)


def _some_levels(levels: Sequence[float]) -> str:
    shown = list(map(level, levels))
    if len(shown) > 2 * _MOST_LEVELS_ACROSS:
        shown[_MOST_LEVELS_ACROSS:-_MOST_LEVELS_ACROSS] = ["…"]
    return ", ".join(shown)


def _looks_across(planned: Planned) -> Table:
    every, say = planned.design.levels or (), planned.say
    levels = [every[index] for index in selection(len(every), MOST_ROWS)]
    looks = planned.design.looks
    header = [say("held_after"), say("level"), *(say("look_named", look=look.name) for look in looks)]
    rows = [
        [_after(planned, held), level(held.alpha), *(_bound(held, index) for index in range(len(looks)))]
        for held in levels
    ]
    return Table(say("levels_caption"), header, rows, notes=_notes(planned, levels))


def _looks_down(planned: Planned) -> Table:
    every, looks, say = planned.design.levels or (), planned.design.looks, planned.say
    steps = min(len(every), _MOST_LEVELS_ACROSS)
    levels = [every[step * (len(every) - 1) // max(steps - 1, 1)] for step in range(steps)]
    header = [
        say("look"),
        *(say("level_after", held=level(held.alpha), after=held.after and _after(planned, held)) for held in levels),
    ]
    rows = [
        [looks[index].name, *(_bound(held, index) for held in levels)] for index in selection(len(looks), MOST_ROWS)
    ]
    return Table(say("levels_caption"), header, rows, notes=_notes(planned, levels) + omitted_looks(planned))


def _notes(planned: Planned, shown: Sequence[HeldLevel]) -> list[Text]:
    count = len(planned.design.levels or ())
    notes = [planned.say("levels_note", two_sided=planned.hypothesis.two_sided), planned.say("held_after_note")]
    return notes + ([planned.say("some_levels", shown=len(shown), count=count)] if len(shown) < count else [])


def _bound(held: HeldLevel, look: int) -> str:
    z = held.boundary_z[look]
    return NONE if z is None else f"{numbers.fixed(z, 3)} ({nominal(held.nominal_alpha[look], z)})"


def _after(planned: Planned, held: HeldLevel) -> Text:
    named = held.after if len(held.after) <= _MOST_NAMED else (*held.after[:2], "…", held.after[-1])
    return ", ".join(named) or planned.say("from_the_start")
