"""Where execution's errors point."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from sapengine.diagnostics import Diagnostic, refusal
from sapengine.language.values import every
from sapengine.methods.common import MethodError
from sapengine.plan.block import Block
from sapengine.plan.hypothesis import Hypothesis
from sapengine.plan.loading import portable
from sapengine.plan.model import Plan
from sapengine.progress import track

Value = TypeVar("Value")


@contextmanager
def blaming(block: Block, key: str = "name") -> Iterator[None]:
    """Report a method's refusal at the setting that asked for it."""
    try:
        yield
    except MethodError as cause:
        raise refusal("cannot-compute", f"{block.heading}: {cause}", block.place(key)) from None


def for_each(plan: Plan, task: str, work: Callable[[Hypothesis], Value]) -> dict[str, Value]:
    """Do the work for every hypothesis, and report the mistakes of all."""
    hypotheses = track(plan.hypotheses.values(), task, len(plan.hypotheses))
    return dict(zip(plan.hypotheses, every(work, hypotheses), strict=True))


def with_plan_warnings(plan: Plan, found: Iterable[Diagnostic]) -> tuple[Diagnostic, ...]:
    return tuple(dict.fromkeys([*plan.diagnostics, *(portable(warning, plan.source) for warning in found)]))


def sentence(clause: str) -> str:
    return f"{clause[0].upper()}{clause[1:]}."
