import pytest

from sapengine.reports.figures import Edge, Graph, Node, graph_pictures, graphs_side_by_side
from sapengine.reports.figures.canvas import RUST
from tests.reports.figures.reading import assert_legible, place, texts, written
from tests.reports.figures.samples import PUBLISHED, fixed_sequence, graph, holm, names, without


def test_nodes_stay_in_place_through_the_cardiovascular_study():
    steps = [PUBLISHED["cardiovascular"]]
    for name in ("H1", "H2", "H3"):
        steps.append(without(steps[-1], name))
    pictures = graph_pictures(*steps)
    assert len({(picture.width, picture.height) for picture in pictures}) == 1
    for name in ("H1", "H2", "H3", "F4", "F5"):
        assert len({place(picture, name)[:3] for picture in pictures}) == 1
    assert place(pictures[2], "21/32").x == place(pictures[2], "H3").x
    assert [texts(picture).count("rejected") for picture in pictures] == [0, 1, 2, 3]


@pytest.mark.parametrize("shown", [*PUBLISHED.values(), holm(names(10)), holm(names(10, "W" * 300 + "{}"))])
def test_every_label_is_written_and_legible(shown):
    (picture,) = graph_pictures(shown)
    assert_legible(picture)
    for label in {edge.label for edge in shown.edges}:
        edges, nodes = [edge.label for edge in shown.edges], [node.weight for node in shown.nodes]
        assert texts(picture).count(label) == (edges + nodes).count(label)


def test_only_an_edge_that_vanishes_is_dashed():
    solid, dashed = (graph_pictures(graph("A=1 B=0", f"A>B={label}"))[0] for label in ("1 − ε", "ε"))
    assert "dasharray" in dashed.svg
    assert "dasharray" not in solid.svg


def test_a_small_graph_makes_a_small_picture():
    (picture,) = graph_pictures(holm(names(2)))
    assert picture.width < 2.2
    assert picture.height < 0.8


def test_a_fraction_too_long_for_its_place_is_given_whole_in_a_key():
    weight, share = "123456789/987654323", "1234567890123/9876543210987"
    (picture,) = graph_pictures(Graph([Node("A", weight), Node("B", "0")], [Edge("A", "B", share)]))
    assert_legible(picture)
    assert {"(a)", "(b)"} < set(texts(picture))
    assert f"(a) {weight}" in " ".join(texts(picture))
    assert f"(b) {share}" in " ".join(texts(picture))


def test_two_versions_share_a_layout_and_only_differences_stand_out():
    before, after = graph("A=1 B=0", "A>B=1"), graph("A=1 B=0 C=0", "A>B=1, B>C=1")
    picture = graphs_side_by_side(before, after, ("v1", "v2"))
    assert_legible(picture)
    shift = place(picture, "v2").x - place(picture, "v1").x
    for name in "AB":
        left, right = (item for item in written(picture) if item.text == name)
        assert (right.x - left.x, right.y) == pytest.approx((shift, left.y))
    assert place(picture, "C").x > shift
    assert RUST in picture.svg
    assert RUST not in graphs_side_by_side(before, before).svg


def test_versions_too_dense_to_share_the_width_are_stacked():
    picture = graphs_side_by_side(holm(names(8)), holm(names(7)))
    assert place(picture, "Before").x == place(picture, "After").x
    assert picture.height <= 8.5


def test_versions_that_name_more_than_ten_hypotheses_between_them_are_still_drawn():
    picture = graphs_side_by_side(fixed_sequence(names(6, "A{}")), fixed_sequence(names(6, "B{}")))
    assert_legible(picture)
    assert {*names(6, "A{}"), *names(6, "B{}")} < set(texts(picture))
