"""What investigators may see before the last look. These models have no field for an arm or a statistic."""

from typing import Literal

from sapengine.results.common import Number, PlanIdentity, Result


class Pooled(Result):
    """One hypothesis's data at its latest look, over every arm of its population.

    A reported result has no counts. In a trial of more than two arms there is no `information`, since that of two
    comparisons with one control would show how their arms differ.
    """

    hypothesis: str
    label: str | None
    look: str
    subjects: int | None
    missing: int | None
    events: int | None
    information: Number
    planned_information: Number
    unit: Literal["subjects", "events"] | None


class OpenSummary(Result):
    format: Literal[1] = 1
    plan: PlanIdentity
    title: str | None
    look: str
    looks: tuple[str, ...]
    go_on: bool  # false once no confirmatory hypothesis is left open, for whatever reason
    pooled: tuple[Pooled, ...]
