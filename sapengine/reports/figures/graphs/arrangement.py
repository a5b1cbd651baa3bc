"""Which row and column, or which place on a circle, each hypothesis takes.

A few natural rankings are each improved by exchanging nodes, and the tidiest wins. Nodes are numbered in the order
declared, and a place is the complex number column + row·i, with rows counted downwards.
"""

from collections.abc import Callable, Iterable, Iterator
from itertools import combinations, pairwise
from math import ceil
from typing import NamedTuple

import numpy as np

from sapengine.reports.figures.graphs.model import Graph
from sapengine.reports.figures.graphs.shapes import Numbers, Points

Rows = list[list[int]]


class Structure(NamedTuple):
    shares: list[float]
    edges: list[tuple[int, int]]
    solid: list[tuple[int, int]]
    """The edges that do not vanish with ε."""

    @classmethod
    def of(cls, graph: Graph) -> "Structure":
        number = {node.name: k for k, node in enumerate(graph.nodes)}
        ends = {edge: (number[edge.source], number[edge.target]) for edge in graph.edges}
        solid = {pair for edge, pair in ends.items() if not edge.vanishes}
        return cls([node.share for node in graph.nodes], sorted(set(ends.values())), sorted(solid))

    @property
    def nodes(self) -> range:
        return range(len(self.shares))


def in_ranks(graph: Structure, columns: int) -> Points | None:
    """Places in rows of at most `columns`, or None where a circle shows the graph better."""
    count = len(graph.nodes)
    if count > 2 and len(graph.edges) >= 0.85 * count * (count - 1):
        return None
    if sequence := _sequence(graph):
        return _snake(sequence, columns)
    tiers = _levels(graph, [k for k in graph.nodes if graph.shares[k] > 0])
    rankings = [tiers] if _is_hierarchy(graph, tiers, columns) else [tiers, *_other_rankings(graph)]
    trials = [_improved(graph, _centred(_folded(rows, columns)), _moves_in_rows, _row_faults) for rows in rankings]
    faults = [fault + _rank_faults(graph, places) for places, fault in trials]
    best = int(np.argmin(faults))
    if len(rankings) > 1 and len(graph.edges) > 2.5 * count:
        return None
    return trials[best][0]


def on_circle(graph: Structure) -> Points:
    """Places on the unit circle, clockwise from the top, in an order with few crossings."""
    count = len(graph.nodes)
    turns = (np.arange(count) - (0 if count % 2 else 0.5)) / count
    return _improved(graph, -1j * np.exp(2j * np.pi * turns), _exchanges, _tangle)[0]


def _levels(graph: Structure, top: list[int]) -> Rows:
    """Nodes by the number of steps that α takes to reach them from `top`. Those it never reaches come last."""
    rows, left = [], set(graph.nodes)
    row = top or [0]
    while row:
        rows.append(row)
        left -= set(row)
        row = sorted({b for a, b in graph.edges if a in row and b in left}) or sorted(left)
    return rows


def _sequence(graph: Structure) -> list[int] | None:
    """The order of a graph in which α goes forward one node at a time, as in a fixed sequence or a fallback."""
    if len(graph.edges) > 2 * len(graph.nodes) - 2:
        return None
    for first in sorted({0, *(k for k in graph.nodes if graph.shares[k] == max(graph.shares))}):
        order = [row[0] for row in _levels(graph, [first])]
        linked = all(pair in graph.edges for pair in pairwise(order))
        weighted = [graph.shares[k] > 0 for k in order]
        if len(order) == len(graph.nodes) and linked and weighted[0] and weighted == sorted(weighted, reverse=True):
            return order if sum(weighted) in (1, len(order)) or len(graph.edges) < len(order) else None
    return None


def _snake(sequence: list[int], columns: int) -> Points:
    """One row, which turns back on itself where the page is too narrow."""
    length = len(_folded([sequence], columns)[0])
    row, column = np.divmod(np.argsort(sequence), length)
    return np.asarray(np.where(row % 2, length - 1 - column, column) + 1j * row, dtype=complex)


def _is_hierarchy(graph: Structure, rows: Rows, columns: int) -> bool:
    """Whether the rows fit the page and nothing but ε passes up them."""
    rank = {k: depth for depth, row in enumerate(rows) for k in row}
    return len(rows) > 1 and max(map(len, rows)) <= columns and all(rank[a] <= rank[b] for a, b in graph.solid)


def _other_rankings(graph: Structure) -> Iterator[Rows]:
    """Ranks below the heaviest nodes; and the declared order, read across and read down, as for doses by endpoints."""
    yield _levels(graph, [k for k in graph.nodes if graph.shares[k] == max(graph.shares)])
    nodes = list(graph.nodes)
    for across in (2, 3):
        if len(nodes) > across:
            yield [nodes[k : k + across] for k in range(0, len(nodes), across)]
            down = ceil(len(nodes) / across)
            yield [nodes[k::down] for k in range(down)]


