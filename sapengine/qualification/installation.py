"""What is installed: the versions, and each of the package's files against the wheel's RECORD."""

import base64
import csv
import hashlib
import platform
import re
from importlib import metadata
from pathlib import Path

from sapengine import resources
from sapengine.results.qualification import Environment, Installation, InstalledFile
from sapengine.version import __version__


def environment() -> Environment:
    requirements = next((found.requires for found in metadata.distributions(name="sapengine")), None) or ()
    names = sorted(re.split(r"[^\w.-]", line)[0] for line in requirements if "extra ==" not in line)
    return Environment(
        sapengine=__version__,
        python=f"{platform.python_implementation()} {platform.python_version()}",
        platform=platform.platform(),
        dependencies={name: next((d.version for d in metadata.distributions(name=name)), None) for name in names},
    )


def installation(package: Path = resources.PACKAGE) -> Installation:
    root, recorded = package.parent, _record(package)
    # In a checkout these lie beside the package, not in it.
    beside = [folder for folder in (resources.GRAMMAR, resources.TEMPLATES, resources.PLANS) if folder.parent == root]
    found = {
        path.relative_to(root).as_posix(): _sha256(path)
        for folder in (package, *beside)
        for path in folder.rglob("*")
        if path.is_file() and "__pycache__" not in path.relative_to(root).parts
    }
    files = tuple(_checked(path, found.get(path), recorded) for path in sorted({*found, *recorded}))
    listing = "".join(f"{file.sha256}  {file.path}\n" for file in files if file.sha256)
    return Installation(
        has_record=bool(recorded),
        passed=all(file.passed for file in files),
        sha256=hashlib.sha256(listing.encode(errors="replace")).hexdigest(),
        files=files,
    )


def _record(package: Path) -> dict[str, str]:
    """The hash of each of the package's files, as the installer wrote it. An editable install lists none."""
    beside = metadata.distributions(name=package.name, path=[str(package.parent)])
    rows = csv.reader((next((found.read_text("RECORD") for found in beside), None) or "").splitlines())
    ours = (row for row in rows if len(row) > 1 and row[0].startswith(f"{package.name}/"))
    return {path: digest for path, digest, *_ in ours if "/__pycache__/" not in path}


def _sha256(path: Path) -> str | None:
    try:
        return hashlib.sha256(path.read_bytes()).hexdigest()
    except OSError:
        return None


def _checked(path: str, sha256: str | None, recorded: dict[str, str]) -> InstalledFile:
    if sha256 is None:
        return InstalledFile(path=path, sha256=None, status="missing")
    if path not in recorded:
        return InstalledFile(path=path, sha256=sha256, status="unlisted" if recorded else "unchecked")
    as_recorded = "sha256=" + base64.urlsafe_b64encode(bytes.fromhex(sha256)).decode().rstrip("=")
    return InstalledFile(path=path, sha256=sha256, status="matches" if recorded[path] == as_recorded else "differs")
