import math
import subprocess
import sys

import matplotlib
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sapengine.reports import figures
from sapengine.reports.figures import ForestPanel, ForestRow, Graph, Look, Node, Stopping, SurvivalCurve
from sapengine.reports.figures.canvas import BLUE, INK, RUST
from sapengine.reports.figures.scales import linear, logarithmic
from sapengine.reports.figures.text import text_width, wrap
from tests.reports.figures.reading import AWKWARD, AWKWARD_SHOWN, assert_legible, marks, place, texts, written

pytestmark = pytest.mark.filterwarnings("error")

RATES = np.linspace(0, 1, 51)
HUMP = 4 * RATES * (1 - RATES)

NAMED = {
    "size": lambda name: figures.size_by_rate(RATES, {f"{name} {k}": HUMP / (20 + k) for k in range(6)}, 0.05),
    "power": lambda name: figures.power_curves(RATES, {name: RATES}, name, target=0.9, assumed=0.7),
    "approximate": lambda name: figures.exact_against_approximate(RATES, {name: RATES**2}),
    "map": lambda name: figures.level_map({(24, 25): False, (25, 25): True}, (25, 25), (name, name)),
    "saw-tooth": lambda name: figures.power_by_size([10, 12, 14], [0.7, 0.81, 0.79], 0.8, 12, name),
    "boundaries": lambda name: figures.boundaries([Look(name, k / 3, 4 - k / 2, z=1) for k in (1, 2, 3)], name),
    "spent": lambda name: figures.alpha_spent({name: ([0.5, 1], [0.002, 0.025])}, 0.025),
    "stopping": lambda name: figures.stopping_chances([name] * 2, dict.fromkeys((name, "b"), Stopping([0, 1], [0, 0]))),
    "survival": lambda name: figures.kaplan_meier([SurvivalCurve(name, [3], [1], [1], [1])] * 2, name, name),
    "forest": lambda name: figures.forest_plot([ForestPanel(name, [ForestRow(name, 1, 0, 2, "1", 3)] * 2)])[0],
    "graph": lambda name: figures.graphs_side_by_side(*[Graph([Node("A", "1")], [])] * 2, (name, name)),
}


def ruler(picture, first, second, coordinate):
    """The value at a place on the page, read from two tick marks found by their labels."""
    start, end = (getattr(place(picture, text), coordinate) for text in (first, second))
    low, high = (float(text.replace("−", "-")) for text in (first, second))
    return lambda at: low + (at - start) / (end - start) * (high - low)


@pytest.mark.parametrize("draw", NAMED.values(), ids=NAMED)
def test_users_text_stays_text(draw):
    picture = draw(AWKWARD)
    assert AWKWARD_SHOWN.replace(" ", "") in "".join(texts(picture)).replace(" ", "")
    assert_legible(picture)


@pytest.mark.parametrize("draw", NAMED.values(), ids=NAMED)
def test_long_names_are_wrapped(draw):
    assert_legible(draw("Xanomeline_high_dose, with a very long description " * 6))


def test_the_users_settings_neither_change_a_figure_nor_are_changed():
    expected = NAMED["size"]("test")
    with matplotlib.rc_context({"text.usetex": True, "font.size": 30, "svg.fonttype": "path", "axes.grid": True}):
        before = dict(dict.items(matplotlib.rcParams))
        assert NAMED["size"]("test") == expected
        assert dict(dict.items(matplotlib.rcParams)) == before


def test_another_process_draws_the_same_bytes_and_loads_matplotlib_only_to_draw():
    script = (
        "import sys; from sapengine.reports.figures import alpha_spent; assert 'matplotlib' not in sys.modules;"
        "svg = alpha_spent({'a': ([0.5, 1], [0.002, 0.025])}, 0.025).svg;"
        "assert 'matplotlib.pyplot' not in sys.modules; sys.stdout.buffer.write(svg.encode())"
    )
    svg = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout.decode()
    assert svg == NAMED["spent"]("a").svg
    assert "metadata" not in svg


@pytest.mark.parametrize(
    ("rate", "peak", "expected"),
    [
        (0.3, 0.04999996, "Maximum 0.04999996, at rate 0.300"),
        (0.00713, 0.04627, "Event rate common to both arms (logit scale)"),
        (0.99999, 1, "Event rate common to both arms (logit scale)"),
        (0.5, 1e-200, "p-value (log scale)"),
        (0, 0, "Maximum <0.0001, at rate 0"),
    ],
)
def test_the_p_value_curve_shows_any_maximum(rate, peak, expected):
    picture = figures.p_value_by_rate(RATES, 0.9 * peak * HUMP, (rate, peak), 0.05, searched=(0, 1))
    assert_legible(picture)
    assert expected in texts(picture)


def test_the_maximum_is_marked_at_its_rate():
    picture = figures.p_value_by_rate(RATES, 0.04 * HUMP, (0.31, 0.045), 0.05)
    assert ruler(picture, "0.2", "0.8", "x")(marks(picture, RUST)[0][0]) == pytest.approx(0.31)