def _folded(rows: Rows, columns: int) -> Rows:
    """The rows, with any that is too long cut into near-equal parts."""
    lengths = [ceil(len(row) / ceil(len(row) / columns)) for row in rows]
    return [row[k : k + n] for row, n in zip(rows, lengths, strict=True) for k in range(0, len(row), n)]


def _centred(rows: Rows) -> Points:
    widest = max(map(len, rows))
    place = {k: (widest - len(row)) / 2 + x + 1j * y for y, row in enumerate(rows) for x, k in enumerate(row)}
    return np.array([place[k] for k in sorted(place)])


def _exchanges(places: Points) -> Iterator[Points]:
    for a, b in combinations(range(len(places)), 2):
        moved = places.copy()
        moved[[a, b]] = places[[b, a]]
        yield moved


def _moves_in_rows(places: Points) -> Iterator[Points]:
    """Two nodes of a row exchanged, the rows from one down mirrored, or a node moved to a free half-column."""
    yield from (moved for moved in _exchanges(places) if (moved.imag == places.imag).all())
    right = places.real.max()
    for row in range(int(places.imag.max()) + 1):
        yield np.where(places.imag >= row, right - places.conj(), places)
    for k, place in enumerate(places):
        others = [other.real for other in places if other.imag == place.imag and other != place]
        for column in np.arange(0, right + 0.5, 0.5):
            if all(abs(column - other) >= 1 for other in others):
                moved = places.copy()
                moved[k] = column + 1j * place.imag
                yield moved


def _improved(
    graph: Structure,
    places: Points,
    moves: Callable[[Points], Iterable[Points]],
    measure: Callable[[Structure, Points], Numbers],
) -> tuple[Points, float]:
    """Make the best move until none helps."""
    while True:
        trials = np.array([places, *moves(places)])
        faults = measure(graph, trials).round(6)
        best = int(faults.argmin())
        if best == 0:
            return places, float(faults[0])
        places = trials[best]


def _tangle(graph: Structure, trials: Points) -> Numbers:
    """For each trial, with straight edges: crossings, nodes in an edge's way and long edges."""
    links = np.array(sorted({(min(pair), max(pair)) for pair in graph.edges}), dtype=int).reshape(-1, 2)
    start, span = trials[:, links[:, 0]], trials[:, links[:, 1]] - trials[:, links[:, 0]]
    # Each node as seen along each edge, which then runs from 0 to 1 on the real line.
    seen = (trials[:, None, :] - start[..., None]) / span[..., None]
    blocked = (abs(seen.real - 0.5) < 0.49) & (abs(seen.imag * span[..., None]) < 0.3)
    straddles = seen.imag[..., links[:, 0]] * seen.imag[..., links[:, 1]] < -1e-9
    crossings = (straddles & straddles.transpose(0, 2, 1)).sum(axis=(1, 2)) / 2
    length = (abs(span) ** 2).sum(axis=1)
    return np.asarray(crossings + 1.2 * blocked.sum(axis=(1, 2)) + 0.15 * length)


def _row_faults(graph: Structure, trials: Points) -> Numbers:
    """The tangle, and also nodes out of their declared order or not under their source, and rows read backwards."""
    gaps = trials[:, None, :] - trials[:, :, None]
    disorder = np.triu((gaps.imag == 0) & (gaps.real < 0)).sum(axis=(1, 2))
    spans = gaps[:, [a for a, _ in graph.edges], [b for _, b in graph.edges]]
    slant = np.where(spans.imag == 1, spans.real**2, 0).sum(axis=1)
    one_way = np.array([(b, a) not in graph.edges for a, b in graph.edges], dtype=bool)
    leftward = (one_way & (spans.imag == 0) & (spans.real < 0)).sum(axis=1)
    return np.asarray(_tangle(graph, trials) + 0.05 * disorder + 0.6 * slant + 0.7 * leftward)


def _rank_faults(graph: Structure, places: Points) -> float:
    """How badly the rows tell the order of testing.

    Weight belongs at the top, a node without it below its source, and a chain down the ranks rather than along one.
    """
    row = places.imag
    unfed = sum(
        share == 0 and not any(b == k and row[a] < row[k] for a, b in graph.edges)
        for k, share in enumerate(graph.shares)
    )
    idle_at_top = sum(share == 0 and row[k] == 0 for k, share in enumerate(graph.shares))
    sideways = [(a, b) for a, b in graph.edges if row[a] == row[b] and (b, a) not in graph.edges]
    relays = {a for a, _ in sideways} & {b for _, b in sideways}
    misplaced = 6 * idle_at_top + 1.5 * unfed + 1.6 * len(relays)
    return float(misplaced + 3 * np.dot(graph.shares, row) + 0.1 * row.max() ** 2)
