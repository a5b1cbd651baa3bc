"""Plane geometry for graph pictures. A point is the complex number x + y·i in points, with y downwards."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.complex128]
Numbers = NDArray[np.float64]


class Outline(NamedTuple):
    """The rounded rectangle of every node, by its half-width and half-height; for short names, a circle."""

    across: float
    down: float

    @property
    def radius(self) -> float:
        return self.down if self.across == self.down else 12

    def distance(self, offsets: Points) -> Numbers:
        """How far outside the outline points lie, given from its centre; negative inside."""
        x = np.maximum(abs(offsets.real) - self.across + self.radius, 0)
        y = np.maximum(abs(offsets.imag) - self.down + self.radius, 0)
        return np.asarray(np.sqrt(x * x + y * y) - self.radius)


class Box(NamedTuple):
    """A rectangle by its centre, half-length and half-height, and the unit direction of its length."""

    centre: complex
    across: float
    down: float
    direction: complex = 1

    @property
    def corners(self) -> Points:
        signs = ((1, 1), (1, -1), (-1, -1), (-1, 1))
        return np.array([self.centre + self.direction * complex(x * self.across, y * self.down) for x, y in signs])


def overlapping(first: Points, second: Points) -> NDArray[np.bool_]:
    """Which of the first boxes meets which of the second, by separating axes. Each row of either is a `Box`."""
    a, b = first.T[:, :, None], second.T[:, None, :]
    turn = a[3] / b[3]
    cos, sin = abs(turn.real), abs(turn.imag)
    meet = np.ones(turn.shape, dtype=bool)
    for one, other in ((a, b), (b, a)):
        gap = (other[0] - one[0]) / one[3]
        meet &= abs(gap.real) < one[1].real + cos * other[1].real + sin * other[2].real
        meet &= abs(gap.imag) < one[2].real + sin * other[1].real + cos * other[2].real
    return meet


def bezier(controls: Points, t: Numbers) -> Points:
    """Points of cubic Bézier curves, whose four control points are the last axis."""
    basis = np.array([(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t * t * (1 - t), t**3])
    return np.asarray(controls @ basis)


def portion(controls: Points, start: float, end: float) -> Points:
    """The control points of the part of a curve between two values of its parameter."""

    def blossom(*values: float) -> complex:
        points = controls
        for t in values:
            points = points[:-1] * (1 - t) + points[1:] * t
        return complex(points[0])

    return np.array([blossom(*[start] * (3 - k), *[end] * k) for k in range(4)])


class Ink:
    """A coarse raster that counts the lines through each cell. It wraps round, so it needs no bounds."""

    def __init__(self, cell: float, spread: int) -> None:
        self._cell = cell
        self._counts = np.zeros((512, 512), dtype=np.int16)
        steps = np.arange(-spread, spread + 1) * cell
        self._brush = (steps[:, None] + 1j * steps).ravel()

    def add(self, controls: Points, times: int = 1) -> None:
        """Draw a curve; with `times` of -1, rub it out."""
        count = int(abs(np.diff(controls)).sum() / self._cell * 1.5) + 2
        self._counts[self._cells(bezier(controls, np.linspace(0, 1, count))[:, None] + self._brush)] += times

    def under(self, points: Points) -> NDArray[np.int16]:
        return self._counts[self._cells(points)]

    def _cells(self, points: Points) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        x, y = (np.floor(part / self._cell).astype(np.intp) & 511 for part in (points.real, points.imag))
        return x, y
