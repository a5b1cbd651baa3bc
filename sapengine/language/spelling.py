"""Values written back as the language spells them."""

import re
from decimal import Context, Decimal
from fractions import Fraction
from typing import Any

from pydantic_core import core_schema

from sapengine.language.grammar import RESERVED


class Spelt:
    """A value that a model holds as it is, and that JSON shows in the language's own words."""

    __slots__ = ()

    @classmethod
    def __get_pydantic_core_schema__(cls, *_: Any) -> core_schema.CoreSchema:
        return core_schema.is_instance_schema(cls, serialization=core_schema.plain_serializer_function_ser_schema(str))


def spell_number(value: Fraction | int) -> str:
    """A decimal where one is exact, else a ratio: 0.025, 1/3, 1e-30."""
    rest = value.denominator
    for prime in (2, 5):
        while rest % prime == 0:
            rest //= prime
    if rest != 1:
        return f"{Decimal(value.numerator)}/{Decimal(value.denominator)}"  # str() refuses very long integers
    exact = Context(prec=value.numerator.bit_length() + value.denominator.bit_length() + 1)
    decimal = exact.divide(Decimal(value.numerator), Decimal(value.denominator)).normalize(exact)
    plain = format(decimal, "f")
    return plain if -9 <= decimal.adjusted() <= 15 else min(plain, format(decimal, "e").replace("e+", "e"), key=len)


def spell_briefly(value: Fraction) -> str:
    """For a message: rounded, if it is too long to take in."""
    if len(exact := spell_number(value)) <= 24:
        return exact
    rounded = Context(prec=4).divide(Decimal(value.numerator), Decimal(value.denominator))
    if rounded == 1:
        return f"1 {'+' if value > 1 else '-'} {spell_briefly(abs(value - 1))}"
    return f"about {spell_number(Fraction(rounded))}"


def spell_text(text: str) -> str:
    if "\n" not in text:
        for opening, closing in ('""', "''", "“”"):
            if closing not in text:
                return opening + text + closing
    return f'"""{text}"""'


def spell_name(name: str) -> str:
    return name if re.fullmatch(r"[^\W\d]\w*", name) and name.casefold() not in RESERVED else f"`{name}`"


def spell_look(name: str) -> str:
    return name if name.isascii() and name.isdigit() else spell_name(name)
