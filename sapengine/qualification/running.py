"""One case, run through the functions that a user calls. Whatever goes wrong is that case's failure alone."""

from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple, TypeVar

from pydantic import ValidationError

import sapengine
from sapengine.diagnostics import InputError
from sapengine.plan.model import Plan
from sapengine.progress import listening
from sapengine.qualification.case import Case, Check, Steps, pick
from sapengine.results.qualification import CaseResult, CheckResult, Comparison, Value

Made = TypeVar("Made")


class Ran(NamedTuple):
    result: CaseResult
    case: Case | None
    plan: Plan | None


def run_case(path: Path) -> Ran:
    errors: list[str] = []

    def attempt(work: Callable[[], Made]) -> Made | None:
        try:
            return work()
        except InputError as refused:
            errors.extend(f"{d.code}: {d.message}" for d in refused.diagnostics if d.severity == "error")
        except Exception as fault:
            errors.append(f"{type(fault).__name__}: {fault}")
        return None

    @cache
    def result_of(command: str, look: str | None) -> Any:
        return plan and attempt(partial(_result, plan, command, look, path.parent / "data"))

    case = attempt(lambda: Case.read(path))
    # The progress that is shown is that of the whole qualification, not of each step within a case.
    with listening(lambda *_: None):
        plan = attempt(lambda: _load(case.plan, path.stem)) if case else None
        checks = tuple(_compared(c, result_of(c.command, c.look)) for c in case.checks) if case else ()
    result = CaseResult(
        name=path.stem,
        title=case.title if case else path.name,
        passed=not errors and all(comparison.passed for check in checks for comparison in check.comparisons),
        errors=tuple(dict.fromkeys(errors)),
        checks=checks,
    )
    return Ran(result, case, plan)


def _load(text: str, name: str) -> Plan:
    with TemporaryDirectory() as folder:
        file = Path(folder, f"{name}.sap")
        file.write_text(text, encoding="utf-8")
        return sapengine.load(file)


def _result(plan: Plan, command: str, look: str | None, data: Path) -> dict[str, Any]:
    result = sapengine.design(plan) if command == "design" else sapengine.run(plan, look, data)
    return result.model_dump(mode="json")


def _compared(check: Check, result: Any) -> CheckResult:
    comparisons = tuple(_comparison(check, steps, expected, result) for steps, expected in check.values().items())
    return CheckResult(**check.model_dump(exclude={"expected"}), comparisons=comparisons)


def _comparison(check: Check, steps: Steps, expected: Value, result: Any) -> Comparison:
    field = ".".join(steps)
    try:
        found = pick(result, steps)
        return Comparison(field=field, expected=expected, found=found, passed=check.accepts(expected, found))
    except (LookupError, TypeError, ValidationError):
        return Comparison(field=field, expected=expected, found=None, passed=False)
