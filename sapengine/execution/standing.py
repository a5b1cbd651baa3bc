"""Where a hypothesis stands once the graph has given it a level."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from sapengine.execution.course import Course
from sapengine.execution.evidence import Evidence
from sapengine.execution.multiplicity import Verdicts
from sapengine.methods.sequential import ObservedLook
from sapengine.plan.hypothesis import Hypothesis
from sapengine.plan.model import Plan
from sapengine.results.run import Decision


@dataclass(frozen=True)
class Standing:
    plan: Plan
    course: Course
    verdicts: Verdicts

    @property
    def hypothesis(self) -> Hypothesis:
        return self.course.hypothesis

    @property
    def level(self) -> Fraction:
        return self.verdicts.outcome.levels[self.hypothesis.name]

    @property
    def rejected_at(self) -> int | None:
        return self.verdicts.rejected_at.get(self.hypothesis.name)

    @cached_property
    def looks(self) -> tuple[ObservedLook, ...]:
        return self.course.monitor.looks(self.level) if self.course.monitor else ()

    @cached_property
    def barred_at(self) -> int | None:
        """Which of its looks crossed a futility bound that binds."""
        binds = self.course.monitor is not None and self.course.monitor.rule.binds and self.rejected_at is None
        return next((index for index, look in enumerate(self.looks) if look.futile), None) if binds else None

    @cached_property
    def decision(self) -> Decision:
        if self.rejected_at is not None:
            return "rejected"
        if self.barred_at is not None or (self.looks and self.looks[-1].futile):
            return "futile"
        return "continue" if self.hypothesis.name in self.verdicts.open else "not_rejected"

    @cached_property
    def quoted(self) -> int | None:
        """Which of its looks the result quotes: the one that rejected it, or else its latest."""
        if self.rejected_at is None:
            return self.course.latest(len(self.plan.study.analyses))
        latest = self.course.latest(self.rejected_at)
        if self.plan.graph and not self.plan.graph.look_back:
            return latest
        return next((index for index, look in enumerate(self.looks) if look.crossed), latest)

    @property
    def evidence(self) -> Evidence | None:
        return None if self.quoted is None else self.course.evidence[self.quoted]

    @property
    def stopped_at(self) -> int | None:
        """Which of its looks ended its testing, if one has."""
        if self.barred_at is not None:
            return self.barred_at
        return self.quoted if self.decision in ("rejected", "futile") or self.course.finished else None

    def after_stop(self, index: int) -> bool:
        if self.rejected_at is not None and self.course.positions[index] > self.rejected_at:
            return True
        last = self.course.monitor.last_look if self.course.monitor else 0
        return index > (last if self.barred_at is None else self.barred_at)

    @property
    def excused(self) -> bool:
        """Whether it had stopped before the look for which it has no data, if there is one."""
        if self.course.absent is None or self.course.finished or self.decision == "futile":
            return True
        return self.rejected_at is not None and self.rejected_at < self.plan.study.analyses.index(self.course.absent)
