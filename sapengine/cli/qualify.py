"""`sapengine qualify`"""

from pathlib import Path
from typing import TYPE_CHECKING

import typer

from sapengine.cli import console
from sapengine.cli.documents import Press
from sapengine.cli.options import Formats, Json, Out, Paper, Templates

if TYPE_CHECKING:
    from sapengine.results.qualification import QualificationResult


def qualify(
    out: Out = None, format: Formats = None, paper: Paper = None, templates: Templates = None, json: Json = False
) -> None:
    """Check this installation against reference values, offline, and write a qualification report.

    The exit status is 1 if a case fails, a method has no case, or an installed file has changed.

    \b
    Example:
      sapengine qualify --format html,pdf
    """
    from sapengine import qualification
    from sapengine.reports.qualification import qualification_report
    from sapengine.results.common import as_json

    press, result = Press(format, paper, templates), qualification.qualify()
    report, more = qualification_report(result, press.style), {"qualification.json": as_json(result).encode()}
    press.write(report, out or Path("output", "qualification"), "qualification", more)
    if json:
        console.as_json(result.model_dump(mode="json"))
    else:
        _show(result)
    if not result.passed:
        raise typer.Exit(1)


def _show(result: "QualificationResult") -> None:
    for fault in result.diagnostics:
        console.out(fault.message)
    files = result.installation.files
    cases, methods = sum(case.passed for case in result.cases), sum(m.outcome == "passed" for m in result.methods)
    console.out(
        f"{'PASSED' if result.passed else 'FAILED'}: {cases} of {len(result.cases)} cases and "
        f"{methods} of {len(result.methods)} methods passed."
    )
    if result.installation.has_record:
        console.out(f"{sum(f.status == 'matches' for f in files)} of {len(files)} files match the wheel's RECORD.")
    else:
        console.out(f"{len(files)} files were hashed. There is no wheel's RECORD to check them against.")
