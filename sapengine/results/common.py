"""What all results share."""

import json
import math
from typing import Annotated, Literal, SupportsFloat, TypeVar

from pydantic import BeforeValidator, ConfigDict, Field, SkipValidation

from sapengine.record import Record

Held = TypeVar("Held")


def as_float(value: SupportsFloat | None) -> float | None:
    return float(value) + 0.0 if value is not None and math.isfinite(value) else None  # Adding 0.0 turns −0.0 to 0.0.


# What is undefined or unbounded is None.
Number = Annotated[float | None, BeforeValidator(as_float)]

# What a report needs for a figure or an exact label. It is no part of the JSON, and is not promised.
Aside = Annotated[Held, SkipValidation, Field(exclude=True, repr=False)]


class Result(Record):
    model_config = ConfigDict(arbitrary_types_allowed=True, json_schema_serialization_defaults_required=True)

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and isinstance(other, Result) and self.model_dump() == other.model_dump()

    __hash__ = None  # type: ignore[assignment]


def as_json(result: Record) -> str:
    """The text of `results.json` and of `--json`."""
    return json.dumps(result.model_dump(mode="json"), indent=2, ensure_ascii=False, allow_nan=False) + "\n"


class PlanIdentity(Result):
    """Which plan this is, and whether it is the one that was locked. `deviation` says why not."""

    study: str
    version: str | None
    fingerprint: str
    status: Literal["draft", "locked", "deviates"]
    deviation: str | None = None
