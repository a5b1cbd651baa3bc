"""CSV, TSV and their kin."""

import re
from collections.abc import Iterable

import numpy as np

from sapengine.datasets.readers.fields import Fields, cut, distinct, rarely_repeat
from sapengine.datasets.readers.layout import Layout, find_layout, likely_mark
from sapengine.datasets.readers.numeral_column import NumeralColumn, are_numerals
from sapengine.datasets.readers.numerals import Decimals
from sapengine.datasets.readers.request import Request
from sapengine.datasets.readers.splitting import BLOCK, Block, QuoteError, blocks, unquoted
from sapengine.datasets.readers.text_column import TextColumn
from sapengine.datasets.table import Column, Origin, Rows, Table, clean
from sapengine.decoding import to_utf8
from sapengine.diagnostics import InputError, Place, refusal
from sapengine.progress import track

_SAMPLE = 1 << 20
_LONE_RETURN = re.compile(rb"\r(?!\r?\n)")


def read_text_file(raw: bytes, request: Request) -> Table:
    data, encoding = to_utf8(raw, request.place, request.options.encoding)
    return read_delimited(data, request, {"format": "csv", "encoding": encoding})


def read_delimited(data: bytes, request: Request, how: dict[str, object], lines_before: int = 0) -> Table:
    """A table from UTF-8 text that begins after `lines_before` lines of its file."""
    if b"\r" in data:
        data = _LONE_RETURN.sub(b"\n", data).replace(b"\r", b"")
    if not data.endswith(b"\n"):
        data = data.removesuffix(b"\x1a") + b"\n"  # the end-of-file mark of old DOS programs
    layout = find_layout(data[: data.index(b"\n", min(_SAMPLE, len(data) - 1)) + 1].decode(), request)
    if layout is None:
        raise _without_header(data, request, lines_before)
    header_line = lines_before + layout.line
    names = request.positions(layout.headers, header_line)
    width = _width(layout)
    surplus = range(len(layout.headers), width)
    try:
        parts, lines, empty = _split(data, layout, [*names, *surplus], header_line, request)
    except QuoteError as fault:
        raise _unclosed(request, lines_before + data.count(b"\n", 0, fault.offset) + 1) from None
    origin = Origin(request.file, "line", lines)
    decimals = request.decimals(likely_mark(layout))
    for position in surplus:
        codes, fields = distinct(np.concatenate(parts.pop(position)))
        if (filled := np.array(list(map(bool, _texts(fields))))[codes]).any():
            raise _ragged(request, int(lines[filled.argmax()]), width, len(layout.headers))
    columns = [_column(name, origin, np.concatenate(parts.pop(at)), decimals) for at, name in names.items()]
    _refuse_repeated_header(data, layout, request, header_line)
    found = {"separator": layout.separator, "decimal": decimals.mark, "header_line": header_line, "empty_rows": empty}
    return request.table(origin, layout.headers, columns, {**how, **found, "rows": len(lines)})


def _width(layout: Layout) -> int:
    """How many fields every row must have. A separator may trail the header, or else every row, but not just some."""
    header = layout.headers
    named = max(position for position, name in enumerate(header) if name) + 1
    widths = {len(row) for row in layout.sample}
    return min(widths) if len(widths) == 1 and min(widths) >= named else len(header)


def _split(
    data: bytes, layout: Layout, positions: Iterable[int], header_line: int, request: Request
) -> tuple[dict[int, list[Fields]], Rows, int]:
    """The fields at these positions, block by block; each row's line; and the number of empty rows."""
    start = _header_start(data, layout)
    parts: dict[int, list[Fields]] = {position: [] for position in positions}
    lines, empty, width = [], 0, _width(layout)
    task = f"Reading {request.file}"
    for number, block in enumerate(track(blocks(data, start, layout.separator), task, len(data) // BLOCK + 1)):
        rows = block if number else _below_header(block)
        if (ragged := rows.widths != width).any():
            row = ragged.argmax()
            raise _ragged(request, header_line + int(rows.lines[row]), int(rows.widths[row]), width)
        for position, found in parts.items():
            found.append(cut(data, *rows.fields(position)))
        lines.append(rows.lines + header_line)
        empty += rows.empty
    return parts, np.concatenate(lines), empty


def _header_start(data: bytes, layout: Layout) -> int:
    start = 0
    for _ in range(layout.line - 1):
        start = data.index(b"\n", start) + 1
    return start


def _refuse_repeated_header(data: bytes, layout: Layout, request: Request, header_line: int) -> None:
    """Files that were joined end to end repeat the header, which would pass for a subject."""
    start = _header_start(data, layout)
    stop = data.index(b"\n", start)
    again = data.find(b"\n" + data[start : stop + 1], stop)
    if again >= 0 and len(layout.headers) > 1:
        line = header_line + data.count(b"\n", start, again + 1)
        message = f"line {line} of {request.file} repeats the header"
        raise refusal("repeated-header", message, Place(request.file, line), "remove that line")


def _below_header(block: Block) -> Block:
    below = block.lines > 0
    return block._replace(
        starts=block.starts[below], firsts=block.firsts[below], widths=block.widths[below], lines=block.lines[below]
    )


def _column(name: str, origin: Origin, fields: Fields, decimals: Decimals) -> Column:
    codes, fields = (np.arange(len(fields)), fields) if rarely_repeat(fields) else distinct(fields)
    fields = _without_plain_quotes(fields)
    if are_numerals(fields, decimals):
        return NumeralColumn(name, origin, codes, fields, decimals)
    return TextColumn(name, origin, codes, _texts(fields), decimals, None)


def _without_plain_quotes(fields: Fields) -> Fields:
    """A quick way through the usual quoted fields, which have a quote at each end and no other."""
    if fields.dtype.kind != "S" or not (opened := fields.view(np.uint8)[:: fields.itemsize] == ord('"')).any():
        return fields
    plain = opened & np.strings.endswith(fields, b'"') & (np.strings.count(fields, b'"') == 2)
    return np.where(plain, np.strings.strip(fields, b'"'), fields)


def _texts(fields: Fields) -> list[str]:
    joined = b"\0".join([*fields.tolist(), b""]).decode()
    texts = joined.split("\0")[:-1]
    if '"' in joined:
        texts = list(map(unquoted, texts))
    return list(map(str.strip if joined.isascii() else clean, texts))


def _without_header(data: bytes, request: Request, lines_before: int) -> InputError:
    if b'"' in data and data.strip(b'",;\t| \n'):
        return _unclosed(request, lines_before + data.count(b"\n", 0, data.index(b'"')) + 1)
    place = Place(request.file, lines_before + 1 if lines_before else None)
    what = "the datalines hold" if lines_before else f"{request.file} holds"
    return refusal("empty-file", f"{what} no data", place, "the first line names the columns, and the rows follow")


def _unclosed(request: Request, line: int) -> InputError:
    message = f"a quoted value on line {line} of {request.file} is not closed at the end of its field"
    hint = 'the file may be cut off; a quote inside a quoted value is written twice, as in "5"" tall"'
    return refusal("unclosed-quote", message, Place(request.file, line), hint)


def _ragged(request: Request, line: int, found: int, width: int) -> InputError:
    message = f"line {line} of {request.file} has {found} value{'s' * (found != 1)}, but there are {width} columns"
    hint = "the file may be cut off, or the line may be a note; a missing value still needs its separator"
    if found > width:
        hint = "put quotes round a value that holds the separator, such as a number with a decimal comma"
    return refusal("ragged-row", message, Place(request.file, line), hint)
