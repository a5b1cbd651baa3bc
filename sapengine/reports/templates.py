"""The built-in templates, a house style laid over them, and the sandbox that both run in."""

import hashlib
import os
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from jinja2 import FunctionLoader, StrictUndefined, Template, TemplateNotFound, TemplateSyntaxError
from jinja2.exceptions import SecurityError
from jinja2.sandbox import ImmutableSandboxedEnvironment

from sapengine.diagnostics import InputError, Place, refusal, suggestion
from sapengine.resources import TEMPLATES

BUILTIN = "builtin/"

_PATTERNS = ("*.j2", "*.toml", "wording/*.j2")
_FONT_PATTERNS = ("fonts/*.ttf", "fonts/*.otf")
_LARGEST_FILE = 50_000_000


class Templates:
    """Templates by name. A file in `folder` takes the place of the built-in one, which stays at `builtin/NAME`.

    The folder is read once, so the files that `overrides` lists are exactly the ones that are used.
    """

    def __init__(self, folder: str | os.PathLike[str] | None = None) -> None:
        self._folder = Path(folder or "")
        self._builtin = _names(TEMPLATES, _PATTERNS)
        self._files = {} if folder is None else self._read_folder()
        self.environment = ImmutableSandboxedEnvironment(
            loader=FunctionLoader(self._load),
            undefined=StrictUndefined,
            autoescape=lambda name: name is not None and name.endswith((".html.j2", ".xml.j2")),
            trim_blocks=True,
            lstrip_blocks=True,
            auto_reload=False,
            optimized=False,  # Each template runs about once, so folding constants costs more than it saves.
        )
        del self.environment.globals["lipsum"], self.environment.filters["random"]  # Documents are reproducible.

    @property
    def overrides(self) -> dict[str, str]:
        """The SHA-256 of each file of the house style, by its name within the folder."""
        return {name: hashlib.sha256(content).hexdigest() for name, content in self._files.items()}

    @property
    def fonts(self) -> list[bytes]:
        return [content for name, content in self._files.items() if name.startswith("fonts/")]

    def source(self, name: str) -> str | None:
        """The text of a file of the house style, or of `builtin/NAME`."""
        if name.startswith(BUILTIN) and name.removeprefix(BUILTIN) in self._builtin:
            return (TEMPLATES / name.removeprefix(BUILTIN)).read_text(encoding="utf-8")
        if name not in self._files:
            return None
        try:
            return self._files[name].decode("utf-8-sig").replace("\r\n", "\n")
        except UnicodeDecodeError as problem:
            place = Place(str(self._folder / name), problem.object.count(b"\n", 0, problem.start) + 1)
            raise refusal("template-encoding", "this template is not UTF-8 text", place, "save it as UTF-8") from None

    def place(self, name: str, line: int | None = None) -> Place:
        """A line of a file of the house style."""
        lines = (self.source(name) or "").split("\n")
        if line is None or not 0 < line <= len(lines):
            return Place(str(self._folder / name))
        text = lines[line - 1]
        return Place(str(self._folder / name), line, len(text) - len(text.lstrip()) + 1, len(text.strip()), text)

    def place_of(self, name: str, text: str) -> Place:
        """The first line of a file of the house style that holds `text`, or else the file as a whole."""
        before, found, _ = (self.source(name) or "").partition(text or "\0")
        return self.place(name, before.count("\n") + 1 if found else None)

    def render(self, name: str, **values: object) -> str:
        with self.blaming_house_style():
            return self.environment.get_template(name).render(values)

    def compile(self, source: str, name: str) -> Template:
        """Part of the file `name` as a template of its own."""
        return Template.from_code(self.environment, self.environment.compile(source, name, name), {})

    @contextmanager
    def blaming_house_style(self) -> Iterator[None]:
        """Turn whatever goes wrong in a user's template into an error at its line. Our own faults pass through."""
        try:
            yield
        except InputError:
            raise
        except Exception as problem:
            frames = [(frame.f_code.co_filename, line) for frame, line in traceback.walk_tb(problem.__traceback__)]
            if isinstance(problem, TemplateSyntaxError):
                frames.append((problem.filename or "", problem.lineno))
            theirs = [frame for frame in frames if frame[0] in self._files]
            if not theirs:
                raise
            raise refusal("template-error", _cause(problem), self.place(*theirs[-1])) from None

    def _load(self, name: str) -> tuple[str, str, None] | None:
        for candidate in (name, BUILTIN + name):
            if (source := self.source(candidate)) is not None:
                return source, candidate, None
        return None

    def _read_folder(self) -> dict[str, bytes]:
        place = Place(str(self._folder))
        if not os.path.isdir(self._folder):
            raise refusal("templates-missing", "there is no such folder of templates", place)
        names = _names(self._folder, _PATTERNS + _FONT_PATTERNS)
        if not names:
            hint = suggestion("", self._builtin, "a house style has one or more of")
            raise refusal("templates-missing", "this folder holds no templates", place, hint)
        return {name: self._read_file(name) for name in names}

    def _read_file(self, name: str) -> bytes:
        path = self._folder / name
        place = Place(str(path))
        if name not in self._builtin and not name.startswith(("_", "fonts/")):
            message = f'there is no built-in template named "{name}" for this file to replace'
            raise refusal("template-unknown", message, place, suggestion(name, self._builtin))
        if not Path(os.path.realpath(path)).is_relative_to(os.path.realpath(self._folder)):
            message = "this is a link to a file outside the folder of templates"
            raise refusal("template-unreadable", message, place, "copy the file into the folder")
        try:
            if not path.is_file() or path.stat().st_size > _LARGEST_FILE:
                raise refusal("template-unreadable", "a template must be an ordinary file of at most 50 MB", place)
            return path.read_bytes()
        except OSError as problem:
            raise refusal("template-unreadable", f"this file cannot be read: {problem.strerror}", place) from None


def _names(folder: Path, patterns: tuple[str, ...]) -> list[str]:
    paths = (path for pattern in patterns for path in folder.glob(pattern) if not path.name.startswith("."))
    return sorted(path.relative_to(folder).as_posix() for path in paths)


def _cause(problem: Exception) -> str:
    if isinstance(problem, TemplateNotFound):
        return f'there is no template named "{problem.name}" in this folder or among the built-in ones'
    if isinstance(problem, SecurityError):
        return "a template may read the values that it is given, but not change them or reach beyond them"
    if isinstance(problem, RecursionError):
        return f'this template uses itself without end; the built-in file is named "{BUILTIN}NAME"'
    detail = problem.message if isinstance(problem, TemplateSyntaxError) else problem
    return f"this template cannot be used: {detail}"
