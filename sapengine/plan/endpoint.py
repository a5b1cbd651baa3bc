"""The `endpoint` block."""

from typing import Annotated, Literal

from sapengine.language.calls import Call, Form, Parameter, one_of
from sapengine.language.conditions import CONDITION
from sapengine.language.expressions import Expression
from sapengine.language.values import COLUMN, reference, word
from sapengine.plan.block import Block, Prose

OUTCOMES = (
    Form("counts", (Parameter("events", COLUMN), Parameter("total", COLUMN)), "counts(events, total)"),
    Form("binary", (Parameter("condition", CONDITION),), 'binary(AVALC == "Y")'),
    Form("any_record", (Parameter("condition", CONDITION),), 'any_record(AESER == "Y")'),
    Form("continuous", (Parameter("column", COLUMN),), "continuous(CHG)"),
    Form(
        "time_to_event",
        (Parameter("column", COLUMN), Parameter("censored", CONDITION, named=True)),
        "time_to_event(AVAL, censored = CNSR != 0)",
    ),
)


class Endpoint(Block):
    KEYWORD = "endpoint"

    data: Annotated[str, reference("data block")]
    where: Annotated[Expression | None, CONDITION] = None
    outcome: Annotated[Call, one_of(OUTCOMES)]
    missing: Annotated[Literal["exclude", "non_event", "event"] | None, word("exclude", "non_event", "event")] = None
    median_limits: Annotated[Literal["log_log", "linear", "log"], word("log_log", "linear", "log")] = "log_log"
    intercurrent_events: Prose = None
