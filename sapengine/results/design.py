"""The result of designing a plan, before any data."""

from collections.abc import Mapping
from typing import Literal, NamedTuple

from sapengine.diagnostics import Diagnostic
from sapengine.methods.two_by_two import Curve, LevelMap, PowerCurve, SizeAndPower
from sapengine.results.common import Aside, Number, PlanIdentity, Result
from sapengine.results.table import Tabular


class UnderBoth(Result):
    null: Number
    alternative: Number


class PlannedLook(Result):
    name: str
    fraction: float
    information: Number  # subjects or events
    boundary_z: Number
    nominal_alpha: float
    cumulative_alpha: float
    futility_z: Number
    effect_to_cross: Number  # the estimate that just reaches the boundary, on the scale of `assume`
    stop_for_efficacy: UnderBoth
    stop_for_futility: UnderBoth


class HeldLevel(Result):
    """A level that a hypothesis can come to hold, a smallest set of rejections that gives it, and its boundary."""

    alpha: float
    after: tuple[str, ...]
    boundary_z: tuple[Number, ...]
    nominal_alpha: tuple[float, ...]


class LookCount(Result):
    """The same trial with this many equally spaced looks."""

    looks: int
    repeated_alpha: float  # the type I error if each look were tested at the whole level
    first_nominal_alpha: float
    last_nominal_alpha: float
    inflation: Number
    expected_ratio: UnderBoth
    maximum_information: Number
    expected_information: UnderBoth


class ExactTest(Result):
    maximum_size: float
    at_rate: float
    keeps_level: bool
    power: Number


class Dip(Result):
    """A larger size at which exact power is below the target again."""

    size: tuple[int, int]
    power: float


class TableFigures(NamedTuple):
    """The curves of a one-look binary design, by test."""

    sizes: Mapping[str, Curve]
    powers: Mapping[str, PowerCurve]  # against A's rate; empty without assumed rates
    level_map: LevelMap  # of the chosen test
    power_by_size: tuple[SizeAndPower, ...]  # around the size that was found; empty where the plan gave it


class HypothesisDesign(Result):
    """At its initial level."""

    alpha: float
    overall_alpha: float
    looks: tuple[PlannedLook, ...]
    inflation: Number
    expected_ratio: UnderBoth
    fixed_information: Number
    maximum_information: Number
    expected_information: UnderBoth
    size: tuple[int, int] | None
    events: int | None  # for a hazard ratio
    power: Number
    approximate_power: Number
    recruitment_years: Number
    tests: dict[str, ExactTest] | None
    best_test: str | None  # the most powerful of the tests that keep α
    dips: tuple[Dip, ...]
    levels: tuple[HeldLevel, ...] | None  # in a graph; None where there are too many to list
    look_counts: tuple[LookCount, ...] | None  # on request
    notes: tuple[str, ...]  # whole sentences
    figures: Aside[TableFigures | None] = None


class Rejections(Result):
    local: dict[str, float]
    at_least_one: float
    all: float
    expected_rejections: float
    success: dict[str, float]


class GraphPower(Rejections):
    standard_error: Rejections  # of the simulation
    simulations: int
    seed: int


class GraphDesign(Result):
    complete: bool
    power: GraphPower | None


class DesignResult(Tabular):
    format: Literal[1] = 1
    plan: PlanIdentity
    diagnostics: tuple[Diagnostic, ...]
    graph: GraphDesign
    hypotheses: dict[str, HypothesisDesign]

    def _rows(self) -> dict[str, dict[str, object]]:
        keys = ("alpha", "inflation", "maximum_information", "size", "events", "power")
        return {
            name: {"looks": len(design.looks), **{key: getattr(design, key) for key in keys}}
            for name, design in self.hypotheses.items()
        }
