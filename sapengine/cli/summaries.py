"""The short tables that the terminal shows."""

from sapengine.cli import console
from sapengine.plan.model import Plan
from sapengine.reports import numbers
from sapengine.reports.formats import Style
from sapengine.reports.parts.estimand import scale_of
from sapengine.reports.run.case import Case
from sapengine.results.common import PlanIdentity
from sapengine.results.design import DesignResult, HypothesisDesign
from sapengine.results.interim import OpenSummary
from sapengine.results.run import RunResult

_NONE = "–"


def _heading(plan: PlanIdentity, more: str = "") -> None:
    version = f", version {plan.version}" if plan.version else ""
    console.out(f"{plan.study}{version}{more}  [{plan.status.upper()}, fingerprint {plan.fingerprint[:12]}]\n")


def _table(header: list[str], rows: list[list[str]], align: str) -> None:
    """Without the columns that are empty throughout."""
    kept = [index for index in range(len(header)) if any(row[index] != _NONE for row in rows)]
    console.table([header[i] for i in kept], [[row[i] for i in kept] for row in rows], "".join(align[i] for i in kept))
    console.out()


def _fixed(value: float | None, places: int) -> str:
    return _NONE if value is None else numbers.fixed(value, places)


def show_run(plan: Plan, result: RunResult, style: Style) -> None:
    """With the numbers as the report prints them."""
    _heading(result.plan, f', look "{result.look}"' if plan.study.looks else "")
    cases = [Case(plan, plan.hypotheses[name], found, style) for name, found in result.hypotheses.items()]
    rows = [_result_row(case, result.look) for case in cases]
    _table(["Hypothesis", "Estimate (CI)", "p", "Level", "Adjusted p", "Decision"], rows, "llrrrl")
    for case in cases:
        others = [f"{test} {numbers.p_against(p, case.level).value}" for test, p in case.result.sensitivity.items()]
        if others:
            console.out(f"Sensitivity of {case.name}: {', '.join(others)}\n")


def _result_row(case: Case, look: str) -> list[str]:
    hypothesis, found = case.hypothesis, case.result
    estimate = case.estimate_cell
    if estimate and hypothesis.estimate:
        estimate = f"{case.symbol}{'%' * (scale_of(hypothesis) == 100)} {estimate}"
    adjusted = found.adjusted_p_value is not None and (case.in_graph or case.monitored)
    decision = found.decision.replace("_", " ")
    if found.rejected_at and (case.monitored or found.rejected_at != look):
        decision += f" at {found.rejected_at}"
    if found.decision == "rejected" and hypothesis.two_sided:
        decision += _direction(case)
    return [
        case.name,
        estimate or _NONE,
        case.p.value if case.quoted else _NONE,
        case.p.threshold or _NONE,
        case.adjusted.value if adjusted else _NONE,
        decision + ("" if case.confirmatory else " (nominal)"),
    ]


def _direction(case: Case) -> str:
    if case.result.direction is None:
        return ": direction not reported"
    what = "hazard " if case.hypothesis.counts_events else ""
    arm = case.arms[0] if case.arms else "the first arm"
    return f": {what}{'higher' if case.result.direction == 'greater' else 'lower'} with {arm}"


def show_open(summary: OpenSummary) -> None:
    _heading(summary.plan, f', look "{summary.look}": open summary, all arms pooled')
    rows = [
        [row.hypothesis, row.look, *(_fixed(count, 0) for count in (row.subjects, row.missing, row.events))]
        + [_NONE if amount is None else numbers.exact(amount) for amount in (row.information, row.planned_information)]
        for row in summary.pooled
    ]
    if rows:
        _table(["Hypothesis", "Look", "Subjects", "Missing", "Events", "Information", "Planned"], rows, "llrrrrr")
    console.out(f"The stopping rule {'says to go on' if summary.go_on else 'does not say to go on'}.\n")


def show_design(result: DesignResult) -> None:
    _heading(result.plan)
    power = result.graph.power
    rows = [
        [
            name,
            numbers.level(design.alpha),
            " + ".join(map(numbers.count, design.size)) if design.size else _NONE,
            _fixed(design.events, 0),
            _fixed(design.inflation if len(design.looks) > 1 else None, 4),
            _fixed(design.power, 4),
            _fixed(power.local.get(name) if power else None, 3),
            _fixed(design.recruitment_years, 1),
        ]
        for name, design in result.hypotheses.items()
    ]
    _table(["Hypothesis", "α", "Subjects", "Events", "Inflation", "Power", "In the graph", "Years"], rows, "lrrrrrrr")
    if power:
        named = {"at least one": power.at_least_one, "all": power.all, **power.success}
        chances = ", ".join(f"{name} {numbers.fixed(chance, 3)}" for name, chance in named.items())
        console.out(f"Power to reject {chances}; expected rejections {numbers.fixed(power.expected_rejections, 2)}\n")
    for name, design in result.hypotheses.items():
        _design_details(name, design)


def _design_details(name: str, design: HypothesisDesign) -> None:
    if len(design.looks) > 1:
        shown = design.looks if len(design.looks) <= 20 else (*design.looks[:10], *design.looks[-3:])
        rows = [
            [
                look.name,
                numbers.fixed(look.fraction, 3),
                _fixed(look.boundary_z, 4),
                *map(numbers.level, (look.nominal_alpha, look.cumulative_alpha)),
                _fixed(look.futility_z, 4),
                _NONE if look.effect_to_cross is None else numbers.significant(look.effect_to_cross),
            ]
            for look in shown
        ]
        _table([f"Looks of {name}", "Fraction", "z", "Nominal", "Spent", "Futility z", "Effect"], rows, "lrrrrrr")
    if design.tests:
        rows = [
            [
                test,
                numbers.p_against(found.maximum_size, design.alpha).value,
                "yes" if found.keeps_level else "no",
                _fixed(found.power, 4),
            ]
            for test, found in design.tests.items()
        ]
        _table([f"Tests for {name}", "True size", "Keeps α", "Power"], rows, "lrlr")
        if design.best_test:
            console.out(f"Of those that keep α, {design.best_test} has the most power.\n")
    if design.look_counts:
        rows = [
            [
                str(row.looks),
                *map(numbers.level, (row.repeated_alpha, row.last_nominal_alpha)),
                _fixed(row.inflation, 4),
                *(_fixed(amount, 2) for amount in (row.maximum_information, row.expected_information.alternative)),
            ]
            for row in design.look_counts
        ]
        _table([f"Looks for {name}", "Uncorrected α", "Last level", "Inflation", "Maximum", "Expected"], rows, "rrrrrr")
