"""The canonical form of a plan, and its SHA-256. docs/audit.md defines both, and every later release must keep them.

Each setting is listed by hand, and is left out at the default that is written here. So a new setting is added with the
default under which older plans run as they did, and their fingerprints stay.
"""

from collections.abc import Iterable
from fractions import Fraction
from itertools import combinations

from sapengine.audit import terms
from sapengine.audit.terms import Naming, Term
from sapengine.catalogue import ESTIMATES
from sapengine.language.calls import Call
from sapengine.methods.graphical.graph import Graph
from sapengine.plan.data import Data
from sapengine.plan.endpoint import Endpoint
from sapengine.plan.graph import Correlation
from sapengine.plan.hypothesis import Hypothesis
from sapengine.plan.model import Plan
from sapengine.plan.monitoring import Monitoring
from sapengine.plan.population import Population

Form = dict[str, Term]


def fingerprint(plan: Plan) -> str:
    return terms.digest(canonical_form(plan))


def canonical_form(plan: Plan) -> Form:
    """A block that a hypothesis names is written out inside it, so the names of such blocks do not count."""
    return {
        "sap": "1",
        "study": of_study(plan),
        "hypotheses": {terms.name(name): of_hypothesis(plan, block) for name, block in plan.hypotheses.items()},
        "graph": of_strategy(plan.strategy) | of_graph(plan),
    }


def of_study(plan: Plan) -> Form:
    looks = [terms.name(look) for look in plan.study.looks]
    return _present(alpha=terms.number(plan.study.alpha), looks=_unless(["final"], looks))


def of_data(plan: Plan, data: Data) -> Form:
    """Where another data block has the same settings, only the name says which of them is read."""
    form = data_settings(data)
    alike = any(other is not data and data_settings(other) == form for other in plan.data.values())
    return form | _present(name=alike and terms.name(data.name))


def data_settings(data: Data) -> Form:
    return _present(
        subject=data.subject and terms.name(data.subject),
        arm=data.arm and terms.name(data.arm),
        by_look=data.differs_by_look,
        encoding=data.encoding,
        decimal=data.decimal,
        sheet=data.sheet,
    )


def of_population(plan: Plan, population: Population) -> Form:
    data = plan.data[population.data]
    arm = population.arm or data.arm
    return _present(
        data=of_data(plan, data),
        where=population.where and terms.condition(population.where),
        arm=arm and terms.name(arm),
    )


def of_endpoint(plan: Plan, endpoint: Endpoint) -> Form:
    return _present(
        data=of_data(plan, plan.data[endpoint.data]),
        where=endpoint.where and terms.condition(endpoint.where),
        outcome=terms.call(endpoint.outcome),
        missing=endpoint.missing,
        median_limits=_unless("log_log", endpoint.median_limits),
    )


def of_monitoring(monitoring: Monitoring) -> Form:
    efficacy, times = terms.call(monitoring.efficacy), monitoring.spending_time
    if isinstance(level := monitoring.efficacy.arguments.get("levels"), Fraction):
        efficacy[1]["levels"] = terms.by_look(dict.fromkeys(monitoring.looks, level))
    return _present(
        information=terms.by_look(monitoring.information),
        efficacy=efficacy,
        spending_time=terms.by_look(times) if isinstance(times, dict) else _unless("observed", times),
        futility=monitoring.futility and terms.call(monitoring.futility),
        binding=monitoring.binding,
    )


def of_hypothesis(plan: Plan, hypothesis: Hypothesis) -> Form:
    endpoint, population = plan.endpoint_of(hypothesis), plan.population_of(hypothesis)
    monitoring, test = plan.monitoring_of(hypothesis), terms.call(hypothesis.test)
    if hypothesis.reported:
        test[1]["data"] = of_data(plan, plan.outcome_data(hypothesis))
    null_value = int(hypothesis.estimate is not None and ESTIMATES[hypothesis.estimate.name].is_ratio)
    return _present(
        role=_unless("confirmatory", hypothesis.role),
        endpoint=endpoint and of_endpoint(plan, endpoint),
        population=population and of_population(plan, population),
        compare=[terms.constant(arm) for arm in hypothesis.compare or ()],
        test=test,
        alternative=hypothesis.alternative,
        margin=_number(_unless(null_value, hypothesis.margin)),
        strata=_names(hypothesis.strata),
        covariates=_names(hypothesis.covariates),
        factors=_names(hypothesis.factors),
        estimate=hypothesis.estimate and terms.call(hypothesis.estimate),
        confidence=terms.number(hypothesis.confidence),
        sensitivity=terms.unordered(map(terms.call, hypothesis.sensitivity)),
        alpha=_number(hypothesis.alpha),
        monitoring=monitoring and of_monitoring(monitoring),
        tested_at=not monitoring and terms.name(plan.looks_of(hypothesis)[0]),
        assume=hypothesis.assume and terms.call(hypothesis.assume),
        size=[terms.number(size) for size in hypothesis.size or ()],
        power=_number(hypothesis.power),
        allocation=_number(_unless(1, hypothesis.allocation)),
        accrual=_number(hypothesis.accrual),
    )


def of_strategy(graph: Graph, naming: Naming = terms.name) -> Form:
    edges: dict[str, Form] = {}
    for (source, target), share in graph.edges.items():
        edges.setdefault(naming(source), {})[naming(target)] = terms.share(share)
    return _present(
        weights={naming(name): terms.number(weight) for name, weight in graph.weights.items() if weight}, edges=edges
    )


def of_graph(plan: Plan, naming: Naming = terms.name) -> Form:
    """Its settings other than weights and edges."""
    if (graph := plan.graph) is None:
        return {}
    return _present(
        groups=terms.unordered(_group(group, naming) for group in graph.groups),
        look_back=not graph.look_back and "false",
        correlation=_correlation(graph.correlation, [hypothesis.name for hypothesis in plan.confirmatory], naming),
        success={terms.name(name): terms.condition(rule, naming) for name, rule in (graph.success or {}).items()},
        simulations=_number(_unless(100_000, graph.simulations)),
        seed=_number(_unless(1, graph.seed)),
    )


def _group(group: Call, naming: Naming) -> Term:
    members = group["members"]
    correlation = _correlation(group.arguments.get("correlation", Fraction(0)), members, naming)
    return [group.name, _present(members=sorted(map(naming, members)), correlation=correlation)]


def _correlation(correlation: Correlation, names: Iterable[str], naming: Naming) -> Term:
    """Each pair whose correlation is not 0."""
    if isinstance(correlation, dict):
        pairs = {(a, b): correlation[a][column] for (_, a), (column, b) in combinations(enumerate(correlation), 2)}
    else:
        pairs = dict.fromkeys(combinations(names, 2) if correlation else (), correlation)
    return sorted([*sorted(map(naming, pair)), terms.number(value)] for pair, value in pairs.items() if value)


def _names(columns: Iterable[str]) -> list[str]:
    return sorted(map(terms.name, columns))


def _number(value: Fraction | int | None) -> str | None:
    return None if value is None else terms.number(value)


def _unless(default: object, value: Term) -> Term:
    return None if value == default else value


def _present(**settings: Term) -> Form:
    """Without those that are absent, false or empty."""
    return {key: value for key, value in settings.items() if value}
