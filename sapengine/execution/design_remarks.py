"""What a reader must be told beside a design's numbers: notes, and warnings."""

from collections.abc import Iterator

from sapengine.diagnostics import Diagnostic, warning
from sapengine.execution.look_counts import keeps_its_boundary
from sapengine.execution.sizing import Sizing
from sapengine.language.spelling import spell_number
from sapengine.plan.checks.design import chi_square_at
from sapengine.plan.hypothesis import Hypothesis
from sapengine.plan.model import Plan
from sapengine.results.design import HypothesisDesign


def notes(plan: Plan, hypothesis: Hypothesis, sizing: Sizing, *, exact: bool, compared: bool) -> Iterator[str]:
    if not plan.initial_level(hypothesis):
        yield "It starts with no α, and can be rejected only with what other hypotheses pass to it."
    elif sizing.effect and sizing.power is not None and not exact:
        if hypothesis.method.statistic == "t":
            yield "Size and power treat the variance as known; a t test needs about one more subject in each arm."
        if hypothesis.strata or hypothesis.covariates or hypothesis.factors:
            yield "Size and power take no account of strata, covariates or factors."
    if compared and (sizing.rule.looks == 1 or not keeps_its_boundary(sizing.rule)):
        yield "The numbers of looks are compared under Pocock's boundary."
    if compared and sizing.rule.futility:
        yield "The numbers of looks are compared without the futility bound."


def warnings(plan: Plan, hypothesis: Hypothesis, design: HypothesisDesign) -> Iterator[Diagnostic]:
    name, amount, by_events = hypothesis.name, plan.planned_amount(hypothesis), hypothesis.counts_events
    unit = "events" if by_events else "subjects"
    if (chosen := (design.tests or {}).get(hypothesis.test.name)) and not chosen.keeps_level:
        message = (
            f"the true size of {hypothesis.test.name} for {name} is {chosen.maximum_size:.4g} at the event rate "
            f"{chosen.at_rate:.3g}, above its α of {design.alpha:.4g}"
        )
        hint = f"{design.best_test or 'barnard'} keeps α at this size"
        yield warning("size-exceeds-alpha", message, hypothesis.place("test"), hint)
    yield from chi_square_at(hypothesis, design.size)
    if hypothesis.sized_by_power and not design.alpha:
        message = f"{name} starts with no α, so its power gives no size"
        yield warning(
            "no-design", message, hypothesis.place("power"), "give its size, and let the graph find its power"
        )
    needs = design.maximum_information if hypothesis.sized_by_power else None
    if needs and amount and amount < needs * (1 - 1e-9):
        needed = design.events or sum(design.size or ())
        message = f"the power of {name} needs {needed:,} {unit}, and its monitoring plans {spell_number(amount)}"
        yield warning("underpowered", message, hypothesis.place("power"), "raise the planned information")
    if hypothesis.size and amount and not by_events and amount != sum(hypothesis.size):
        message = f"the size of {name} is {sum(hypothesis.size):,}, and its monitoring plans {spell_number(amount)}"
        yield warning("sizes-differ", message, hypothesis.place("size"), "the design uses size; make them agree")
    if hypothesis.size and design.events and design.events > sum(hypothesis.size):
        message = f"{name} needs {design.events:,} events, and its size is only {sum(hypothesis.size):,} subjects"
        yield warning("sizes-differ", message, hypothesis.place("size"), "raise the size")
    if hypothesis.size and by_events and not (amount or hypothesis.power):
        message = f"the size of {name} is taken as {sum(hypothesis.size):,} events, as if no subject were censored"
        hint = "give the planned events in a monitoring block's information, or ask for a power"
        yield warning("size-counts-events", message, hypothesis.place("size"), hint)
    if hypothesis.accrual and design.recruitment_years is None:
        message = f"the time to recruit for {name} needs its number of subjects"
        yield warning("no-design", message, hypothesis.place("accrual"), "add size = [A, B]")
