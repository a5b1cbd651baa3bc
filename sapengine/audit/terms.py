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
    """Its numbers worked into one, what is added or multiplied, and what is subtracted or divides.

    Conditions are evaluated exactly, so order has no meaning: X * 1/40 is 0.025 * X.
    """
    operator, forward, value = ("sum", "+", 0) if expression.operators[0] in "+-" else ("product", "*", 1)
    direct: list[Term] = []
    inverse: list[Term] = []
    for sign, operand in zip((forward, *expression.operators), operands, strict=True):
        if operand[0] == "number":
            value = OPERATIONS[sign](value, _fraction(operand[1]))
        elif operand[0] == operator and sign == forward:
            value = OPERATIONS[sign](value, _fraction(operand[1]))
            direct, inverse = direct + operand[2], inverse + operand[3]
        else:
            (direct if sign == forward else inverse).append(operand)
    return [operator, number(value), sorted(direct, key=serialise), sorted(inverse, key=serialise)]


def _fraction(spelt: str) -> Fraction:
    return Fraction(*(int(Decimal(part)) for part in spelt.split("/")))
