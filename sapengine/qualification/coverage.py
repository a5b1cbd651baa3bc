"""From each method to the cases that check a number which depends on it."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from sapengine.qualification.case import Steps
from sapengine.qualification.inventory import inventory
from sapengine.qualification.running import Ran
from sapengine.qualification.usage import Method, methods_used
from sapengine.results.qualification import MethodResult, Value


class _Verdict(NamedTuple):
    case: str
    passed: bool


def trace(ran: Sequence[Ran]) -> tuple[MethodResult, ...]:
    verdicts: dict[Method, list[_Verdict]] = {method: [] for method in inventory()}
    for case in ran:
        for method, passed in bearings(case):
            verdicts.setdefault(method, []).append(_Verdict(case.result.name, passed))
    return tuple(_summary(method, found) for method, found in verdicts.items())


def bearings(ran: Ran) -> Iterator[tuple[Method, bool]]:
    """Each method that a checked number depends on, and whether that number is right."""
    if ran.case is None or ran.plan is None:
        return
    everything = {steps: value for check in ran.case.checks for steps, value in check.values().items()}
    for check, result in zip(ran.case.checks, ran.result.checks, strict=True):
        for (steps, expected), comparison in zip(check.values().items(), result.comparisons, strict=True):
            if _is_evidence(steps, expected):
                for method in methods_used(ran.plan, check.command, steps, everything):
                    yield method, comparison.passed


def _is_evidence(steps: Steps, expected: Value) -> bool:
    """A decision, or a null, stays the same under many faults. A fingerprint does not."""
    items = expected if isinstance(expected, tuple) else (expected,)
    return steps == ("plan", "fingerprint") or any(type(item) in (int, float) for item in items)


def _summary(method: Method, verdicts: Sequence[_Verdict]) -> MethodResult:
    failed = tuple(dict.fromkeys(verdict.case for verdict in verdicts if not verdict.passed))
    return MethodResult(
        group=method.group,
        name=method.name,
        outcome="failed" if failed else "passed" if verdicts else "no_case",
        cases=tuple(dict.fromkeys(verdict.case for verdict in verdicts)),
        failed_cases=failed,
    )
