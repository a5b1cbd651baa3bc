"""What the changes to a plan do to its levels, boundaries, sizes and power, in sentences."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

from sapengine.audit import terms
from sapengine.audit.fingerprint import fingerprint
from sapengine.diagnostics import InputError, listing
from sapengine.language.spelling import spell_number
from sapengine.plan.hypothesis import Hypothesis
from sapengine.plan.model import Plan
from sapengine.results.common import PlanIdentity
from sapengine.results.diff import Change

if TYPE_CHECKING:
    from sapengine.results.design import DesignResult, HypothesisDesign

# The settings that can move each figure, by their key.
_LEVEL = {"alpha", "role", "weights", "procedure"}
_BOUNDARY = _LEVEL | {"looks", "alternative", "monitoring", "information", "efficacy", "spending_time", "futility"}
_BOUNDARY |= {"binding", "power"}
_POWER = _BOUNDARY | {"test", "margin", "strata", "assume", "size", "allocation"}
_GRAPH_POWER = _POWER | {"edges", "groups", "look_back", "correlation", "simulations", "seed"}
_DEFAULTS = {"confidence": {"alpha", "alternative"}, "estimate": {"test"}, "tested_at": {"looks"}}

_MOST_SIMULATIONS = 10**6
_MOST_LOOKS_SHOWN = 10


class _Effect(NamedTuple):
    causes: set[str]
    hypothesis: str | None  # None for the whole graph
    sentence: str


def with_consequences(
    changes: list[Change], old: Plan, new: Plan, hypotheses: Sequence[tuple[Hypothesis, Hypothesis]], *, design: bool
) -> list[Change]:
    """Each sentence goes to the first change that can have caused it."""
    effects = [effect for pair in hypotheses for effect in _stated(old, new, *pair)]
    designed = [(a, b) for a, b in hypotheses if a.monitoring or b.monitoring or (a.assume and b.assume)]
    if design and any(_can_cause(change, _GRAPH_POWER, b.name) for change in changes for _, b in designed):
        effects += _designed(old, new, designed)
    sentences = [list(change.effects) for change in changes]
    for causes, name, sentence in effects:
        if found := [index for index, change in enumerate(changes) if _can_cause(change, causes, name)]:
            sentences[found[0]].append(f"With the other changes, {sentence}" if found[1:] else _opening(sentence, name))
    return [change.model_copy(update={"effects": tuple(said)}) for change, said in zip(changes, sentences, strict=True)]


def _can_cause(change: Change, causes: set[str], hypothesis: str | None) -> bool:
    if change.kind != "statistical" or (hypothesis and hypothesis not in change.hypotheses):
        return False
    return ("edges" if change.path.startswith("graph.edges.") else change.path.rpartition(".")[2]) in causes


def _opening(sentence: str, hypothesis: str | None) -> str:
    return sentence if hypothesis else sentence[0].upper() + sentence[1:]


def _stated(old: Plan, new: Plan, before: Hypothesis, after: Hypothesis) -> Iterator[_Effect]:
    name, levels = after.name, (old.initial_level(before), new.initial_level(after))
    if levels[0] != levels[1]:
        level = "initial level" if new.graph and after.role == "confirmatory" else "level"
        yield _Effect(_LEVEL, name, f"{name}'s {level} {_movement(*levels, *map(_exact, levels))}.")
    for key, causes in _DEFAULTS.items():
        was, now = before.spelt(key), after.spelt(key)
        if was and now and terms.name(was) != terms.name(now) and key not in before.stated + after.stated:
            yield _Effect(causes, name, f"{name}'s default {key} goes from {was} to {now}.")


def _designed(old: Plan, new: Plan, hypotheses: Sequence[tuple[Hypothesis, Hypothesis]]) -> Iterator[_Effect]:
    designs = []
    for plan, which in ((old, "old"), (new, "new")):
        try:
            designs.append(_design(plan))
        except InputError as mistake:
            reason = mistake.diagnostics[0].message
            yield _Effect(_GRAPH_POWER, None, f"the {which} plan's boundaries and power cannot be computed ({reason}).")
            return
    for before, after in hypotheses:
        was, now = designs[0].hypotheses[before.name], designs[1].hypotheses[after.name]
        if before.monitoring or after.monitoring:
            yield from _boundaries(after.name, was, now)
        yield from _size_and_power(after.name, was, now, stated=bool(before.size and after.size))
    first, second = (design.graph.power for design in designs)
    if first and second and min(first.simulations, second.simulations) > 1:
        for what, key in (("at least one hypothesis", "at_least_one"), ("every hypothesis", "all")):
            if moved := _chance(getattr(first, key), getattr(second, key)):
                yield _Effect(_GRAPH_POWER, None, f"the simulated chance of rejecting {what} {moved}.")


def _design(plan: Plan) -> "DesignResult":
    from sapengine import execution

    identity = PlanIdentity(study=plan.study.name, version=None, fingerprint=fingerprint(plan), status="draft")
    if plan.graph and plan.graph.simulations > _MOST_SIMULATIONS:  # Too slow for a diff, so its power is not given.
        plan = plan.model_copy(update={"graph": plan.graph.model_copy(update={"simulations": 1})})
    return execution.design(plan, identity)


def _boundaries(name: str, was: "HypothesisDesign", now: "HypothesisDesign") -> Iterator[_Effect]:
    for what, key in (("efficacy", "boundary_z"), ("futility", "futility_z")):
        before, after = (_by_look(design, key) for design in (was, now))
        if terms.name(before) != terms.name(after):
            yield _Effect(_BOUNDARY, name, f"{name}'s planned {what} boundary was {before}; it is now {after}.")


def _by_look(design: "HypothesisDesign", key: str) -> str:
    bounds = [f"{z:z.3f} at {look.name}" for look in design.looks if (z := getattr(look, key)) is not None]
    if len(bounds) > _MOST_LOOKS_SHOWN:
        return f"z = {bounds[0]} to {bounds[-1]}, over {len(bounds):,} looks"
    return f"z = {listing(bounds, quoted=False)}" if bounds else "none"


def _size_and_power(name: str, was: "HypothesisDesign", now: "HypothesisDesign", stated: bool) -> Iterator[_Effect]:
    if moved := _chance(was.power, now.power):
        yield _Effect(_POWER, name, f"{name}'s power {moved}.")
    subjects = [sum(design.size) if design.size and not stated else None for design in (was, now)]
    for unit, (before, after) in (("subjects", subjects), ("events", [was.events, now.events])):
        if before and after and before != after:
            yield _Effect(
                _POWER, name, f"{name}'s size {_movement(before, after, f'{before:,}', f'{after:,}')} {unit}."
            )


def _chance(before: float | None, after: float | None) -> str | None:
    if before is None or after is None or f"{before:.1%}" == f"{after:.1%}":
        return None
    return _movement(before, after, f"{before:.1%}", f"{after:.1%}")


def _movement(before: float | Fraction, after: float | Fraction, was: str, now: str) -> str:
    return f"{'falls' if after < before else 'rises'} from {was} to {now}"


def _exact(level: Fraction) -> str:
    spelt = spell_number(level)
    return f"{spelt} ({float(level):.3g})" if "/" in spelt else spelt
