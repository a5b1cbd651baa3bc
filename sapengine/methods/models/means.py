"""The difference of two means, unadjusted."""

import math
from dataclasses import dataclass

from numpy.typing import ArrayLike

from sapengine.methods.common import MethodError
from sapengine.methods.models.arrays import centred, numbers, require_subjects
from sapengine.methods.models.contrast import Contrast, NotEstimable

_NO_VARIANCE = "the outcome does not vary within either arm, so the difference has no standard error"


@dataclass(frozen=True)
class Summary:
    """One arm's outcomes. A single subject has no standard deviation."""

    subjects: int
    mean: float
    sd: float | None


def summarise(outcome: ArrayLike) -> Summary:
    values = numbers(outcome, "the outcome")
    require_subjects(values.size)
    deviations = centred(values)
    sd = math.sqrt(deviations @ deviations / (values.size - 1)) if values.size > 1 else None
    return Summary(values.size, math.fsum(values.tolist()) / values.size, sd)


def z_test(a: ArrayLike, b: ArrayLike, sd: float) -> Contrast:
    """The difference of means where both arms have the known standard deviation `sd`."""
    if not 0 < sd < math.inf:
        raise MethodError("the known standard deviation must be a positive number")
    first, second = summarise(a), summarise(b)
    return Contrast(first.mean - second.mean, sd * math.sqrt(1 / first.subjects + 1 / second.subjects))


def t_test(a: ArrayLike, b: ArrayLike) -> Contrast | NotEstimable:
    """The difference of means with a pooled variance (Student 1908)."""
    first, second = summarise(a), summarise(b)
    difference = first.mean - second.mean
    freedom = first.subjects + second.subjects - 2
    if freedom == 0:
        return NotEstimable("with one subject in each arm the variance cannot be estimated", estimate=difference)
    pooled = sum((arm.subjects - 1) * (arm.sd or 0) ** 2 for arm in (first, second)) / freedom
    variance = pooled * (1 / first.subjects + 1 / second.subjects)
    if variance == 0:
        return NotEstimable(_NO_VARIANCE, estimate=difference)
    return Contrast(difference, math.sqrt(variance), freedom)


def welch(a: ArrayLike, b: ArrayLike) -> Contrast | NotEstimable:
    """The difference of means with a variance for each arm (Welch 1947), on Satterthwaite's degrees of freedom."""
    first, second = summarise(a), summarise(b)
    difference = first.mean - second.mean
    if first.sd is None or second.sd is None:
        return NotEstimable("an arm has one subject, so its own variance cannot be estimated", estimate=difference)
    of_a, of_b = first.sd**2 / first.subjects, second.sd**2 / second.subjects
    variance = of_a + of_b
    if variance == 0:
        return NotEstimable(_NO_VARIANCE, estimate=difference)
    freedom = 1 / ((of_a / variance) ** 2 / (first.subjects - 1) + (of_b / variance) ** 2 / (second.subjects - 1))
    return Contrast(difference, math.sqrt(variance), freedom)
