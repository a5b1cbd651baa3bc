"""Checks across settings and blocks. Each is a small function of the plan and one block, and yields what it finds."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any

from sapengine.diagnostics import Diagnostic
from sapengine.language.mistakes import AlreadyReported, Mistakes
from sapengine.plan.checks import data, design, graph, hypotheses, monitoring
from sapengine.plan.model import Plan
from sapengine.progress import track

Check = Callable[[Plan, Any], Iterable[Diagnostic]]


def check(plan: Plan, mistakes: Mistakes) -> None:
    def fails(blocks: Iterable[object], checks: Iterable[Check]) -> bool:
        before = mistakes.errors
        for block in track(blocks, "Checking the plan"):
            for one in checks:
                with suppress(AlreadyReported):
                    mistakes.extend(one(plan, block))
        return mistakes.errors > before

    fails(plan.data.values(), data.OF_DATA)
    fails(plan.endpoints.values(), data.OF_ENDPOINT)
    # Later checks take a rule or a graph to be sound, so after an error the key that they begin with is withdrawn.
    for block in plan.monitoring.values():
        if fails([block], monitoring.OF_MONITORING):
            block.withdraw("information")
    fails(plan.hypotheses.values(), hypotheses.CHECKS + data.OF_HYPOTHESIS + design.CHECKS)
    fails([plan], (graph.graph_needed, data.unused))
    with suppress(AlreadyReported):
        if plan.graph:
            if fails([plan.graph], graph.AS_WRITTEN):
                plan.graph.withdraw("procedure")
            fails([plan.graph], graph.AS_EXPANDED)
    fails(plan.hypotheses.values(), monitoring.OF_HYPOTHESIS)
