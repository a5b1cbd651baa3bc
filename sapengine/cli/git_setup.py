"""`sapengine git-setup`, and the command that git then calls."""

from pathlib import Path
from typing import Annotated

from typer import Argument

from sapengine.cli import console
from sapengine.cli.diff import show_diff
from sapengine.cli.options import Json
from sapengine.diagnostics import InputError


def git_setup(json: Json = False) -> None:
    """Make `git diff` compare the plans in this repository by their meaning.

    \b
    Example:
      sapengine git-setup
      git diff HEAD~1 -- trial.sap
    """
    from sapengine.audit.git import set_up

    attributes = set_up(Path())
    if json:
        console.as_json({"format": 1, "driver": "sapengine", "attributes": attributes.as_posix()})
    else:
        console.out("git diff now compares .sap files by meaning in this clone. For their text, add --no-ext-diff.")


def git_diff(arguments: Annotated[list[str], Argument()]) -> None:
    """Git's external diff: the path, then the file, hash and mode of each side, and after a rename the new path."""
    from sapengine.audit.diff import diff
    from sapengine.audit.fingerprint import fingerprint
    from sapengine.plan.loading import load

    path = arguments[0]
    console.out(f"sapengine diff a/{path} b/{arguments[7] if len(arguments) > 7 else path}")
    if len(arguments) < 7:
        console.out("It has a merge conflict; git diff --no-ext-diff shows the text.\n")
        return
    plans = {}
    for which, file, mode in (("old", arguments[1], arguments[3]), ("new", arguments[4], arguments[6])):
        if mode == ".":
            console.out(f"The plan is {'added' if which == 'old' else 'deleted'}.")
            continue
        try:
            plans[which] = load(file)
        except InputError as mistake:
            # Git gives up on the whole diff if its driver fails. Excerpts are left out, since they may be data rows.
            console.out(f"The {which} version is not a valid plan; git diff --no-ext-diff shows the text.")
            for found in [found for found in mistake.diagnostics if found.severity == "error"][:5]:
                console.out(f"  {f'line {found.line}: ' if found.line else ''}{found.message}")
    if len(plans) == 2:
        show_diff(diff(plans["old"], plans["new"]))
    else:
        for which, plan in plans.items():
            console.out(f"The {which} version is study {plan.study.name}, fingerprint {fingerprint(plan)[:12]}.")
    console.out()
