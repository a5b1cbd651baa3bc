"""What changed between two versions of a plan, and a plan's history."""

from typing import TYPE_CHECKING, Literal

from sapengine.results.common import Result
from sapengine.results.table import Tabular

if TYPE_CHECKING:
    import pandas


class Change(Result):
    """`old` and `new` are in the language's own spelling, and None where there is no value. A rename has the names."""

    path: str  # study.alpha, hypothesis.ORR.test, graph.edges.OS -> ORR; or for a whole block, endpoint.survival
    kind: Literal["statistical", "editorial"]
    action: Literal["changed", "added", "removed", "renamed"]
    old: str | None
    new: str | None
    effects: tuple[str, ...] = ()  # whole sentences
    hypotheses: tuple[str, ...] = ()  # those whose analysis it touches

    def __str__(self) -> str:
        values = {"added": f"added {self.new}", "removed": f"removed {self.old}"}
        renamed = "renamed " * (self.action == "renamed")
        return f"{self.path}: {values.get(self.action, f'{renamed}{self.old} → {self.new}')}"


class PlanVersion(Result):
    study: str
    version: str | None
    fingerprint: str


class DiffResult(Tabular):
    """Statistical changes come first. There is at least one exactly when `same_analysis` is false."""

    format: Literal[1] = 1
    old: PlanVersion
    new: PlanVersion
    same_analysis: bool
    changes: tuple[Change, ...]

    def to_frame(self) -> "pandas.DataFrame":
        """One row for each change."""
        return super().to_frame().rename_axis("path").reindex(columns=["kind", "action", "old", "new", "effects"])

    def _rows(self) -> dict[str, dict[str, object]]:
        return {
            change.path: {
                **change.model_dump(include={"kind", "action", "old", "new"}),
                "effects": " ".join(change.effects),
            }
            for change in self.changes
        }


class Amendment(Result):
    """One entry of a lock. The first is the `lock` itself; a `relock` leaves the analysis as it was."""

    number: int  # from 1
    kind: Literal["lock", "amendment", "relock"]
    by: str
    at: str  # UTC, as 2026-03-01T09:30:00Z
    reason: str | None
    fingerprint: str
    version: str | None
    commit: str | None
    changes: tuple[Change, ...]  # from the entry before


class History(Result):
    """`changes` are those made to the plan since its last entry."""

    format: Literal[1] = 1
    status: Literal["draft", "locked", "deviates"]
    fingerprint: str
    entries: tuple[Amendment, ...]
    changes: tuple[Change, ...]
