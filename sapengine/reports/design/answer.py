"""The design report's first page: level, size, power and advice."""

from collections.abc import Iterator, Sequence

from sapengine.plan.model import Plan
from sapengine.reports import numbers
from sapengine.reports.design.exact import advice, title_of
from sapengine.reports.design.graph import overall_power
from sapengine.reports.design.looks import nominal
from sapengine.reports.design.planned import Planned, filled, percent
from sapengine.reports.design.size import size_and_power
from sapengine.reports.document import Block, Callout, Facts, Paragraph, Reference, Table, Text
from sapengine.reports.parts.hypotheses import statement
from sapengine.reports.wording import Wording
from sapengine.results.design import DesignResult

_MOST_ADVISED = 3


def answer(plan: Plan, result: DesignResult, hypotheses: Sequence[Planned], words: Wording) -> Iterator[Block]:
    several = len(hypotheses) > 1
    if len(plan.confirmatory) > 1:
        yield Callout("finding", _strategy(plan, result, words))
    yield from (Callout("finding", _of_one(planned)) for planned in hypotheses if is_answered(planned))
    if several:
        yield overview(result, hypotheses, words)
    else:
        only = hypotheses[0]
        titled = [(words("hypothesis"), only.title)] if only.title != only.name else []
        yield Facts([*titled, *statement(only.hypothesis, only.style)])
    for planned in hypotheses if advises(hypotheses) else ():
        if text := advice(planned):
            yield Callout("note", text, planned.say("advice_title", several=several))
    if not any(map(size_and_power, hypotheses)):
        yield Paragraph(words.text("nothing_assumed"))


def is_answered(planned: Planned) -> bool:
    """Whether it is the plan's one question, whose size and power the first page gives in full."""
    return [planned.hypothesis] == (planned.plan.confirmatory or list(planned.plan.hypotheses.values()))


def advises(hypotheses: Sequence[Planned]) -> bool:
    """Whether the first page has room for all the advice on tests."""
    return sum(planned.design.tests is not None for planned in hypotheses) <= _MOST_ADVISED


def _of_one(planned: Planned) -> Text:
    design, say = planned.design, planned.say
    first, last = (nominal(look.nominal_alpha, look.boundary_z) for look in (design.looks[0], design.looks[-1]))
    level = len({nominal(look.nominal_alpha, look.boundary_z) for look in design.looks}) == 1
    sized = size_and_power(planned)
    looks = numbers.count(len(design.looks)) if planned.monitored else None
    tested = say(
        "tested",
        test=planned.hypothesis.method.title,
        said=bool(sized),
        reported=planned.hypothesis.reported,
        powered=design.power is not None,
        looks=looks,
        first=first,
        last=last,
        level_throughout=level,
    )
    sentences = [sized, tested]
    if planned.monitored and (expected := design.expected_information.alternative):
        sentences.append(say("expected", expected=numbers.fixed(expected, 1)))
    return say("sentences", sentences=[sentence for sentence in sentences if sentence])


def _strategy(plan: Plan, result: DesignResult, words: Wording) -> Text:
    shared = words.text(
        "strategy",
        count=len(plan.confirmatory),
        sided=words("two_sided" if plan.confirmatory[0].two_sided else "one_sided"),
        alpha=numbers.exact(plan.study.alpha),
        section=Reference("multiplicity"),
    )
    return [shared, " ", overall_power(result.graph.power, words)] if result.graph.power else shared


def overview(result: DesignResult, hypotheses: Sequence[Planned], words: Wording) -> Table:
    local = result.graph.power.local if result.graph.power else {}
    shared = len(hypotheses[0].plan.confirmatory) > 1
    tests = [None if planned.hypothesis.reported else title_of(planned.hypothesis.test.name) for planned in hypotheses]
    looks = [numbers.count(len(planned.design.looks)) for planned in hypotheses]
    header, rows = filled(
        (words("hypothesis"), [_marked_name(planned) for planned in hypotheses]),
        (words("test"), [test or title_of("reported") for test in tests] if any(tests) else tests),
        (words("initial_level" if shared else "level"), [planned.level for planned in hypotheses]),
        (words("looks"), looks if any(planned.monitored for planned in hypotheses) else [None] * len(looks)),
        (words("size"), [_size(planned) for planned in hypotheses]),
        (words("power_initial", shared=shared), [percent(planned.design.power) for planned in hypotheses]),
        (words("power_in_graph"), [percent(local.get(planned.name)) for planned in hypotheses]),
    )
    note = words.text(
        "overview_note",
        two_sided=[planned.name for planned in hypotheses if planned.hypothesis.two_sided],
        one_sided=any(not planned.hypothesis.two_sided for planned in hypotheses),
        sized=any(planned.design.size for planned in hypotheses),
        waiting=any(not planned.design.alpha for planned in hypotheses),
        nominal=any(planned.hypothesis.role != "confirmatory" for planned in hypotheses),
    )
    align = ("ll" if any(tests) else "l").ljust(len(header), "r")
    return Table(words("overview_caption"), header, rows, align=align, notes=[note], key="overview")


def _marked_name(planned: Planned) -> Text:
    role = planned.hypothesis.role
    return planned.name if role == "confirmatory" else planned.say("nominal_mark", role=role)


def _size(planned: Planned) -> Text | None:
    size, events = planned.design.size, planned.design.events
    if not (size or events):
        return None
    in_a, in_b = map(numbers.count, size) if size else (None, None)
    return planned.say("overview_size", in_a=in_a, in_b=in_b, events=events and numbers.count(events))
