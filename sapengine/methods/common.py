"""The few words that every method shares. Imports nothing heavy, since checking a plan reads it."""

from typing import Literal

Alternative = Literal["greater", "less", "two_sided"]


class MethodError(ValueError):
    """The method cannot be applied to these numbers. The message is written for a statistician to read."""
