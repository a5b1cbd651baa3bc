"""Reading a condition, and refusing one that could make no sense whatever the data."""

import datetime
import re
from fractions import Fraction

from sapengine.diagnostics import InputError, refusal
from sapengine.language import syntax
from sapengine.language.advice import lone_equals
from sapengine.language.expressions import (
    Among,
    Arithmetic,
    Column,
    Comparison,
    Constant,
    Expression,
    IsMissing,
    Logic,
    Negative,
    Not,
)
from sapengine.language.syntax import Node
from sapengine.language.values import Kind, Scope, operate, wrong_kind

_EXAMPLE = 'a condition looks like ITTFL == "Y" and AGE >= 18'
_BARE_DATE = re.compile(r"(\d{4}([-/])\d\d\2\d\d|\d\d?([-/])\d\d?\3\d{4})(?![\w.%])")
_SORTS = {Fraction: "a number", str: "text", bool: "a condition", datetime.date: "a date"}


def _condition(node: Node, scope: Scope) -> Expression:
    found = _expression(node, scope)
    if _sort(found) not in (None, "a condition"):
        raise wrong_kind(node, scope, "a condition", _EXAMPLE)
    return found


def _sort(expression: Expression) -> str | None:
    """What an expression gives, where that is known without the data."""
    match expression:
        case Column():
            return None
        case Constant():
            return _SORTS[type(expression.value)]
        case Arithmetic() | Negative():
            return "a number or date"
    return "a condition"


def _expression(node: Node, scope: Scope) -> Expression:
    place = node.span.place
    match node:
        case syntax.Name() if node.value:
            return Column(place, (), node.value)
        case syntax.Number() | syntax.Truth():
            return Constant(place, (), node.value)
        case syntax.Text():
            return Constant(place, (), node.value.strip())
        case syntax.Call() if node.name.value.casefold() == "date":
            return Constant(place, (), _date(node))
        case syntax.Group():
            return _expression(node.inner, scope)
        case syntax.Unary(operator="not"):
            return Not(place, (_condition(node.operand, scope),))
        case syntax.Unary():
            operand = _quantity(node.operand, scope)
            if isinstance(operand, Constant) and isinstance(operand.value, Fraction):
                return Constant(place, (), operate(0, node.operator, operand.value, node))
            return Negative(place, (operand,)) if node.operator == "-" else operand
        case syntax.Chain() if node.operators[0] in ("and", "or"):
            return Logic(place, tuple([_condition(operand, scope) for operand in node.operands]), node.operators[0])
        case syntax.Chain():
            return _arithmetic(node, scope)
        case syntax.Binary() if node.operator != "vs":
            return _comparison(node, scope)
        case syntax.Pair():
            raise InputError(lone_equals(place))
    hint = _EXAMPLE
    if isinstance(node, syntax.Call):
        hint = 'the only function in a condition is date("2014-06-30"); a blank is found by AGE is missing'
    elif isinstance(node, syntax.Eps):
        hint = f"it is a reserved word; a column of that name is written `{node.span.text}`"
    raise refusal("wrong-kind", f"{node.span.brief} cannot stand in a condition", place, hint)


def _quantity(node: Node, scope: Scope) -> Expression:
    found = _expression(node, scope)
    if _sort(found) in ("text", "a condition"):
        message = f"arithmetic needs numbers, and {node.span.brief} is {_sort(found)}"
        raise refusal("wrong-kind", message, node.span.place, "a column's name is written without quotes")
    return found


def _arithmetic(node: syntax.Chain, scope: Scope) -> Expression:
    if bare := _BARE_DATE.match(node.span.text):
        message = f"{bare[0]} looks like a date, and would be taken for arithmetic"
        raise refusal("bad-date", message, node.span.place, 'write year, month and day, as in date("2014-06-30")')
    operands = [_quantity(operand, scope) for operand in node.operands]
    numbers = [o.value if isinstance(o, Constant) and isinstance(o.value, Fraction) else None for o in operands]
    value = numbers[0]
    for sign, number, at in zip(node.operators, numbers[1:], node.operands[1:], strict=True):
        # A zero divisor is a mistake whatever stands before it.
        known = None if number is None else operate(1 if value is None else value, sign, number, at)
        value = None if value is None else known
    if value is None:
        return Arithmetic(node.span.place, tuple(operands), node.operators)
    return Constant(node.span.place, (), value)


def _comparison(node: syntax.Binary, scope: Scope) -> Expression:
    place, left = node.span.place, _expression(node.left, scope)
    if node.operator in ("is", "is not"):
        if node.right.span.text.casefold() != "missing":
            message = f'"{node.operator}" is followed by "missing", not by "{node.right.span.brief}"'
            raise refusal("syntax", message, node.right.span.place, 'to compare two values, write "==" or "!="')
        return IsMissing(place, (left,), node.operator == "is not")
    if not isinstance(node.right, syntax.List) or node.operator not in ("in", "not in"):
        right = _expression(node.right, scope)
        _same_sort(left, right)
        return Comparison(place, (left, right), node.operator)
    values = [_expression(item, scope) for item in node.right.items]
    if not values:
        raise refusal("wrong-kind", "this list is empty", node.right.span.place, 'write it as BOR in ["CR", "PR"]')
    for value in values:
        if not isinstance(value, Constant):
            raise refusal("wrong-kind", f"a list holds fixed values, not {value}", value.place, 'put text in "quotes"')
        _same_sort(left, value)
        _same_sort(values[0], value)
    return Among(place, (left, *values), node.operator == "not in")


def _same_sort(left: Expression, right: Expression) -> None:
    sorts = {_sort(left), _sort(right)}
    if None in sorts or len(sorts) == 1 or ("a number or date" in sorts and sorts & {"a number", "a date"}):
        return
    message = f"{left} is {_sort(left)} and {right} is {_sort(right)}, so they cannot be compared"
    hint = 'a column or a number is written without quotes, and a date as date("2014-06-30")'
    raise refusal("wrong-kind", message, right.place, hint)


def _date(node: syntax.Call) -> datetime.date:
    text = node.items[0].value.strip() if len(node.items) == 1 and isinstance(node.items[0], syntax.Text) else ""
    try:
        if re.fullmatch(r"[0-9]{4}-[0-9]{2}-[0-9]{2}", text):
            return datetime.date.fromisoformat(text)
    except ValueError:
        pass
    hint = 'write year, month and day, as in date("2014-06-30")'
    raise refusal("bad-date", f"{node.span.brief} is not a date in the calendar", node.span.place, hint)


CONDITION = Kind(_condition, str)
