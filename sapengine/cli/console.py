"""Results go to standard output, and messages to standard error. No text from a plan or its data is obeyed."""

import io
import json
import sys
from collections.abc import Iterable, Sequence
from typing import Any

from sapengine.cli.streams import write
from sapengine.cli.waiting import make_room
from sapengine.diagnostics import Diagnostic, printable

_MOST_SHOWN = 100


def _plain(text: str) -> str:
    return "\n".join(map(printable, text.split("\n")))


def out(text: str = "") -> None:
    make_room()
    write(sys.stdout, _plain(text))


def say(text: str = "") -> None:
    make_room()
    write(sys.stderr, _plain(text))


def as_json(value: Any) -> None:
    """Print what `model_dump(mode="json")` gave, and nothing else."""
    make_room()
    write(sys.stdout, json.dumps(value, indent=2, allow_nan=False))


def diagnostics_as_json(diagnostics: Iterable[Diagnostic]) -> None:
    as_json({"diagnostics": [diagnostic.model_dump(mode="json") for diagnostic in diagnostics]})


def report(diagnostics: Sequence[Diagnostic]) -> None:
    shown = diagnostics
    if len(diagnostics) > _MOST_SHOWN:
        shown = sorted(diagnostics, key=lambda diagnostic: diagnostic.severity)[:_MOST_SHOWN]
    for diagnostic in shown:
        say(f"{diagnostic}\n")
    if len(diagnostics) > len(shown):
        say(f"… and {len(diagnostics) - len(shown):,} more; --json lists them all.")


def table(header: Sequence[str], rows: Iterable[Sequence[str]], align: str) -> None:
    """`align` has an l or an r for each column. A cell is never cut or folded, since a number must be read whole."""
    from rich import box
    from rich.console import Console
    from rich.table import Column, Table
    from rich.text import Text

    columns = [
        Column(Text(printable(title)), justify="right" if side == "r" else "left", overflow="fold")
        for title, side in zip(header, align, strict=True)
    ]
    grid = Table(*columns, box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for row in rows:
        grid.add_row(*(Text(printable(cell)) for cell in row))
    drawn = io.StringIO()
    Console(file=drawn, width=1000, color_system=None).print(grid)
    out("\n".join(line.rstrip() for line in drawn.getvalue().splitlines()))
