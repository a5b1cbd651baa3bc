"""Writing a run's folder. Only what an earlier run's manifest lists is ever replaced or removed."""

import itertools
import os
from collections.abc import Mapping, Sequence
from pathlib import Path

from sapengine.audit import lock
from sapengine.audit.lock_file import read_lock
from sapengine.audit.manifest import (
    CLOSED,
    MANIFEST,
    OPEN,
    RESULTS,
    DataFile,
    DataFolder,
    Environment,
    Manifest,
    Stored,
    read_manifest,
)
from sapengine.datasets.locating import locate
from sapengine.diagnostics import Place, refusal
from sapengine.files import holding, replace_files
from sapengine.plan.model import Plan
from sapengine.results.common import as_json
from sapengine.results.run import RunResult


def write_run(
    out: Path,
    plan: Plan,
    result: RunResult,
    reports: Mapping[str, bytes],
    open_reports: Mapping[str, bytes] | None,
    *,
    command: Sequence[str],
    data_folder: Path | None,
    templates: Mapping[str, str],
    force: bool,
) -> Path:
    """Returns the folder of the full results: `out`, or with `open_reports`, `out/closed`."""
    folder = out if open_reports is None else out / CLOSED
    source, results = plan.source.path or Path(plan.source.file), as_json(result).encode()
    locked = read_lock(lock.path_of(plan)) if result.plan.status != "draft" else None
    data_folder, data = data_folder or source.parent, data_files(plan, result)
    inputs = [source, lock.path_of(plan), *(locate(data_folder, read.file) for read in data if read.file)]
    with holding(out):
        earlier = read_manifest(folder)
        if earlier and earlier.identity.status != "draft" and not earlier.results.matches(results) and not force:
            message = f'"{folder}" holds a different result of a locked plan, from {earlier.at}'
            raise refusal("output-exists", message, Place(str(folder)), "choose another --out, or add --force")
        ours = [path for path in _written(folder, earlier) if not _is_among(path, inputs)]
        stem = _free_stem(folder, source.stem, ours)
        files = {folder / f"{stem}.sap": plan.source.raw, folder / RESULTS: results}
        files |= {folder / f"{stem}.lock": locked} if locked else {}
        files |= {folder / name: content for name, content in reports.items()}
        files |= {out / OPEN / name: content for name, content in (open_reports or {}).items()}
        manifest = Manifest(
            at=lock.now(),
            command=tuple(map(_text, command)),
            environment=Environment.here(),
            identity=result.plan,
            look=result.look,
            plan_name=source.name,
            plan=Stored.of(f"{stem}.sap", plan.source.raw),
            lock=Stored.of(f"{stem}.lock", locked) if locked else None,
            data_folder=_whereabouts(data_folder, folder),
            data=data,
            templates=dict(templates),
            results=Stored.of(RESULTS, results),
            reports=tuple(itertools.starmap(Stored.of, reports.items())),
            open_reports=tuple(itertools.starmap(Stored.of, (open_reports or {}).items())),
        )
        files[folder / MANIFEST] = manifest.sealed().as_bytes()
        for path, content in files.items():
            if os.path.lexists(path) and path not in ours and _content(path) != content:
                message = f'"{path}" is in the way, and no manifest shows that an earlier run wrote it'
                raise refusal("file-exists", message, Place(str(path)), "move it, or choose another --out")
        named = {path.relative_to(out).as_posix(): content for path, content in files.items()}
        replace_files(out, named, [path.relative_to(out).as_posix() for path in ours if path.is_relative_to(out)])
    return folder


def data_files(plan: Plan, result: RunResult) -> tuple[DataFile, ...]:
    return tuple(
        DataFile(
            data=read.data,
            look=read.look,
            file=(plan.data[read.data].file_at(read.look or "") or "").replace("\\", "/") or None,
            **read.source.model_dump(exclude={"file", "size"}),
        )
        for read in result.inputs
    )


def _written(folder: Path, earlier: Manifest | None) -> list[Path]:
    """What is left of the earlier run. A copy of a plan or lock that has been edited since is someone's work."""
    if earlier is None:
        return []
    copies = [stored for stored in (earlier.plan, earlier.lock) if stored]
    kept = [stored for stored in copies if stored.matches(_content(folder / stored.file) or b"")]
    paths = [folder / stored.file for stored in (*kept, earlier.results, *earlier.reports)]
    paths += [folder.parent / OPEN / stored.file for stored in earlier.open_reports]
    return [path for path in (*paths, folder / MANIFEST) if path.is_file()]


def _free_stem(folder: Path, stem: str, ours: list[Path]) -> str:
    """The plan's own name; or where that is taken, as in the plan's own folder, trial.run."""
    for candidate in itertools.chain([stem, f"{stem}.run"], (f"{stem}.run{count}" for count in itertools.count(2))):
        paths = [folder / f"{candidate}{suffix}" for suffix in (".sap", ".lock")]
        if all(path in ours or not os.path.lexists(path) for path in paths):
            break
    return candidate


def _is_among(path: Path, others: list[Path]) -> bool:
    return any(other.exists() and path.samefile(other) for other in others)


def _content(path: Path) -> bytes | None:
    return path.read_bytes() if path.is_file() else None


def _whereabouts(data_folder: Path, folder: Path) -> DataFolder:
    absolute, start = data_folder.resolve(), folder.resolve()
    relative = Path(os.path.relpath(absolute, start)).as_posix() if absolute.drive == start.drive else None
    return DataFolder(absolute=absolute.as_posix(), relative=relative)


def _text(argument: str) -> str:
    return argument.encode(errors="backslashreplace").decode()
