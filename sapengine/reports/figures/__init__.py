"""The documents' figures: plain numbers and text in, an SVG `Picture` out. matplotlib loads when the first is drawn."""

from sapengine.reports.figures.forest import ForestPanel, ForestRow, forest_plot
from sapengine.reports.figures.graphs.drawing import graph_pictures, graphs_side_by_side
from sapengine.reports.figures.graphs.model import MOST_NODES, Edge, Graph, Node
from sapengine.reports.figures.sequential import Look, Stopping, alpha_spent, boundaries, stopping_chances
from sapengine.reports.figures.survival import SurvivalCurve, kaplan_meier
from sapengine.reports.figures.two_by_two import (
    exact_against_approximate,
    level_map,
    p_value_by_rate,
    power_by_size,
    power_curves,
    size_by_rate,
)

__all__ = [
    "MOST_NODES",
    "Edge",
    "ForestPanel",
    "ForestRow",
    "Graph",
    "Look",
    "Node",
    "Stopping",
    "SurvivalCurve",
    "alpha_spent",
    "boundaries",
    "exact_against_approximate",
    "forest_plot",
    "graph_pictures",
    "graphs_side_by_side",
    "kaplan_meier",
    "level_map",
    "p_value_by_rate",
    "power_by_size",
    "power_curves",
    "size_by_rate",
    "stopping_chances",
]
