"""Designing a plan: each hypothesis at its initial level, then the graph as a whole."""

from collections.abc import Mapping, Sequence

from sapengine.diagnostics import Diagnostic, listing, warning
from sapengine.execution import design_remarks, graph_design, look_counts
from sapengine.execution.exact_design import ExactDesign, enumerate_design, is_enumerable
from sapengine.execution.faults import blaming, for_each, with_plan_warnings
from sapengine.execution.sizing import Sizing, normal_theory
from sapengine.execution.threads import one_thread
from sapengine.methods import sequential
from sapengine.methods.common import MethodError
from sapengine.methods.graphical.outlook import Holding, possible_weights
from sapengine.plan.hypothesis import Hypothesis
from sapengine.plan.model import Plan
from sapengine.results.common import PlanIdentity
from sapengine.results.design import DesignResult, GraphDesign, GraphPower, HypothesisDesign, PlannedLook, UnderBoth


@one_thread()
def design(plan: Plan, identity: PlanIdentity, *, compare_looks: bool = False, figures: bool = False) -> DesignResult:
    """`figures` adds the curves that only the design report needs."""
    warnings: list[Diagnostic] = []
    sizings: dict[str, Sizing] = {}
    holdings = (possible_weights(plan.strategy) if plan.graph else None) or {}

    def of_hypothesis(hypothesis: Hypothesis) -> HypothesisDesign:
        with blaming(hypothesis):
            sizing = sizings[hypothesis.name] = normal_theory(plan, hypothesis)
            exact = _exact(plan, hypothesis, sizing, figures, warnings)
            found = _hypothesis(plan, hypothesis, sizing, exact, holdings.get(hypothesis.name), compare_looks)
        warnings.extend(design_remarks.warnings(plan, hypothesis, found))
        return found

    designs = for_each(plan, "Designing", of_hypothesis)
    power = _power(plan, sizings, designs, warnings)
    return DesignResult(
        plan=identity,
        diagnostics=with_plan_warnings(plan, warnings),
        graph=GraphDesign(complete=len(plan.strategy.weights) < 2 or plan.strategy.complete, power=power),
        hypotheses=designs,
    )


def _exact(
    plan: Plan, hypothesis: Hypothesis, sizing: Sizing, figures: bool, warnings: list[Diagnostic]
) -> ExactDesign | None:
    alpha = plan.initial_level(hypothesis)
    if not (alpha and sizing.size and is_enumerable(plan, hypothesis)):
        return None
    try:
        return enumerate_design(hypothesis, alpha, sizing.size, figures)
    except MethodError as cause:
        message = f"the size and power of {hypothesis.name} are by normal theory alone: {cause}"
        warnings.append(warning("not-enumerated", message, hypothesis.place("size" if hypothesis.size else "power")))
        return None


def _hypothesis(
    plan: Plan,
    hypothesis: Hypothesis,
    sizing: Sizing,
    exact: ExactDesign | None,
    holdings: Sequence[Holding] | None,
    compare_looks: bool,
) -> HypothesisDesign:
    alpha, theory = plan.initial_level(hypothesis), sizing.design
    size = exact.size if exact else sizing.size
    compared = compare_looks and alpha > 0
    enumerated = exact if exact and exact.power is not None else None
    return HypothesisDesign(
        alpha=float(alpha),
        overall_alpha=theory.overall_alpha,
        looks=tuple(_look(name, index, sizing) for index, name in enumerate(plan.looks_of(hypothesis))),
        inflation=theory.inflation,
        expected_ratio=look_counts.expected(theory, theory.inflation),
        fixed_information=sizing.fixed,
        maximum_information=sizing.maximum,
        expected_information=look_counts.expected(theory, sizing.maximum),
        size=size,
        events=sizing.events,
        power=enumerated.power if enumerated else sizing.power,
        approximate_power=enumerated.approximate_power if enumerated else sizing.power,
        recruitment_years=float(sum(size) / hypothesis.accrual) if size and hypothesis.accrual else None,
        tests=exact.tests if exact else None,
        best_test=exact.best_test if exact else None,
        dips=exact.dips if exact else (),
        levels=graph_design.held_levels(sizing.rule, plan.study.alpha, holdings) if holdings else None,
        look_counts=look_counts.compare_looks(sizing, alpha) if compared else None,
        notes=tuple(design_remarks.notes(plan, hypothesis, sizing, exact=exact is not None, compared=compared)),
        figures=exact.figures if exact else None,
    )


def _look(name: str, index: int, sizing: Sizing) -> PlannedLook:
    look: sequential.PlannedLook = sizing.design.looks[index]
    null, alternative = sizing.design.null, sizing.design.alternative
    information = sizing.maximum and sizing.maximum * look.fraction
    return PlannedLook(
        name=name,
        fraction=look.fraction,
        information=information,
        boundary_z=look.boundary_z,
        nominal_alpha=float(look.nominal_alpha),
        cumulative_alpha=look.cumulative_alpha,
        futility_z=look.futility_z,
        effect_to_cross=sizing.effect.at_boundary(look.boundary_z, information)
        if sizing.effect and information
        else None,
        stop_for_efficacy=UnderBoth(
            null=null.efficacy[index], alternative=alternative.efficacy[index] if alternative else None
        ),
        stop_for_futility=UnderBoth(
            null=null.futility[index], alternative=alternative.futility[index] if alternative else None
        ),
    )


def _power(
    plan: Plan, sizings: Mapping[str, Sizing], designs: Mapping[str, HypothesisDesign], warnings: list[Diagnostic]
) -> GraphPower | None:
    if plan.graph is None:
        return None
    with blaming(plan.graph):
        drifts = {h.name: graph_design.drift(plan, h, designs[h.name]) for h in plan.confirmatory}
        known = {name: drift for name, drift in drifts.items() if drift is not None}
        if len(known) == len(drifts):
            return graph_design.graph_power(plan, plan.graph, sizings, known)
    if known or any(plan.graph.chosen(key) for key in ("correlation", "success", "simulations", "seed")):
        unknown = listing((name for name in drifts if name not in known), quoted=False)
        hint = "give each assume = marginal_power(0.8), or an assumed effect and its size"
        message = f"the graph's power is not simulated, since the plan assumes too little about {unknown}"
        warnings.append(warning("no-design", message, plan.graph.place(), hint))
    return None
