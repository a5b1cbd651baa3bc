"""A condition's answer in each record: 1 (true), 0 (false) or NaN (unknown), by Kleene's three-valued logic."""

import datetime
import operator
import re
import textwrap
from collections import deque
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sapengine.datasets.quantities import gaps, one_of, signs, sort_of_cells, spelt_number
from sapengine.datasets.records import Cells, Faults, Records, Warn, choices, counted, letters, warn_of_missing_marks
from sapengine.datasets.table import Floats, Labels, Mask, Rows, clean
from sapengine.diagnostics import InputError, Place, listing, refusal, warning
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

Truths = NDArray[np.floating]  # Single precision is exact for them, and quicker over a million rows.

_COMPARE: dict[str, Callable[[Any, Any], Any]] = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_MIRRORED = str.maketrans("<>", "><")


def selected(condition: Expression | None, records: Records, warn: Warn) -> Mask:
    """The records that `where` or `any_record` selects. Blank text compares as ""."""
    if condition is None:
        return np.ones(len(records), bool)
    truth = _Evaluator(warn, blank_is_text=True).truth(condition, records)
    if (unknown := np.isnan(truth)).any():
        rows = records.take(unknown)
        brief = textwrap.shorten(str(condition), 120, placeholder=" …")
        message = f"{brief} is unknown in {counted(len(rows), 'row')}, which it does not select: {rows.words()}"
        hint = "a value is missing, or a divisor is zero; say what is meant with `is missing` or `is not missing`"
        warn(warning("unknown-condition", message, condition.place, hint))
    chosen: Mask = truth == 1
    return chosen


def answers(condition: Expression, records: Records, warn: Warn) -> Floats:
    """An outcome, which is NaN where a blank leaves the answer open."""
    return _Evaluator(warn, blank_is_text=False).truth(condition, records).astype(np.float64)


@dataclass(frozen=True)
class _Evaluator:
    warn: Warn
    blank_is_text: bool

    def truth(self, condition: Expression, records: Records) -> Truths:
        match condition:
            case Logic():
                return self._logic(condition, records)
            case Not():
                return 1.0 - self.truth(condition.operands[0], records)
            case IsMissing():
                missing = self._missing(condition.operands[0], records)
                return (~missing if condition.negated else missing).astype(np.float32)
            case Among():
                found = self._among(condition.operands[0], condition.operands[1:], records)
                return 1 - found if condition.negated else found
            case Comparison(operator="==" | "!=", operands=(left, right)):
                left, right = (right, left) if isinstance(left, Constant) else (left, right)
                found = self._among(left, [right], records)
                return 1 - found if condition.operator == "!=" else found
            case Comparison(operands=(Constant() as left, right)):
                return self._compare(right, condition.operator.translate(_MIRRORED), left, records)
            case Comparison(operands=(left, right)):
                return self._compare(left, condition.operator, right, records)
            case Column():
                cells = records[condition.name]
                return cells.column.truth(cells.rows)
        assert isinstance(condition, Constant)
        return np.full(len(records), float(condition.value is True))

    def _logic(self, condition: Logic, records: Records) -> Truths:
        """Each operand sees only the records that are still open, so a bad value elsewhere is no error.

        One that meets a bad value waits for the others, so their order does not matter. Short ones go first,
        which keeps the work of trying again small.
        """
        deciding = float(condition.operator == "or")
        open_: Rows | slice = slice(None)
        found, unknown = np.full(len(records), deciding, np.float32), np.zeros(len(records), bool)
        waiting = deque(sorted(condition.operands, key=_effort))
        failed: list[tuple[Expression, InputError]] = []
        while waiting:
            operand = waiting.popleft()
            try:
                truth = self.truth(operand, records)
            except InputError as fault:
                failed.append((operand, fault))
                continue
            unknown |= np.isnan(truth)
            if len(still := np.flatnonzero(truth != deciding)) < len(records):
                open_ = still if isinstance(open_, slice) else open_[still]
                unknown, records = unknown[still], records.take(still)
                waiting += [operand for operand, _ in failed]
                failed = []
        Faults(diagnostic for _, fault in failed for diagnostic in fault.diagnostics).settle()
        found[open_] = np.where(unknown, np.nan, 1 - deciding)
        return found

    def _missing(self, operand: Expression, records: Records) -> Mask:
        match operand:
            case Column():
                cells = records[operand.name]
                if cells.column.kind == "text":
                    warn_of_missing_marks(cells, (), operand.place, self.warn)
                return cells.column.missing(cells.rows)
            case Constant():
                return np.full(len(records), operand.value == "")
            case Arithmetic() | Negative():
                return np.isnan(gaps(operand, records))
        return np.isnan(self.truth(operand, records))

    def _among(self, subject: Expression, values: Sequence[Expression], records: Records) -> Truths:
        if isinstance(subject, Column) and _text(values[0]) is not None:
            cells = records[subject.name]
            if cells.column.kind != "date" or not all(_spelt_date(_text(value)) for value in values):
                return self._holds(cells, values)
        if isinstance(subject, Column) and all(map(_is_fixed_quantity, values)):
            return one_of(subject, values, records)
        found = np.zeros(len(records))
        for value in values:
            equal = self._compare(subject, "==", value, records)
            found = np.where((found == 1) | (equal == 1), 1.0, found + equal)
        return found

    def _holds(self, cells: Cells, values: Sequence[Expression]) -> Truths:
        texts = {_text(value) or "": value.place for value in values}
        spellings, column = cells.spellings(), cells.column
        occurring = {text for spelling in spellings for text in spelling.values}
        for text in [text for text in texts if text and text not in occurring]:
            there = [value for value in spellings[0].values if value]
            hint = choices(text, there, f"the values are {listing(there, most=24)}") if there else "it is empty"
            message = f'"{text}" occurs nowhere in column {column.name} of {cells.dataset.name}'
            self.warn(warning("value-never-occurs", message, texts[text], hint))
        self._warn_of_slips(cells, texts, {text: texts[text] for text in texts if text in occurring})
        if "" in texts or not self.blank_is_text:
            warn_of_missing_marks(cells, texts, values[0].place, self.warn)
        found = cells.hold(texts).astype(np.float32)
        if not (self.blank_is_text and (column.kind == "text" or "" in texts)):
            found[cells.hold([""])] = np.nan
        return found

    def _warn_of_slips(self, cells: Cells, named: Collection[str], occurring: Mapping[str, Place]) -> None:
        """One "y" among the "Y" would take a subject out of a population, or an event from a count, unseen."""
        alike = {letters(text): text for text in occurring if letters(text)}
        for value in cells.spellings()[0].values if alike and cells.column.kind == "text" else ():
            meant = alike.get(letters(value))
            if meant and value not in named and len(rows := cells.rows[cells.hold([value])]):
                message = f'"{value}" in column {cells.column.name} is not "{meant}": {cells.dataset.words(rows)}'
                hint = "text compares exactly; if they mean the same, correct the data or name both with `in`"
                self.warn(warning("similar-value", message, occurring[meant], hint))

    def _compare(self, left: Expression, sign: str, right: Expression, records: Records) -> Truths:
        if _is_condition(left) or _is_condition(right):
            difference: Truths = self.truth(left, records) - self.truth(right, records)
        else:
            if isinstance(left, Column) and isinstance(right, Constant):
                right = _as_column_needs(right, records[left.name])
            if _are_texts(left, sign, right, records):
                difference = self._text_order(left, right, records)
            else:
                difference = signs(left, right, records)
        return np.where(np.isnan(difference), np.nan, _COMPARE[sign](difference, 0))

    def _text_order(self, left: Expression, right: Expression, records: Records) -> Truths:
        sides = [
            records[side.name].texts()
            if isinstance(side, Column)
            else Labels(np.zeros(len(records), np.intp), (_text(side) or "",))
            for side in (left, right)
        ]
        ranks = {text: float(rank) for rank, text in enumerate(sorted({*sides[0].values, *sides[1].values}))}
        first, second = (np.array([ranks[text] for text in side.values])[side.codes] for side in sides)
        difference: Floats = first - second
        for side, labels in zip((left, right), sides, strict=True):
            if isinstance(side, Column) and not self.blank_is_text:
                difference[labels.among([""])] = np.nan
        return difference


