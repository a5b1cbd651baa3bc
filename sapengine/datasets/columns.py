"""The columns that each part of a plan names, with their places in it."""

from sapengine.datasets.records import Named
from sapengine.language.expressions import Expression
from sapengine.plan.data import Data
from sapengine.plan.endpoint import Endpoint
from sapengine.plan.hypothesis import Hypothesis
from sapengine.plan.model import Plan
from sapengine.plan.population import Population

REPORTED = ("hypothesis", "p_value", "z", "estimate", "standard_error", "information")


def of_subject(data: Data) -> list[Named]:
    return [(data.subject, data.place("subject"))] if data.subject else []


def of_arm(data: Data, population: Population | None) -> Named:
    block = population if population and population.arm else data
    assert block.arm is not None
    return block.arm, block.place("arm")


def of_population(data: Data, population: Population | None) -> list[Named]:
    return [*of_subject(data), of_arm(data, population), *_of_condition(population.where if population else None)]


def of_endpoint(endpoint: Endpoint) -> list[Named]:
    found = _of_condition(endpoint.where)
    for argument in endpoint.outcome.arguments.values():
        found += [(argument, endpoint.place("outcome"))] if isinstance(argument, str) else _of_condition(argument)
    return found


def of_adjustment(hypothesis: Hypothesis) -> list[Named]:
    keys = ("strata", "covariates", "factors")
    return [(name, hypothesis.place(key)) for key in keys for name in getattr(hypothesis, key)]


def columns_used(plan: Plan) -> dict[str, set[str]]:
    """What may be looked up in each data block."""
    used = {name: {data.look} if data.look else set() for name, data in plan.data.items()}
    for hypothesis in plan.hypotheses.values():
        data, endpoint = plan.outcome_data(hypothesis), plan.endpoint_of(hypothesis)
        if hypothesis.reported or endpoint is None:
            used[data.name].update(REPORTED)
            continue
        population = plan.population_of(hypothesis)
        roster = plan.data[population.data] if population else data
        either = of_endpoint(endpoint) + of_adjustment(hypothesis)
        used[data.name].update(name for name, _ in either + of_subject(data))
        used[roster.name].update(name for name, _ in either + of_population(roster, population))
    return used


def _of_condition(condition: Expression | None) -> list[Named]:
    return [(column.name, column.place) for column in condition.columns()] if condition else []
