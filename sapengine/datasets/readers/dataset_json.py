"""CDISC Dataset-JSON 1.1, as one JSON object or as one line for the description and one for each row."""

import json
from collections.abc import Iterator
from typing import Any

from sapengine.datasets.readers.cells import cell_column
from sapengine.datasets.readers.numerals import Decimals
from sapengine.datasets.readers.request import Request
from sapengine.datasets.table import Kind, Origin, Table
from sapengine.decoding import decode
from sapengine.diagnostics import InputError, refusal
from sapengine.progress import track

# Dates are left to their spelling, because a column of type `date` may hold partial ones.
_KINDS: dict[str, Kind] = {
    "string": "text",
    "URI": "text",
    "boolean": "boolean",
    **dict.fromkeys(("integer", "decimal", "float", "double"), "number"),
}
# Decimals are kept as written, so that a p-value compares exactly.
_DECODER = json.JSONDecoder(parse_float=str, parse_constant=str)


def read_dataset_json(raw: bytes, request: Request) -> Table:
    text, encoding = decode(raw, request.place, request.options.encoding)
    values = _values(text, request)
    description = next(values, None)
    if description is None:
        raise request.empty()
    variables, stated = _variables(description, request)
    headers = [variable["name"] for variable in variables]
    names = request.positions(headers)
    whole = "rows" in description
    if whole and (not isinstance(description["rows"], list) or next(values, None) is not None):
        raise request.damaged("its rows are not one list")

    cells: dict[int, list[object]] = {position: [] for position in names}
    count = 0
    for count, row in enumerate(track(description.get("rows", values), f"Reading {request.file}", stated), 1):
        if not isinstance(row, list) or len(row) != len(headers):
            raise request.damaged(f"row {count:,} does not have a value for each of the {len(headers)} columns")
        for position, column in cells.items():
            column.append(row[position])
    if count != stated:
        raise request.damaged(f'its "records" says {stated:,} rows, but it has {count:,}')

    origin = Origin(request.file)
    columns = []
    for position, name in names.items():
        if {list, dict} & set(map(type, cells[position])):
            raise request.damaged(f"column {name} holds a list or an object where a value should be")
        kind = _KINDS.get(str(variables[position].get("dataType")))
        decimals = Decimals(".", stated=True) if kind == "number" else request.decimals()
        columns.append(cell_column(name, origin, cells[position], decimals, kind))
    how = {"format": "dataset-json" if whole else "dataset-ndjson", "rows": count, "encoding": encoding}
    return request.table(origin, headers, columns, how)


def _values(text: str, request: Request) -> Iterator[Any]:
    """The JSON values that follow one another in the text."""
    at = 0
    while at < len(text):
        if text[at].isspace():
            at += 1
            continue
        try:
            value, at = _DECODER.raw_decode(text, at)
        except json.JSONDecodeError as fault:
            where = f"line {fault.lineno}, column {fault.colno}"
            raise request.damaged(f"it stops being valid JSON at {where}", fault.lineno) from None
        except (ValueError, RecursionError):
            raise request.damaged("it holds a value that is too long or too deeply nested") from None
        yield value


def _variables(description: Any, request: Request) -> tuple[list[dict[str, Any]], int]:
    """The columns, and the stated number of rows."""
    if not isinstance(description, dict):
        raise _not_dataset_json(request, "it does not begin with a description of the data set")
    if "clinicalData" in description or "referenceData" in description:
        raise _not_dataset_json(request, "it has the layout of version 1.0")
    variables, stated = description.get("columns"), description.get("records")
    if not isinstance(variables, list) or not all(
        isinstance(variable, dict) and isinstance(variable.get("name"), str) for variable in variables
    ):
        raise _not_dataset_json(request, 'it has no "columns" that each have a "name"')
    if type(stated) is not int:
        raise _not_dataset_json(request, 'it has no "records" to count its rows')
    return variables, stated


def _not_dataset_json(request: Request, why: str) -> InputError:
    message = f"{request.file} is not Dataset-JSON 1.1: {why}"
    return refusal("wrong-format", message, request.place, "export it as Dataset-JSON 1.1, SAS transport or CSV")
