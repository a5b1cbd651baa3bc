"""`sapengine history`"""

from sapengine.cli import console
from sapengine.cli.diff import show_changes
from sapengine.cli.options import Json, PlanPath

_DONE = {"lock": "Locked", "amendment": "Amended", "relock": "Locked again"}
_STATE = {
    "draft": "The plan is a draft: it has not been locked.",
    "locked": "The plan means what it did at its last entry.",
    "deviates": "The plan's meaning has changed since its last entry.",
}


def history(plan: PlanPath, json: Json = False) -> None:
    """List a plan's lock and amendments, each with what it changed.

    \b
    Example:
      sapengine history trial.sap
    """
    from sapengine import load
    from sapengine.audit import lock

    result = lock.history(load(plan))
    if json:
        console.as_json(result.model_dump(mode="json"))
        return
    for entry in result.entries:
        console.out(f"{entry.number}. {_DONE[entry.kind]} by {entry.by} at {entry.at}")
        for key in ("reason", "version", "fingerprint", "commit"):
            if value := getattr(entry, key):
                console.out(f"   {f'{key.capitalize()}:':13}{' '.join(value.splitlines())}")
        show_changes(entry.changes, indent="   ")
        console.out()
    console.out(_STATE[result.status])
    show_changes(result.changes)