def test_dips_are_named_only_where_power_falls_back():
    assert "Below the target again" in texts(NAMED["saw-tooth"]("n"))
    assert "Below the target again" not in texts(figures.power_by_size([10, 12, 14], [0.7, 0.8, 0.8], 0.8, 12))


def test_the_observed_path_is_drawn_against_its_bounds():
    picture = figures.boundaries(
        [Look("a", 0.4, 3.0, z=1.0), Look("b", 0.7, 2.5, z=2.5), Look("c", 1, 2, planned=True)]
    )
    path, bounds = marks(picture, INK)[:2], marks(picture, BLUE)[:2]
    assert [ruler(picture, "0.2", "0.8", "x")(x) for x, _ in path] == pytest.approx([0.4, 0.7])
    assert path[0][1] > path[1][1] == bounds[1][1] > bounds[0][1]
    assert "Still to come, as planned" in texts(picture)
    assert "Futility boundary" not in texts(picture)


@pytest.mark.parametrize("count", [1, 2, 7, 50, 1000])
def test_any_number_of_looks_is_legible(count):
    names, times = [f"look {k + 1}" for k in range(count)], np.arange(1, count + 1) / count
    looks = [Look(name, t, 2 / t**0.5, -2 / t**0.5, t / 2) for name, t in zip(names, times, strict=True)]
    chances = Stopping(times / count / 2, times[::-1] / count / 2)
    for picture in (figures.boundaries(looks), figures.stopping_chances(names, {"null": chances, "other": chances})):
        assert_legible(picture)
        assert len(picture.svg) < 300_000


@pytest.mark.parametrize("bound", [37.0, 1e300, math.inf])
def test_a_huge_bound_does_not_flatten_the_rest(bound):
    picture = figures.boundaries([Look("a", 0.02, bound, futility=-math.inf, z=1), Look("b", 1, 1.96, z=2.2)])
    assert {"Beyond the axis", "1.5"} < set(texts(picture))


def test_numbers_at_risk_stand_under_their_times():
    # Follow-up of 10, 10, 15, 30 and 40: someone who leaves at a time is at risk at that time.
    curve = SurvivalCurve("Drug", [10, 15, 30, 40], [0.8, 0.533, 0.533, 0], [5, 3, 2, 1], [1, 0, 1, 0])
    picture = figures.kaplan_meier([curve, SurvivalCurve("Nobody", [], [], [], [])])
    items, axis = written(picture), place(picture, "40").y
    time_at = {round(item.x, 2): int(item.text) for item in items if item.y == axis}
    row = min(item.y for item in items if item.text == "Drug")
    counts = {time_at[round(item.x, 2)]: int(item.text) for item in items if item.y == row and item.text != "Drug"}
    assert counts == {0: 5, 5: 5, 10: 5, 15: 3, 20: 2, 25: 2, 30: 2, 35: 1, 40: 1}


def test_a_large_trial_makes_a_small_file():
    at_risk = np.arange(10_000, 0, -1)
    curve = SurvivalCurve("Drug", np.linspace(1, 3000, 10_000), np.linspace(1, 0.2, 10_000), at_risk, at_risk % 2)
    picture = figures.kaplan_meier([curve, curve])
    assert_legible(picture)
    assert len(picture.svg) < 250_000


def test_ratios_are_on_a_logarithmic_axis_and_differences_on_their_own():
    ratios = ForestPanel("Odds ratio", [ForestRow("a", value, None, None, "") for value in (0.25, 1, 4)], ratio=True)
    differences = ForestPanel("Difference", [ForestRow("b", value, None, None, "") for value in (0.25, 1, 4)])
    gaps = [np.diff([x for x, _ in marks(picture, BLUE)]) for picture in figures.forest_plot([ratios, differences])]
    assert [second / first for first, second in gaps] == pytest.approx([1, 4])


def test_a_long_forest_plot_keeps_every_row_whatever_its_limits():
    limits = [(None, None, None), (0, 0, 2), (math.inf, 3, math.inf), (1, 1e-9, 1e9), (math.nan, None, 2)]
    rows = [ForestRow(f"H{k}", *limits[k % 5], "NE") for k in range(40)]
    pictures = figures.forest_plot([ForestPanel("Odds ratio", rows, ratio=True)])
    assert [text for picture in pictures for text in texts(picture) if text[0] == "H"] == [row.label for row in rows]
    for picture in pictures:
        assert_legible(picture)
        assert picture.height < 8


@given(st.lists(st.floats(-1e30, 1e30), max_size=3))
def test_any_values_get_an_axis_with_distinct_ticks(values):
    for scale in (linear("", values), logarithmic("", values)):
        assert scale.low < scale.high
        assert len({text for _, text in scale.ticks}) == len(scale.ticks) >= 1


@given(st.text("ab_W -/安", max_size=80), st.integers(20, 200))
def test_wrapping_fits_and_marks_what_it_leaves_out(text, width):
    wrapped = wrap(text, width)
    assert text_width(wrapped) <= width
    assert wrapped.count("\n") < 3
    assert "…" in wrapped or "".join(wrapped.split()) == "".join(text.split())
