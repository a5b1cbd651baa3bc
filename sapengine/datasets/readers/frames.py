"""pandas DataFrames, which have no bytes to hash: their hash is of the names and values of the columns read."""

import hashlib
import json
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from sapengine.datasets.readers.cells import beside_stored_numbers, cell_text
from sapengine.datasets.readers.number_column import NumberColumn
from sapengine.datasets.readers.numerals import Decimals
from sapengine.datasets.readers.request import Request
from sapengine.datasets.readers.text_column import TextColumn
from sapengine.datasets.table import Column, Floats, Kind, Origin, Table, clean, column_key
from sapengine.diagnostics import refusal

_EXACT_INTEGERS = 2**53


def read_data_frame(frame: Any, request: Request) -> Table:
    if not isinstance(frame, pd.DataFrame):
        message = f"the data given for {request.file} are a {type(frame).__name__}, not a pandas DataFrame"
        raise refusal("wrong-format", message, request.place, "convert them to a pandas DataFrame")
    headers = [str(name) for name in frame.columns]
    # A named index, such as the subject, is a column like any other.
    keys = set(map(column_key, headers))
    levels = {at: str(name) for at, name in enumerate(frame.index.names) if name and column_key(str(name)) not in keys}
    series = [frame.iloc[:, at] for at in range(len(headers))]
    series += [pd.Series(frame.index.get_level_values(at)) for at in levels]
    headers += levels.values()

    origin = Origin(request.file)
    digest = hashlib.sha256(f"{len(frame)} rows".encode())
    columns = []
    for position, name in sorted(request.positions(headers).items(), key=lambda found: column_key(found[1])):
        column, content = _column(name, origin, series[position])
        digest.update(json.dumps([column_key(name), column.kind, len(content)]).encode())
        digest.update(content)
        columns.append(column)
    hashed = replace(request, sha256=digest.hexdigest)
    return hashed.table(origin, headers, columns, {"format": "dataframe", "rows": len(frame)})


def _column(name: str, origin: Origin, series: Any) -> tuple[Column, bytes]:
    """The column, and its content as bytes that are the same on every machine."""
    if isinstance(series.dtype, pd.CategoricalDtype):
        values_dtype = series.dtype.categories.dtype
        series = series.astype(values_dtype if values_dtype.kind in "fM" else object)
    if series.dtype.kind == "M" and pd.api.types.is_datetime64_any_dtype(series.dtype):
        moments = series.dt.tz_localize(None).to_numpy("datetime64[us]")
        seconds = (moments - np.datetime64(0, "us")) / np.timedelta64(1, "s")
        return NumberColumn(name, origin, seconds, "date"), _content(seconds)
    declared: Kind | None = None
    if series.dtype.kind in "biuf":
        values = series.to_numpy(np.float64, na_value=np.nan, copy=True)
        if series.dtype.kind == "f" and series.dtype.itemsize < 8:
            # A single-precision 0.1 means 0.1, not 0.10000000149.
            values = values.astype(f"f{series.dtype.itemsize}").astype(str).astype(np.float64)
        if series.dtype.kind == "f" or not (np.abs(values) >= _EXACT_INTEGERS).any():
            column = NumberColumn(name, origin, values, "boolean" if series.dtype.kind == "b" else "number")
            return column, _content(values)
        declared = "number"
    decimals = Decimals()
    if series.dtype == object and pd.api.types.infer_dtype(series) != "string":
        decimals = beside_stored_numbers(series, decimals)
        # As keys, True and 1 would be one value, and a list would be none.
        series = series.map(lambda cell: cell_text(cell, decimals), na_action="ignore")
    # pandas codes the strings of a plain array much faster than those of its own.
    codes, distinct = pd.factorize(np.asarray(series) if getattr(series.dtype, "storage", "") == "python" else series)
    texts = [clean(cell_text(cell, decimals)) for cell in distinct.tolist()]
    if (codes < 0).any():
        codes = np.where(codes < 0, len(texts), codes)
        texts.append("")
    content = json.dumps(texts).encode() + codes.astype("<i8", copy=False).tobytes()
    if decimals.proven:  # a stored 1.234 and a typed "1.234" have one spelling, but may be read differently
        content += b"."
    return TextColumn(name, origin, codes, texts, decimals, declared), content


def _content(values: Floats) -> bytes:
    """NaN and zero each have more than one pattern of bits."""
    return np.where(np.isnan(values), np.nan, values + 0.0).astype("<f8").tobytes()
