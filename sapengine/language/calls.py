"""Values such as `fisher`, `kim_demets(3)` and `cox(ties = efron)`: a word, and perhaps its arguments."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from sapengine.diagnostics import InputError, refusal, suggestion
from sapengine.language import syntax
from sapengine.language.conditions import CONDITION
from sapengine.language.spelling import Spelt
from sapengine.language.syntax import Node
from sapengine.language.values import Kind, Scope, choice, every


@dataclass(frozen=True)
class Call(Spelt):
    """`arguments` holds those that were given, by the name of their parameter."""

    name: str
    arguments: Mapping[str, Any] = field(hash=False)
    spelling: str = field(compare=False, repr=False)

    def __getitem__(self, parameter: str) -> Any:
        return self.arguments[parameter]

    def __str__(self) -> str:
        return self.spelling


@dataclass(frozen=True)
class Parameter:
    """A `named` argument is written `name = value`; any other is known by its position."""

    name: str
    kind: Kind[Any]
    named: bool = False
    required: bool = True


@dataclass(frozen=True)
class Form:
    name: str
    parameters: tuple[Parameter, ...] = ()
    example: str = ""

    def make(self, **arguments: Any) -> Call:
        given = [parameter for parameter in self.parameters if parameter.name in arguments]
        words = [(f"{p.name} = " if p.named else "") + p.kind.spell(arguments[p.name]) for p in given]
        spelling = f"{self.name}({', '.join(words)})" if words else self.name
        return Call(self.name, {p.name: arguments[p.name] for p in given}, spelling)

    def read(self, node: Node, items: tuple[Node, ...], scope: Scope) -> Call:
        given: dict[str, tuple[Parameter, Node]] = {}
        positions = (parameter for parameter in self.parameters if not parameter.named)
        for item in items:
            parameter, value = self._match(item, next(positions, None) if not self._names(item) else None)
            if parameter.name in given:
                raise refusal("repeated", f"{self.name} is given {parameter.name} twice", item.span.place, "remove one")
            given[parameter.name] = parameter, value
        if absent := [p.name for p in self.parameters if p.required and p.name not in given]:
            raise self._refusal(f"{self.name} needs its {' and '.join(absent)}", node)
        values = every(lambda pair: pair[0].kind.read(pair[1], self._scope(pair[0], scope)), given.values())
        return self.make(**dict(zip(given, values, strict=True)))

    def _scope(self, parameter: Parameter, scope: Scope) -> Scope:
        return scope.about(parameter.name if parameter.named else f"the {parameter.name} of {self.name}")

    def _names(self, item: Node) -> Parameter | None:
        key = item.key.span.text.casefold() if isinstance(item, syntax.Pair) else None
        return next((parameter for parameter in self.parameters if parameter.named and parameter.name == key), None)

    def _match(self, item: Node, position: Parameter | None) -> tuple[Parameter, Node]:
        if isinstance(item, syntax.Pair):
            if named := self._names(item):
                return named, item.value
            # In a condition's place, `x = 1` is a comparison gone wrong, and reading it as one says so.
            if position is None or position.kind is not CONDITION:
                hint = suggestion(item.key.span.text, [p.name for p in self.parameters if p.named], "it takes")
                raise self._refusal(f'{self.name} has no option "{item.key.span.brief}"', item, hint)
        if position is None:
            raise self._refusal(f"{self.name} has no place for {item.span.brief}", item)
        return position, item

    def _refusal(self, message: str, at: Node, hint: str | None = None) -> InputError:
        return refusal("bad-arguments", message, at.span.place, hint or f"write it as {self.example or self.name}")


def called(node: Node, scope: Scope, choices: Collection[str]) -> tuple[str, tuple[Node, ...]]:
    """The word that a value begins with, which must be one of `choices`, and the items in its brackets."""
    head, items = (node.name, node.items) if isinstance(node, syntax.Call) else (node, ())
    return choice(head, scope, choices), items


def one_of(forms: Iterable[Form]) -> Kind[Call]:
    by_name = {form.name: form for form in forms}

    def read(node: Node, scope: Scope) -> Call:
        name, items = called(node, scope, by_name)
        return by_name[name].read(node, items, scope)

    return Kind(read, str)
