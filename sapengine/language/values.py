"""The kinds of value that a setting can hold: how each is read from the syntax tree, and spelt again."""

import math
import operator
import textwrap
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice
from typing import Any, Generic, TypeVar

from sapengine.diagnostics import Diagnostic, InputError, Place, refusal, suggestion
from sapengine.language import syntax
from sapengine.language.mistakes import MOST_ERRORS, AlreadyReported
from sapengine.language.spelling import spell_look, spell_name, spell_number, spell_text
from sapengine.language.syntax import Node
from sapengine.methods.common import MethodError

Value = TypeVar("Value")
Item = TypeVar("Item")

OPERATIONS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
_MOST_BITS = 12_000
_LARGEST = 10**100
_MOST_COMPARED = 200

UNREAD = "block of an unknown kind"


@dataclass(frozen=True)
class Scope:
    """What reading a value needs to know: the key it is for, and the names that the plan declares.

    `names` maps each kind of name to its spellings, by folded case. A kind is absent when its declarations are broken.
    """

    key: str
    names: Mapping[str, Mapping[str, str]]

    def about(self, key: str) -> "Scope":
        return Scope(key, self.names)


@dataclass(frozen=True)
class Kind(Generic[Value]):
    read: Callable[[Node, Scope], Value]
    spell: Callable[[Value], str]
    choices: tuple[str, ...] = ()  # the words that it takes, if it is a choice among words


def wrong_kind(node: Node, scope: Scope, wanted: str, hint: str) -> InputError:
    return refusal("wrong-kind", f"{scope.key} takes {wanted}, not {node.span.brief}", node.span.place, hint)


def every(read: Callable[[Item], Value], items: Iterable[Item]) -> list[Value]:
    """Read each item, and report the mistakes of all."""
    values: list[Value] = []
    errors: list[Diagnostic] = []
    abandoned = False
    for item in items:
        try:
            values.append(read(item))
        except AlreadyReported:
            abandoned = True
        except InputError as mistake:
            errors += mistake.diagnostics
            if len(errors) > MOST_ERRORS:
                break
    if errors:
        raise InputError(*errors)
    if abandoned:
        raise AlreadyReported
    return values


def calculate(node: Node, scope: Scope, eps: Any = None) -> Any:
    """The exact value of a number or of arithmetic on numbers. `eps` stands for the infinitesimal, where one may."""
    match node:
        case syntax.Number():
            return node.value
        case syntax.Eps() if eps is not None:
            return eps
        case syntax.Eps():
            raise wrong_kind(node, scope, "an ordinary number", "only an edge's share may use eps")
        case syntax.Group():
            return calculate(node.inner, scope, eps)
        case syntax.Unary(operator="-" | "+"):
            return OPERATIONS[node.operator](0, calculate(node.operand, scope, eps))
        case syntax.Chain() if node.operators[0] in OPERATIONS:
            value = calculate(node.operands[0], scope, eps)
            for sign, operand in zip(node.operators, node.operands[1:], strict=True):
                value = operate(value, sign, calculate(operand, scope, eps), operand)
            return value
    hint = "write it without quotes" if isinstance(node, syntax.Text) else "write it as 0.025, 2.5% or 1/40"
    raise wrong_kind(node, scope, "a number", 'write "eps"' if node.span.text in ("ε", "epsilon") else hint)


def operate(left: Any, sign: str, right: Any, at: Node) -> Any:
    try:
        value = OPERATIONS[sign](left, right)
    except ZeroDivisionError:
        raise refusal("out-of-range", "this divides by zero", at.span.place, "check the divisor") from None
    except MethodError as cause:
        raise refusal("limit", str(cause), at.span.place, "write a simpler share, such as 1 - eps") from None
    parts = [value] if isinstance(value, Fraction) else [part for side in value.coefficients for part in side]
    if any(max(part.numerator.bit_length(), part.denominator.bit_length()) > _MOST_BITS for part in parts):
        raise refusal("limit", "this calculation is past the limit of 3,600 digits", at.span.place, "round its numbers")
    return value


