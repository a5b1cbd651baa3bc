"""`sapengine fmt`"""

from typing import Annotated

from typer import Option

from sapengine.cli import console
from sapengine.cli.options import Json, PlanPaths
from sapengine.diagnostics import Diagnostic, InputError, Place, error

Check = Annotated[bool, Option("--check", help="Write nothing; exit 1 if a plan is not in the layout.")]


def fmt(plans: PlanPaths, check: Check = False, json: Json = False) -> int:
    """Put plans in the one layout, keeping their comments and meaning.

    \b
    Example:
      sapengine fmt trial.sap
      sapengine fmt --check plans/*.sap
    """
    from sapengine.files import write_file
    from sapengine.language.formatter import formatted
    from sapengine.language.source import Source

    outcomes: list[dict[str, object]] = []
    errors: list[Diagnostic] = []
    untidy: list[Diagnostic] = []
    for path in plans:
        try:
            source = Source.from_path(path)
            raw = formatted(source)
            changed = raw != source.raw
            if changed and not check:
                write_file(path, raw)
        except InputError as mistake:
            errors += mistake.diagnostics
            continue
        outcomes.append({"file": str(path), "changed": changed})
        if changed and check:
            untidy.append(error("not-formatted", f'"{path}" needs formatting', Place(str(path)), "run sapengine fmt"))
        if not json:
            console.out(f"{path}: {('needs formatting' if check else 'formatted') if changed else 'unchanged'}")
    if errors:
        raise InputError(*errors)
    if json:
        console.as_json(
            {"format": 1, "plans": outcomes, "diagnostics": [found.model_dump(mode="json") for found in untidy]}
        )
    return 1 if untidy else 0
