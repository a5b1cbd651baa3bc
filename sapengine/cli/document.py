"""`sapengine document`"""

from sapengine.cli import console
from sapengine.cli.documents import Press, default_folder
from sapengine.cli.options import Formats, Json, Out, Paper, PlanPath, Templates


def document(
    plan: PlanPath,
    out: Out = None,
    format: Formats = None,
    paper: Paper = None,
    templates: Templates = None,
    json: Json = False,
) -> None:
    """Write the analysis plan as a document to sign. It needs no data.

    \b
    Example:
      sapengine document trial.sap --format pdf,docx
    """
    from sapengine import execution, load
    from sapengine.audit.lock import amendments, identity
    from sapengine.reports.sap import sap_document

    press, loaded = Press(format, paper, templates), load(plan)
    result = execution.design(loaded, identity(loaded, enforce=False))
    console.report(result.diagnostics)
    folder = out or default_folder(plan, "sap")
    press.write(sap_document(loaded, result, amendments(loaded), press.style), folder, "sap")
    if json:
        files = [(folder / f"sap.{name}").as_posix() for name in press.formats]
        console.as_json({**result.model_dump(mode="json", include={"format", "plan", "diagnostics"}), "files": files})
