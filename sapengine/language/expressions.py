"""A condition as data. Equal expressions mean the same, wherever and however they were written."""

import datetime
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from typing import ClassVar

from sapengine.diagnostics import Place
from sapengine.language.spelling import Spelt, spell_name, spell_number, spell_text

_OR, _AND, _NOT, _COMPARISON, _SUM, _PRODUCT, _SIGN, _ATOM = range(8)


@dataclass(frozen=True)
class Expression(Spelt):
    place: Place = field(compare=False, repr=False)
    operands: tuple["Expression", ...]

    binding: ClassVar[int] = _ATOM

    def tightness(self) -> int:
        return self.binding

    def spelt_within(self, tightness: int) -> str:
        """Its spelling as an operand, in brackets unless it binds more tightly than `tightness`."""
        return self.__str__() if self.tightness() > tightness else f"({self.__str__()})"

    def walk(self) -> Iterator["Expression"]:
        waiting: list[Expression] = [self]
        while waiting:
            yield (part := waiting.pop())
            waiting += reversed(part.operands)

    def columns(self) -> list["Column"]:
        return [part for part in self.walk() if isinstance(part, Column)]


@dataclass(frozen=True)
class Column(Expression):
    name: str

    def __str__(self) -> str:
        return spell_name(self.name)


@dataclass(frozen=True)
class Constant(Expression):
    """Text is trimmed, and arithmetic on numbers alone is already done."""

    value: Fraction | str | bool | datetime.date

    def tightness(self) -> int:
        return _PRODUCT if isinstance(self.value, Fraction) and "/" in str(self) else _ATOM

    def __str__(self) -> str:
        match self.value:
            case bool():
                return str(self.value).lower()
            case str():
                return spell_text(self.value)
            case datetime.date():
                return f'date("{self.value.isoformat()}")'
        return spell_number(self.value)


@dataclass(frozen=True)
class Negative(Expression):
    binding = _SIGN

    def __str__(self) -> str:
        return "-" + self.operands[0].spelt_within(_PRODUCT)


@dataclass(frozen=True)
class Arithmetic(Expression):
    """From left to right; the operators are all of `+ -` or all of `* /`."""

    operators: tuple[str, ...]

    def tightness(self) -> int:
        return _SUM if self.operators[0] in "+-" else _PRODUCT

    def __str__(self) -> str:
        first, *rest = [operand.spelt_within(self.tightness()) for operand in self.operands]
        return first + "".join([f" {sign} {word}" for sign, word in zip(self.operators, rest, strict=True)])


@dataclass(frozen=True)
class Comparison(Expression):
    operator: str

    binding = _COMPARISON

    def __str__(self) -> str:
        return f" {self.operator} ".join([operand.spelt_within(_COMPARISON) for operand in self.operands])


@dataclass(frozen=True)
class Among(Expression):
    """The first operand is, or is not, one of the others, which are constants."""

    negated: bool

    binding = _COMPARISON

    def __str__(self) -> str:
        subject, *values = self.operands
        return (
            f"{subject.spelt_within(_COMPARISON)} {'not in' if self.negated else 'in'} [{', '.join(map(str, values))}]"
        )


@dataclass(frozen=True)
class IsMissing(Expression):
    negated: bool

    binding = _COMPARISON

    def __str__(self) -> str:
        return f"{self.operands[0].spelt_within(_COMPARISON)} {'is not' if self.negated else 'is'} missing"


@dataclass(frozen=True)
class Not(Expression):
    binding = _NOT

    def __str__(self) -> str:
        return "not " + self.operands[0].spelt_within(_AND)


@dataclass(frozen=True)
class Logic(Expression):
    """All of the operands (`and`), or any (`or`)."""

    operator: str

    def tightness(self) -> int:
        return _AND if self.operator == "and" else _OR

    def __str__(self) -> str:
        return f" {self.operator} ".join([operand.spelt_within(self.tightness()) for operand in self.operands])
