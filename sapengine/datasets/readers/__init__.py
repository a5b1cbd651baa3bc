"""A reader for each format. Each gives a whole `Table` or an `InputError`, never a part of the data.

`columns` names what the plan may use. Those that the data have are read; the others are simply not in the table.
"""

import hashlib
import stat
import textwrap
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from sapengine.datasets.readers.dataset_json import read_dataset_json
from sapengine.datasets.readers.delimited import read_delimited, read_text_file
from sapengine.datasets.readers.request import LARGEST_FILE, Options, Request
from sapengine.datasets.readers.transport import read_transport
from sapengine.datasets.table import Table, column_key
from sapengine.diagnostics import Place, listing, refusal

__all__ = ["Options", "read_datalines", "read_file", "read_frame"]


def read_file(path: Path, columns: Iterable[str], options: Options, shown: str) -> Table:
    """The table in a file, by its extension. `shown` is its name in messages and results."""
    raw = _bytes(path, shown)
    with ThreadPoolExecutor(1) as beside:
        request = Request(shown, _keys(columns), options, beside.submit(_sha256, raw).result, len(raw))
        if not raw:
            raise request.empty()
        return READERS[path.suffix.lower().strip()](raw, request)


def read_datalines(text: str, columns: Iterable[str], options: Options, place: Place) -> Table:
    """The table in a plan's `datalines`, whose text begins at `place`."""
    data = textwrap.dedent(text).replace("\0", "\ufffd").encode(errors="replace")
    request = Request(place.file or "the plan", _keys(columns), options, partial(_sha256, data), len(data))
    return read_delimited(data, request, {"format": "datalines"}, (place.line or 1) - 1)


def read_frame(frame: object, columns: Iterable[str], shown: str) -> Table:
    """The table in a pandas DataFrame."""
    from sapengine.datasets.readers.frames import read_data_frame

    return read_data_frame(frame, Request(shown, _keys(columns), Options(), sha256=str, size=None))


def _read_sas7bdat(raw: bytes, request: Request) -> Table:
    from sapengine.datasets.readers.sas7bdat import read_sas7bdat

    return read_sas7bdat(raw, request)


def _read_workbook(raw: bytes, request: Request) -> Table:
    from sapengine.datasets.readers.workbook import read_workbook

    return read_workbook(raw, request)


READERS: dict[str, Callable[[bytes, Request], Table]] = {
    **dict.fromkeys((".csv", ".tsv", ".tab", ".txt"), read_text_file),
    **dict.fromkeys((".xpt", ".xport", ".v8xpt"), read_transport),
    ".sas7bdat": _read_sas7bdat,
    **dict.fromkeys((".json", ".ndjson"), read_dataset_json),
    **dict.fromkeys((".xlsx", ".xlsm"), _read_workbook),
}


def _keys(columns: Iterable[str]) -> frozenset[str]:
    return frozenset(map(column_key, columns)) - {""}


def _sha256(raw: bytes) -> str:
    return hashlib.sha256(raw).hexdigest()


def _bytes(path: Path, shown: str) -> bytes:
    """The file is read once, so that what is hashed is what is analysed."""
    place = Place(shown)
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            what = "a folder" if stat.S_ISDIR(status.st_mode) else "a device or a pipe"
            raise refusal("unreadable-file", f"{shown} is {what}, not a data file", place, "name a file in `file`")
        if path.suffix.lower().strip() not in READERS:
            hint = f"save it with one of the extensions {listing(READERS, quoted=False, last='or')}"
            raise refusal("unknown-format", f"the extension of {shown} names no format that can be read", place, hint)
        if status.st_size > LARGEST_FILE:
            message = f"{shown} has {status.st_size:,} bytes, over the limit of 2 GB for a data file"
            raise refusal("file-too-large", message, place, "save only the rows and columns that the plan uses")
        return path.read_bytes()
    except (FileNotFoundError, NotADirectoryError, ValueError):
        raise refusal("missing-file", f"there is no data file {shown}", place, _advice(path)) from None
    except OSError as fault:
        message = f"{shown} cannot be read: {(fault.strerror or 'the system refused').lower()}"
        hint = "check its permissions, and close any program that has it open"
        raise refusal("unreadable-file", message, place, hint) from None


def _advice(path: Path) -> str:
    try:
        alike = sorted(found.name for found in path.parent.iterdir() if column_key(found.stem) == column_key(path.stem))
    except (OSError, ValueError):
        alike = []
    alike = [name for name in alike if Path(name).suffix.lower() in READERS]
    if alike:
        return f"its folder has {listing(alike)}"
    return "`file` is relative to the plan's folder, or to the folder given with --data"
