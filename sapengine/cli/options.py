"""The arguments and options that commands share."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

PlanPath = Annotated[Path, Argument(metavar="PLAN", help="The plan, a .sap file.", readable=False)]
PlanPaths = Annotated[list[Path], Argument(metavar="PLAN...", help="One or more .sap files.", readable=False)]
Json = Annotated[bool, Option("--json", help="Print the result alone, as JSON.")]
DataFolder = Annotated[
    Path | None, Option("--data", metavar="DIR", help="Where the data files are. Default: beside the plan.")
]
Out = Annotated[Path | None, Option("--out", metavar="DIR", help="Where to write. Default: under output/.")]
Formats = Annotated[list[str] | None, Option("--format", metavar="LIST", help="Any of html,pdf,docx. Default: html.")]
Paper = Annotated[str | None, Option("--paper", metavar="SIZE", help="a4 (the default) or letter.")]
Templates = Annotated[
    Path | None, Option("--templates", metavar="DIR", help="A house style: files that replace wording and styling.")
]
