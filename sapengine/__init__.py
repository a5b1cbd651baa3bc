"""Statistical analysis plans that are checked, locked, executed and reported."""

from sapengine.diagnostics import InputError
from sapengine.plan.loading import load
