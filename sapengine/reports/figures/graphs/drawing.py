"""Drawing hypothesis graphs (as in Bretz et al. 2009), step by step or two versions together."""

from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from sapengine.reports.document import Picture
from sapengine.reports.figures.canvas import BLUE, GREY, INK, PAGE_WIDTH, RUST, canvas, picture, write
from sapengine.reports.figures.graphs.labels import Scene, scene
from sapengine.reports.figures.graphs.layout import STEPS, Layout, layout
from sapengine.reports.figures.graphs.model import MOST_NODES, Edge, Graph, Node
from sapengine.reports.figures.graphs.routes import CROWDED
from sapengine.reports.figures.graphs.shapes import Box, Points, bezier
from sapengine.reports.figures.text import FONT_SIZE, LEADING, text_height, text_width, wrap

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MARGIN = 4.0
_GUTTER = 22.0
_KEY_SIZE = 7.0


class _Frame(NamedTuple):
    """The top left corner and the size of a rectangle in a layout's plane."""

    corner: complex
    width: float
    height: float


def graph_pictures(initial: Graph, *later: Graph) -> list[Picture]:
    """The initial graph and each later state of it, at one scale and with every node in the same place."""
    places = layout(initial, PAGE_WIDTH - 2 * _MARGIN, later)
    scenes = [scene(places, graph) for graph in (initial, *later)]
    frame = _frame([places], scenes)
    pictures = []
    for shown in scenes:
        key = _key(shown, frame.width)
        height = frame.height + _key_height(key)
        with canvas(frame.width, height) as figure:
            _draw(figure, places, shown, frame, 1j * height)
            pictures.append(picture(figure))
    return pictures


def graphs_side_by_side(before: Graph, after: Graph, titles: tuple[str, str] = ("Before", "After")) -> Picture:
    """Two versions of a graph on one layout, with what differs drawn heavier.

    They stand one above the other only where their text would otherwise be too small to read.
    """
    for beside in (True, False):
        places = _shared_layouts(before, after, 0.56 * PAGE_WIDTH if beside else PAGE_WIDTH - 2 * _MARGIN)
        scenes = [scene(places[0], before), scene(places[1], after)]
        frame = _frame(places, scenes, least=110)
        if 2 * frame.width + _GUTTER < 1.45 * PAGE_WIDTH and max(len(before.edges), len(after.edges)) <= CROWDED:
            break
    headings = [wrap(title, frame.width - 8, 9, most=2) for title in titles]
    heading = max(text_height(text, 9) for text in headings) + 6
    panel = heading + frame.height + max(_key_height(_key(shown, frame.width)) for shown in scenes)
    step = complex(frame.width + _GUTTER) if beside else -1j * (panel + _GUTTER)
    height = panel - step.imag
    changed = {*before.nodes, *before.edges} ^ {*after.nodes, *after.edges}
    with canvas(frame.width + step.real, height) as figure:
        for k in (0, 1):
            corner = 1j * height + k * step
            write(figure, corner.real + frame.width / 2, corner.imag - heading / 2, headings[k], 9, ha="center")
            _draw(figure, places[k], scenes[k], frame, corner - 1j * heading, changed)
        return picture(figure)


def _shared_layouts(before: Graph, after: Graph, width: float) -> list[Layout]:
    """One layout for both versions, unless they name too many hypotheses between them."""
    nodes = {node.name: node for node in (*before.nodes, *after.nodes)}
    edges = {(edge.source, edge.target): edge for edge in (*before.edges, *after.edges)}
    if len(nodes) > MOST_NODES:
        return [layout(before, width), layout(after, width)]
    return [layout(Graph(list(nodes.values()), list(edges.values())), width)] * 2


def _frame(layouts: Sequence[Layout], scenes: Sequence[Scene], least: float = 0) -> _Frame:
    """The rectangle that holds every scene."""
    parts = [Box(centre, *places.outline).corners for places in layouts for centre in places.centres.values()]
    for shown in scenes:
        parts += [bezier(route.controls, STEPS) for route in shown.routes]
        parts += [label.box.corners for label in shown.labels.values()]
    points = np.concatenate(parts)
    least = 220 if any(shown.key for shown in scenes) else least
    width = max(np.ptp(points.real) + 2 * _MARGIN, least)
    corner = complex((points.real.min() + points.real.max() - width) / 2, points.imag.min() - _MARGIN)
    return _Frame(corner, float(width), float(np.ptp(points.imag)) + 2 * _MARGIN)


def _key(shown: Scene, width: float) -> list[str]:
    """The lines under a picture that spell out its lettered fractions, in full."""
    lines: list[str] = []
    for text, letter in shown.key.items():
        entry = wrap(f"{letter} {text}", width - 4 * _MARGIN, _KEY_SIZE, most=len(text) + 2).split("\n")
        if lines and text_width(joined := f"{lines[-1]};  {entry[0]}", _KEY_SIZE) <= width - 4 * _MARGIN:
            lines[-1:] = [joined, *entry[1:]]
        else:
            lines += entry
    return lines


