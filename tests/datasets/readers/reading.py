"""Short ways to read test data, and to catch a refusal."""

import pytest

from sapengine.datasets.readers import Options, read_datalines, read_file
from sapengine.diagnostics import InputError, Place


def read(path, content=None, columns=("id", "arm", "x"), **options):
    if content is not None:
        path.write_bytes(content.encode() if isinstance(content, str) else content)
    return read_file(path, columns, Options(**options), path.name)


def column(*cells, separator="\t", **options):
    """The column x of datalines whose rows start on line 2."""
    text = f"id{separator}x\n" + "".join(
        f"{row}{separator}{_field(cell, separator)}\n" for row, cell in enumerate(cells)
    )
    return read_datalines(text, ["x"], Options(**options), Place("plan.sap", 1))["x"]


def refused(function, *arguments, **keywords):
    with pytest.raises(InputError) as caught:
        function(*arguments, **keywords)
    (diagnostic,) = caught.value.diagnostics
    return diagnostic


def listed(values):
    """Numbers with None for NaN, which compare as a list."""
    return [None if value != value else value for value in values.tolist()]


def _field(cell, separator):
    return f'"{cell}"' if separator in cell else cell
