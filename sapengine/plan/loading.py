"""From a file to a checked plan, or to every mistake in it."""

import os
from pathlib import Path, PurePath
from typing import Any

from sapengine.diagnostics import Diagnostic, InputError
from sapengine.language.parser import parse
from sapengine.language.source import Source
from sapengine.plan.block import Block
from sapengine.plan.checks import check
from sapengine.plan.defaults import resolve_defaults
from sapengine.plan.model import FIELDS, Plan
from sapengine.plan.reading import Reader


def load(path: str | os.PathLike[str]) -> Plan:
    """Read and check a plan, without opening its data. Raises `InputError` with every mistake."""
    return from_source(Source.from_path(Path(path)))


def from_source(source: Source) -> Plan:
    tree, found = parse(source)
    reader = Reader(tree, source)
    draft = reader.plan()
    found += reader.errors + resolve_defaults(draft)
    found += check(draft) if tree.intact else []
    found = sorted(dict.fromkeys(found), key=lambda d: (d.line or 0, d.column or 0, d.message))
    if any(diagnostic.severity == "error" for diagnostic in found):
        raise InputError(*found)
    blocks = {field: _validated(getattr(draft, field)) for field in FIELDS.values()}
    return Plan(**blocks, diagnostics=tuple(portable(warning, source) for warning in found), source=source)


def portable(diagnostic: Diagnostic, source: Source) -> Diagnostic:
    """As results hold it: with the plan's name alone, so that they are the same wherever the plan lies."""
    if diagnostic.file != source.file:
        return diagnostic
    return diagnostic.model_copy(update={"file": PurePath(source.file).name})


def _validated(held: Block | dict[str, Block] | None) -> Any:
    if isinstance(held, dict):
        return {name: _validated(block) for name, block in held.items()}
    return held and type(held).model_validate(vars(held), strict=True)
