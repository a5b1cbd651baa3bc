"""The `family` block."""

from typing import Annotated

from sapengine.language.calls import Call
from sapengine.plan.block import Block
from sapengine.plan.procedure import procedure_of


class Family(Block):
    KEYWORD = "family"

    procedure: Annotated[Call, procedure_of("hypothesis", "holm", "fixed_sequence")]

    @property
    def members(self) -> tuple[str, ...]:
        return tuple(self.procedure["members"])
