"""Where the nodes stand, and the curves by which any node can reach any other without meeting a third."""

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from sapengine.reports.figures.graphs.arrangement import Structure, in_ranks, on_circle
from sapengine.reports.figures.graphs.model import MOST_NODES, Graph
from sapengine.reports.figures.graphs.shapes import Numbers, Outline, Points, bezier
from sapengine.reports.figures.text import FONT_SIZE, text_height, text_width, wrap

STEPS = np.linspace(0, 1, 49)
_CLEARANCE = 5.0
_LEAST_GAP = 42.0

# A curve's two inner control points: how far along the edge from its own end, and how far to the side in points.
_SHAPES = np.array(
    [(0.3, 0, 0)]
    + [
        (along, side * first, side * second)
        for side in (-1, 1)
        for along, first, second in (
            *((0.3, bend, bend) for bend in (9, 18, 27, 38, 50, 64, 80, 100, 125)),
            *((0.05, bend, bend) for bend in (45, 62, 82, 105, 135, 175)),
            *((0.3, bend * a, bend * b) for bend in (45, 90) for a, b in ((1, 0), (0, 1), (1, -1))),
        )
    ]
)


class Curves(NamedTuple):
    """Clear curves from one node's centre to another's: their control points, sideways bends and nearest approach."""

    controls: Points
    bends: Numbers
    clearance: Numbers


class Layout(NamedTuple):
    centres: dict[str, complex]
    names: dict[str, str]
    """Each name as it is written, on one line or more."""
    outline: Outline
    curves: dict[tuple[str, str], Curves]
    circular: bool
    width: float
    """The room across the page, centred on 0."""


def layout(graph: Graph, width: float, later: Sequence[Graph] = ()) -> Layout:
    """Place the nodes by this graph's structure. It, and each of the `later` graphs, can be drawn on the result.

    A rejection can multiply the edges, so room is left for the busiest of the `later` graphs.
    """
    if not 0 < len(graph.nodes) <= MOST_NODES:
        raise ValueError(f"a picture shows 1 to {MOST_NODES} hypotheses, not {len(graph.nodes)}")
    structure = Structure.of(graph)
    names = {node.name: wrap(node.name, 72 if len(graph.nodes) < 7 else 62, most=4) for node in graph.nodes}
    outline = _outline(list(names.values()))
    columns = max(2, int((width + _LEAST_GAP) / (2 * outline.across + _LEAST_GAP)))
    busiest = max((graph, *later), key=lambda each: len(each.edges))
    swamped = len(busiest.edges) > max(len(graph.edges), 3.5 * len(graph.nodes))
    joined = {frozenset((edge.source, edge.target)) for each in (graph, *later) for edge in each.edges}
    ranks = None if swamped else in_ranks(structure, columns)
    if ranks is not None:
        places = _spaced(ranks, busiest, outline, width)
        for stretch in (1, 1.2, 1.4):  # Wide nodes can leave no way between two rows.
            centres = dict(zip(names, places.real + 1j * stretch * places.imag, strict=True))
            if (curves := _clear_curves(centres, outline, joined)) is not None:
                return Layout(centres, names, outline, curves, False, width)
    circle = on_circle(structure)
    radius = _radius(circle, busiest, outline, width)
    while True:
        centres = dict(zip(names, circle * radius, strict=True))
        if (curves := _clear_curves(centres, outline, joined)) is not None:
            return Layout(centres, names, outline, curves, True, width)
        radius *= 1.1


def _outline(names: list[str]) -> Outline:
    across = max(map(text_width, names)) / 2
    down = (max(map(text_height, names)) + FONT_SIZE) / 2
    return Outline(19, 19) if across < 14 and down < 11 else Outline(max(across + 9, 24), down + 7)


def _spaced(ranks: Points, graph: Graph, outline: Outline, width: float) -> Points:
    """Rows and columns far enough apart for the labels, and further where edges are many."""
    crowding = min(max(len(graph.edges) / len(graph.nodes), 1.2), 4) - 1.2
    label = max((text_width(edge.label[:16]) for edge in graph.edges), default=0)
    gap = max(52, label + 28) + 36 * crowding if graph.edges else 16
    columns = ranks.real - (ranks.real.min() + ranks.real.max()) / 2
    fitting = (width - 2 * outline.across - 30 * min(crowding, 1)) / max(np.ptp(columns), 1)
    across = min(2 * outline.across + gap, max(fitting, 2 * outline.across + _LEAST_GAP))
    down = 2 * outline.down + (
        16 if not graph.edges else 38 if len(graph.edges) < len(graph.nodes) else 50 + 28 * crowding
    )
    return np.asarray(columns * across + 1j * ranks.imag * down)


def _radius(circle: Points, graph: Graph, outline: Outline, width: float) -> float:
    """Wide enough for the labels if the page allows, and always wide enough for an edge between neighbours."""
    chords = np.array([a - b for a, b in combinations(circle, 2)])
    radius = max(40.0, min(48 + 3.8 * len(graph.edges), width / 2 - outline.across))
    while outline.distance(chords * radius / 2).min() < _LEAST_GAP / 2:
        radius += 2
    return radius


def _clear_curves(
    centres: dict[str, complex], outline: Outline, joined: set[frozenset[str]]
) -> dict[tuple[str, str], Curves] | None:
    """The clear curves for each ordered pair; None if a `joined` pair has no room for an edge each way."""
    curves = {}
    along, bends = _SHAPES[:, 0], _SHAPES[:, 1:]
    for (source, start), (target, end) in combinations(centres.items(), 2):
        span = end - start
        side = 1j * span / abs(span)
        inner = (start + along * span + bends[:, 0] * side, end - along * span + bends[:, 1] * side)
        controls = np.stack(np.broadcast_arrays(start, *inner, end), axis=1)
        others = np.array([centre for name, centre in centres.items() if name not in (source, target)], dtype=complex)
        offsets = bezier(controls, STEPS) - others[:, None, None]
        clearance = outline.distance(offsets).min(axis=(0, 2), initial=np.inf)
        clear = clearance >= _CLEARANCE
        if not clear.any() or np.ptp(bends[clear].mean(axis=1)) < 18:
            if {source, target} in joined:
                return None
            continue
        curves[source, target] = Curves(controls[clear], bends[clear], clearance[clear])
        curves[target, source] = Curves(controls[clear, ::-1], -bends[clear, ::-1], clearance[clear])
    return curves
