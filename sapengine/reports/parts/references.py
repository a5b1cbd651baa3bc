"""The papers that a plan's methods come from."""

import re
from collections.abc import Iterable, Iterator

from sapengine.catalogue import ESTIMATES, TESTS
from sapengine.catalogue import references as cite
from sapengine.plan.hypothesis import Hypothesis
from sapengine.plan.model import Plan
from sapengine.plan.monitoring import is_spending
from sapengine.reports.document import List, Section
from sapengine.reports.formats import Style

_OF_BOUNDARY = {
    "pocock": cite.POCOCK_BOUNDARY,
    "lan_demets_pocock": cite.POCOCK_BOUNDARY,
    "obrien_fleming": cite.OBRIEN_FLEMING,
    "lan_demets_obrien_fleming": cite.OBRIEN_FLEMING,
    "wang_tsiatis": cite.WANG_TSIATIS,
    "haybittle_peto": cite.HAYBITTLE,
    "hwang_shih_decani": cite.HWANG_SHIH_DECANI,
    "kim_demets": cite.KIM_DEMETS,
}
_OF_PROCEDURE = {"holm": cite.HOLM, "simes": cite.SIMES}


def references_section(plan: Plan, style: Style, also: Iterable[str] = ()) -> list[Section]:
    """Only the papers that this plan uses, and no section if there are none."""
    papers = sorted({*also, *_papers(plan)}, key=str.casefold)
    return [Section(style.wording("record")("references"), [List(papers)], key="references")] if papers else []


def cited(paper: str, style: Style) -> str:
    """A reference as a sentence gives it: "Berger and Boos 1994"."""
    authors, year = re.split(r" \((\d{4})\)", paper, maxsplit=1)[:2]
    surnames = [author.split()[0] for author in authors.split(", ")]
    return style.wording("record")("cited", surnames=surnames, year=year)


def _papers(plan: Plan) -> Iterator[str]:
    for hypothesis in plan.hypotheses.values():
        yield from _of_analysis(hypothesis)
        if monitoring := plan.monitoring_of(hypothesis):
            rules = [rule.name for rule in (monitoring.efficacy, monitoring.futility) if rule]
            yield from (_OF_BOUNDARY[name] for name in rules if name in _OF_BOUNDARY)
            if is_spending(monitoring.efficacy) or is_spending(monitoring.futility):
                yield cite.LAN_DEMETS
    if len(plan.confirmatory) > 1:
        yield cite.BRETZ
        if any(hypothesis.monitoring for hypothesis in plan.confirmatory):
            yield cite.MAURER_BRETZ
    if graph := plan.graph:
        calls = [graph.procedure, *graph.groups, *(family.procedure for family in plan.families.values())]
        yield from (_OF_PROCEDURE[call.name] for call in calls if call and call.name in _OF_PROCEDURE)
        if graph.groups:
            yield cite.BRETZ_CLOSED


def _of_analysis(hypothesis: Hypothesis) -> Iterator[str]:
    for call in (hypothesis.test, *hypothesis.sensitivity):
        yield from TESTS[call.name].references
        if "berger_boos" in call.arguments:
            yield cite.BERGER_BOOS
        if call.arguments.get("ties") == "efron":
            yield cite.EFRON
    if hypothesis.estimate and (interval := ESTIMATES[hypothesis.estimate.name].interval(hypothesis.estimate)):
        yield from interval.references
    if "time_to_event" in hypothesis.method.outcomes:
        yield from (cite.KAPLAN_MEIER, cite.BROOKMEYER_CROWLEY)
