"""Where each data block's rows come from at each look. A file is read once, for the columns that the plan uses."""

import os
from collections.abc import Callable, Hashable, Mapping
from pathlib import Path, PurePath, PureWindowsPath
from typing import Any, TypeVar

import numpy as np

from sapengine.datasets.accounting import Input
from sapengine.datasets.columns import columns_used
from sapengine.datasets.locating import locate
from sapengine.datasets.quantities import spelt_number
from sapengine.datasets.readers import Options, read_datalines, read_file, read_frame
from sapengine.datasets.records import Dataset, Faults, Records, absent_columns
from sapengine.datasets.table import Rows, Table, column_key
from sapengine.diagnostics import InputError, listing, refusal, suggestion
from sapengine.plan.data import Data
from sapengine.plan.model import Plan

T = TypeVar("T")

# A folder, or a DataFrame (or one for each look) by data block.
Given = str | os.PathLike[str] | Mapping[str, Any] | None


class Memo:
    """Remembers each step's result, or its refusal."""

    def __init__(self) -> None:
        self._known: dict[Hashable, Any] = {}

    def __call__(self, key: Hashable, step: Callable[[], T]) -> T:
        if key not in self._known:
            try:
                self._known[key] = step()
            except InputError as fault:
                self._known[key] = fault
        known: T = self._known[key]
        if isinstance(known, InputError):
            raise InputError(*known.diagnostics)
        return known


