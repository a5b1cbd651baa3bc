"""What a hypothesis assumes, the size that it needs or has, and its power."""

from collections.abc import Iterator

from sapengine.reports import numbers
from sapengine.reports.design.exact import dips
from sapengine.reports.design.planned import Planned, filled, fine_level, fixed, percent
from sapengine.reports.document import Block, Paragraph, Table, Text
from sapengine.reports.parts.estimand import effect


def assumption(planned: Planned) -> Text | None:
    assume = planned.hypothesis.assume
    if assume is None:
        return None
    as_percent = assume.name in ("rates", "marginal_power")
    values = {
        parameter.replace(" ", "_"): numbers.percent(value, None) if as_percent else numbers.exact(value)
        for parameter, value in assume.arguments.items()
    }
    return planned.say(f"assume_{assume.name}", **values)


def amount(planned: Planned) -> Text | None:
    """Its subjects by arm, its events, or both."""
    size, events = planned.design.size, planned.design.events
    if not (size or events):
        return None
    in_a, in_b, total = map(numbers.count, (*size, sum(size))) if size else (None, None, None)
    return planned.say("amount", in_a=in_a, in_b=in_b, total=total, events=events and numbers.count(events))


def size_and_power(planned: Planned) -> Text | None:
    """The answer in a sentence or two; None where the plan says nothing of size or power."""
    hypothesis, design = planned.hypothesis, planned.design
    assumed, size = assumption(planned), amount(planned)
    if not (assumed or size or hypothesis.power):
        return None
    if not design.alpha:
        phrase = "sized_without_level"
    elif design.power is None:
        phrase = "size_alone" if size else "assumption_alone"
    elif not assumed:
        phrase = "power_alone"
    elif hypothesis.assume and hypothesis.assume.name == "marginal_power":
        phrase = "power_from_marginal"
    else:
        phrase = "size_for_power" if hypothesis.sized_by_power else "power_for_size"
    sentences = planned.say(
        phrase,
        assumed=assumed,
        amount=size,
        power=percent(design.power),
        target=hypothesis.power and numbers.percent(hypothesis.power, None),
        exact=design.tests is not None,
        looks=numbers.count(len(design.looks)) if planned.monitored else None,
        inflation=fixed(design.inflation, 3),
        planned=numbers.exact(stated) if (stated := planned.plan.planned_amount(hypothesis)) else None,
    )
    margin = hypothesis.margin is not None and effect(hypothesis, hypothesis.margin, planned.style)
    return planned.say("with_margin", sentences=sentences, margin=margin)


def only_marginal(planned: Planned) -> bool:
    """Whether a marginal power is all that the plan gives, so that the graph's tables say all there is."""
    assume, others = planned.hypothesis.assume, len(planned.plan.confirmatory) > 1
    return others and assume is not None and assume.name == "marginal_power" and not planned.monitored


def size_blocks(planned: Planned) -> Iterator[Block]:
    """How size and power were calculated, the time to recruit, and what monitoring costs."""
    hypothesis, design, say = planned.hypothesis, planned.design, planned.say
    calculated = hypothesis.assume and hypothesis.assume.name != "marginal_power" and design.power is not None
    sentences: list[Text] = []
    if hypothesis.assume and calculated and not design.tests:
        rule = say("by_rule", futility=planned.has_futility) if planned.monitored else ""
        sentences += [say(f"by_{hypothesis.assume.name}", margin=bool(hypothesis.margin), rule=rule)]
    if hypothesis.allocation != 1 and hypothesis.size is None:
        ratio = hypothesis.allocation
        sentences += [say("allocation", in_a=numbers.count(ratio.numerator), in_b=numbers.count(ratio.denominator))]
    if design.recruitment_years is not None:
        years = numbers.significant(design.recruitment_years, 2)
        sentences += [say("recruitment", rate=numbers.exact(hypothesis.accrual), years=years)]
    sentences += design.notes if design.alpha and not design.look_counts else ()
    if sentences:
        yield Paragraph(say("sentences", sentences=sentences))
    yield from dips(planned)
    if planned.monitored:
        yield from _cost(planned)


def _cost(planned: Planned) -> Iterator[Block]:
    design, say = planned.design, planned.say
    expected, ratio = design.expected_information, design.expected_ratio
    amounts = (design.fixed_information, design.maximum_information, expected.null, expected.alternative)
    ratios = (design.inflation and 1, design.inflation, ratio.null, ratio.alternative)
    kinds = ("cost_fixed", "cost_maximum", "cost_null", "cost_alternative")
    known = [row for row in zip(kinds, amounts, ratios, strict=True) if row[1] is not None or row[2] is not None]
    if not known or not design.alpha:
        return
    table = filled(
        (say("quantity"), [say(kind) for kind, _, _ in known]),
        (say("unit_heading"), [fixed(value, _places(design.maximum_information)) for _, value, _ in known]),
        (say("cost_ratio"), [fixed(value, 3) for _, _, value in known]),
    )
    rounded = design.maximum_information is not None and planned.hypothesis.sized_by_power
    note = say("cost_note", futility=planned.has_futility, inflation=design.inflation is not None, rounded=rounded)
    yield Table(say("cost_caption", sized=design.maximum_information is not None), *table, notes=[note])


def _places(amount: float | None) -> int:
    return 2 if amount and amount < 100 else 1


def look_counts(planned: Planned) -> Iterator[Block]:
    """Pocock's table for this trial."""
    rows, say = planned.design.look_counts, planned.say
    if not rows:
        return
    sized = rows[0].maximum_information is not None
    places = _places(rows[0].maximum_information) if sized else 3
    expected = [row.expected_information if sized else row.expected_ratio for row in rows]
    table = filled(
        (say("looks"), [numbers.count(row.looks) for row in rows]),
        (say("repeated_level"), [fine_level(row.repeated_alpha) for row in rows]),
        (say("first_level"), [fine_level(row.first_nominal_alpha) for row in rows]),
        (say("last_level"), [fine_level(row.last_nominal_alpha) for row in rows]),
        (say("inflation"), [fixed(row.inflation, 3) for row in rows]),
        (say("maximum"), [fixed(row.maximum_information, places) for row in rows]),
        (say("expected_null", sized=sized), [fixed(both.null, places) for both in expected]),
        (say("expected_alternative", sized=sized), [fixed(both.alternative, places) for both in expected]),
    )
    note = say("look_counts_note", sized=sized, powered=rows[0].inflation is not None, own=planned.monitored)
    yield Table(say("look_counts_caption"), *table, notes=[note, *planned.design.notes])
