"""Work that takes over a second shows its progress on standard error."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from sapengine.cli.streams import write
from sapengine.diagnostics import printable
from sapengine.progress import listening

if TYPE_CHECKING:
    from rich.progress import Progress

_PATIENCE, _REFRESH, _LOG_INTERVAL = 1.0, 0.2, 5.0  # seconds


class _Display:
    """A bar on a terminal; elsewhere, a line now and then. A thread draws it, so one long step cannot hide it."""

    def __init__(self) -> None:
        self.state: tuple[str, int, int | None] | None = None
        self.bar: Progress | None = None
        self.lock = threading.Lock()

    def update(self, task: str, done: int, total: int | None) -> None:
        self.state = task, done, total

    def watch(self, finished: threading.Event) -> None:
        pause = _PATIENCE
        while not finished.wait(pause):
            with self.lock:
                if self.state:
                    self._draw(*self.state)
                pause = _REFRESH if sys.stderr.isatty() or not self.state else _LOG_INTERVAL

    def _draw(self, task: str, done: int, total: int | None) -> None:
        if not sys.stderr.isatty():
            write(sys.stderr, printable(task) + (f": {min(done / total, 1):.0%}" if total else "…"))
            return
        if self.bar is None:
            from rich.console import Console
            from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

            columns = TextColumn("{task.description}", markup=False), BarColumn(), TimeElapsedColumn()
            self.bar = Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)
            self.bar.add_task("", total=None)
            self.bar.start()
        shown = self.bar.tasks[0]
        shown.description, shown.completed, shown.total = printable(task), done, total


_display = _Display()


def make_room() -> None:
    """Take the display away before anything else is printed."""
    with _display.lock:
        if _display.bar:
            _display.bar.stop()
        _display.bar = _display.state = None


@contextmanager
def showing_progress() -> Iterator[None]:
    finished = threading.Event()
    if sys.stderr:
        threading.Thread(target=_display.watch, args=(finished,), daemon=True).start()
    try:
        with listening(_display.update):
            yield
    finally:
        finished.set()
        make_room()
