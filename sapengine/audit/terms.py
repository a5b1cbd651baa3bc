"""Values in the canonical form: plain JSON, the same for every way of writing them. None of this may ever change."""

import datetime
import hashlib
import json
import unicodedata
from collections.abc import Callable, Iterable
from decimal import Decimal
from fractions import Fraction
from typing import Any

from sapengine.language import expressions
from sapengine.language.calls import Call
from sapengine.language.expressions import Expression
from sapengine.language.values import OPERATIONS
from sapengine.methods.graphical.share import Share

Term = Any  # text, true, or a list or object of terms
Naming = Callable[[str], str]

_MIRRORED = {">": "<", ">=": "<="}

serialise: Callable[[Term], str] = json.JSONEncoder(sort_keys=True, separators=(",", ":"), allow_nan=False).encode


def digest(term: Term) -> str:
    return hashlib.sha256(serialise(term).encode("ascii")).hexdigest()


def name(spelling: str) -> str:
    return unicodedata.normalize("NFC", spelling.casefold())


def number(value: Fraction | int) -> str:
    """In lowest terms. Decimal writes integers of any length, which `str` refuses to."""
    above, below = Decimal(value.numerator), Decimal(value.denominator)
    return f"{above}" if below == 1 else f"{above}/{below}"


def unordered(terms: Iterable[Term]) -> list[Term]:
    by_text = {serialise(term): term for term in terms}
    return [by_text[text] for text in sorted(by_text)]


def by_look(table: dict[str, Fraction]) -> Term:
    return {name(look): number(value) for look, value in table.items()}


def share(value: Share) -> Term:
    return [[number(coefficient) for coefficient in side] for side in value.coefficients]


def constant(value: Fraction | str | bool | datetime.date) -> Term:
    match value:
        case bool():
            return ["truth", str(value).lower()]
        case str():
            return ["text", value]
        case datetime.date():
            return ["date", value.isoformat()]
    return ["number", number(value)]


def call(value: Call) -> Term:
    return [value.name, {parameter: _argument(given) for parameter, given in value.arguments.items()}]


def _argument(value: Expression | dict[str, Fraction] | str | Fraction) -> Term:
    match value:
        case Expression():
            return condition(value)
        case dict():
            return by_look(value)
        case str():
            return name(value)
    return number(value)


def condition(expression: Expression, naming: Naming = name) -> Term:
    """An operator and its operands. Brackets and order leave no trace where they have no meaning."""
    if isinstance(expression, expressions.Column):
        return ["column", naming(expression.name)]
    if isinstance(expression, expressions.Constant):
        return constant(expression.value)
    operands = [condition(operand, naming) for operand in expression.operands]
    match expression:
        case expressions.Logic(operator=operator):
            return [operator, *unordered(part for term in operands for part in _parts(term, operator))]
        case expressions.Comparison(operator="==" | "!=" as operator):
            return [operator, *sorted(operands, key=serialise)]
        case expressions.Comparison(operator=operator):
            return [_MIRRORED[operator], *reversed(operands)] if operator in _MIRRORED else [operator, *operands]
        case expressions.Among(negated=negated):
            return ["not in" if negated else "in", operands[0], *unordered(operands[1:])]
        case expressions.IsMissing(negated=negated):
            return ["is not missing" if negated else "is missing", *operands]
        case expressions.Arithmetic():
            return _arithmetic(expression, operands)
    return [{expressions.Not: "not", expressions.Negative: "negative"}[type(expression)], *operands]


def _parts(term: Term, operator: str) -> list[Term]:
    return list(term[1:]) if term[0] == operator else [term]


def _arithmetic(expression: expressions.Arithmetic, operands: list[Term]) -> Term:
    """Its order is kept, since the data's arithmetic is rounded. Numbers at its start are worked out: 1/40 * X."""
    operator = "sum" if expression.operators[0] in "+-" else "product"
    values = [getattr(operand, "value", None) for operand in expression.operands]
    steps = list(zip(expression.operators, operands[1:], strict=True))
    first, value, done = operands[0], values[0], 0
    while isinstance(value, Fraction) and isinstance(values[done + 1], Fraction):
        value = OPERATIONS[steps[done][0]](value, values[done + 1])
        first, done = constant(value), done + 1
    return [operator, *_parts(first, operator), *(part for step in steps[done:] for part in step)]
