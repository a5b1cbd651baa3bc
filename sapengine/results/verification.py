"""The result of verifying a run's folder."""

from typing import Literal

from sapengine.diagnostics import Diagnostic, error
from sapengine.results.common import PlanIdentity, Result


class Check(Result):
    """`subject` is a file's name, `fingerprint` or `results`. It and `message` make a sentence."""

    subject: str
    outcome: Literal["agrees", "differs", "unchecked"]
    message: str


class Verification(Result):
    """`verified` only if every check agrees. `plan` is as the manifest has it, and None without one."""

    format: Literal[1] = 1
    verified: bool
    plan: PlanIdentity | None
    checks: tuple[Check, ...]
    notes: tuple[str, ...]  # whole sentences
    diagnostics: tuple[Diagnostic, ...]  # an error for each check that does not agree

    @classmethod
    def of(cls, plan: PlanIdentity | None, checks: list[Check], notes: list[str]) -> "Verification":
        faults = tuple(error("not-verified", f"{c.subject} {c.message}") for c in checks if c.outcome != "agrees")
        return cls(verified=not faults, plan=plan, checks=tuple(checks), notes=tuple(notes), diagnostics=faults)
