"""`sapengine design`"""

from typing import Annotated

from typer import Option

from sapengine.cli import console
from sapengine.cli.documents import Press, default_folder
from sapengine.cli.options import Formats, Json, Out, Paper, PlanPath, Templates


def design(
    plan: PlanPath,
    compare_looks: Annotated[
        bool, Option("--compare-looks", help="Show the cost and gain of 1, 2, 3, 5 and 10 looks.")
    ] = False,
    out: Out = None,
    format: Formats = None,
    paper: Paper = None,
    templates: Templates = None,
    json: Json = False,
) -> None:
    """Boundaries, size, power and true type I error, before any data.

    \b
    Example:
      sapengine design trial.sap --compare-looks
    """
    from sapengine import execution, load
    from sapengine.audit.lock import identity
    from sapengine.cli import summaries
    from sapengine.reports.design import design_report
    from sapengine.results.common import as_json

    press, loaded = Press(format, paper, templates), load(plan)
    result = execution.design(loaded, identity(loaded, enforce=False), compare_looks=compare_looks, figures=True)
    console.report(result.diagnostics)
    report = design_report(loaded, result, press.style)
    press.write(report, out or default_folder(plan, "design"), "design", {"design.json": as_json(result).encode()})
    if json:
        console.as_json(result.model_dump(mode="json"))
    else:
        summaries.show_design(result)
