"""The functions that Python programs call. They return frozen models, and write nothing."""

import os
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from sapengine.diagnostics import InputError
from sapengine.language.values import every
from sapengine.plan.loading import load
from sapengine.plan.model import Plan

if TYPE_CHECKING:
    from sapengine.results.design import DesignResult
    from sapengine.results.diff import DiffResult
    from sapengine.results.run import RunResult

__all__ = ["InputError", "design", "diff", "load", "run"]

PlanOrPath = Plan | str | os.PathLike[str]


def run(
    plan_or_path: PlanOrPath,
    look: str | int | None = None,
    data: str | os.PathLike[str] | Mapping[str, Any] | None = None,
    *,
    deviation: str | None = None,
) -> "RunResult":
    """Execute a plan through `look` (default: the latest with data).

    `data` is a folder, or a mapping from data block to DataFrame. A locked plan whose meaning has changed is refused
    unless `deviation` says why.
    """
    from sapengine import execution
    from sapengine.audit.lock import identity

    plan = _plan(plan_or_path)
    return execution.run(plan, identity(plan, deviation), look, data)


def design(plan_or_path: PlanOrPath, *, compare_looks: bool = False) -> "DesignResult":
    """Boundaries, size, power and true type I error, before any data."""
    from sapengine import execution
    from sapengine.audit.lock import identity

    plan = _plan(plan_or_path)
    return execution.design(plan, identity(plan, enforce=False), compare_looks=compare_looks)


def diff(old: PlanOrPath, new: PlanOrPath) -> "DiffResult":
    """What changed in the analysis. Either side may be "REV:path" in git."""
    from sapengine.audit.diff import diff
    from sapengine.audit.revisions import load_revision

    before, after = every(lambda side: side if isinstance(side, Plan) else load_revision(side), (old, new))
    return diff(before, after)


def _plan(plan_or_path: PlanOrPath) -> Plan:
    return plan_or_path if isinstance(plan_or_path, Plan) else load(plan_or_path)
