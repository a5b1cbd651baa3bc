"""`sapengine init`"""

import os
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from sapengine.cli import console
from sapengine.cli.options import Json
from sapengine.diagnostics import Place, refusal, suggestion
from sapengine.resources import PLANS


def init(
    where: Annotated[str, Argument(metavar="[PLAN]", help="The file to create, or its folder.")] = "plan.sap",
    example: Annotated[str, Option(metavar="NAME", help="The example to start from.")] = "cotter",
    list_examples: Annotated[bool, Option("--list", help="List the examples.")] = False,
    json: Json = False,
) -> None:
    """Start a commented plan from an example, with any data that the example comes with.

    \b
    Example:
      sapengine init --list
      sapengine init trial.sap --example phase3
    """
    from sapengine.files import write_files

    examples = {path.stem: path for path in sorted(PLANS.glob("*.sap"))}
    if list_examples:
        about = {name: path.read_text("utf-8").partition("\n")[0].lstrip("# ") for name, path in examples.items()}
        if json:
            console.as_json({"examples": about})
        else:
            console.table(("Example", "What it shows"), about.items(), "ll")
        return
    name = example.casefold().removesuffix(".sap")
    if name not in examples:
        raise refusal("unknown-name", f'there is no example named "{example}"', hint=suggestion(name, list(examples)))
    if os.path.isdir(where) or not os.path.basename(where):
        where = os.path.join(where, "plan.sap")
    plan = Path(where if where.casefold().endswith(".sap") else f"{where}.sap")
    files = {plan.name: examples[name].read_bytes()}
    for path in sorted((PLANS / name).rglob("*.xpt")):
        files[path.relative_to(PLANS).as_posix()] = path.read_bytes()
    for file, content in files.items():
        target = plan.parent / file
        if os.path.lexists(target) and (file == plan.name or not target.is_file() or target.read_bytes() != content):
            raise refusal(
                "file-exists", f'"{target}" exists already', Place(str(target)), "choose another name or folder"
            )
    write_files(plan.parent, files)
    if json:
        console.as_json({"files": [(plan.parent / file).as_posix() for file in files]})
    else:
        console.out(f"Wrote {plan}. Edit it, then try: sapengine check {plan}")
