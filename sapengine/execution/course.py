"""One hypothesis through the looks so far. A hypothesis that is tested once has a rule of one look."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise, takewhile

from sapengine.datasets.trial import Trial
from sapengine.diagnostics import refusal
from sapengine.execution.evidence import Evidence, gather
from sapengine.execution.faults import blaming
from sapengine.language.spelling import spell_number
from sapengine.language.values import every
from sapengine.methods.sequential import POCOCK, Monitor, Observation, Rule
from sapengine.plan.checks.monitoring import AMOUNTS_HINT
from sapengine.plan.hypothesis import Hypothesis
from sapengine.plan.model import Plan
from sapengine.progress import track


def stopping_rule(plan: Plan, hypothesis: Hypothesis) -> Rule:
    if monitoring := plan.monitoring_of(hypothesis):
        with blaming(monitoring):
            return monitoring.rule(hypothesis.two_sided)
    return Rule((Fraction(1),), POCOCK, hypothesis.two_sided)


@dataclass(frozen=True)
class Course:
    hypothesis: Hypothesis
    evidence: tuple[Evidence, ...]
    positions: tuple[int, ...]  # of those looks among the study's
    monitor: Monitor | None  # None before its first look
    absent: str | None  # the first look that was due and has no data

    @property
    def finished(self) -> bool:
        return self.monitor is not None and self.monitor.finished

    def latest(self, position: int) -> int | None:
        """Which of its own looks was the latest that counts, at this look of the study."""
        if self.monitor is None or position < self.positions[0]:
            return None
        return min(sum(own <= position for own in self.positions) - 1, self.monitor.last_look)

    def p_value(self, position: int, look_back: bool) -> Fraction | None:
        """The smallest level at which it could be rejected at this look of the study."""
        look = self.latest(position)
        if self.monitor is None or look is None:
            return None
        found = self.monitor.sequential_p_value(look) if look_back else self.monitor.repeated_p_value(look)
        return None if found is None else Fraction(found)


def follow(plan: Plan, trial: Trial, hypothesis: Hypothesis, through: int) -> Course:
    positions = {look: position for position, look in enumerate(plan.study.analyses)}
    due = [look for look in plan.looks_of(hypothesis) if positions[look] <= through]
    _require_amounts(plan, hypothesis)
    available = set(trial.looks_with_data(hypothesis))
    seen = list(takewhile(available.__contains__, due))
    absent = due[len(seen)] if len(seen) < len(due) else None
    if resumed := next((look for look in due[len(seen) :] if look in available), None):
        message = f'{hypothesis.heading} has data at look "{resumed}" and none at the earlier look "{absent}"'
        hint = "every look that took place spent α, so its data are needed"
        raise refusal("look-without-data", message, plan.outcome_data(hypothesis).place(), hint)
    looks = track(seen, f"Analysing {hypothesis.name}", len(seen))
    evidence = tuple(every(lambda look: gather(plan, trial, hypothesis, look), looks))
    monitor = _monitor(plan, hypothesis, evidence) if evidence else None
    return Course(hypothesis, evidence, tuple(positions[look] for look in seen), monitor, absent)


def _require_amounts(plan: Plan, hypothesis: Hypothesis) -> None:
    monitoring = plan.monitoring_of(hypothesis)
    if monitoring and monitoring.lacks_amounts:
        message = f"{monitoring.efficacy.name} cannot be run without the planned amount of information at each look"
        raise refusal("information-needed", message, monitoring.place("information"), AMOUNTS_HINT)


def _monitor(plan: Plan, hypothesis: Hypothesis, evidence: tuple[Evidence, ...]) -> Monitor:
    amounts = [(seen.information or Fraction(0)) if hypothesis.monitoring else Fraction(1) for seen in evidence]
    stated = [f'{spell_number(amount)} at look "{seen.look}"' for amount, seen in zip(amounts, evidence, strict=True)]
    for index, (earlier, later) in enumerate(pairwise([Fraction(0), *amounts])):
        if later <= earlier:
            found = " and ".join(stated[max(index - 1, 0) : index + 1])
            message = (
                f"the information of {hypothesis.name} must be above 0 and rise from look to look, and it is {found}"
            )
            hint = "each look's data are a complete snapshot, with everything from the looks before"
            raise refusal("information-falls", message, plan.outcome_data(hypothesis).place(), hint)
    # A look at which the test does not exist still spends its α, and cannot reject.
    observations = [
        Observation(
            amount, seen.finding.z or 0.0, Fraction(1) if seen.finding.p_value is None else seen.finding.p_value
        )
        for amount, seen in zip(amounts, evidence, strict=True)
    ]
    with blaming(hypothesis, "monitoring"):
        return Monitor(stopping_rule(plan, hypothesis), observations, plan.initial_level(hypothesis), hypothesis.power)
