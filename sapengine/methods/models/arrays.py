"""The arrays that the models take, checked once on the way in."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sapengine.methods.common import MethodError

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Integers = NDArray[np.intp]

# Values that differ by no more than this share of their size differ by rounding alone.
ROUNDING = 4 * float(np.finfo(np.float64).eps)
# Far beyond any measurement, and small enough that sums of squares cannot overflow.
LARGEST = 1e140


def numbers(values: ArrayLike, what: str, subjects: int | None = None) -> Floats:
    """One finite number for each subject."""
    array = np.asarray(values, dtype=np.float64)
    if array.ndim != 1 or subjects not in (None, array.size):
        raise MethodError(f"{what} must have one value for each subject")
    if not (np.abs(array) <= LARGEST).all():
        raise MethodError(f"{what} has a value that is missing, infinite or beyond ±{LARGEST:g}")
    return array


def flags(values: ArrayLike, what: str, subjects: int | None = None) -> Flags:
    """A yes or a no for each subject."""
    array = numbers(values, what, subjects)
    yes: Flags = array == 1
    if (array != yes).any():
        raise MethodError(f"{what} must be true or false for each subject")
    return yes


def codes(values: ArrayLike, what: str, subjects: int) -> Integers:
    """Each subject's category, renumbered from 0 without gaps."""
    return np.unique(numbers(values, what, subjects), return_inverse=True)[1]


def follow_up(time: ArrayLike, event: ArrayLike) -> tuple[Floats, Flags]:
    """Each subject's time, and whether it ended in the event."""
    times = numbers(time, "the time to event")
    if (times < 0).any():
        raise MethodError("a time to event cannot be negative")
    return times, flags(event, "the event indicator", times.size)


def two_arms(in_a: ArrayLike, subjects: int) -> Flags:
    """Who is in arm A; everyone else is in arm B."""
    arm = flags(in_a, "membership of the first arm", subjects)
    require_subjects(int(arm.sum()), int((~arm).sum()))
    return arm


def require_subjects(*sizes: int) -> None:
    if not all(sizes):
        raise MethodError("an arm has no subjects to analyse")


def centred(values: Floats) -> Floats:
    """Deviations from the mean: accurate under a large offset, and exactly 0 where only rounding varies."""
    if np.ptp(values) <= ROUNDING * np.abs(values).max():
        return np.zeros_like(values)
    shifted: Floats = values - values[0]
    return shifted - float(shifted.mean())
