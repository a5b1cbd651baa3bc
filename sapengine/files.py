"""Writing files so that a failure, a full disk or a kill loses nothing and never mixes old with new.

Every new file is first written whole under a hidden name. Only renames follow: the old files step aside, and then the
new ones take their places. A journal stands while that happens, so that the next writer can undo what a kill cut short.
"""

import errno
import json
import os
import shutil
import sys
import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path, PurePosixPath, PureWindowsPath

from sapengine.diagnostics import InputError, Place, refusal

JOURNAL = ".sapengine-journal"
_NEW, _OLD = ".sapengine-new", ".sapengine-old"


def write_file(path: Path, content: bytes) -> None:
    """Replace one file in a single step, keeping its permissions and any link that leads to it."""
    path = Path(os.path.realpath(path))
    with holding(path.parent):
        replace_file(path, content)


def write_files(folder: Path, files: Mapping[str, bytes]) -> None:
    """Write all of the files, or none. A name may have folders in it."""
    with holding(folder):
        replace_files(folder, files)


@contextmanager
def holding(folder: Path) -> Iterator[None]:
    """Be the folder's only writer, waiting for any other. It is made if need be, and left sound."""
    with _explained(folder), _made([folder]), _exclusive(folder):
        _undo(folder)
        yield


def replace_file(path: Path, content: bytes) -> None:
    """`write_file`, for a caller that holds the folder."""
    with _explained(path):
        try:
            _stage(path, content)
            os.replace(_hidden(path, _NEW), path)
        finally:
            _discard([_hidden(path, _NEW)])
        _flush(path.parent)


def replace_files(folder: Path, files: Mapping[str, bytes], stale: Iterable[str] = ()) -> None:
    """`write_files`, for a caller that holds the folder. The `stale` files go; the last of `files` arrives last."""
    names = [*(name for name in stale if name not in files), *files]
    parents = list(dict.fromkeys((folder / name).parent for name in names))
    with _made(parents):
        _sweep(parents)
        try:
            for name, content in files.items():
                with _explained(folder / name):
                    _stage(folder / name, content)
            present = {name: os.path.lexists(folder / name) for name in names}
            replace_file(folder / JOURNAL, json.dumps(present).encode())
            for name in reversed(names):
                if present[name]:
                    with _explained(folder / name):
                        os.replace(folder / name, _hidden(folder / name, _OLD))
            for name in files:
                os.replace(_hidden(folder / name, _NEW), folder / name)
            for parent in parents:
                _flush(parent)
            (folder / JOURNAL).unlink()
        finally:
            _undo(folder)
            _sweep(parents)


def stays_within(name: str) -> bool:
    """Whether a name that was read from a file leads to somewhere inside the folder, on every platform."""
    paths = PurePosixPath(name), PureWindowsPath(name)
    return "\0" not in name and all(path.parts and not path.anchor and ".." not in path.parts for path in paths)


def _hidden(path: Path, ending: str) -> Path:
    return path.with_name(f".{path.name}{ending}")


def _stage(path: Path, content: bytes) -> None:
    if path.is_dir():
        raise IsADirectoryError(errno.EISDIR, "a folder has that name")
    staged = _hidden(path, _NEW)
    staged.unlink(missing_ok=True)
    with staged.open("xb") as file:
        with suppress(OSError):  # There may be no earlier file, and some file systems have no permissions.
            shutil.copymode(path, staged)
        file.write(content)
        file.flush()
        os.fsync(file.fileno())


def _undo(folder: Path) -> None:
    """Put back what stood before the writer who left a journal began."""
    try:
        present = json.loads((folder / JOURNAL).read_bytes())
        paths = {folder / name: stood for name, stood in present.items() if stays_within(name)}
    except FileNotFoundError:
        return
    except (ValueError, AttributeError):
        raise OSError(errno.EINVAL, f"its file {JOURNAL} is damaged") from None
    aside = [path for path in paths if os.path.lexists(_hidden(path, _OLD))]
    for path in reversed(paths):
        if path in aside or not paths[path]:
            path.unlink(missing_ok=True)
    for path in aside:
        os.replace(_hidden(path, _OLD), path)
    (folder / JOURNAL).unlink()
    _sweep({path.parent for path in paths})


def _sweep(folders: Iterable[Path]) -> None:
    _discard([path for folder in folders for ending in (_NEW, _OLD) for path in folder.glob(f".*{ending}")])


def _discard(paths: Iterable[Path]) -> None:
    for path in paths:
        with suppress(OSError):
            path.unlink()


def _flush(folder: Path) -> None:
    with suppress(OSError):  # Not every system can flush a folder.
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


@contextmanager
def _made(folders: Iterable[Path]) -> Iterator[None]:
    """Make the folders, and take away the new ones if the work fails."""
    new: list[Path] = []
    try:
        for folder in folders:
            new += [path for path in (*reversed(folder.parents), folder) if not os.path.lexists(path)]
            folder.mkdir(parents=True, exist_ok=True)
        yield
    except BaseException:
        for path in reversed(new):
            with suppress(OSError):
                path.rmdir()
        raise


@contextmanager
def _exclusive(folder: Path) -> Iterator[None]:
    """The system lets go when the process ends, however it ends."""
    if sys.platform == "win32":
        descriptor = _patiently_create(folder / ".sapengine-busy", os.O_TEMPORARY)
    else:
        descriptor = os.open(folder, os.O_RDONLY)
    try:
        if sys.platform != "win32":
            import fcntl

            with suppress(OSError):  # Some network file systems have no locks, and must still be written to.
                fcntl.flock(descriptor, fcntl.LOCK_EX)
        yield
    finally:
        os.close(descriptor)


def _patiently_create(path: Path, flags: int) -> int:
    for _ in range(600):
        with suppress(FileExistsError, PermissionError):
            return os.open(path, os.O_CREAT | os.O_EXCL | flags)
        time.sleep(0.05)
    raise OSError(errno.EBUSY, "it is read-only, or another command is writing there")


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as fault:
        raise _unwritable(path, fault) from None


def _unwritable(path: Path, fault: OSError) -> InputError:
    reason, hint = (fault.strerror or "the system refused").lower(), "check the name, or choose another place"
    if fault.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        reason, hint = "there is no room for it on the disk", "make room, and try again"
    elif isinstance(fault, FileExistsError | NotADirectoryError):
        reason = "a file stands where a folder is needed"
    elif isinstance(fault, PermissionError):
        hint = "check its permissions, and close any program that has it open"
    return refusal("unwritable-file", f'"{path}" cannot be written: {reason}', Place(str(path)), hint)
