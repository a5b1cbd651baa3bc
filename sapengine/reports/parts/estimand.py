"""What a hypothesis is about: its population, its endpoint and its measure of effect (ICH E9(R1))."""

from fractions import Fraction

from sapengine.catalogue import ESTIMATES
from sapengine.plan.endpoint import Endpoint
from sapengine.plan.hypothesis import Hypothesis
from sapengine.plan.model import Plan
from sapengine.plan.population import Population
from sapengine.reports import numbers
from sapengine.reports.document import Text
from sapengine.reports.formats import Style
from sapengine.reports.parts.naming import arms, named, opening


def measure_of(hypothesis: Hypothesis) -> str:
    """The name of its estimate, or `reported`."""
    return hypothesis.estimate.name if hypothesis.estimate else "reported"


def measure_title(hypothesis: Hypothesis, style: Style) -> str:
    if hypothesis.estimate is None:
        return style.wording("hypothesis")("reported_measure")
    return ESTIMATES[hypothesis.estimate.name].title


def is_ratio(hypothesis: Hypothesis) -> bool:
    return hypothesis.estimate is not None and ESTIMATES[hypothesis.estimate.name].is_ratio


def scale_of(hypothesis: Hypothesis) -> int:
    """Documents give a risk difference in percentage points."""
    return 100 if measure_of(hypothesis) == "risk_difference" else 1


def with_unit(hypothesis: Hypothesis, shown: str, style: Style) -> str:
    """A number that is already on the documents' scale."""
    return style.wording("hypothesis")("points", value=shown) if scale_of(hypothesis) == 100 else shown


def effect(hypothesis: Hypothesis, value: Fraction, style: Style) -> str:
    """A stated value of its estimate, such as the margin: "−10 percentage points"."""
    return with_unit(hypothesis, numbers.exact(value * scale_of(hypothesis)), style)


def population_words(population: Population, style: Style) -> Text:
    return style.wording("hypothesis").text(
        "population",
        label=named(population),
        data=population.data,
        where=population.spelt("where"),
        arm=population.arm,
        description=population.description,
    )


def endpoint_words(endpoint: Endpoint, style: Style) -> Text:
    words, outcome = style.wording("hypothesis"), endpoint.outcome
    definition = words.text(f"outcome_{outcome.name}", **{key: str(value) for key, value in outcome.arguments.items()})
    return words.text(
        "endpoint",
        label=endpoint.label,
        definition=definition,
        data=endpoint.data,
        where=endpoint.spelt("where"),
        description=endpoint.description,
    )


def missing_words(endpoint: Endpoint, style: Style) -> str:
    """What the plan does with a subject who has no outcome."""
    return style.wording("hypothesis")(f"missing_{endpoint.missing or 'refused'}")


def estimand(plan: Plan, hypothesis: Hypothesis, style: Style) -> list[tuple[Text, Text]]:
    """Items for `Facts`. An attribute of which the plan says nothing is left out."""
    words, compared = style.wording("hypothesis"), arms(hypothesis, style)
    endpoint, population = plan.endpoint_of(hypothesis), plan.population_of(hypothesis)
    items: dict[str, Text | None] = {
        "treatments": words("comparison", arms=compared) if compared else None,
        "population": population_words(population, style) if population else None,
        "endpoint": endpoint_words(endpoint, style) if endpoint else None,
        "intercurrent_events": endpoint.intercurrent_events if endpoint else None,
        "missing": missing_words(endpoint, style) if endpoint and endpoint.missing else None,
        "summary": words(
            "summary_reported" if hypothesis.reported else "summary",
            measure=opening(measure_title(hypothesis, style)),
            symbol=words(f"symbol_{measure_of(hypothesis)}"),
            ratio=is_ratio(hypothesis),
            arms=compared,
            margin=hypothesis.margin is not None,
        ),
    }
    if endpoint and not (population or hypothesis.reported):
        items["population"] = words.text("everyone", data=endpoint.data)
    return [(words(f"{key}_label"), value) for key, value in items.items() if value]
