"""The command line: a thin file for each command. Each imports its work only when it is run, so `check` stays quick."""

import io
import os
import sys
from collections.abc import Sequence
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
    verify,
)
from sapengine.cli.waiting import showing_progress
from sapengine.diagnostics import InputError, refusal
from sapengine.version import __version__

INVALID, FAULT, INTERRUPTED = 2, 70, 130

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)

app.command()(init.init)
app.command()(check.check)
app.command()(design.design)
app.command()(document.document)
app.command()(fmt.fmt)
app.command()(diff.diff)
app.command()(lock.lock)
app.command()(history.history)
app.command()(run.run)
app.command()(verify.verify)
app.command()(qualify.qualify)
app.command()(git_setup.git_setup)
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
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A pipe gets UTF-8 on every platform, and a terminal whatever it can show.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")
    try:
        with showing_progress():
            return int(app(arguments, prog_name="sapengine", standalone_mode=False, obj=arguments) or 0)
    except InputError as mistake:
        return _fail(mistake, INVALID, arguments)
    except typer.Abort:
        return INTERRUPTED
    except BrokenPipeError:
        return INTERRUPTED
    except Exception as fault:
        if hasattr(fault, "format_message"):  # Typer has no public name for its usage errors.
            command = getattr(getattr(fault, "ctx", None), "command_path", "sapengine")
            return _fail(refusal("usage", fault.format_message(), hint=f"see {command} --help"), INVALID, arguments)
        if os.environ.get("SAPENGINE_TRACEBACK"):
            raise
        message = f"sapengine {__version__} failed, through no fault of the plan: {type(fault).__name__}: {fault}"
        hint = "please report it; with SAPENGINE_TRACEBACK=1 set, the command shows where"
        return _fail(refusal("internal", message, hint=hint), FAULT, arguments)


def _fail(mistake: InputError, status: int, arguments: Sequence[str]) -> int:
    console.report(mistake.diagnostics)
    if "--json" in arguments:
        console.diagnostics_as_json(mistake.diagnostics)
    return status
