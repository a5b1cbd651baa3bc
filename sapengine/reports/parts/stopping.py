"""A stopping rule in words."""

from collections.abc import Mapping
from fractions import Fraction

from sapengine.language.calls import Call
from sapengine.plan.hypothesis import Hypothesis
from sapengine.plan.model import Plan
from sapengine.plan.monitoring import Monitoring, is_spending
from sapengine.reports import numbers
from sapengine.reports.formats import Style

_MOST_LISTED = 10


def information_unit(hypothesis: Hypothesis) -> str:
    """`subjects`, `events`, or `units` for a reported result."""
    if hypothesis.reported:
        return "units"
    return "events" if "time_to_event" in hypothesis.method.outcomes else "subjects"


def look_words(look: str, style: Style) -> str:
    """A look in a sentence: "look 3", or "the “interim” look"."""
    return style.wording("stopping")("look", name=look)


def stopping_rule(plan: Plan, hypothesis: Hypothesis, style: Style) -> str:
    """When it is tested, and by what rule it may stop. Empty in a study of one analysis."""
    words, monitoring = style.wording("stopping"), plan.monitoring_of(hypothesis)
    if monitoring is None:
        return words("once", name=hypothesis.tested_at) if len(plan.study.looks) > 1 else ""
    sentences = [_schedule(monitoring, hypothesis, style), _efficacy(monitoring, hypothesis, style)]
    if futility := monitoring.futility:
        power = numbers.percent(hypothesis.power, None)
        phrase = "beta_spending" if is_spending(futility) else "futility"
        sentences.append(words(phrase, rule=rule_words(futility, style), power=power))
        sentences.append(words("binding" if monitoring.binding else "non_binding"))
    return " ".join(filter(None, [*sentences, monitoring.description]))


def rule_words(rule: Call, style: Style) -> str:
    """A boundary, spending function or futility bound, with its parameters."""
    value = next(iter(rule.arguments.values()), None)
    shown = _by_look(value, style) if isinstance(value, dict) else numbers.exact(value)
    return style.wording("stopping")(rule.name, value=shown, by_look=isinstance(value, dict))


def _schedule(monitoring: Monitoring, hypothesis: Hypothesis, style: Style) -> str:
    words, amounts = style.wording("stopping"), list(monitoring.information.values())
    unit = words(information_unit(hypothesis))
    even = all(amount == amounts[0] * count for count, amount in enumerate(amounts, 1))
    if monitoring.planned_amount is None:
        planned = [] if even else [numbers.percent(amount, None) for amount in amounts]
        unit = words("of_information")
    else:
        planned = [numbers.exact(amount) for amount in amounts]
    return words(
        "schedule",
        looks=numbers.count(len(amounts)),
        several=len(amounts) > 1,
        even=even,
        planned=planned,
        listed=len(planned) <= _MOST_LISTED,
        unit=unit,
    )


def _efficacy(monitoring: Monitoring, hypothesis: Hypothesis, style: Style) -> str:
    words, times = style.wording("stopping"), monitoring.spending_time
    rule = rule_words(monitoring.efficacy, style)
    if not is_spending(monitoring.efficacy):
        return words("fixed", rule=rule, two_sided=hypothesis.two_sided)
    time = words(f"time_{times}") if isinstance(times, str) else words("time_stated", times=_by_look(times, style))
    by_time = monitoring.efficacy.name != "cumulative"
    return words("spending", rule=rule, two_sided=hypothesis.two_sided, time=time if by_time else "")


def _by_look(values: Mapping[str, Fraction], style: Style) -> str:
    words = style.wording("stopping")
    shown = [words("at_look", value=numbers.exact(values[look]), name=look) for look in list(values)[:_MOST_LISTED]]
    return words("by_look", values=shown, more=len(values) - len(shown))
