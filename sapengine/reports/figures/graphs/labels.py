"""Where each edge's label goes: centred on its own edge, on no node, arrowhead or label, and off the other edges."""

from collections.abc import Iterator, Sequence
from itertools import count
from typing import NamedTuple

import numpy as np

from sapengine.reports.figures.graphs.layout import Layout
from sapengine.reports.figures.graphs.model import Edge, Graph
from sapengine.reports.figures.graphs.routes import CROWDED, Route, routes
from sapengine.reports.figures.graphs.shapes import Box, Ink, Numbers, Points, bezier, overlapping
from sapengine.reports.figures.text import plain, text_width

_SPOTS = np.linspace(0.06, 0.94, 45)
_SMALLEST_WEIGHT = 5.5


class Label(NamedTuple):
    text: str
    size: float
    box: Box


class Scene(NamedTuple):
    """All the geometry of one picture."""

    graph: Graph
    routes: list[Route]
    labels: dict[Edge, Label]
    weights: dict[str, tuple[str, float]]
    """What each node shows under its name, and the size of its type."""
    key: dict[str, str]
    """The letter that stands for each fraction too long to be written in its place."""


def scene(layout: Layout, graph: Graph) -> Scene:
    lines = routes(layout, graph.edges)
    room = 2 * layout.outline.across - 9
    weights = {node.name: "rejected" if node.rejected else plain(node.weight) for node in graph.nodes}
    too_long = [text for text in weights.values() if text_width(text, _SMALLEST_WEIGHT) > room]
    for size, longest in _concessions(crowded=len(lines) > CROWDED):
        texts = {line.edge: plain(line.edge.label) for line in lines}
        keyed = dict.fromkeys(too_long + [text for text in texts.values() if len(text) > longest])
        key = {text: _letters(k) for k, text in enumerate(keyed)}
        labels = _placed(layout, lines, {edge: key.get(text, text) for edge, text in texts.items()}, size)
        if labels is not None:
            break
    shown = {name: key.get(text, text) for name, text in weights.items()}
    sized = {name: (text, min(8, room / max(text_width(text, 1), 1))) for name, text in shown.items()}
    return Scene(graph, lines, labels or {}, sized, key)


def _concessions(*, crowded: bool) -> Iterator[tuple[float, int]]:
    """Ever smaller type and ever shorter labels, until they all fit."""
    yield from [(6.5, 9)] if crowded else [(8, 18), (7, 14)]
    yield from [(6, 9), (6, 5)]
    yield from ((5.5 * 0.85**k, 5) for k in count())


def _letters(number: int) -> str:
    first, last = divmod(number, 26)
    return f"({chr(96 + first) if first else ''}{chr(97 + last)})"


def _placed(layout: Layout, lines: Sequence[Route], texts: dict[Edge, str], size: float) -> dict[Edge, Label] | None:
    """Each label in turn takes its best free spot; None if one finds none."""
    ink = Ink(cell=1.25, spread=1)
    for line in lines:
        ink.add(line.controls)
    fixed = [Box(centre, *layout.outline) for centre in layout.centres.values()] + [line.head for line in lines]
    taken = np.array(fixed, dtype=complex)
    crowded = len(lines) > CROWDED
    padding = size * (0.17 if crowded else 0.28)
    labels = {}
    for line in lines:
        across, down = text_width(texts[line.edge], size) / 2 + padding, 0.41 * size + padding
        spots, cost = _spots(line, across, down, slanted=crowded and len(texts[line.edge]) > 1)
        ink.add(line.controls, -1)
        probes, harm = _probes(across, down)
        cost = cost + ink.under(spots[:, :1] + spots[:, 3:] * probes) @ harm
        ink.add(line.controls)
        near = taken[abs(taken[:, :1] - spots[::4, 0]).min(axis=1) < taken[:, 1:3].real.sum(axis=1) + across + 40]
        free = ~overlapping(spots, near).any(axis=1)
        if not free.any():
            return None
        centre, _, _, direction = spots[np.where(free, cost.round(6), np.inf).argmin()]
        labels[line.edge] = Label(texts[line.edge], size, Box(centre, across, down, direction))
        taken = np.vstack([taken, Box(centre, across + 0.1 * size, down + 0.1 * size, direction)])
    return labels


def _probes(across: float, down: float) -> tuple[Points, Numbers]:
    """Points in and around a label, and the harm of another edge at each: great inside, and fading outside."""
    x, y = (np.linspace(-half - 8, half + 8, int((half + 8) / 1.25) + 1) for half in (across, down))
    probes = (x[:, None] + 1j * y).ravel()
    outside = np.maximum(abs(probes.real) - across, abs(probes.imag) - down)
    return probes, np.where(outside <= 0, 2, 0.25 * (1 - outside / 9) ** 2)


def _spots(line: Route, across: float, down: float, *, slanted: bool) -> tuple[Points, Numbers]:
    """Boxes along an edge and what each costs. A slanted label shows its edge even where others cross it."""
    centres = bezier(line.controls, _SPOTS)
    tangents = np.gradient(centres)
    # A label that is nearly upright always reads upwards.
    slants = tangents / abs(tangents) * np.where(tangents.real < 0.12 * tangents.imag, -1, 1)
    cost = 3 * abs(_SPOTS - 0.5)
    if not slanted:
        centres, slants, cost = np.tile(centres, 2), np.append(np.ones_like(slants), slants), np.append(cost, cost + 4)
    return np.stack(np.broadcast_arrays(centres, across, down, slants), axis=1), cost
