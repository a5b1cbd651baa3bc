"""`sapengine run`"""

from typing import Annotated

from typer import Context, Option

from sapengine.cli import console
from sapengine.cli.documents import Press, default_folder
from sapengine.cli.options import DataFolder, Formats, Json, Out, Paper, PlanPath, Templates


def run(
    context: Context,
    plan: PlanPath,
    look: Annotated[
        str | None, Option("--look", metavar="LOOK", help="Run through this look. Default: the latest with data.")
    ] = None,
    data: DataFolder = None,
    out: Out = None,
    format: Formats = None,
    paper: Paper = None,
    templates: Templates = None,
    deviation: Annotated[
        str | None, Option(metavar="TEXT", help="Why a locked plan is run although its meaning has changed.")
    ] = None,
    closed: Annotated[bool, Option("--closed", help="Before the last look, show the comparison here too.")] = False,
    force: Annotated[bool, Option("--force", help="Replace a locked plan's earlier, different result.")] = False,
    json: Json = False,
) -> None:
    """Execute a plan on its data, and write the report, results and manifest.

    Before the study's last look they go in closed/, and a pooled report for the investigators in open/.

    \b
    Example:
      sapengine run trial.sap --look interim --data cuts --format html,pdf
    """
    import sapengine
    from sapengine.audit.lock import amendments
    from sapengine.audit.run_folder import write_run
    from sapengine.cli import summaries
    from sapengine.reports.interim import open_report
    from sapengine.reports.run import run_report

    press, loaded = Press(format, paper, templates), sapengine.load(plan)
    result = sapengine.run(loaded, look, data, deviation=deviation)
    pooled = result.open_summary
    secret = pooled is not None and not (closed or json)
    reports = press.render(run_report(loaded, result, amendments(loaded), press.style), "report", quiet=secret)
    open_reports = press.render(open_report(pooled, press.style), "report") if pooled else None
    position = [f"look-{loaded.study.looks.index(result.look) + 1}"] if loaded.study.looks else []
    out = out or default_folder(plan, *position)
    folder = write_run(
        out,
        loaded,
        result,
        reports,
        open_reports,
        command=["sapengine", *context.obj],
        data_folder=data,
        templates=press.style.overrides,
        force=force,
    )

    if look is None and loaded.study.looks:
        console.say(f'Ran through look "{result.look}", the latest with data.')
    console.report(loaded.diagnostics if secret else result.diagnostics)
    if json:
        console.as_json(result.model_dump(mode="json"))
    elif pooled and secret:
        summaries.show_open(pooled)
        console.say("Any warnings about the data are in the closed report, and are not shown here.")
    else:
        summaries.show_run(loaded, result, press.style)
    for name in open_reports or ():
        console.say(f"Open report:   {out / 'open' / name}")
    for name in reports:
        console.say(f"{'Closed report' if pooled else 'Report'}: {folder / name}")
