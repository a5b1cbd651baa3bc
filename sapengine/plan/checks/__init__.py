"""Checks across settings and blocks. Each is a small function of the plan and one block, and yields what it finds."""

from collections.abc import Callable, Iterable
from typing import Any

from sapengine.diagnostics import Diagnostic
from sapengine.language.values import AlreadyReported
from sapengine.plan.checks import data, design, graph, hypotheses, monitoring
from sapengine.plan.model import Plan

Check = Callable[[Plan, Any], Iterable[Diagnostic]]


def check(plan: Plan) -> list[Diagnostic]:
    found = _run(plan, plan.data.values(), data.OF_DATA)
    found += _run(plan, plan.endpoints.values(), data.OF_ENDPOINT)
    for block in plan.monitoring.values():
        found += _or_withdraw(_run(plan, [block], monitoring.OF_MONITORING), block, "information")
    of_hypothesis = hypotheses.CHECKS + data.OF_HYPOTHESIS + design.CHECKS
    found += _run(plan, plan.hypotheses.values(), of_hypothesis)
    found += _run(plan, [plan], (graph.graph_needed, data.unused))
    if plan.graph:
        found += _or_withdraw(_run(plan, [plan.graph], graph.AS_WRITTEN), plan.graph, "procedure")
        found += _run(plan, [plan.graph], graph.AS_EXPANDED)
    return found + _run(plan, plan.hypotheses.values(), monitoring.OF_HYPOTHESIS)


def _run(plan: Plan, blocks: Iterable[object], checks: Iterable[Check]) -> list[Diagnostic]:
    found = []
    for block in blocks:
        for one in checks:
            try:
                for diagnostic in one(plan, block):
                    found.append(diagnostic)
            except AlreadyReported:
                continue
    return found


def _or_withdraw(found: list[Diagnostic], block: object, key: str) -> list[Diagnostic]:
    """After an error, withdraw the key that later checks begin with, since they take the block to be sound."""
    if any(diagnostic.severity == "error" for diagnostic in found):
        vars(block).pop(key, None)
    return found