def number(
    above: int | None = None, below: int | None = None, *, least: int | None = None, most: int | None = None
) -> Kind[Fraction]:
    bounds = [(operator.gt, "above", above), (operator.ge, "at least", least)]
    bounds += [(operator.lt, "below", below), (operator.le, "at most", most)]
    rules = [(holds, f"{words} {bound:,}", bound) for holds, words, bound in bounds if bound is not None]

    def read(node: Node, scope: Scope) -> Fraction:
        value: Fraction = calculate(node, scope)
        if not all(holds(value, bound) for holds, _, bound in rules):
            message = f"{scope.key} must be {' and '.join(words for _, words, _ in rules)}, and it is {node.span.brief}"
            percent = 1 in (below, most) and 1 < value < 100
            hint = f"for per cent, write {spell_number(value)}% or {spell_number(value / 100)}"
            hint = hint if percent else "check its sign, its scale and its decimal point"
            raise refusal("out-of-range", message, node.span.place, hint)
        # Shares of α stay exact throughout; any other number meets floating point in the end.
        if value and (least, most) != (0, 1) and not _ordinary(value):
            message = f"{scope.key} is {node.span.brief}, past the limits of 1e-100 and 1e100 in size"
            raise refusal("limit", message, node.span.place, "check its exponent")
        return value

    return Kind(read, spell_number)


def _ordinary(value: Fraction) -> bool:
    top, bottom = abs(value.numerator), value.denominator
    return bottom <= top * _LARGEST and top <= bottom * _LARGEST


def whole(least: int, most: int) -> Kind[int]:
    def read(node: Node, scope: Scope) -> int:
        value = number(least=least).read(node, scope)
        if value.denominator != 1:
            raise wrong_kind(node, scope, "a whole number", f"write {math.ceil(value)}, if that is meant")
        if value > most:
            message = f"{scope.key} is {node.span.brief}, past the limit of {most:,}"
            raise refusal("limit", message, node.span.place, f"write a number from {least:,} to {most:,}")
        return int(value)

    return Kind(read, str)


def _text(node: Node, scope: Scope) -> str:
    if not isinstance(node, syntax.Text):
        raise wrong_kind(node, scope, "text in quotes", f"write {spell_text(node.span.brief)}")
    first, _, rest = node.value.partition("\n")
    return f"{first}\n{textwrap.dedent(rest)}".strip()


def _truth(node: Node, scope: Scope) -> bool:
    if not isinstance(node, syntax.Truth):
        raise wrong_kind(node, scope, "true or false", f"write {scope.key} = true, or {scope.key} = false")
    return node.value


def bare_name(node: Node, scope: Scope, wanted: str) -> str:
    if not isinstance(node, syntax.Name) or not node.value:
        hint = "a name is one word of letters, digits and _; put any other in `backquotes`"
        if isinstance(node, syntax.Text) and node.value.strip():
            hint = f"write {spell_name(node.span.brief[1:-1].strip())}, without quotes"
        elif isinstance(node, syntax.List):
            hint = "leave out the square brackets"
        raise wrong_kind(node, scope, wanted, hint)
    return node.value


def look_name(node: Node, scope: Scope) -> str:
    if isinstance(node, syntax.Number) and node.value.denominator == 1:
        return str(node.value)
    if isinstance(node, syntax.Text) and node.value.strip():
        return node.value.strip()
    return bare_name(node, scope, "the name of a look")


def word(*choices: str) -> Kind[str]:
    return Kind(lambda node, scope: choice(node, scope, choices), str, choices)


def choice(node: Node, scope: Scope, choices: Collection[str]) -> str:
    if isinstance(node, syntax.Name) and node.value.casefold() in choices:
        return node.value.casefold()
    given = node.span.brief.strip("\"'“”`")
    if isinstance(node, syntax.Text) and given.casefold() in choices:
        raise wrong_kind(node, scope, "a word", f"write {given.casefold()}, without quotes")
    letters = "".join(filter(str.isalpha, given.casefold()))
    begun = [known for known in choices if len(letters) > 2 and known.replace("_", "").startswith(letters)]
    hint = f'did you mean "{begun[0]}"?' if len(begun) == 1 else suggestion(given, list(choices))
    raise refusal("unknown-choice", f'"{given}" is not a choice for {scope.key}', node.span.place, hint)