class Sources:
    def __init__(self, plan: Plan, given: Given) -> None:
        self._plan = plan
        self._folder = plan.source.path.parent if plan.source.path else None
        self._frames: dict[str, dict[str | None, object]] = {}
        self._columns = columns_used(plan)
        self._looks = {column_key(look): look for look in plan.study.analyses}
        self._numbered = {number: look for look in plan.study.analyses if (number := spelt_number(look)) is not None}
        self._inputs: dict[tuple[str, str | None], Input] = {}
        self._once = Memo()
        if isinstance(given, Mapping):
            self._accept_frames(given)
        elif isinstance(given, str | os.PathLike):
            self._folder = Path(os.fsdecode(given)).absolute()
            if not os.path.isdir(self._folder):
                hint = "name the folder to which the plan's `file` names are relative"
                raise refusal("missing-folder", f'there is no folder "{os.fsdecode(given)}"', hint=hint)
        elif given is not None:
            message = f"data must be a folder, or a mapping from data block to DataFrame, not a {type(given).__name__}"
            raise refusal("wrong-data", message, hint=f'as in data={{"{next(iter(plan.data), "adsl")}": frame}}')

    @property
    def inputs(self) -> tuple[Input, ...]:
        """In the plan's order of data blocks, and then of looks."""
        keys = ((name, look) for name in self._plan.data for look in (None, *self._plan.study.analyses))
        return tuple(self._inputs[key] for key in keys if key in self._inputs)

    def exist(self, data: Data, look: str) -> bool:
        if data.file_for_each_look:
            frames = self._frames.get(data.name)
            return os.path.exists(self._path(data, look)) if frames is None else look in frames
        return data.look is None or len(self._at_look(data, look)) > 0

    def records(self, data: Data, look: str) -> Records:
        """The block's snapshot at a look."""
        if not self.exist(data, look):
            if data.look:
                cause = f"no row of {self._dataset(data, None).name} has that look in column {data.look}"
            elif data.name in self._frames:
                cause = "no DataFrame was given for it"
            else:
                cause = f"there is no data file {_shown(data, look)}"
            message = f'{data.heading} has no data for look "{look}": {cause}'
            hint = "each look needs a complete snapshot of the data up to it"
            raise refusal("no-data-for-look", message, data.place("look" if data.look else "file"), hint)
        if data.look:
            return self._at_look(data, look)
        dataset = self._dataset(data, look if data.file_for_each_look else None)
        return self._once(dataset, lambda: Records(dataset, np.arange(len(dataset.table))))

    def _at_look(self, data: Data, look: str) -> Records:
        dataset = self._dataset(data, None)
        looks = self._once(("looks", data.name), lambda: self._look_of_each_row(dataset))
        return Records(dataset, np.flatnonzero(looks == self._plan.study.analyses.index(look)))

    def _look_of_each_row(self, dataset: Dataset) -> Rows:
        data, looks = dataset.block, self._plan.study.analyses
        assert data.look is not None
        Faults(absent_columns([(data.look, data.place("look"))], dataset)).settle()
        labels = dataset.table[data.look].categories()
        named = [self._look_named(label) for label in labels.values]
        faults = Faults()
        for code in [code for code, look in enumerate(named) if look is None][:10]:
            rows, label = Records(dataset, np.flatnonzero(labels.codes == code)), labels.values[code]
            what = f'holds "{label}", which is not a look of the study,' if label else "names no look"
            hint = f"the study's looks are {listing(looks)}"
            faults.add("unknown-look", f"column {data.look} {what} at {rows.words()}", rows.place(), hint)
        faults.settle()
        return np.array([looks.index(look) for look in named], np.intp)[labels.codes]

    def _look_named(self, label: str) -> str | None:
        number = spelt_number(label)
        return self._looks.get(column_key(label)) or (None if number is None else self._numbered.get(number))

    def _dataset(self, data: Data, look: str | None) -> Dataset:
        return self._once(("dataset", data.name, look), lambda: self._open(data, look))

    def _open(self, data: Data, look: str | None) -> Dataset:
        if data.name in self._frames:
            name = file = f"DataFrame {data.name}" + (f" ({look})" if look else "")
            table = read_frame(self._frames[data.name][look], self._columns[data.name], name)
        elif data.datalines is not None:
            name, file = data.heading, PurePath(self._plan.source.file).name
            table = read_datalines(data.datalines, self._columns[data.name], _options(data), data.place("datalines"))
        else:
            name = file = _shown(data, look)
            path = self._path(data, look)
            table = self._once((os.path.realpath(path), _options(data)), lambda: self._read(path, data, file))
        source = table.source.model_copy(update={"file": file})
        self._inputs[data.name, look] = Input(data=data.name, look=look, source=source)
        return Dataset(data, table, name)

    def _read(self, path: Path, data: Data, shown: str) -> Table:
        sharing = self._once("blocks by file", self._blocks_by_file)[os.path.realpath(path)]
        return read_file(path, set().union(*[self._columns[name] for name in sharing]), _options(data), shown)

    def _blocks_by_file(self) -> dict[str, set[str]]:
        found: dict[str, set[str]] = {}
        for data in self._plan.data.values():
            if data.file and data.name not in self._frames:
                for look in self._plan.study.analyses if data.file_for_each_look else (None,):
                    found.setdefault(os.path.realpath(self._path(data, look)), set()).add(data.name)
        return found

    def _path(self, data: Data, look: str | None) -> Path:
        path = Path(_written(data, look).replace("\\", "/"))
        if self._folder is None and not path.is_absolute():
            message = f"this plan was not read from a folder, so {_shown(data, look)} cannot be found"
            raise refusal("missing-folder", message, data.place("file"), "give the data's folder with --data")
        return self._once(path, lambda: locate(self._folder or Path(), str(path)))

    def _accept_frames(self, given: Mapping[str, Any]) -> None:
        blocks = {column_key(name): data for name, data in self._plan.data.items()}
        for key, frames in given.items():
            data = blocks.get(column_key(str(key)))
            if data is None:
                hint = suggestion(str(key), list(self._plan.data), "its data blocks are")
                raise refusal("unknown-name", f'the plan has no data block named "{key}"', hint=hint)
            if data.name in self._frames:
                raise refusal("repeated", f"{data.heading} is given twice", hint="names ignore letter case")
            if data.file_for_each_look:
                self._frames[data.name] = self._frames_by_look(data, frames)
            else:
                self._frames[data.name] = {None: _frame(data, frames)}

    def _frames_by_look(self, data: Data, frames: object) -> dict[str | None, object]:
        looks = self._plan.study.analyses
        if not isinstance(frames, Mapping):
            message = f"{data.heading} has a file for each look, so it needs a mapping from look to DataFrame"
            raise refusal("wrong-data", message, data.place("file"), f'as in {{"{looks[0]}": frame}}')
        found: dict[str | None, object] = {}
        for key, frame in frames.items():
            if (look := self._look_named(str(key))) is None:
                message = f'{data.heading} is given for "{key}", which is not a look of the study'
                raise refusal("unknown-look", message, hint=f"the study's looks are {listing(looks)}")
            if look in found:
                raise refusal("repeated", f'{data.heading} is given twice for look "{look}"', hint="keep one")
            found[look] = _frame(data, frame)
        return found


def _frame(data: Data, frame: object) -> object:
    import pandas as pd

    if not isinstance(frame, pd.DataFrame):
        message = f"{data.heading} needs a pandas DataFrame, and was given a {type(frame).__name__}"
        hint = "only a block with {look} in its file takes one for each look" if isinstance(frame, Mapping) else None
        raise refusal("wrong-data", message, data.place(), hint)
    return frame


def _options(data: Data) -> Options:
    return Options(data.encoding, data.separator, data.decimal, data.sheet)


def _written(data: Data, look: str | None) -> str:
    return data.file_at(look or "") or ""


def _shown(data: Data, look: str | None) -> str:
    """Results hold no absolute path."""
    path = PureWindowsPath(written := _written(data, look))
    return path.name if path.anchor else written
