"""Joins a plan, its data and the methods: `run` for a trial's results, and `design` for before there are any."""

from sapengine.execution.designing import design
from sapengine.execution.running import run

__all__ = ["design", "run"]
