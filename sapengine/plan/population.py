"""The `population` block."""

from typing import Annotated

from sapengine.language.conditions import CONDITION
from sapengine.language.expressions import Expression
from sapengine.language.values import COLUMN, reference
from sapengine.plan.block import Block


class Population(Block):
    KEYWORD = "population"

    data: Annotated[str, reference("data block")]
    where: Annotated[Expression | None, CONDITION] = None
    arm: Annotated[str | None, COLUMN] = None