def _key_height(lines: Sequence[str]) -> float:
    return len(lines) * _KEY_SIZE * LEADING + 6 if lines else 0


def _draw(
    figure: "Figure", places: Layout, shown: Scene, frame: _Frame, corner: complex, changed: Collection[object] = ()
) -> None:
    """Draw a scene with its frame's top left corner at `corner` of the figure."""
    origin = corner - frame.corner.conjugate()
    for heavy in (False, True):
        _draw_edges(figure, shown, origin, [edge for edge in shown.labels if (edge in changed) == heavy], heavy=heavy)
    _draw_labels(figure, shown, origin, changed)
    for node in shown.graph.nodes:
        _draw_node(figure, places, shown, node, origin, heavy=node in changed)
    if key := _key(shown, frame.width):
        middle = corner.imag - frame.height - _key_height(key) / 2
        write(figure, corner.real + _MARGIN, middle, "\n".join(key), _KEY_SIZE)


def _shape(figure: "Figure", origin: complex, parts: list[Points], **style: Any) -> None:
    """Bézier curves or, if they are filled, polygons, as one path."""
    from matplotlib.patches import PathPatch
    from matplotlib.path import Path

    if parts:
        points = origin + np.concatenate(parts).conj()
        onward = Path.LINETO if style["fill"] else Path.CURVE4
        codes = [onward if k else Path.MOVETO for part in parts for k in range(len(part))]
        figure.add_artist(PathPatch(Path(np.column_stack([points.real, points.imag]), codes), transform=None, **style))


def _draw_edges(figure: "Figure", shown: Scene, origin: complex, edges: Collection[Edge], *, heavy: bool) -> None:
    crowded = len(shown.routes) > CROWDED
    colour = RUST if heavy else GREY if crowded else "#404040"
    width = (0.5 if crowded else 0.85) * (1.9 if heavy else 1)
    routes = [route for route in shown.routes if route.edge in edges]
    for vanishes, dashes in ((False, "solid"), (True, (0, (3.2 / width, 2.2 / width)))):
        curves = [route.controls for route in routes if route.edge.vanishes == vanishes]
        _shape(figure, origin, curves, fill=False, color=colour, linewidth=width, linestyle=dashes)
    heads = [np.append(corners[2:], corners[:2].mean()) for corners in (route.head.corners for route in routes)]
    _shape(figure, origin, heads, fill=True, color=RUST if heavy else "#404040", linewidth=0)


def _draw_labels(figure: "Figure", shown: Scene, origin: complex, changed: Collection[object]) -> None:
    _shape(figure, origin, [label.box.corners for label in shown.labels.values()], fill=True, color="white", lw=0)
    for edge, (text, size, box) in shown.labels.items():
        foot = origin + (box.centre + 0.33j * size * box.direction).conjugate()
        turn: dict[str, Any] = {
            "rotation": round(-float(np.angle(box.direction, deg=True)), 2),
            "rotation_mode": "anchor",
        }
        colour = RUST if edge in changed else INK
        figure.text(foot.real, foot.imag, text, size=size, ha="center", color=colour, transform=None, **turn)


def _draw_node(figure: "Figure", places: Layout, shown: Scene, node: Node, origin: complex, *, heavy: bool) -> None:
    """A node with weight is tinted, one without is white, and a rejected one is grey and dashed."""
    from matplotlib.patches import Circle, FancyBboxPatch

    centre = origin + places.centres[node.name].conjugate()
    (across, down), radius = places.outline, places.outline.radius
    style: dict[str, Any] = {
        "facecolor": "#f3f3f3" if node.rejected else "#d9e6f2" if node.share else "white",
        "edgecolor": RUST if heavy else "#999999" if node.rejected else BLUE,
        "linestyle": (0, (3, 2)) if node.rejected else "solid",
        "linewidth": 2.1 if heavy else 1,
        "transform": None,
    }
    if across == down == radius:
        figure.add_artist(Circle((centre.real, centre.imag), radius, **style))
    else:
        corner = (centre.real - across, centre.imag - down)
        figure.add_artist(FancyBboxPatch(corner, 2 * across, 2 * down, f"round,pad=0,rounding_size={radius}", **style))
    name, (weight, size) = places.names[node.name], shown.weights[node.name]
    colour = GREY if node.rejected else INK
    write(figure, centre.real, centre.imag + FONT_SIZE * 0.62, name, ha="center", color=colour)
    write(figure, centre.real, centre.imag - text_height(name) / 2, weight, size, ha="center", color=colour)
