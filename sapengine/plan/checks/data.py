"""Data, populations and endpoints: what can be known to be wrong before any file exists."""

from collections.abc import Iterator

from sapengine.diagnostics import Diagnostic, error, warning
from sapengine.plan.data import Data
from sapengine.plan.endpoint import Endpoint
from sapengine.plan.hypothesis import Hypothesis
from sapengine.plan.model import Plan


def one_source(plan: Plan, data: Data) -> Iterator[Diagnostic]:
    if "file" in data.stated and "datalines" in data.stated:
        if data.file and data.datalines is not None:
            yield error(
                "conflict", f"{data.heading} has both a file and datalines", data.place("datalines"), "keep one"
            )
    elif data.file is None and data.datalines is None:
        hint = 'add file = "trial.csv", or the rows themselves as datalines = """…"""'
        yield error("missing-key", f"{data.heading} has neither a file nor datalines", data.place(), hint)
    for key in ("encoding", "sheet"):
        if data.datalines is not None and data.chosen(key):
            yield error("ignored-setting", f"{key} has no effect on datalines", data.place(key), "remove it")
    if data.decimal and data.decimal == data.separator:
        message = f'"{data.decimal}" cannot be both the separator and the decimal mark'
        yield error("conflict", message, data.place("decimal"), 'a file with decimal commas has separator = ";"')


def told_apart_by_look(plan: Plan, data: Data) -> Iterator[Diagnostic]:
    place = data.place("look" if data.look else "file")
    if data.look and data.file_for_each_look:
        yield error("conflict", f"{data.heading} has both a look column and {{look}} in its file", place, "keep one")
    elif data.differs_by_look and not plan.study.looks:
        hint = "list them in the study, as in looks = [interim, final]"
        yield error("no-looks", f"{data.heading} differs by look, and the study has no looks", place, hint)


def settings_fit_outcome(plan: Plan, endpoint: Endpoint) -> Iterator[Diagnostic]:
    outcome = endpoint.outcome.name
    if endpoint.chosen("median_limits") and outcome != "time_to_event":
        message = f"median_limits is for time_to_event, and this outcome is {outcome}"
        yield error("ignored-setting", message, endpoint.place("median_limits"), "remove it")
    if outcome == "counts" and endpoint.missing:
        message = "missing has no effect on counts, which hold no subjects one by one"
        yield error("ignored-setting", message, endpoint.place("missing"), "remove it")
    elif outcome != "binary" and endpoint.missing in ("non_event", "event"):
        message = f"missing = {endpoint.missing} is for a binary(…) outcome, and this one is {outcome}"
        hint = "a subject with no record had no event" if outcome == "any_record" else "write missing = exclude"
        yield error("ignored-setting", message, endpoint.place("missing"), hint)


def snapshots(plan: Plan, hypothesis: Hypothesis) -> Iterator[Diagnostic]:
    if not (hypothesis.reported or hypothesis.endpoint):
        return
    data = plan.outcome_data(hypothesis)
    if len(plan.study.looks) > 1 and not data.differs_by_look:
        message = f"{data.heading} is the same at every look, so an interim cut could be taken for the last"
        hint = 'name the column that holds the look (look = CUT), or give a file for each look ("{look}/adtte.xpt")'
        yield error("same-at-every-look", message, data.place(), hint)


def subjects_and_arms(plan: Plan, hypothesis: Hypothesis) -> Iterator[Diagnostic]:
    endpoint = plan.endpoint_of(hypothesis)
    if hypothesis.reported or endpoint is None:
        return
    population, data = plan.population_of(hypothesis), plan.data[endpoint.data]
    roster = plan.data[population.data] if population else data
    if endpoint.outcome.name == "any_record" and not population:
        message = f"{hypothesis.heading} needs a population: any_record cannot see the subjects who have no record"
        yield error("missing-key", message, hypothesis.place("endpoint"), "add population = NAME")
    elif not (roster.arm or (population and population.arm)):
        message = f"{roster.heading} does not say which column holds the arm"
        yield error("missing-key", message, roster.place(), "add it, as in arm = TRT01P")
    if roster is not data and endpoint.outcome.name == "counts":
        message = f"counts have no subjects to join with those of {roster.heading}"
        yield error("conflict", message, hypothesis.place("population"), "select rows with the endpoint's where")
    elif roster is not data or (population and endpoint.outcome.name == "any_record"):
        for block in (roster, data):
            if not block.subject:
                message = f"{block.heading} does not say which column holds the subject, so its rows cannot be joined"
                yield error("missing-key", message, block.place(), "add it, as in subject = USUBJID")


def unused(plan: Plan, _: Plan) -> Iterator[Diagnostic]:
    hypotheses = plan.hypotheses.values()
    for key, blocks in (
        ("endpoint", plan.endpoints),
        ("population", plan.populations),
        ("monitoring", plan.monitoring),
    ):
        used = {getattr(hypothesis, key) for hypothesis in hypotheses}
        for block in blocks.values():
            if hypotheses and block.name not in used:
                hint = f"add {key} = {block.name} to a hypothesis, or remove the block"
                yield warning("unused-block", f"no hypothesis uses {block.heading}", block.place(), hint)


OF_DATA = (one_source, told_apart_by_look)
OF_ENDPOINT = (settings_fit_outcome,)
OF_HYPOTHESIS = (snapshots, subjects_and_arms)
