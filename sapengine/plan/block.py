"""What all blocks share."""

from functools import cache
from typing import TYPE_CHECKING, Annotated, Any, ClassVar

from pydantic import Field

from sapengine.diagnostics import Place
from sapengine.language.mistakes import AlreadyReported
from sapengine.language.values import TEXT, Kind
from sapengine.record import Record

Prose = Annotated[str | None, TEXT]


class Checked(Record):
    """While a plan is being checked, a value with a mistake is absent, and asking for it abandons the asker.

    So each check is written as if the plan were sound, and one mistake never sets off a second error.
    """

    def withdraw(self, key: str) -> None:
        """Make a value of a draft absent, now that its mistake is reported."""
        vars(self).pop(key, None)

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            if name in type(self).model_fields:
                raise AlreadyReported
            return super().__getattr__(name)


class Block(Checked):
    """A field that is annotated with a `Kind` is a key of the language."""

    KEYWORD: ClassVar[str]

    name: str
    label: Prose = None
    description: Prose = None
    stated: tuple[str, ...] = ()
    places: dict[str, Place] = Field(default_factory=dict, exclude=True, repr=False)

    @classmethod
    @cache
    def kinds(cls) -> dict[str, Kind[Any]]:
        return {key: k for key, field in cls.model_fields.items() for k in field.metadata if isinstance(k, Kind)}

    @property
    def heading(self) -> str:
        return f"{self.KEYWORD} {self.name}"

    def place(self, key: str = "name") -> Place:
        """Where a key's value was stated, or else the block's name."""
        return self.places.get(key) or self.places["name"]

    def chosen(self, key: str) -> bool:
        """Whether the key was stated as something other than its fixed default."""
        return key in self.stated and getattr(self, key) != type(self).model_fields[key].default

    def spelt(self, key: str) -> str | None:
        """A key's value, stated or default, as the language writes it; None where it has none."""
        value = getattr(self, key)
        return None if value is None or value == () else self.kinds()[key].spell(value)
