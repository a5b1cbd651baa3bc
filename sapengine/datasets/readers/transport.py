"""SAS transport files, versions 5 and 8 (the record layout of SAS's technical paper TS-140).

The layout is read here, not by a library, because it is the only evidence that a file is whole: version 5 has no
count of its rows.
"""

import struct
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sapengine.datasets.readers.fields import cut, distinct
from sapengine.datasets.readers.number_column import sas_column
from sapengine.datasets.readers.request import Request
from sapengine.datasets.readers.sas_text import decoded
from sapengine.datasets.readers.text_column import TextColumn
from sapengine.datasets.table import Column, Floats, Origin, Table
from sapengine.decoding import narrow_encoding
from sapengine.diagnostics import refusal

_RECORD = 80
_MEMBER_NAME = 2 * _RECORD + 8
_HEADER = b"HEADER RECORD*******"
_NAMESTR = struct.Struct(">h2xh2x8s40x8s24x32s")
_MISSING_CODES = list(b"._ABCDEFGHIJKLMNOPQRSTUVWXYZ")


class _Version(NamedTuple):
    number: int
    member: bytes
    variables: bytes
    rows: bytes
    name_length: int


_VERSIONS = {
    b"LIBRARY ": _Version(5, b"MEMBER  ", b"NAMESTR ", b"OBS     ", 8),
    b"LIBV8   ": _Version(8, b"MEMBV8  ", b"NAMSTV8 ", b"OBSV8   ", 32),
}


class _Variable(NamedTuple):
    name: str
    numeric: bool
    offset: int
    length: int
    sas_format: str


def read_transport(raw: bytes, request: Request) -> Table:
    version = _VERSIONS.get(raw[20:28]) if raw.startswith(_HEADER) else None
    if version is None:
        hint = "write it with the XPORT engine or %loc2xpt; only SAS reads what PROC CPORT writes"
        raise refusal("wrong-format", f"{request.file} is not a SAS transport file", request.place, hint)
    if len(raw) % _RECORD:
        raise request.damaged(f"its {len(raw):,} bytes are not a whole number of 80-byte records")
    starts = _records(raw, version.member, 0, len(raw))
    if not starts:
        raise request.damaged("it holds no data set")
    members = [_name(raw[start + _MEMBER_NAME : start + _MEMBER_NAME + version.name_length]) for start in starts]
    chosen = request.choose(members, members, "data set")
    start, stop = [*starts, len(raw)][chosen : chosen + 2]
    variables, start = _variables(raw, start, stop, version, request)
    width = sum(variable.length for variable in variables)
    count = _row_count(raw, start, stop, width, version, request)

    origin = Origin(request.file)
    headers = [variable.name for variable in variables]
    wanted = [variables[position] for position in request.positions(headers)]
    starts_of_rows = start + width * np.arange(count)
    coded = {
        variable: distinct(cut(raw, starts_of_rows + variable.offset, np.full(count, variable.length)))
        for variable in wanted
        if not variable.numeric
    }
    texts, encoding = decoded({variable.name: fields.tolist() for variable, (_, fields) in coded.items()}, request)
    rows = np.frombuffer(raw, np.uint8, count * width, start).reshape(count, width)
    _refuse_zeroed_rows(rows, variables, request)
    columns: list[Column] = []
    for variable in wanted:
        name, numeric, offset, length, sas_format = variable
        if numeric:
            columns.append(sas_column(name, origin, _numbers(rows[:, offset : offset + length]), sas_format))
        else:
            columns.append(TextColumn(name, origin, coded[variable][0], texts[name], request.decimals(), "text"))
    sheet = members[chosen] if len(members) > 1 else None
    how = {"format": f"xpt{version.number}", "rows": count, "encoding": encoding, "sheet": sheet}
    return request.table(origin, headers, columns, how)


