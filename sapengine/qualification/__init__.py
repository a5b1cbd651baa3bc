"""Proof that this installation gives known answers: reference cases, and the methods that each one covers."""

from collections.abc import Iterator, Sequence
from datetime import UTC, datetime
from pathlib import Path

from sapengine.diagnostics import error
from sapengine.progress import track
from sapengine.qualification.case import CASES
from sapengine.qualification.coverage import trace
from sapengine.qualification.installation import environment, installation
from sapengine.qualification.running import run_case
from sapengine.results.qualification import CaseResult, Installation, MethodResult, QualificationResult


def qualify(folder: Path = CASES) -> QualificationResult:
    """It passes if every case does, every method has a case, and no installed file is known to have changed."""
    began, installed = datetime.now(UTC), installation()
    paths = sorted(folder.glob("*.toml"), key=lambda path: path.stem)
    ran = [run_case(path) for path in track(paths, "Running the reference cases", len(paths))]
    cases, methods = tuple(case.result for case in ran), trace(ran)
    return QualificationResult(
        passed=installed.passed and all(c.passed for c in cases) and all(m.outcome == "passed" for m in methods),
        performed_at=f"{began:%Y-%m-%dT%H:%M:%SZ}",
        environment=environment(),
        installation=installed,
        methods=methods,
        cases=cases,
        diagnostics=tuple(error("not-qualified", fault) for fault in _faults(cases, methods, installed)),
    )


def _faults(cases: Sequence[CaseResult], methods: Sequence[MethodResult], installed: Installation) -> Iterator[str]:
    for case in cases:
        wrong = [c for check in case.checks for c in check.comparisons if not c.passed]
        for cause in case.errors or [f"{c.field} is {c.found}, and should be {c.expected}" for c in wrong]:
            yield f"Case {case.name}: {cause}"
    yield from (f"No case covers {method.name}" for method in methods if method.outcome == "no_case")
    yield from (f"File {file.path}: {file.status}" for file in installed.files if not file.passed)
