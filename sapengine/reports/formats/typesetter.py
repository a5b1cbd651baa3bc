"""Typst, shut off from the machine: it sees no system font, no file and no package."""

import importlib.util
import itertools
import json
import tempfile
import unicodedata
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import typst

from sapengine.diagnostics import Diagnostic, listing, warning
from sapengine.reports.formats.outline import Node
from sapengine.reports.formats.style import Style

_FALLBACK_FONTS = ("Libertinus Serif", "DejaVu Serif", "DejaVu Sans", "STIXGeneral", "New Computer Modern Math")

_PIXELS_PER_INCH = 300
_MOST_GLYPHS_NAMED = 8
_PICTURE = b"""
#set page(width: auto, height: auto, margin: 0pt, fill: white)
#let picture = json(bytes(sys.inputs.picture))
#image(bytes(picture.svg), format: "svg", width: picture.width * 1in, height: picture.height * 1in)
"""
_SPECIMEN = b"""
#set document(date: datetime(year: 2000, month: 1, day: 1))
#text(font: sys.inputs.fonts.split(","), fallback: false, sys.inputs.text)
"""


class Typesetter:
    """Use in a `with` statement."""

    def __init__(self, style: Style) -> None:
        self._house_fonts = style.templates.fonts

    def __enter__(self) -> "Typesetter":
        self._scratch = tempfile.TemporaryDirectory(prefix="sapengine-")
        folder = Path(self._scratch.name)
        for index, font in enumerate(self._house_fonts):
            (folder / f"{index}.ttf").write_bytes(font)
        fonts = typst.Fonts(include_system_fonts=False, font_paths=[folder, _matplotlib_fonts()])
        self.families = fonts.families()
        house = [font.family for font in fonts.fonts() if font.path and Path(font.path).is_relative_to(folder)]
        self.fallback = [*_FALLBACK_FONTS, *sorted(set(house))]
        self._options: dict[str, Any] = {
            "root": folder,
            "font_paths": fonts,
            "package_path": folder,
            "package_cache_path": folder,
        }
        return self

    def __exit__(self, *_: object) -> None:
        self._scratch.cleanup()

    def pdf(self, source: str, document: str) -> bytes:
        """Typeset `source`, which reads the JSON text `document` as data."""
        return self._compile(source.encode(), sys_inputs={"document": document})

    def png(self, picture: Node) -> bytes:
        return self._compile(_PICTURE, format="png", ppi=_PIXELS_PER_INCH, sys_inputs={"picture": json.dumps(picture)})

    def glyph_warnings(self, text: str, fonts: Sequence[str], where: str) -> tuple[Diagnostic, ...]:
        """A warning that names the characters of `text` that none of the fonts can print."""
        unusual = [c for c in dict.fromkeys(text) if not c.isascii() and unicodedata.category(c) != "Cf"]
        missing = list(itertools.islice(self._missing(unusual, fonts), _MOST_GLYPHS_NAMED + 1))
        if not missing:
            return ()
        names = [f'"{character}" (U+{ord(character):04X})' for character in missing]
        names[_MOST_GLYPHS_NAMED:] = ["others"] * len(names[_MOST_GLYPHS_NAMED:])
        message = f"no font has {listing(names, quoted=False)}; {where} shows an empty box for each"
        hint = "put a font that has them in the fonts folder of a house style (--templates), or use other characters"
        return (warning("missing-glyph", message, hint=hint),)

    def _missing(self, characters: list[str], fonts: Sequence[str]) -> Iterator[str]:
        """Typst does not say what its built-in fonts hold, but it refuses an archival PDF that lacks a glyph."""
        try:
            inputs = {"text": " ".join(characters), "fonts": ",".join(fonts)}
            self._compile(_SPECIMEN, sys_inputs=inputs, pdf_standards=["a-2b"])
        except typst.TypstError:
            half = len(characters) // 2
            if half:
                yield from self._missing(characters[:half], fonts)
                yield from self._missing(characters[half:], fonts)
            else:
                yield from characters

    def _compile(self, source: bytes, **options: Any) -> bytes:
        content: bytes = typst.compile(source, **self._options, **options)
        return content


def _matplotlib_fonts() -> Path:
    """Found without importing matplotlib, which takes longer than the typesetting."""
    package = importlib.util.find_spec("matplotlib")
    if package is None or package.origin is None:
        raise ModuleNotFoundError("matplotlib, whose fonts the documents use, is not installed")
    return Path(package.origin).parent / "mpl-data" / "fonts" / "ttf"
