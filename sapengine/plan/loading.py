"""From a file to a checked plan, or to every mistake in it."""

import os
from pathlib import Path, PurePath

from sapengine.diagnostics import Diagnostic, InputError
from sapengine.language.mistakes import Mistakes
from sapengine.language.parser import parse_noting
from sapengine.language.source import Source
from sapengine.plan.checks import check
from sapengine.plan.defaults import resolve_defaults
from sapengine.plan.model import Plan
from sapengine.plan.reading import Reader


def load(path: str | os.PathLike[str]) -> Plan:
    """Read and check a plan, without opening its data. Raises `InputError` with every mistake."""
    return from_source(Source.from_path(Path(path)))


def from_source(source: Source) -> Plan:
    mistakes = Mistakes()
    tree = parse_noting(source, mistakes)
    plan = Reader(tree, source, mistakes).plan()
    resolve_defaults(plan, mistakes)
    if tree.intact:
        check(plan, mistakes)
    if mistakes.errors:
        raise InputError(*mistakes.in_order())
    for block in plan.blocks():
        # A draft is built unchecked. Nothing goes further unless each value is there, and of its declared type.
        type(block).model_validate(vars(block), strict=True)
    return plan.model_copy(update={"diagnostics": tuple(portable(found, source) for found in mistakes.in_order())})


def portable(diagnostic: Diagnostic, source: Source) -> Diagnostic:
    """As results hold it: with the plan's name alone, so that they are the same wherever the plan lies."""
    if diagnostic.file != source.file:
        return diagnostic
    return diagnostic.model_copy(update={"file": PurePath(source.file).name})