def _effort(condition: Expression) -> tuple[int, bool]:
    """Its length, and whether it is more than a comparison with text, which is the quickest kind."""
    parts = list(condition.walk())
    return len(parts), _text(parts[-1]) is None


def _text(expression: Expression) -> str | None:
    return clean(expression.value) if isinstance(expression, Constant) and isinstance(expression.value, str) else None


def _is_fixed_quantity(expression: Expression) -> bool:
    return isinstance(expression, Constant) and not isinstance(expression.value, str | bool)


def _is_condition(expression: Expression) -> bool:
    if isinstance(expression, Constant):
        return isinstance(expression.value, bool)
    return not isinstance(expression, Column | Arithmetic | Negative)


def _are_texts(left: Expression, sign: str, right: Expression, records: Records) -> bool:
    """Two text columns are put in alphabetical order only if they hold no numbers or dates: "10" is not below "9"."""
    if _text(right) is not None:
        return True
    if not (isinstance(left, Column) and isinstance(right, Column)):
        return False
    both = records[left.name], records[right.name]
    if any(cells.column.kind != "text" for cells in both):
        return False
    return sign == "==" or all(sort_of_cells(cells) in ("text", None) for cells in both)


def _as_column_needs(constant: Constant, cells: Cells) -> Constant:
    """Text that is put in order with a column stands for the number or date that it spells."""
    text, kind = _text(constant), cells.column.kind
    if text is None:
        return constant
    value = _spelt_date(text) if kind == "date" else spelt_number(text)
    if value is not None:
        return replace(constant, value=value)
    if kind != "text":
        message = (
            f"{constant} is text and column {cells.column.name} of {cells.dataset.name} is not, so they have no order"
        )
        raise refusal("wrong-kind", message, constant.place, 'write a number, or a date as date("2014-06-30")')
    return constant


def _spelt_date(text: str | None) -> datetime.date | None:
    try:
        return datetime.date.fromisoformat(text) if text and re.fullmatch(r"\d{4}-\d\d-\d\d", text) else None
    except ValueError:
        return None