def _records(raw: bytes, kind: bytes, start: int, stop: int) -> list[int]:
    """Where the header records of this kind are."""
    initials = np.frombuffer(raw, "S8", (stop - start) // 8, start)[:: _RECORD // 8]
    candidates = start + _RECORD * np.flatnonzero(initials == _HEADER[:8])
    return [at for at in candidates.tolist() if raw.startswith(_HEADER + kind + b"HEADER RECORD", at)]


def _name(field: bytes) -> str:
    field = field.partition(b"\0")[0].strip()
    return field.decode(narrow_encoding(field), errors="replace")


def _variables(raw: bytes, start: int, stop: int, version: _Version, request: Request) -> tuple[list[_Variable], int]:
    """The variables of the member at `start`, and where its rows begin."""
    unreadable = request.damaged("the description of its variables is incomplete")
    listed = start + 4 * _RECORD
    size, count = raw[start + 74 : start + 78], raw[listed + 48 : listed + 58]
    if not raw.startswith(_HEADER + version.variables, listed) or size not in (b"0140", b"0136") or not count.isdigit():
        raise unreadable
    begin = listed + _RECORD
    end = begin + int(size) * int(count)
    rows = [at for at in _records(raw, version.rows, start, stop) if at >= end]
    # Only version 8 has anything between the variables and the rows: its long labels.
    if not rows or begin == end or (rows[0] - end >= _RECORD and _HEADER + b"LABELV" not in raw[end : end + 106]):
        raise unreadable
    variables, expected = [], 0
    for at in range(begin, end, int(size)):
        kind, length, short, sas_format, long = _NAMESTR.unpack_from(raw, at)
        if not ((kind == 1 and 2 <= length <= 8) or (kind == 2 and length > 0)):
            raise unreadable
        name = (version.number == 8 and _name(long)) or _name(short)
        variables.append(_Variable(name, kind == 1, expected, length, _name(sas_format)))
        expected += length
    return variables, rows[0] + _RECORD


def _row_count(raw: bytes, start: int, stop: int, width: int, version: _Version, request: Request) -> int:
    """Rows run on from record to record, and blanks fill the last record."""
    filled = max(start, stop - _RECORD + 1, stop - _RECORD + len(raw[stop - _RECORD : stop].rstrip(b" ")))
    count = -((start - filled) // width) if stop > start else 0
    if start + count * width > stop:
        raise request.damaged(f"it ends inside row {count:,}")
    stated = raw[start - _RECORD + 48 : start - _RECORD + 63].strip()
    if version.number == 8 and stated.isdigit() and int(stated):
        if not count <= int(stated) <= (stop - start) // width:
            raise request.damaged(f"it should have {int(stated):,} rows, but has {count:,}")
        return int(stated)
    return count


def _refuse_zeroed_rows(rows: NDArray[np.uint8], variables: list[_Variable], request: Request) -> None:
    """A failed copy leaves runs of zero bytes, which would read as zeros. Real text is padded with blanks."""
    text = next((variable for variable in variables if not variable.numeric), None)
    if text:
        suspects = np.flatnonzero(rows[:, text.offset] == 0)
        zeroed = suspects[~rows[suspects].any(axis=1)]
        if len(zeroed):
            raise request.damaged(f"row {zeroed[0] + 1:,} is nothing but zero bytes")


def _numbers(fields: NDArray[np.uint8]) -> Floats:
    """IBM hexadecimal floating point: a sign, a power of 16 in excess 64, and a fraction of up to 56 bits."""
    padded = np.zeros((len(fields), 8), np.uint8)
    padded[:, : fields.shape[1]] = fields
    lead = padded[:, 0].astype(np.int32)
    fraction = (padded.view(">u8").ravel() & np.uint64(2**56 - 1)).astype(np.int64)
    # Bits that a double has no room for are dropped, as ReadStat does; a file written from doubles has none.
    spare = (fraction >= 2**53).astype(np.int64) + (fraction >= 2**54) + (fraction >= 2**55)
    values: Floats = np.ldexp((fraction >> spare << spare).astype(np.float64), 4 * (lead & 0x7F) - 256 - 56)
    values[(lead > 0x7F) & (fraction != 0)] *= -1
    values[(fraction == 0) & np.isin(lead, _MISSING_CODES)] = np.nan
    return values
