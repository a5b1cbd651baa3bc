"""Finding a data file, alike on every platform."""

import os
import unicodedata
from pathlib import Path, PurePath


def locate(folder: Path, file: str) -> Path:
    """A name that is not there as written may differ in letter case, as Windows allows, if only one does."""
    for part in PurePath(file).parts:
        alike = [] if os.path.lexists(folder / part) else _alike(folder, part)
        folder /= alike[0] if len(alike) == 1 else part
    return folder


def _alike(folder: Path, name: str) -> list[str]:
    try:
        return [found for found in os.listdir(folder) if _key(found) == _key(name)]
    except (OSError, ValueError):
        return []


def _key(name: str) -> str:
    return unicodedata.normalize("NFC", name.casefold())
