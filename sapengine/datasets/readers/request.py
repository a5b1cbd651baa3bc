"""What every reader is asked for, and the steps that all of them share."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from sapengine.datasets.readers.numerals import MARKS, Decimals
from sapengine.datasets.table import Column, Origin, Source, Table, clean, column_key
from sapengine.diagnostics import InputError, Place, listing, refusal, suggestion

LARGEST_FILE = 2**31


class Options(NamedTuple):
    """A data block's settings. Each is needed only to settle an ambiguity."""

    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    sheet: str | int | None = None


@dataclass(frozen=True)
class Request:
    """The file's name as messages show it, the keys of the wanted columns, and the hash and size of its bytes."""

    file: str
    wanted: frozenset[str]
    options: Options
    sha256: Callable[[], str]  # asked for last, so that it can be worked out while the file is parsed
    size: int | None

    @property
    def place(self) -> Place:
        return Place(self.file)

    def decimals(self, likely: str | None = ".") -> Decimals:
        stated = self.options.decimal
        if stated is not None and stated not in MARKS:
            raise refusal("invalid-setting", f'`decimal` is "." or ",", not "{stated}"', self.place)
        return Decimals(stated or likely, stated is not None)

    def positions(self, headers: Sequence[str], line: int | None = None) -> dict[int, str]:
        """The wanted columns' names, by their position among the headers."""
        found: dict[str, int] = {}
        for position, header in enumerate(headers):
            key = column_key(header)
            if key in self.wanted and found.setdefault(key, position) != position:
                message = f'columns {found[key] + 1} and {position + 1} of {self.file} are both named "{clean(header)}"'
                hint = "rename or remove one of them; letter case does not tell names apart"
                raise refusal("duplicate-column", message, Place(self.file, line), hint)
        return {position: clean(headers[position]) for position in found.values()}

    def choose(self, names: Sequence[str], usable: Sequence[str], what: str) -> int:
        """The position of the sheet or member that `sheet` names or numbers, or else of the only usable one."""
        sheet = self.options.sheet
        if sheet is None:
            if not usable:
                raise self.empty()
            if len(usable) == 1:
                return names.index(usable[0])
            message = f"{self.file} holds {len(usable)} {what}s: {listing(usable)}"
            raise refusal("ambiguous-sheet", message, self.place, f'name one in the data block: sheet = "{usable[0]}"')
        for keys in ([column_key(name) for name in names], [str(number + 1) for number in range(len(names))]):
            if column_key(str(sheet)) in keys:
                return keys.index(column_key(str(sheet)))
        hint = suggestion(str(sheet), names, f"its {what}s are")
        raise refusal("unknown-sheet", f'{self.file} has no {what} named "{sheet}"', self.place, hint)

    def empty(self) -> InputError:
        return refusal("empty-file", f"{self.file} is empty", self.place, "export or copy the data again")

    def damaged(self, why: str, line: int | None = None) -> InputError:
        message = f"{self.file} is cut off or damaged: {why}"
        return refusal("damaged-file", message, Place(self.file, line), "export or copy the file again")

    def table(
        self, origin: Origin, headers: Iterable[str], columns: Iterable[Column], how: Mapping[str, object]
    ) -> Table:
        """`how` holds the fields of `Source` that the reader found out."""
        source = Source.model_validate({"file": self.file, "sha256": self.sha256(), "size": self.size, **how})
        named = tuple(filter(None, map(clean, headers)))
        return Table(source, origin, named, {column_key(column.name): column for column in columns})
