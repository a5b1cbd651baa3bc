"""A reference case, as its file states it: a plan, and values that its results must have."""

import math
import tomllib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from sapengine.record import Record
from sapengine.results.qualification import Value

CASES = Path(__file__).parent / "cases"

Steps = tuple[str, ...]
_Words = Annotated[str, Field(min_length=1)]
_Tolerance = Annotated[float, Field(gt=0, lt=1)]


class Check(Record):
    command: Literal["run", "design"]
    look: str | None = None
    source: _Words
    absolute: _Tolerance | None = None
    relative: _Tolerance | None = None
    reason: _Words
    expected: dict[str, Any]

    @model_validator(mode="after")
    def _is_decisive(self) -> Self:
        if self.absolute and self.relative:
            raise ValueError("a tolerance is absolute or relative, not both")
        if not self.values():
            raise ValueError("a check needs an expected value")
        return self

    def values(self) -> dict[Steps, Value]:
        """Each expected value, by the steps that lead to it in the result's JSON."""
        return dict(_leaves(self.expected, ()))

    def accepts(self, expected: Value, found: object) -> bool:
        if isinstance(expected, tuple):
            return isinstance(found, tuple) and len(found) == len(expected) and all(map(self.accepts, expected, found))
        if type(expected) in (int, float) and type(found) in (int, float):
            assert isinstance(expected, int | float)
            assert isinstance(found, int | float)
            allowed = self.absolute or (self.relative or 0) * abs(expected)
            return abs(found - expected) <= (allowed if isinstance(expected, float) else 0)
        return type(found) is type(expected) and found == expected


class Case(Record):
    title: _Words
    plan: _Words
    checks: Annotated[tuple[Check, ...], Field(min_length=1)]

    @classmethod
    def read(cls, path: Path) -> Self:
        return cls.model_validate(tomllib.loads(path.read_text(encoding="utf-8")))


def pick(value: Any, steps: Steps) -> Any:
    """A number takes one item of a list, and a name takes that field of every item."""
    if not steps:
        return tuple(value) if isinstance(value, list) else value
    if not isinstance(value, list):
        return pick(value[steps[0]], steps[1:])
    return pick(value[int(steps[0])], steps[1:]) if steps[0].isdigit() else tuple(pick(item, steps) for item in value)


def _leaves(table: Mapping[str, Any], steps: Steps) -> Iterator[tuple[Steps, Value]]:
    for key, value in table.items():
        if isinstance(value, dict):
            yield from _leaves(value, (*steps, key))
        else:
            yield (*steps, key), _with_nulls(value)


def _with_nulls(value: Any) -> Any:
    """TOML has no null, so nan stands for it."""
    if isinstance(value, list):
        return tuple(map(_with_nulls, value))
    return None if isinstance(value, float) and math.isnan(value) else value
