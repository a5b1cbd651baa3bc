"""A hypothesis together with its design, as the design report and the SAP speak of it."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

from sapengine.plan.hypothesis import Hypothesis
from sapengine.plan.model import Plan
from sapengine.reports import numbers
from sapengine.reports.document import Paragraph, Text
from sapengine.reports.formats import Style
from sapengine.reports.parts import naming
from sapengine.reports.wording import Wording
from sapengine.results.design import DesignResult, HypothesisDesign

Column: TypeAlias = tuple[Text, Sequence[Text | None]]

NONE = "–"


@dataclass(frozen=True)
class Planned:
    plan: Plan
    hypothesis: Hypothesis
    design: HypothesisDesign
    style: Style

    @property
    def words(self) -> Wording:
        return self.style.wording("design")

    @property
    def title(self) -> str:
        return naming.titled(self.plan, self.hypothesis, self.style)

    @property
    def name(self) -> str:
        return self.hypothesis.name

    @property
    def monitored(self) -> bool:
        return len(self.design.looks) > 1

    @property
    def has_futility(self) -> bool:
        return any(look.futility_z is not None for look in self.design.looks)

    @property
    def arms(self) -> tuple[str, str]:
        first, second = naming.arms(self.hypothesis, self.style) or (self.words("first_arm"), self.words("second_arm"))
        return first, second

    @property
    def unit(self) -> str:
        return self.words("events" if self.hypothesis.counts_events else "subjects")

    @property
    def level(self) -> str:
        return level(self.plan.initial_level(self.hypothesis))

    def say(self, phrase: str, **values: object) -> Text:
        """Every phrase is given the hypothesis's name, title, arms, unit, sidedness and initial level."""
        a, b = self.arms
        sided = self.words("two_sided" if self.hypothesis.two_sided else "one_sided")
        known = {"name": self.name, "a": a, "b": b, "unit": self.unit, "sided": sided, "level": self.level}
        return self.words.text(phrase, **known | {"title": self.title} | values)


def planned_hypotheses(plan: Plan, result: DesignResult, style: Style) -> list[Planned]:
    return [Planned(plan, plan.hypotheses[name], design, style) for name, design in result.hypotheses.items()]


def level(alpha: float | Fraction) -> str:
    """Unrounded where that is short: "0.025", but "0.00833"."""
    stated = numbers.exact(alpha)
    return stated if len(stated) <= len("0.003125") and "/" not in stated else fine_level(alpha)


def fine_level(alpha: float | Fraction) -> str:
    """A protocol's levels are worked with, so they have a digit more than a report's: "0.01581", "0.000104"."""
    return numbers.fixed(alpha, 5) if alpha >= 0.001 else numbers.significant(alpha)


def fixed(value: numbers.Number, places: int) -> str | None:
    return None if value is None else numbers.fixed(value, places)


def percent(proportion: numbers.Number) -> str | None:
    return None if proportion is None else numbers.percent(proportion)


def paragraphs(*texts: Text | None) -> list[Paragraph]:
    return [Paragraph(text) for text in texts if text]


def filled(*columns: Column) -> tuple[list[Text], list[list[Text]]]:
    """A table's header and rows, without the columns that have no value in any row."""
    kept = [(heading, cells) for heading, cells in columns if any(cell is not None for cell in cells)]
    rows = zip(*(cells for _, cells in kept), strict=True)
    return [heading for heading, _ in kept], [[NONE if cell is None else cell for cell in row] for row in rows]


def selection(count: int, most: int) -> list[int]:
    """Indices of the rows to print: all if they fit, or else the first five, round steps, and the last."""
    if count <= most:
        return list(range(count))
    step = next(step for step in (2, 5, 10, 20, 50, 100, count) if count / step <= 20)
    return sorted({*range(5), *range(step - 1, count, step), count - 1})
