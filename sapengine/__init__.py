"""Statistical analysis plans that are checked, locked, executed and reported."""

from typing import TYPE_CHECKING

from sapengine.version import __version__

__all__ = ["InputError", "__version__", "design", "diff", "load", "run"]

if TYPE_CHECKING:
    from sapengine.api import InputError, design, diff, load, run
else:
    # Loaded on first use, so that the command line can prepare for a quick start before anything heavy is imported.
    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from sapengine import api

        return getattr(api, name)

    def __dir__() -> list[str]:
        return __all__
