"""The result of qualifying an installation."""

from typing import Literal

from sapengine.diagnostics import Diagnostic
from sapengine.results.common import Result

Scalar = bool | int | float | str | None
Value = Scalar | tuple[Scalar, ...]


class Comparison(Result):
    """One field of a result beside its reference value. `found` is None also where the field could not be had."""

    field: str
    expected: Value
    found: Value
    passed: bool


class CheckResult(Result):
    """Values of one source and one tolerance. Counts, words and nulls must be equal, whatever the tolerance."""

    command: Literal["run", "design"]
    look: str | None
    source: str
    absolute: float | None
    relative: float | None
    reason: str
    comparisons: tuple[Comparison, ...]

    @property
    def kind(self) -> Literal["absolute", "relative", "exact"]:
        return "absolute" if self.absolute else "relative" if self.relative else "exact"


class CaseResult(Result):
    """`errors` says what kept the case from being read or run."""

    name: str
    title: str
    passed: bool
    errors: tuple[str, ...]
    checks: tuple[CheckResult, ...]


class MethodResult(Result):
    """`cases` check a number that depends on the method; in `failed_cases`, such a number is wrong."""

    group: str
    name: str
    outcome: Literal["passed", "failed", "no_case"]
    cases: tuple[str, ...]
    failed_cases: tuple[str, ...]


class InstalledFile(Result):
    """How a file stands to the wheel's RECORD. It is `unchecked` where the installation has none."""

    path: str
    sha256: str | None
    status: Literal["matches", "differs", "missing", "unlisted", "unchecked"]

    @property
    def passed(self) -> bool:
        return self.status in ("matches", "unchecked")


class Installation(Result):
    """`sha256` is that of a listing of the files in the form of `sha256sum`, in the order of their paths."""

    has_record: bool
    passed: bool
    sha256: str
    files: tuple[InstalledFile, ...]


class Environment(Result):
    sapengine: str
    python: str
    platform: str
    dependencies: dict[str, str | None]


class QualificationResult(Result):
    format: Literal[1] = 1
    passed: bool
    performed_at: str
    environment: Environment
    installation: Installation
    methods: tuple[MethodResult, ...]
    cases: tuple[CaseResult, ...]
    diagnostics: tuple[Diagnostic, ...] = ()  # an error for each reason that it did not pass

    @property
    def comparisons(self) -> list[Comparison]:
        return [comparison for case in self.cases for check in case.checks for comparison in check.comparisons]
