"""Numbers and dates in conditions, compared exactly: 0.3 - 0.1 is 0.2.

Floating point with a bound on its error settles nearly every row. The rest are worked out in fractions.
"""

import datetime
import math
import operator
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal

import numpy as np

from sapengine.datasets.readers.dates import is_date
from sapengine.datasets.readers.numerals import MISSING, is_numeral, reading
from sapengine.datasets.records import Cells, Records, combinations
from sapengine.datasets.table import Floats, Labels, Rows
from sapengine.diagnostics import refusal
from sapengine.language.expressions import Arithmetic, Column, Constant, Expression, Negative

Sort = Literal["number", "date", "text"]

_OPERATIONS: dict[str, Callable[[Any, Any], Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
}
_EPOCH = datetime.date(1970, 1, 1)
_ROUNDING, _UNDERFLOW = 2.0**-50, 1e-300
_WHOLE_NUMBERS = 2.0**53  # Beyond this, a long identifier loses digits in floating point.


def spelt_number(text: str) -> Fraction | None:
    plain = None if "," in text else reading(text, ".")
    return None if plain is None else Fraction(Decimal(plain))


def sort_of_cells(cells: Cells) -> Sort | None:
    """A text column may hold numbers or dates in these rows. None if it holds nothing there."""
    if cells.column.kind != "text":
        if cells.column.missing(cells.rows).all():
            return None
        return "date" if cells.column.kind == "date" else "number"
    texts = [text for text in Labels.of(*cells.texts()).values if text not in MISSING]
    if any(not is_numeral(text) and is_date(text) for text in texts):
        return "date"
    return "number" if any(map(is_numeral, texts)) else "text" if texts else None


def signs(left: Expression, right: Expression, records: Records) -> Floats:
    """The sign of left minus right in each record; NaN where a value is missing or a divisor is zero."""
    dated = _dated_columns(left, right, records)
    values = {name: _values(records[name], is_dated) for name, is_dated in dated.items()}
    missing = np.zeros(len(records), bool)
    for column in values.values():
        missing |= np.isnan(column)
    with np.errstate(all="ignore"):
        if left.operands or right.operands:
            (first, first_error), (second, second_error) = _estimate(left, values), _estimate(right, values)
            difference, doubt = first - second, 2 * (first_error + second_error)
        else:  # Rounding keeps the order of two plain values, so only a tie is in doubt.
            difference, doubt = _plain(left, values) - _plain(right, values), 0.0
        difference = np.broadcast_to(difference, len(records))
        found: Floats = np.sign(difference)
        doubtful = np.flatnonzero(~((np.abs(difference) > doubt) | missing))

    def exact_sign(row: Mapping[str, Fraction]) -> float:
        try:
            exact = _exact(left, row) - _exact(right, row)
        except ZeroDivisionError:
            return math.nan
        return (exact > 0) - (exact < 0)

    found[doubtful] = _in_fractions(exact_sign, records, values, doubtful)
    return found


def one_of(column: Column, constants: Sequence[Expression], records: Records) -> Floats:
    """1 where the column holds one of these numbers or dates, else 0; NaN where it is missing."""
    values = _values(records[column.name], bool(_is_date(constants[0], records)))
    wanted = set(map(_fixed, constants))
    found = np.where(np.isnan(values), np.nan, 0.0)
    near = np.flatnonzero(np.isin(values, [_plain(constant, {}) for constant in constants]))
    found[near] = _in_fractions(lambda row: row[column.name] in wanted, records, {column.name: values}, near)
    return found


def gaps(expression: Expression, records: Records) -> Floats:
    """NaN where the arithmetic has no value."""
    zero = _EPOCH if _is_date(expression, records) else Fraction(0)
    return signs(expression, Constant(expression.place, (), zero), records)


def _dated_columns(left: Expression, right: Expression, records: Records) -> dict[str, bool]:
    """Whether each column is read as dates. One that stands alone is read as the other side needs."""
    alone = [side for side in (left, right) if isinstance(side, Column)]
    sorts = {_is_date(side, records) for side in (left, right) if len(alone) == 2 or not isinstance(side, Column)}
    if sorts == {True, False} and not alone:
        message = f"{left} and {right} cannot be compared: one is a date and the other a number"
        raise refusal("wrong-kind", message, right.place, "the difference of two dates is a number of days")
    within = [column for side in (left, right) if side.operands for column in side.columns()]
    dated = {column.name: bool(_is_date(column, records)) for column in within}
    for side in alone:
        dated[side.name] = bool(_is_date(side, records)) if sorts == {None} else True in sorts
    return dated


def _is_date(expression: Expression, records: Records) -> bool | None:
    """None where a column has no values to tell by."""
    match expression:
        case Constant():
            return isinstance(expression.value, datetime.date)
        case Column():
            sort = sort_of_cells(records[expression.name])
            return None if sort is None else sort == "date"
    dates = [_is_date(operand, records) for operand in expression.operands]
    if None in dates:
        return None
    if not any(dates):
        return False
    if isinstance(expression, Arithmetic) and expression.operators[0] in "+-":
        terms = zip(("+", *expression.operators), dates, strict=True)
        if (balance := sum(1 if sign == "+" else -1 for sign, dated in terms if dated)) in (0, 1):
            return balance == 1
    hint = "subtract one date from another to get days, or add days to a date"
    raise refusal("wrong-kind", f"{expression} has no meaning for dates", expression.place, hint)


def _values(cells: Cells, dated: bool) -> Floats:
    if dated:
        return cells.column.dates(cells.rows)
    return cells.column.truth(cells.rows) if cells.column.kind == "boolean" else cells.numbers()


def _fixed(constant: Expression) -> Fraction:
    assert isinstance(constant, Constant)
    value = constant.value
    return Fraction((value - _EPOCH).days if isinstance(value, datetime.date) else value)


def _plain(expression: Expression, values: Mapping[str, Floats]) -> Any:
    if isinstance(expression, Column):
        return values[expression.name]
    value = _fixed(expression)
    try:
        return np.float64(value)
    except OverflowError:
        return np.float64(math.inf if value > 0 else -math.inf)


def _estimate(expression: Expression, values: Mapping[str, Floats]) -> tuple[Any, Any]:
    """A value in floating point, and a bound on its error, which is not finite after an overflow."""
    if not expression.operands:
        value = _plain(expression, values)
        return value, abs(value) * _ROUNDING + _UNDERFLOW
    value, bound = _estimate(expression.operands[0], values)
    if not isinstance(expression, Arithmetic):
        return -value, bound
    for sign, operand in zip(expression.operators, expression.operands[1:], strict=True):
        other, other_bound = _estimate(operand, values)
        result = _OPERATIONS[sign](value, other)
        if sign == "*":
            bound = bound * (abs(other) + other_bound) + other_bound * abs(value)
        elif sign == "/":
            bound = (bound + abs(result) * other_bound) / np.maximum(abs(other) - other_bound, 0)
        else:
            bound = bound + other_bound
        value, bound = result, bound + abs(result) * _ROUNDING + _UNDERFLOW
    return value, bound


def _in_fractions(
    answer: Callable[[Mapping[str, Fraction]], float], records: Records, values: Mapping[str, Floats], positions: Rows
) -> Floats:
    """The answer at these positions, from exact values. Each combination of values is worked out once."""
    keys = [column[positions] for column in values.values()]
    long = [np.where(np.abs(key) >= _WHOLE_NUMBERS, positions, -1) for key in keys]
    codes = combinations([*keys, *long], len(positions))
    examples = np.zeros(codes.max(initial=-1) + 1, np.intp)
    examples[codes] = positions
    rows = (
        {name: _decimal(float(column[position]), records[name], position) for name, column in values.items()}
        for position in examples.tolist()
    )
    return np.fromiter(map(answer, rows), np.float64)[codes]


def _decimal(value: float, cells: Cells, position: int) -> Fraction:
    """The shortest decimal, which is the same whether a file stores the number or spells it out."""
    written = cells.column.fraction(int(cells.rows[position])) if abs(value) >= _WHOLE_NUMBERS else None
    return written or Fraction(repr(value))


def _exact(expression: Expression, row: Mapping[str, Fraction]) -> Fraction:
    match expression:
        case Column():
            return row[expression.name]
        case Negative():
            return -_exact(expression.operands[0], row)
        case Arithmetic():
            value = _exact(expression.operands[0], row)
            for sign, operand in zip(expression.operators, expression.operands[1:], strict=True):
                value = _OPERATIONS[sign](value, _exact(operand, row))
            return value
    return _fixed(expression)
