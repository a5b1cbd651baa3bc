"""Long work says how far it has come. Nothing is shown unless a command is listening."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import TypeVar

Item = TypeVar("Item")
Listener = Callable[[str, int, int | None], None]


@dataclass
class _Audience:
    listener: Listener
    told: tuple[str, int, int | None] = ("Working", 0, None)

    def tell(self, task: str, done: int, total: int | None) -> None:
        self.told = task, done, total
        self.listener(task, done, total)


_audience: ContextVar[_Audience | None] = ContextVar("progress", default=None)


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    """Call `listener(task, done, total)` for the work tracked inside this block."""
    token = _audience.set(_Audience(listener))
    try:
        yield
    finally:
        _audience.reset(token)


def track(items: Iterable[Item], task: str, total: int | None = None) -> Iterator[Item]:
    """When the items run out, the task that this one was part of is shown again."""
    audience = _audience.get()
    if audience is None:
        yield from items
        return
    enclosing = audience.told
    for done, item in enumerate(items):
        audience.tell(task, done, total)
        yield item
    audience.tell(*enclosing)
