"""The result of running a plan."""

from typing import Literal

from sapengine.datasets.accounting import Accounting, Input
from sapengine.diagnostics import Diagnostic
from sapengine.methods.graphical import closed, shortcut
from sapengine.methods.models import KaplanMeier
from sapengine.methods.two_by_two import Curve
from sapengine.results.common import Aside, Number, PlanIdentity, Result
from sapengine.results.interim import OpenSummary
from sapengine.results.table import Tabular

Decision = Literal["rejected", "not_rejected", "continue", "futile"]


class Estimate(Result):
    """A against B. `measure` is `reported` for an estimate computed elsewhere."""

    measure: str
    value: Number
    lower: Number
    upper: Number
    confidence: float
    unrounded: Aside[tuple[float, float, float]]  # value and limits, with infinity and NaN told apart


class Arm(Result):
    """An arm as analysed. `missing` counts those with no outcome or covariate, whether left out or counted in."""

    name: str
    subjects: int
    missing: int
    events: int | None = None
    mean: Number = None
    sd: Number = None
    least_squares_mean: Number = None
    least_squares_error: Number = None
    median: Number = None
    median_lower: Number = None
    median_upper: Number = None
    curve: Aside[KaplanMeier | None] = None


class Nuisance(Result):
    """Where an unconditional test's p-value peaks, and proven bounds on that peak."""

    rate: float
    p_lower: float
    p_upper: float
    curve: Aside[Curve]


class Look(Result):
    """One analysed look, at the hypothesis's `alpha`. A look that spends nothing has no `boundary_z`."""

    name: str
    information: Number
    fraction: Number
    p_value: Number
    z: Number
    boundary_z: Number
    nominal_alpha: Number
    futility_z: Number
    crossed: bool
    futile: bool
    after_stop: bool  # its data arrived after the hypothesis had stopped, so it only describes
    estimate: Number
    repeated_lower: Number
    repeated_upper: Number
    arms: Aside[tuple[Arm, ...]] = ()


class LookToCome(Result):
    """For the figure of the boundaries: as planned, at the hypothesis's `alpha`."""

    name: str
    fraction: float
    boundary_z: Number
    futility_z: Number


class AfterStopping(Result):
    """Stage-wise inference. There is no estimate where only a z or p-value was reported."""

    look: str
    p_value: float
    estimate: Number
    lower: Number
    upper: Number


class Intersection(Result):
    """In a full closed test, the intersection that was hardest to reject among those that hold the hypothesis."""

    weights: dict[str, float]
    p_value: float
    exact: Aside[closed.Intersection]


class HypothesisResult(Result):
    """`p_value`, `statistic`, `estimate`, `arms` and `accounting` are from `look`; all are empty before its first."""

    role: Literal["confirmatory", "safety", "exploratory"]
    decision: Decision
    rejected_at: str | None
    direction: Literal["greater", "less"] | None  # how A stands to B, once rejected
    look: str | None
    p_value: Number
    statistic: Number
    degrees_of_freedom: Number
    estimate: Estimate | None
    arms: tuple[Arm, ...]
    accounting: tuple[Accounting, ...]
    sensitivity: dict[str, Number]
    nuisance: Nuisance | None
    alpha: float
    adjusted_p_value: Number
    simultaneous_bound: Number
    intersection: Intersection | None
    looks: tuple[Look, ...]
    overall_alpha: Number  # the true level of a fixed boundary, with the looks where they fell
    sequential_p_value: Number
    conditional_power: Number
    after_stopping: AfterStopping | None
    notes: tuple[str, ...]  # whole sentences
    looks_to_come: Aside[tuple[LookToCome, ...]] = ()


class Step(Result):
    """A rejection, and the graph that is left. A share of `eps` shows as its limit, 0."""

    rejected: str
    look: str
    alpha: float
    weights: dict[str, float]
    edges: dict[str, dict[str, float]] | None
    exact: Aside[shortcut.Step]


class GraphResult(Result):
    weights: dict[str, float]
    steps: tuple[Step, ...]
    integration_error: Number = None  # of the parametric groups' p-values


class RunResult(Tabular):
    format: Literal[1] = 1
    plan: PlanIdentity
    look: str
    diagnostics: tuple[Diagnostic, ...]
    graph: GraphResult
    hypotheses: dict[str, HypothesisResult]
    inputs: Aside[tuple[Input, ...]]  # kept out of the JSON, which is the same however the data were saved
    open_summary: Aside[OpenSummary | None]  # before the study's last look

    def _rows(self) -> dict[str, dict[str, object]]:
        return {
            name: {
                "role": result.role,
                "decision": result.decision,
                "rejected_at": result.rejected_at,
                **{key: getattr(result.estimate, key, None) for key in ("measure", "value", "lower", "upper")},
                "p_value": result.p_value,
                "alpha": result.alpha,
                "adjusted_p_value": result.adjusted_p_value,
            }
            for name, result in self.hypotheses.items()
        }
