"""What a document calls itself, and the blocks and arms of its plan."""

from typing import TypedDict

from sapengine.plan.block import Block
from sapengine.plan.hypothesis import Arm, Hypothesis, arm_name
from sapengine.plan.model import Plan
from sapengine.reports.formats import Style
from sapengine.results.common import PlanIdentity


class Heading(TypedDict):
    """The fields of a `Document` that say which plan it belongs to."""

    title: str
    study: str
    plan_version: str
    fingerprint: str
    status: str


def heading(title: str | None, identity: PlanIdentity, style: Style) -> Heading:
    return Heading(
        title=title or identity.study,
        study=identity.study,
        plan_version=identity.version or "",
        fingerprint=identity.fingerprint,
        status=style.wording("record")(f"status_{identity.status}"),
    )


def study_facts(plan: Plan, style: Style) -> list[tuple[str, str]]:
    """Those of sponsor, protocol and authors that the plan gives."""
    study, words = plan.study, style.wording("record")
    authors = study.authors if isinstance(study.authors, str) else "; ".join(study.authors)
    given = {"sponsor": study.sponsor, "protocol": study.protocol, "authors": authors}
    return [(words(key), value) for key, value in given.items() if value]


def named(block: Block) -> str:
    return block.label or block.name


def titled(plan: Plan, hypothesis: Hypothesis, style: Style) -> str:
    """Its name, with its label or else its endpoint's: "Overall survival (OS)"."""
    endpoint = plan.endpoint_of(hypothesis)
    return name_and_label(hypothesis.name, hypothesis.label or (endpoint.label if endpoint else None), style)


def name_and_label(name: str, label: str | None, style: Style) -> str:
    """A label that holds the name as a word stands alone."""
    if not label or f" {name.replace('_', ' ')} ".casefold() in f" {label} ".casefold():
        return label or name
    return style.wording("hypothesis")("titled", name=name, label=label)


def arms(hypothesis: Hypothesis, style: Style) -> list[str]:
    """The two arms as a sentence names them; none for a reported result that names none."""

    def called(arm: Arm) -> str:
        return arm if isinstance(arm, str) else style.wording("hypothesis")("coded_arm", number=arm_name(arm))

    return [called(arm) for arm in hypothesis.compare or ()]


def opening(text: str) -> str:
    """Our own words at the start of a sentence or a cell."""
    return text[:1].upper() + text[1:]
