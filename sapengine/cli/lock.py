"""`sapengine lock`"""

from typing import Annotated

from typer import Option

from sapengine.cli import console
from sapengine.cli.diff import show_changes
from sapengine.cli.options import Json, PlanPath


def lock(
    plan: PlanPath,
    by: Annotated[str, Option("--by", metavar="NAME", help="Who locks it.")],
    reason: Annotated[str | None, Option(metavar="TEXT", help="Why. An amendment needs one.")] = None,
    json: Json = False,
) -> None:
    """Record the plan, or an amendment to it, in the .lock file beside it.

    \b
    Example:
      sapengine lock trial.sap --by "Trial statistician" --reason "The committee asked for a later interim look"
    """
    from sapengine import load
    from sapengine.audit import lock as locking
    from sapengine.audit.lock_file import lock_path

    loaded = load(plan)
    console.report(loaded.diagnostics)
    number, digest, added = locking.lock(loaded, by, reason)
    entry, file = locking.amendments(loaded)[number - 1], lock_path(plan)
    if json:
        fields = {"format": 1, "file": file.as_posix(), "added": added, "hash": digest}
        console.as_json({**fields, "entry": entry.model_dump(mode="json")})
        return
    done = {"lock": "Locked", "amendment": "Amended", "relock": "Locked again, with the same analysis"}[entry.kind]
    console.out(f"{done if added else 'Already locked'}: entry {number} of {file}, by {entry.by} at {entry.at}.")
    console.out(f"Fingerprint: {entry.fingerprint}\nEntry hash:  {digest}")
    show_changes(entry.changes if added else ())
