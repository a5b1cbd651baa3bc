"""A one-look binary hypothesis: the 2×2 tests side by side, advice, and Hasselblad and Lokhnygina's figures."""

import math
from collections.abc import Iterator

import numpy as np

from sapengine.catalogue import TESTS
from sapengine.reports import figures, numbers
from sapengine.reports.design.planned import Planned, filled, percent
from sapengine.reports.document import Block, Figure, Paragraph, Picture, Table, Text
from sapengine.reports.parts.naming import opening
from sapengine.results.design import ExactTest, TableFigures

_MOST_DIPS = 8


def title_of(test: str) -> str:
    """A test's title as it stands alone, in a cell or a legend."""
    title = TESTS[test].title.removeprefix("the ")
    return title if test == "z_test" else opening(title)


def advice(planned: Planned) -> Text | None:
    """Whether the planned test keeps its level, and which that do have the most power, to the digits printed."""
    design, name = planned.design, planned.hypothesis.test.name
    if not design.tests:
        return None
    own, best = design.tests[name], design.tests.get(design.best_test or "")
    better = best and not (own.keeps_level and percent(own.power) == percent(best.power))
    level_with_best = [
        other
        for other, test in design.tests.items()
        if best and other != name and test.keeps_level and percent(test.power) == percent(best.power)
    ]
    return planned.say(
        "advice",
        test=TESTS[name].title,
        keeps=own.keeps_level,
        size=_size(planned, own),
        rate=numbers.fixed(own.at_rate, _places(own.at_rate)),
        margin=bool(planned.hypothesis.margin),
        others=[TESTS[other].title for other, test in design.tests.items() if test.keeps_level and other != name],
        powered=best is not None,
        best=[TESTS[other].title for other in level_with_best] if better else [],
        best_power=best and percent(best.power),
        own_power=percent(own.power),
    )


def side_by_side(planned: Planned) -> Iterator[Block]:
    design, say = planned.design, planned.say
    if not (design.tests and design.size):
        return
    tests, own = list(design.tests.values()), planned.hypothesis.test.name
    approximate = percent(design.approximate_power) if tests[0].power is not None else None
    margin = bool(planned.hypothesis.margin)
    places = max(_places(test.at_rate) for test in tests)
    table = filled(
        (say("test"), [say("planned_test", test=title_of(n)) if n == own else title_of(n) for n in design.tests]),
        (say("true_size"), [_size(planned, test) for test in tests]),
        (say("peak_rate"), [numbers.fixed(test.at_rate, places) if test.maximum_size else None for test in tests]),
        (say("keeps_level"), [say("yes" if test.keeps_level else "no") for test in tests]),
        (say("exact_power"), [percent(test.power) for test in tests]),
        (say("approximate_power"), [approximate] * len(tests)),
    )
    in_a, in_b = map(numbers.count, design.size)
    notes = [say("true_size_note", margin=margin)]
    notes += [say("power_note", margin=margin, two_sided=planned.hypothesis.two_sided)] if approximate else []
    yield Table(
        say("tests_caption", in_a=in_a, in_b=in_b, powered=bool(approximate)),
        *table,
        notes=notes,
        emphasised=[list(design.tests).index(own)],
    )


def dips(planned: Planned) -> Iterator[Block]:
    """Where power falls below the target again, for a size that was found from a power."""
    design, target = planned.design, planned.hypothesis.power
    if not (design.tests and target):
        return
    found = [
        planned.say(
            "dip",
            in_a=numbers.count(dip.size[0]),
            in_b=numbers.count(dip.size[1]),
            power=numbers.against(100 * dip.power, 100 * target, 1).value,
        )
        for dip in design.dips
    ]
    shown = found if len(found) <= _MOST_DIPS else [found[0], found[-1]]
    yield Paragraph(planned.say("dips", dips=shown, count=len(found), target=numbers.percent(target, None)))


def exact_figures(planned: Planned) -> Iterator[Block]:
    curves, size = planned.design.figures, planned.design.size
    if not (curves and size):
        return
    hypothesis = planned.hypothesis
    yield _figure(planned, "size_by_rate", _size_by_rate(planned, curves))
    if curves.powers and hypothesis.assume:
        exact = {title_of(test): curve.exact for test, curve in curves.powers.items()}
        own = curves.powers[hypothesis.test.name]
        target = float(hypothesis.power) if hypothesis.power else None
        axis = planned.words("rate_axis", arm=planned.arms[0])
        rate = numbers.percent(hypothesis.assume["second rate"], None)
        picture = figures.power_curves(own.rates, exact, axis, target, float(hypothesis.assume["first rate"]))
        yield _figure(planned, "power_curves", picture, rate=rate)
        yield _figure(planned, "against_approximate", figures.exact_against_approximate(own.approximate, exact))
    grid = curves.level_map
    keeps = {
        (in_a, in_b): kept
        for in_a, row in zip(grid.subjects_a, grid.keeps_level, strict=True)
        for in_b, kept in zip(grid.subjects_b, row, strict=True)
    }
    counts = {"kept": sum(keeps.values()), "pairs": len(keeps), "test": hypothesis.method.title}
    yield _figure(planned, "level_map", figures.level_map(keeps, size, planned.arms), **counts)
    if curves.power_by_size and hypothesis.power:
        totals = [point.subjects_a + point.subjects_b for point in curves.power_by_size]
        powers = [point.power for point in curves.power_by_size]
        picture = figures.power_by_size(totals, powers, float(hypothesis.power), sum(size))
        yield _figure(planned, "saw_tooth", picture, test=hypothesis.method.title)


def _size_by_rate(planned: Planned, curves: TableFigures) -> Picture:
    # Each curve has its own rates, among them that of its peak.
    rates = np.unique(np.concatenate([curve.rates for curve in curves.sizes.values()]))
    sizes = {
        title_of(test): np.interp(rates, curve.rates, curve.probabilities).tolist()
        for test, curve in curves.sizes.items()
    }
    # With a margin, the arms have no common rate.
    axis = planned.words("rate_axis", arm=planned.arms[1]) if planned.hypothesis.margin else None
    return figures.size_by_rate(rates.tolist(), sizes, planned.design.alpha, axis)


def _figure(planned: Planned, kind: str, picture: Picture, **values: object) -> Figure:
    caption, note = planned.say(f"{kind}_caption", **values), planned.say(f"{kind}_note", **values)
    return Figure(caption, [picture], alt=planned.words(f"{kind}_alt", name=planned.name), notes=[note])


def _size(planned: Planned, test: ExactTest) -> str:
    if test.maximum_size == 0:
        return "0"
    return numbers.p_against(test.maximum_size, planned.design.alpha).value


def _places(rate: float) -> int:
    """Enough to tell a peak from the end of the range."""
    nearest = min(rate, 1 - rate)
    return 3 if nearest >= 0.01 or nearest <= 0 else min(1 - math.floor(math.log10(nearest)), 6)
