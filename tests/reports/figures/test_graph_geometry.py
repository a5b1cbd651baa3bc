"""The promises about a graph's geometry, checked with matplotlib's polygon tests and densely sampled curves."""

from itertools import combinations, permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sapengine.reports.figures import MOST_NODES, Edge, Graph, Node
from sapengine.reports.figures.graphs.labels import scene
from sapengine.reports.figures.graphs.layout import layout
from sapengine.reports.figures.graphs.shapes import Box, bezier
from tests.reports.figures.reading import meet, polygon
from tests.reports.figures.samples import PUBLISHED, fixed_sequence, gatekeeping, graph, holm, names, without

WIDTH = 445
ALONG = np.linspace(0, 1, 400)
LABELS = ["1", "1/2", "21/32", "ε", "1 − ε", "1/3 − 2ε/3", "123456789/987654321"]


def assert_sound(places, shown):
    drawn = scene(places, shown)
    assert set(drawn.labels) == set(shown.edges)
    nodes = [Box(centre, *places.outline).corners for centre in places.centres.values()]
    labels = [label.box.corners for label in drawn.labels.values()]
    assert not any(meet(a, b) for a, b in combinations(labels, 2))
    assert not any(meet(a, b) for a in labels for b in nodes)
    assert all(places.outline.distance(np.array((a - b) / 2)) > 0 for a, b in combinations(places.centres.values(), 2))
    for route in drawn.routes:
        points, label = bezier(route.controls, ALONG), drawn.labels[route.edge]
        for name, centre in places.centres.items():
            assert places.outline.distance(points - centre).min() > (-0.2 if name in route.edge[:2] else 2)
        assert places.outline.distance(points[0] - places.centres[route.edge.source]) < 0.2
        assert places.outline.distance(route.head.centre - np.array(places.centres[route.edge.target])) < 5
        assert abs(points - label.box.centre).min() < 1
        assert label.text == drawn.key.get(route.edge.label, route.edge.label)
    return drawn


def rows(shown):
    centres = layout(shown, WIDTH).centres
    levels = sorted({centre.imag for centre in centres.values()})
    across = sorted(centres, key=lambda name: centres[name].real)
    return [" ".join(name for name in across if centres[name].imag == level) for level in levels]


@st.composite
def graph_and_successor(draw):
    pattern = draw(st.sampled_from(["H{}", "PFS_high_{}", "overall_survival_in_the_biomarker_subgroup_{}"]))
    hypotheses = names(draw(st.integers(1, MOST_NODES)), pattern)
    nodes = [Node(name, draw(st.sampled_from(["0", "0", "1/10", "1/20"]))) for name in hypotheses]
    chance = draw(st.randoms(use_true_random=True))

    def edges():
        density = draw(st.sampled_from([0.1, 0.2, 0.3, 0.6, 1]))
        return [Edge(a, b, chance.choice(LABELS)) for a, b in permutations(hypotheses, 2) if chance.random() < density]

    return Graph(nodes, edges()), Graph(nodes, edges())


@given(graph_and_successor())
def test_nothing_overlaps_in_any_graph_or_in_a_later_one_on_the_same_layout(graphs):
    places = layout(graphs[0], WIDTH, graphs[1:])
    for shown in graphs:
        assert_sound(places, shown)


@pytest.mark.parametrize("pattern", ["H{}", "progression_free_survival_dose_{}"])
@pytest.mark.parametrize("count", range(2, MOST_NODES + 1))
def test_holm_graphs_keep_their_labels_in_readable_type(count, pattern):
    shown = holm(names(count, pattern))
    places = layout(shown, WIDTH)
    drawn = assert_sound(places, shown)
    assert places.circular == (count > 2)
    assert not drawn.key
    assert min(label.size for label in drawn.labels.values()) >= 6.5


@pytest.mark.parametrize("shown", [*PUBLISHED.values(), gatekeeping(3), holm(names(4))])
def test_no_other_edge_touches_a_label_in_a_usual_graph(shown):
    drawn = assert_sound(layout(shown, WIDTH), shown)
    for route in drawn.routes:
        points = bezier(route.controls, ALONG)
        points = np.column_stack([points.real, points.imag])
        under = [
            edge for edge, label in drawn.labels.items() if polygon(label.box.corners).contains_points(points).any()
        ]
        assert under == [route.edge]


