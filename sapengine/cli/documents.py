"""What the commands that write documents share."""

from pathlib import Path
from typing import TYPE_CHECKING, cast

from sapengine.cli import console
from sapengine.diagnostics import refusal, suggestion
from sapengine.progress import track

if TYPE_CHECKING:
    from sapengine.reports.document import Document
    from sapengine.reports.formats import Format, Paper


def default_folder(plan: Path, *within: str) -> Path:
    return Path("output", plan.stem, *within)


class Press:
    """Make one before the long work, so that a bad format or house style is refused at once."""

    def __init__(self, formats: list[str] | None, paper: str | None, templates: Path | None) -> None:
        from sapengine.reports.formats import FORMATS, Style

        asked = [name.strip().lower() for name in ",".join(formats or ["html"]).split(",")]
        for name in asked:
            if name not in FORMATS:
                raise refusal("usage", f'"{name}" is not a format', hint=suggestion(name, FORMATS))
        self.formats: list[Format] = [name for name in FORMATS if name in asked]
        self.style = Style(cast("Paper | None", paper and paper.lower()), templates)

    def render(self, document: "Document", stem: str, *, quiet: bool = False) -> dict[str, bytes]:
        """Each format's bytes, by the name of its file."""
        from sapengine.reports.formats import render

        files = {}
        for format in track(self.formats, "Writing the document"):
            files[f"{stem}.{format}"], warnings = render(document, format, self.style)
            console.report(() if quiet else warnings)
        return files

    def write(self, document: "Document", folder: Path, stem: str, more: dict[str, bytes] | None = None) -> None:
        from sapengine.files import write_files

        files = self.render(document, stem)
        write_files(folder, files | (more or {}))
        for name in files:
            console.say(f"Wrote {folder / name}")
