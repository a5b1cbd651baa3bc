"""SAS data sets, through ReadStat."""

import io
from typing import Any

import numpy as np
import pyreadstat

from sapengine.datasets.readers.cells import coded
from sapengine.datasets.readers.number_column import sas_column
from sapengine.datasets.readers.request import Request
from sapengine.datasets.readers.sas_text import decoded
from sapengine.datasets.readers.text_column import TextColumn
from sapengine.datasets.table import Column, Origin, Table
from sapengine.diagnostics import InputError, refusal

_MAGIC = bytes.fromhex("c2ea8160b31411cfbd92080009c7318c181f1011")
# Latin-1 hands over every byte unchanged, so a label in another encoding cannot stop the values from being read.
_BYTES = "ISO-8859-1"


def read_sas7bdat(raw: bytes, request: Request) -> Table:
    if raw[12:32] != _MAGIC:
        hint = "check the file's name and extension"
        raise refusal("wrong-format", f"{request.file} is not a SAS data set", request.place, hint)
    _, described = _read(raw, request, metadataonly=True, encoding=_BYTES)
    stored: list[str] = [name or "" for name in described.column_names]
    recorded = _recorded_encoding(raw, request)
    headers = decoded({"names": [name.encode(_BYTES) for name in stored]}, request, recorded)[0]["names"]
    names = {stored[position]: name for position, name in request.positions(headers).items()}
    cells, _ = _read(raw, request, usecols=list(names) or stored[:1], encoding=_BYTES)
    count = described.number_rows
    if not cells or any(len(values) != count for values in cells.values()) or not names.keys() <= cells.keys():
        raise request.damaged("it does not have the rows that its header counts")

    words = {name: coded(cells[name]) for name in names if described.readstat_variable_types[name] == "string"}
    fields = {names[name]: [text.encode(_BYTES) for text in texts] for name, (_, texts) in words.items()}
    texts, encoding = decoded(fields, request, recorded)
    origin = Origin(request.file)
    columns: list[Column] = []
    for key, name in names.items():
        if key in words:
            columns.append(TextColumn(name, origin, words[key][0], texts[name], request.decimals(), "text"))
        else:
            sas_format = described.original_variable_types[key] or ""
            columns.append(sas_column(name, origin, np.array(cells[key], np.float64), sas_format))
    return request.table(origin, headers, columns, {"format": "sas7bdat", "rows": count, "encoding": encoding})


def _recorded_encoding(raw: bytes, request: Request) -> str | None:
    try:
        encoding: str | None = _read(raw, request, metadataonly=True)[1].file_encoding
    except InputError:
        return None  # its labels are not in the encoding that it records
    # SAS calls Windows-1252 text Latin-1 or ASCII as often as not.
    return None if encoding in ("US-ASCII", "ISO-8859-1") else encoding


def _read(raw: bytes, request: Request, **settings: Any) -> tuple[Any, Any]:
    try:
        cells, described = pyreadstat.read_sas7bdat(
            io.BytesIO(raw), output_format="dict", disable_datetime_conversion=True, **settings
        )
    except Exception as fault:  # a damaged file raises errors of many kinds
        raise request.damaged("its pages cannot all be read") from fault
    return cells, described
