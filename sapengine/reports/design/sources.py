"""The papers behind a design's calculations."""

from collections.abc import Iterator, Sequence

from sapengine.catalogue import TESTS
from sapengine.catalogue import references as cite
from sapengine.reports.design.planned import Planned


def design_papers(hypotheses: Sequence[Planned]) -> Iterator[str]:
    for planned in hypotheses:
        hypothesis, design = planned.hypothesis, planned.design
        if design.tests:
            yield cite.HASSELBLAD_LOKHNYGINA
            yield from (TESTS[name].references[0] for name in design.tests)
        if design.look_counts:
            yield cite.POCOCK
        assumed = hypothesis.assume and hypothesis.assume.name
        if assumed == "rates":
            yield cite.FARRINGTON_MANNING if hypothesis.margin else cite.FLEISS
        if assumed == "hazard_ratio":
            yield cite.SCHOENFELD
