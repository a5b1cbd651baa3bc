"""The curve that each edge takes: short, clear of the nodes, and away from the other edges."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sapengine.reports.figures.graphs.layout import STEPS, Layout
from sapengine.reports.figures.graphs.model import Edge
from sapengine.reports.figures.graphs.shapes import Box, Ink, Numbers, Points, bezier, portion

CROWDED = 24
"""With more edges than this, arrowheads are smaller and labels slant along their edges."""

_FINE_STEPS = np.linspace(0, 1, 201)


class Route(NamedTuple):
    """An edge's line, as Bézier control points from its source's outline to the base of its arrowhead."""

    edge: Edge
    controls: Points
    head: Box


def routes(layout: Layout, edges: Sequence[Edge]) -> list[Route]:
    """Route the edges, shortest first; then each once more, now that the others are known."""
    ends = {(edge.source, edge.target): edge for edge in edges}
    order = sorted(ends, key=lambda pair: round(abs(layout.centres[pair[0]] - layout.centres[pair[1]]), 6))
    # Crossings cannot be avoided in a dense circle, and trying would only spoil its symmetry.
    dodging = not (layout.circular and len(edges) > 0.5 * len(layout.curves))
    crowded = len(edges) > CROWDED
    ink = Ink(cell=3, spread=1)
    found: dict[tuple[str, str], Route] = {}
    bend: dict[tuple[str, str], float] = {}
    for pair in order * (2 if dodging and not crowded else 1):
        curves, back = layout.curves[pair], (pair[1], pair[0])
        if pair in found:
            ink.add(found[pair].controls, -1)
        cost = _costs(layout, pair, ink, two_way=back in ends, crowded=crowded)
        if back in bend:
            cost += 1000 * np.maximum(0, 18 - abs(curves.bends.mean(axis=1) + bend[back]))
        best = int(cost.round(6).argmin())
        bend[pair] = curves.bends[best].mean()
        found[pair] = _trimmed(layout, ends[pair], curves.controls[best], 5.0 if crowded else 6.5)
        if dodging:
            ink.add(found[pair].controls)
    return [found[pair] for pair in order]


def _costs(layout: Layout, pair: tuple[str, str], ink: Ink, *, two_way: bool, crowded: bool) -> Numbers:
    """What each clear curve costs, in points of length."""
    controls, bends, clearance = layout.curves[pair]
    points = bezier(controls, STEPS)
    steps = abs(np.diff(points))
    cost = (steps * (1 + (0.8 if crowded else 2.2) * ink.under(points[:, 1:]))).sum(axis=1)
    # Each edge of a two-way pair bows to its own left.
    wanted = 0 if not two_way else -18 if crowded or steps.sum(axis=1).min() < 170 else -27
    cost += 0.6 * abs(bends - wanted).max(axis=1) + 0.4 * abs(bends[:, 0] - bends[:, 1])
    cost += 4 * np.maximum(0, 11 - clearance) + 3 * np.maximum(0, abs(points.real).max(axis=1) - layout.width / 2)
    cost += np.where(bends.any(axis=1), 12, 1e6 if two_way else 0)
    return np.asarray(cost)


def _trimmed(layout: Layout, edge: Edge, controls: Points, head: float) -> Route:
    """Cut a curve between two centres back to the outlines, leaving room for the arrowhead."""
    points = bezier(controls, _FINE_STEPS)
    leaving, arriving = (layout.outline.distance(points - centre) for centre in controls[[0, 3]])
    start = _passing(leaving, 0)
    base, tip = (1 - _passing(arriving[::-1], distance) for distance in (head + 0.8, 0.8))
    back, front = bezier(controls, np.array([base, tip]))
    arrow = Box((back + front) / 2, abs(front - back) / 2, 0.36 * head, (front - back) / abs(front - back))
    return Route(edge, portion(controls, start, base), arrow)


def _passing(distances: Numbers, distance: float) -> float:
    """The parameter at which a curve last passes a distance from the node it leaves."""
    k = np.flatnonzero(distances <= distance)[-1]
    return float(np.interp(distance, distances[k : k + 2], _FINE_STEPS[k : k + 2]))
