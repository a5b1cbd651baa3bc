"""The language's words, as the code declares them."""

from typing import Literal, get_args, get_origin

from sapengine.catalogue import ESTIMATES, TESTS
from sapengine.plan.endpoint import OUTCOMES
from sapengine.plan.graph import GROUP_TESTS
from sapengine.plan.hypothesis import ASSUMPTIONS
from sapengine.plan.model import FIELDS
from sapengine.plan.monitoring import FIXED_BOUNDARIES, FUTILITY_BOUNDS, SPENDING_FUNCTIONS
from sapengine.plan.procedure import PROCEDURES


def _literals(annotation):
    if get_origin(annotation) is Literal:
        return set(get_args(annotation))
    return {word for part in get_args(annotation) for word in _literals(part)}


FORMS = [*OUTCOMES, *ASSUMPTIONS, *FIXED_BOUNDARIES, *SPENDING_FUNCTIONS, *FUTILITY_BOUNDS]
FORMS += [entry.form for entry in (*TESTS.values(), *ESTIMATES.values())]

BLOCKS = {model.KEYWORD for model in FIELDS}
KEYS = {key for model in FIELDS for key in model.kinds()}
OPTIONS = {parameter.name for form in FORMS for parameter in form.parameters if parameter.named}
CALLS = {*(form.name for form in FORMS), *PROCEDURES, *GROUP_TESTS, "date"}
CHOICES = {word for model in FIELDS for field in model.model_fields.values() for word in _literals(field.annotation)}
CHOICES |= {"doubled", *(interval for measure in ESTIMATES.values() for interval in measure.intervals)}
