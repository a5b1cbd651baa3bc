"""`manifest.json`: what a run read and wrote, and where it ran."""

import hashlib
import json
import platform
import sys
from pathlib import Path
from typing import Literal

from sapengine.audit import terms
from sapengine.diagnostics import Place, refusal
from sapengine.files import stays_within
from sapengine.record import Record
from sapengine.results.common import PlanIdentity
from sapengine.version import __version__

MANIFEST, RESULTS = "manifest.json", "results.json"
CLOSED, OPEN = "closed", "open"
FORMAT = 1

_TEXT = (".sap", ".lock", ".json", ".html")
# By the name of the module. One that the run did not load had no part in its numbers.
_LIBRARIES = {name: name for name in ("numpy", "scipy", "pandas", "pyreadstat")}
_LIBRARIES["python_calamine"] = "python-calamine"


def sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def plain_line_ends(content: bytes) -> bytes:
    return content.replace(b"\r\n", b"\n")


class Stored(Record):
    """A file that the run wrote. Text has a second hash, with LF line ends, since git may change them."""

    file: str
    sha256: str
    sha256_lf: str | None

    @classmethod
    def of(cls, file: str, content: bytes) -> "Stored":
        plain = sha256(plain_line_ends(content)) if file.endswith(_TEXT) else None
        return cls(file=file, sha256=sha256(content), sha256_lf=plain)

    def matches(self, content: bytes) -> bool:
        return sha256(content) == self.sha256 or sha256(plain_line_ends(content)) == self.sha256_lf


class DataFile(Record):
    """`file` is as the plan names it, or None for datalines. A detail that does not apply to the format is None."""

    data: str
    look: str | None
    file: str | None
    format: str
    rows: int
    sha256: str
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    sheet: str | None = None
    header_line: int | None = None
    empty_rows: int = 0


class DataFolder(Record):
    """`relative` leads from the manifest's folder; there is no such path to another drive."""

    absolute: str
    relative: str | None


class Environment(Record):
    sapengine: str
    python: str
    platform: str
    libraries: dict[str, str]

    @classmethod
    def here(cls) -> "Environment":
        return cls(
            sapengine=__version__,
            python=platform.python_version(),
            platform=f"{platform.system()} {platform.release()} {platform.machine()}",
            libraries={name: _version(module, name) for module, name in _LIBRARIES.items() if module in sys.modules},
        )


def _version(module: str, name: str) -> str:
    if version := getattr(sys.modules[module], "__version__", None):
        return str(version)
    from importlib import metadata

    return metadata.version(name)


class Manifest(Record):
    format: Literal[1] = 1
    at: str
    command: tuple[str, ...]
    environment: Environment
    identity: PlanIdentity
    look: str
    plan_name: str  # as the run knew it; its copy may have another
    plan: Stored
    lock: Stored | None
    data_folder: DataFolder
    data: tuple[DataFile, ...]
    templates: dict[str, str]
    results: Stored
    reports: tuple[Stored, ...]
    open_reports: tuple[Stored, ...]  # in the folder open/, beside the manifest's own
    hash: str = ""

    @property
    def stored(self) -> list[Stored]:
        """The files beside it."""
        return [self.plan, *filter(None, [self.lock]), self.results, *self.reports]

    def sealed(self) -> "Manifest":
        return self.model_copy(update={"hash": terms.digest(self.model_dump(mode="json", exclude={"hash"}))})

    def as_bytes(self) -> bytes:
        # Escaped, since a command or a folder's name may hold bytes that are not characters.
        return (json.dumps(self.model_dump(mode="json"), indent=2) + "\n").encode("ascii")


def read_manifest(folder: Path) -> Manifest | None:
    """None if the folder has no file that is a manifest."""
    path = folder / MANIFEST
    try:
        fields = json.loads(path.read_bytes()) if path.is_file() else {}
        if "identity" in fields and fields["format"] > FORMAT:
            message = f"{MANIFEST} has format {fields['format']}, and this release reads format {FORMAT}"
            raise refusal("newer-format", message, Place(str(path)), "install a later release of sapengine")
        manifest = Manifest.model_validate(fields)
    except (OSError, ValueError, TypeError, KeyError, RecursionError):
        return None
    names = [stored.file for stored in (*manifest.stored, *manifest.open_reports)]
    return manifest if all(stays_within(name) and Path(name).name == name for name in names) else None
