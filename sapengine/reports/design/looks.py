"""A monitored hypothesis: its boundaries by look, and the chances of stopping."""

import math
from collections.abc import Iterator, Sequence

from sapengine.reports import figures, numbers
from sapengine.reports.design.planned import Column, Planned, filled, fine_level, fixed, selection
from sapengine.reports.document import Block, Figure, Reference, Table, Text
from sapengine.results.design import PlannedLook

MOST_ROWS = 50
_MOST_DRAWN = 10


def are_drawn(hypotheses: Sequence[Planned]) -> bool:
    """Whether the hypotheses that would have figures of their own are few enough."""
    return sum(planned.monitored or planned.design.tests is not None for planned in hypotheses) <= _MOST_DRAWN


def shown_looks(planned: Planned) -> list[PlannedLook]:
    looks = planned.design.looks
    return [looks[index] for index in selection(len(looks), MOST_ROWS)]


def omitted_looks(planned: Planned) -> list[Text]:
    """The note of a table that has only the shown looks."""
    shown, count = len(shown_looks(planned)), len(planned.design.looks)
    return [planned.say("some_looks", shown=shown, count=numbers.count(count))] if shown < count else []


def boundary_table(planned: Planned) -> Table:
    """Without an initial level there is no efficacy boundary yet, and the table is only the schedule."""
    looks, design, say = shown_looks(planned), planned.design, planned.say
    information = _information(planned, looks)
    effects = [_effect(planned, look) for look in looks]
    futility = [fixed(look.futility_z, 3) for look in looks]
    efficacy: list[Column] = [
        (say("boundary_z", two_sided=planned.hypothesis.two_sided), [fixed(look.boundary_z, 3) for look in looks]),
        (say("nominal_level"), [nominal(look.nominal_alpha, look.boundary_z) for look in looks]),
        (
            say("alpha_spent"),
            [nominal(look.cumulative_alpha, look.boundary_z) or fine_level(look.cumulative_alpha) for look in looks],
        ),
        (say("effect_to_cross", scale=_scale(planned)), effects),
    ]
    table = filled(
        (say("look"), [look.name for look in looks]),
        *information,
        (say("fraction"), [numbers.percent(look.fraction) for look in looks]),
        *(efficacy if design.alpha else ()),
        (say("futility_z"), futility),
    )
    notes = []
    if design.alpha:
        closed = any(look.boundary_z is None for look in looks)
        overall = fine_level(design.overall_alpha)
        monitoring, alternative = planned.plan.monitoring_of(planned.hypothesis), planned.hypothesis.alternative
        ignored = planned.has_futility and not (monitoring and monitoring.binding)
        notes += [say("boundary_note", alternative=alternative, overall=overall, closed=closed, ignored=ignored)]
    else:
        notes += [say("no_level_note", section=Reference("levels"))]
    if any(effects):
        notes += [say("effect_note", scale=_scale(planned), two_sided=planned.hypothesis.two_sided)]
    if len(information) > 1:
        notes += [say("two_amounts_note", needed=planned.hypothesis.sized_by_power)]
    if any(futility):
        notes += [say("futility_note")]
    caption = say("boundary_caption" if design.alpha else "schedule_caption", in_graph=bool(design.levels))
    return Table(caption, *table, notes=notes + omitted_looks(planned))


def nominal(alpha: float, boundary_z: float | None) -> str | None:
    """A level too small for a float is not nothing, so long as its boundary is finite."""
    if boundary_z is None:
        return None
    return fine_level(alpha) if alpha else f"<{numbers.exact(1e-300)}"


def _information(planned: Planned, looks: Sequence[PlannedLook]) -> list[Column]:
    """The amounts that the plan states, and those of the design where they differ."""
    monitoring, say = planned.plan.monitoring_of(planned.hypothesis), planned.say
    designed = [fixed(look.information, 1) for look in looks]
    if not (monitoring and monitoring.planned_amount):
        return [(say("unit_heading"), designed)]
    heading = say("planned_information" if planned.hypothesis.reported else "planned_amount")
    stated = (heading, [numbers.exact(monitoring.information[look.name]) for look in looks])
    maximum = planned.design.maximum_information
    if maximum is None or math.isclose(maximum, monitoring.planned_amount):
        return [stated]
    return [stated, (say("designed_amount", needed=planned.hypothesis.sized_by_power), designed)]


def _scale(planned: Planned) -> str | None:
    return planned.hypothesis.assume.name if planned.hypothesis.assume else None


def _effect(planned: Planned, look: PlannedLook) -> str | None:
    effect, scale = look.effect_to_cross, _scale(planned)
    if effect is None:
        return None
    return numbers.fixed(100 * effect, 1) if scale == "rates" else numbers.significant(effect)


def stopping_table(planned: Planned) -> Table:
    looks, every, say = shown_looks(planned), planned.design.looks, planned.say
    futile = planned.has_futility
    columns: list[Column] = [(say("look"), [*(look.name for look in looks), say("any_look")])]
    for truth in ("null", "alternative"):
        for reason in ("efficacy", "futility")[: 1 + futile]:
            chances = {look.name: getattr(getattr(look, f"stop_for_{reason}"), truth) for look in every}
            if None in chances.values():
                continue
            bounded = [reason == "efficacy" or look.futility_z is not None for look in looks]
            cells = [_chance(chances[look.name]) if has else None for look, has in zip(looks, bounded, strict=True)]
            columns.append((say(f"stop_{reason}_{truth}"), [*cells, _chance(sum(chances.values()))]))
    notes = [say("stopping_note", futility=futile, two_sided=planned.hypothesis.two_sided), *omitted_looks(planned)]
    return Table(say("stopping_caption"), *filled(*columns), notes=notes, emphasised=[len(looks)])


def _chance(chance: float) -> str:
    return numbers.percent(min(chance, 1), 2)


def boundary_figure(planned: Planned) -> Figure:
    two_sided = planned.hypothesis.two_sided
    bounds = [math.inf if look.boundary_z is None else look.boundary_z for look in planned.design.looks]
    looks = [
        figures.Look(look.name, look.fraction, bound, -bound if two_sided else None, look.futility_z)
        for look, bound in zip(planned.design.looks, bounds, strict=True)
    ]
    alt = planned.words("boundary_alt", name=planned.name)
    return Figure(planned.say("boundary_figure"), [figures.boundaries(looks)], alt=alt)


def spending_figures(planned: Planned) -> Iterator[Block]:
    looks, say, words = planned.design.looks, planned.say, planned.words
    curve = [look.fraction for look in looks], [look.cumulative_alpha for look in looks]
    spent = figures.alpha_spent({words("as_planned"): curve}, planned.design.alpha)
    yield Figure(say("spent_figure"), [spent], alt=words("spent_alt", name=planned.name))
    scenarios = {
        words(f"under_{truth}"): figures.Stopping(
            [getattr(look.stop_for_efficacy, truth) for look in looks],
            [getattr(look.stop_for_futility, truth) for look in looks] if planned.has_futility else (),
        )
        for truth in ("null", "alternative")
        if getattr(looks[0].stop_for_efficacy, truth) is not None
    }
    chances = figures.stopping_chances([look.name for look in looks], scenarios)
    yield Figure(say("stopping_figure"), [chances], alt=words("stopping_alt", name=planned.name))
