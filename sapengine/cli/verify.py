"""`sapengine verify`"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from sapengine.cli import console
from sapengine.cli.options import Json

_MARKS = {"agrees": "ok", "differs": "DIFFERS", "unchecked": "NOT CHECKED"}


def verify(
    folder: Annotated[Path, Argument(metavar="DIR", help="What `run` wrote.", readable=False)],
    data: Annotated[
        Path | None,
        Option("--data", metavar="DIR", help="Where the data files are. Default: where the run found them."),
    ] = None,
    json: Json = False,
) -> int:
    """Recheck a finished run's files, and recompute its results. Exit status 1 unless everything agrees.

    \b
    Example:
      sapengine verify output/trial --data cuts
    """
    from sapengine.audit import verify as verifying

    result = verifying.verify(folder, data)
    if json:
        console.as_json(result.model_dump(mode="json"))
    else:
        for check in result.checks:
            console.out(f"{_MARKS[check.outcome]:12}{check.subject} {check.message}")
        verdict = "Verified: these results come from this plan and these data." if result.verified else "Not verified."
        console.out("\n".join(["", *result.notes, verdict]))
    return 0 if result.verified else 1