@pytest.mark.parametrize(
    ("shown", "expected"),
    [
        (fixed_sequence(["C", "A", "B"]), ["C A B"]),
        (fixed_sequence(names(10)), ["H1 H2 H3 H4 H5", "H10 H9 H8 H7 H6"]),
        (
            fixed_sequence([f"high_progression{k}" for k in range(6)]),
            [" ".join(f"high_progression{k}" for k in row) for row in ((0, 1, 2), (5, 4, 3))],
        ),
        (graph("B=0 C=0 A=1", "A>B=1, B>C=1"), ["A B C"]),
        (gatekeeping(2), ["P1 P2", "S1 S2"]),
        (gatekeeping(5), ["P1 P2 P3 P4 P5", "S1 S2 S3 S4 S5"]),
        (PUBLISHED["improved gatekeeping"], ["H1 H2", "H3 H4"]),
        (PUBLISHED["fallback with ε"], ["H1 H2 H3"]),
        (PUBLISHED["cardiovascular"], ["H1 H2", "F4 H3 F5"]),
        (
            graph(
                "H1=1/2 H2=1/2 H3=0 S1=0 S2=0 S3=0 S4=0",
                "H1>H2=3/4, H1>S1=1/8, H1>S2=1/8, H2>H3=3/4, H2>S3=1/8, H2>S4=1/8, H3>H1=1, "
                "S1>S2=1, S2>S1=1, S1>H2=ε, S2>H2=ε, S3>S4=1, S4>S3=1, S3>H1=ε, S4>H1=ε",
            ),
            ["H1 H2", "S1 S2 H3 S3 S4"],
        ),
        (PUBLISHED["oncology"], ["H1 H2", "H3 H4", "H6 H5"]),
        *((shown, ["H11 H21", "H12 H22", "H13 H23"]) for name, shown in PUBLISHED.items() if "dose" in name),
    ],
)
def test_hierarchies_stand_in_ranks(shown, expected):
    assert rows(shown) == expected


def test_a_circle_keeps_the_declared_order_when_no_other_is_tidier():
    centres = np.array(list(layout(holm(names(10)), WIDTH).centres.values()))
    assert np.angle(np.roll(centres, -1) / centres, deg=True) == pytest.approx([36] * 10)


def test_a_two_way_pair_bows_apart_and_a_lone_edge_is_straight():
    shown = graph("A=1 B=0 C=0", "A>B=1, B>A=1/2, B>C=1/2")
    height = {edge[:2]: label.box.centre.imag for edge, label in scene(layout(shown, WIDTH), shown).labels.items()}
    assert height["A", "B"] < -8 < 8 < height["B", "A"]
    assert height["B", "C"] == pytest.approx(0)


def test_every_step_of_a_weighted_holm_procedure_is_sound():
    shown = holm(names(7), [11, 13, 17, 19, 23, 29, 31])
    places = layout(shown, WIDTH)
    for name in ("H4", "H1", "H7", "H2", "H3", "H6", "H5"):
        shown = without(shown, name)
        assert_sound(places, shown)


def test_room_is_left_for_the_edges_that_a_rejection_makes():
    spokes = names(9)
    hub = Graph(
        [Node("Hub", "1"), *(Node(name, "0") for name in spokes)],
        [edge for name in spokes for edge in (Edge("Hub", name, "1/9"), Edge(name, "Hub", "1"))],
    )
    complete = without(hub, "Hub")
    drawn = assert_sound(layout(hub, WIDTH, [complete]), complete)
    assert len(drawn.labels) == 72
    assert min(label.size for label in drawn.labels.values()) >= 6.5


def test_a_graph_too_large_for_a_picture_is_refused():
    with pytest.raises(ValueError, match="1 to 10 hypotheses"):
        layout(fixed_sequence(names(MOST_NODES + 1)), WIDTH)


@pytest.mark.parametrize("stem", ["endpoint_", "high_dose_progression_", "a_very_long_name_of_a_secondary_endpoint_"])
@pytest.mark.parametrize("count", [8, 10])
def test_a_long_sequence_of_long_names_stays_in_rows(stem, count):
    assert not layout(fixed_sequence([f"{stem}{k}" for k in range(count)]), WIDTH).circular


@pytest.mark.parametrize(("label", "vanishes"), [("ε", True), ("ε/2 − ε²", True), ("1 − ε", False), ("1/2 + ε", False)])
def test_only_a_share_that_goes_to_zero_vanishes(label, vanishes):
    assert Edge("A", "B", label).vanishes == vanishes