def resolve(kind: str, given: str, place: Place, scope: Scope) -> str:
    """The name of something that the plan declares, in the spelling of its declaration."""
    if kind not in scope.names:
        raise AlreadyReported
    known = scope.names[kind]
    if given.casefold() in known:
        return known[given.casefold()]
    if given.casefold() in scope.names.get(UNREAD, ()):
        raise AlreadyReported
    declare = "list the looks in the study: looks = [interim, final]" if kind == "look" else f"the plan has no {kind}"
    hint = suggestion(given, list(islice(known.values(), _MOST_COMPARED)), "the plan has") or declare
    raise refusal("unknown-name", f'there is no {kind} named "{given}"', place, hint)


def reference(kind: str) -> Kind[str]:
    def read(node: Node, scope: Scope) -> str:
        given = look_name(node, scope) if kind == "look" else bare_name(node, scope, f"the name of the {kind}")
        return resolve(kind, given, node.span.place, scope)

    return Kind(read, spell_look if kind == "look" else spell_name)


def _items(node: Node, scope: Scope, example: str) -> tuple[Node, ...]:
    if not isinstance(node, syntax.List):
        raise wrong_kind(node, scope, "a list in square brackets", f"write it as {example}")
    return node.items


def distinct(keys: Iterable[object], nodes: Iterable[Node], scope: Scope) -> None:
    seen = set()
    for key, node in zip(keys, nodes, strict=True):
        if (folded := str(key).casefold()) in seen:
            raise refusal("repeated", f"{node.span.brief} stands twice in {scope.key}", node.span.place, "remove one")
        seen.add(folded)


def list_of(kind: Kind[Item], *, repeats: bool = False) -> Kind[tuple[Item, ...]]:
    def read(node: Node, scope: Scope) -> tuple[Item, ...]:
        nodes = _items(node, scope, f"[{node.span.brief}]")
        values = every(lambda item: kind.read(item, scope), nodes)
        if not repeats:
            distinct(values, nodes, scope)
        return tuple(values)

    return Kind(read, lambda values: f"[{', '.join(map(kind.spell, values))}]")


def read_pairs(
    nodes: Collection[Node], scope: Scope, keys: Kind[str], kind: Kind[Item], example: str
) -> dict[str, Item]:
    def read(node: syntax.Pair) -> tuple[Node, str, Item]:
        key = keys.read(node.key, scope)
        return node.key, key, kind.read(node.value, scope.about(f"{key} in {scope.key}"))

    for node in nodes:
        if not isinstance(node, syntax.Pair):
            raise wrong_kind(node, scope, "items of the form name = value", f"write it as {example}")
    pairs = every(read, [node for node in nodes if isinstance(node, syntax.Pair)])
    distinct((key for _, key, _ in pairs), (node for node, _, _ in pairs), scope)
    return {key: value for _, key, value in pairs}


def table_of(keys: Kind[str], kind: Kind[Item], example: str) -> Kind[dict[str, Item]]:
    """A list of `name = value` items."""

    def read(node: Node, scope: Scope) -> dict[str, Item]:
        if not (nodes := _items(node, scope, example)):
            raise wrong_kind(node, scope, "at least one item", f"write it as {example}")
        return read_pairs(nodes, scope, keys, kind, example)

    return Kind(read, lambda table: f"[{', '.join(f'{keys.spell(k)} = {kind.spell(v)}' for k, v in table.items())}]")


def list_or(listed: Kind[Any], single: Kind[Any]) -> Kind[Any]:
    """Either a list, or something else."""
    return Kind(
        lambda node, scope: (listed if isinstance(node, syntax.List) else single).read(node, scope),
        lambda value: (listed if isinstance(value, dict | tuple) else single).spell(value),
    )


TEXT = Kind(_text, spell_text)
TRUTH = Kind(_truth, lambda value: str(value).lower())
COLUMN = Kind(lambda node, scope: bare_name(node, scope, "the name of a column"), spell_name)
NUMBER = number()
POSITIVE = number(above=0)
PROBABILITY = number(above=0, below=1)
PROPORTION = number(least=0, most=1)
LOOK = reference("look")
