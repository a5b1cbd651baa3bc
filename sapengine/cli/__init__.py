"""The command line: a thin file for each command. Each imports its work only when it is run, so `check` stays quick."""

import os
import sys
from collections.abc import Callable, Sequence
from contextlib import nullcontext, suppress
from typing import Annotated

import typer

from sapengine.cli import (
    check,
    console,
    design,
    diff,
    document,
    fmt,
    git_setup,
    history,
    init,
    lock,
    qualify,
    run,
    streams,
    verify,
)
from sapengine.cli.waiting import showing_progress
from sapengine.diagnostics import InputError, refusal
from sapengine.version import __version__

INVALID, FAULT, INTERRUPTED = 2, 70, 130

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)

_COMMANDS: dict[Callable[..., object], str] = {
    init.init: "Start a commented plan from an example.",
    check.check: "Report every error and warning in a plan.",
    design.design: "Give boundaries, size, power and true type I error.",
    document.document: "Write the plan as a document to sign.",
    fmt.fmt: "Put plans in the one layout.",
    diff.diff: "Show what changed in the analysis.",
    lock.lock: "Record the plan, or an amendment to it.",
    history.history: "List a plan's lock and amendments.",
    run.run: "Execute a plan on its data, and write the report.",
    verify.verify: "Recheck a finished run, and recompute its results.",
    qualify.qualify: "Check this installation against reference values.",
    git_setup.git_setup: "Make `git diff` compare plans by their meaning.",
}
for command, summary in _COMMANDS.items():
    app.command(short_help=summary)(command)
app.command(hidden=True)(git_setup.git_diff)


@app.callback(invoke_without_command=True)
def _sapengine(
    context: typer.Context, version: Annotated[bool, typer.Option("--version", help="Show the version.")] = False
) -> None:
    """Write a clinical trial's statistical analysis plan once; check, lock, run and report it.

    Exit status: 0 done, whatever the trial's result; 1 the answer is no; 2 the plan, data or command is invalid.

    \b
    Example:
      sapengine init trial.sap
      sapengine run trial.sap
    """
    if context.invoked_subcommand is None:
        console.out(f"sapengine {__version__}" if version else context.get_help())


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit status."""
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    streams.prepare()
    try:
        # Git would put progress in its pager, among the changes.
        with nullcontext() if arguments[:1] == ["git-diff"] else showing_progress():
            status = int(app(arguments, prog_name="sapengine", standalone_mode=False, obj=arguments) or 0)
    except InputError as mistake:
        return _fail(mistake, INVALID, arguments)
    except (typer.Abort, KeyboardInterrupt):
        status = INTERRUPTED
    except Exception as fault:
        if hasattr(fault, "format_message"):  # Typer has no public name for its usage errors.
            command = getattr(getattr(fault, "ctx", None), "command_path", "sapengine")
            return _fail(refusal("usage", fault.format_message(), hint=f"see {command} --help"), INVALID, arguments)
        if os.environ.get("SAPENGINE_TRACEBACK"):
            raise
        message = f"sapengine {__version__} failed, through no fault of the plan: {type(fault).__name__}: {fault}"
        hint = "please report it; with SAPENGINE_TRACEBACK=1 set, the command shows where"
        return _fail(refusal("internal", message, hint=hint), FAULT, arguments)
    if status == INTERRUPTED:
        return _fail(refusal("interrupted", "the command was interrupted"), status, arguments)
    return status


def _fail(mistake: InputError, status: int, arguments: Sequence[str]) -> int:
    console.report(mistake.diagnostics)
    if "--json" in arguments:
        with suppress(InputError):  # Standard output cannot be written, and the failure has been told.
            console.diagnostics_as_json(mistake.diagnostics)
    return status
