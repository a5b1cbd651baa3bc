"""`sapengine check`"""

from sapengine.cli import console
from sapengine.cli.options import Json, PlanPaths
from sapengine.diagnostics import Diagnostic, InputError


def check(plans: PlanPaths, json: Json = False) -> int:
    """Report every error and warning in a plan, without opening its data.

    \b
    Example:
      sapengine check trial.sap
    """
    from sapengine.plan.loading import load

    everything: list[Diagnostic] = []
    for path in plans:
        try:
            found = [warning.model_copy(update={"file": str(path)}) for warning in load(path).diagnostics]
        except InputError as mistake:
            found = mistake.diagnostics
        console.report(found)
        if not json:
            console.out(f"{path}: {_tally(found)}")
        everything += found
    if json:
        console.diagnostics_as_json(everything)
    return 2 if any(diagnostic.severity == "error" for diagnostic in everything) else 0


def _tally(found: list[Diagnostic]) -> str:
    errors = sum(diagnostic.severity == "error" for diagnostic in found)
    counts = [(errors, "error"), (len(found) - errors, "warning")]
    return ", ".join(f"{count or 'no'} {noun}{'s' * (count != 1)}" for count, noun in counts)
