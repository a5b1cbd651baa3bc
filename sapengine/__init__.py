"""Statistical analysis plans that are checked, locked, executed and reported."""

from sapengine.api import design, diff, run
from sapengine.diagnostics import InputError
from sapengine.plan.loading import load
from sapengine.version import __version__

__all__ = ["InputError", "__version__", "design", "diff", "load", "run"]
