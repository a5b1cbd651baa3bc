"""`sapengine diff`"""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from sapengine.cli import console
from sapengine.cli.documents import Press
from sapengine.cli.options import Formats, Json, Paper, Templates

if TYPE_CHECKING:
    from sapengine.results.diff import Change, DiffResult


def diff(
    old: Annotated[str, Argument(metavar="OLD", help="A plan, or REV:path in git.")],
    new: Annotated[str, Argument(metavar="NEW", help="A plan, or REV:path in git.")],
    out: Annotated[Path | None, Option("--out", metavar="DIR", help="Write an amendment report here.")] = None,
    format: Formats = None,
    paper: Paper = None,
    templates: Templates = None,
    json: Json = False,
) -> int:
    """Show what changed in the analysis, and what follows from it. Exit status 1 if anything did.

    \b
    Example:
      sapengine diff HEAD~1:trial.sap trial.sap --out amendment
    """
    import sapengine
    from sapengine.audit.revisions import load_revision
    from sapengine.diagnostics import refusal
    from sapengine.language.values import every

    if out is None and (format or paper or templates):
        raise refusal(
            "usage", "a format, paper or house style is given, and no report is asked for", hint="add --out DIR"
        )
    press = out and Press(format, paper, templates)
    before, after = every(load_revision, (old, new))
    result = sapengine.diff(before, after)
    if out and press:
        from sapengine.reports.amendment import amendment_report
        from sapengine.results.common import as_json

        report = amendment_report(result, before, after, press.style)
        press.write(report, out, "amendment", {"diff.json": as_json(result).encode()})
    if json:
        console.as_json(result.model_dump(mode="json"))
    else:
        show_diff(result)
    return 0 if result.same_analysis else 1


def show_diff(result: "DiffResult") -> None:
    if result.same_analysis:
        console.out(f"The analysis is the same: fingerprint {result.new.fingerprint[:12]}.")
    else:
        console.out(
            f"The analysis has changed: fingerprint {result.old.fingerprint[:12]} → {result.new.fingerprint[:12]}."
        )
    show_changes(result.changes)


def show_changes(changes: Sequence["Change"], indent: str = "") -> None:
    for kind in ("statistical", "editorial"):
        if chosen := [change for change in changes if change.kind == kind]:
            console.out(f"{indent}{kind.capitalize()} changes:" if indent else f"\n{kind.capitalize()} changes:")
        for change in chosen:
            console.out(f"{indent}  {' '.join(str(change).splitlines())}")
            for effect in change.effects:
                console.out(f"{indent}      {effect}")
