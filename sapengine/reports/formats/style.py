"""How documents look and read: the paper, and the templates with any house style over them."""

import os
import re
import tomllib
from typing import Any, Literal, TypeAlias, get_args

from sapengine.diagnostics import InputError, error, refusal, suggestion
from sapengine.reports.templates import BUILTIN, Templates
from sapengine.reports.wording import Wording

Paper: TypeAlias = Literal["a4", "letter"]

SETTINGS = "style.toml"

_INCHES = {"a4": (210 / 25.4, 297 / 25.4), "letter": (8.5, 11.0)}
_COLOUR = re.compile("#[0-9a-fA-F]{6}")
_FONT = re.compile(r"\w[\w .+-]{0,79}")


class Style:
    """Make one for a command, before its long work: a folder of templates is read and checked at once."""

    def __init__(self, paper: Paper | None = None, templates: str | os.PathLike[str] | None = None) -> None:
        self.templates = Templates(templates)
        self.settings = self._settings()
        paper = paper or self.settings["page"]["paper"]
        if paper not in _INCHES:
            raise refusal("unknown-paper", f'there is no paper named "{paper}"', hint=suggestion(paper, [*_INCHES]))
        self.settings["page"].update(paper=paper, width=_INCHES[paper][0], height=_INCHES[paper][1])
        self._wordings: dict[str, Wording] = {}
        for name in self.templates.overrides:
            if name.startswith("wording/"):
                self.wording(name.removeprefix("wording/").removesuffix(".j2"))

    @property
    def overrides(self) -> dict[str, str]:
        """The SHA-256 of each file of the house style, for the manifest."""
        return self.templates.overrides

    def wording(self, name: str) -> Wording:
        """The phrases of wording/NAME.j2."""
        if name not in self._wordings:
            self._wordings[name] = Wording(name, self.templates)
        return self._wordings[name]

    def _settings(self) -> dict[str, Any]:
        settings = tomllib.loads(self.templates.source(BUILTIN + SETTINGS) or "")
        source = self.templates.source(SETTINGS) or ""
        try:
            changes = tomllib.loads(source)
        except tomllib.TOMLDecodeError as problem:
            found = re.search(r"at line (\d+)", str(problem))
            place = self.templates.place(SETTINGS, int(found[1]) if found else source.rstrip().count("\n") + 1)
            hint = 'give each setting once, under its [heading], as in: accent = "#1f3a5f"'
            raise refusal("style-setting", "this line is not a setting", place, hint) from None
        known = [f"{group}.{key}" for group in settings for key in settings[group]]
        problems = []
        for group, values in changes.items():
            for key, value in values.items() if isinstance(values, dict) else [("", values)]:
                name = f"{group}.{key}".rstrip(".")
                place = self.templates.place(SETTINGS, _line_of(key or group, source))
                if name not in known:
                    message = f'there is no setting named "{name}"'
                    problems.append(error("style-setting", message, place, suggestion(name, known)))
                elif wanted := _unmet(name, value):
                    problems.append(error("style-setting", f'"{name}" must be {wanted}', place))
                else:
                    settings[group][key] = value
        if problems:
            raise InputError(*problems)
        return settings


def _unmet(name: str, value: object) -> str | None:
    """What a setting has to be, if it is not. These values are written into CSS, Typst and XML as they stand."""
    if name == "page.paper":
        return None if value in get_args(Paper) else '"a4" or "letter"'
    if name == "page.text_size":
        return None if isinstance(value, int | float) and 9 <= value <= 12 else "a number of points from 9 to 12"
    if name.startswith("colour."):
        return None if isinstance(value, str) and _COLOUR.fullmatch(value) else 'a colour such as "#1f3a5f"'
    return None if isinstance(value, str) and _FONT.fullmatch(value) else 'the name of one font, such as "Arial"'


def _line_of(key: str, source: str) -> int | None:
    found = re.search(rf"^[^#\n]*\b{re.escape(key)}\b[\"' \t]*=", source, re.MULTILINE)
    return source.count("\n", 0, found.start()) + 1 if found else None
