"""Stopping rules: each alone, and each with the hypotheses that use it."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise

from sapengine.diagnostics import Diagnostic, error, listing, warning
from sapengine.language.spelling import spell_number
from sapengine.methods.common import MethodError
from sapengine.plan.hypothesis import Hypothesis
from sapengine.plan.model import Plan
from sapengine.plan.monitoring import MOST_SPENDING_LOOKS, Monitoring, is_spending

AMOUNTS_HINT = "give the planned subjects or events, as in information = [interim = 250, final = 400]"


def information_rises(plan: Plan, monitoring: Monitoring) -> Iterator[Diagnostic]:
    place = monitoring.place("information")
    for (first, earlier), (second, later) in pairwise(monitoring.information.items()):
        if later <= earlier:
            amounts = f"{spell_number(earlier)} at {first} and {spell_number(later)} at {second}"
            message = f"information must rise from look to look, and it is {amounts}"
            yield error("information-falls", message, place, "each look counts all the information up to it")
            return


def tables_name_its_looks(plan: Plan, monitoring: Monitoring) -> Iterator[Diagnostic]:
    looks = monitoring.looks
    for key in ("efficacy", "futility", "spending_time"):
        value = getattr(monitoring, key)
        what, table = key, value
        if key != "spending_time" and value:
            what, table = value.name, next(iter(value.arguments.values()), None)
        if not isinstance(table, dict):
            continue
        place, allowed = monitoring.place(key), looks[:-1] if what == "z_below" else looks
        hint = f"the looks of {monitoring.heading} are {listing(looks, quoted=False)}"
        if extra := [look for look in table if look not in allowed]:
            which = "an interim look" if what == "z_below" else "a look"
            yield error("wrong-looks", f'{what} names "{extra[0]}", which is not {which} of this rule', place, hint)
        elif what != "z_below" and (absent := [look for look in looks if look not in table]):
            yield error("wrong-looks", f"{what} gives no value for {listing(absent)}", place, hint)
        elif what in ("cumulative", "spending_time"):
            values = [table[look] for look in looks]
            if values != sorted(values) or values[-1] != 1:
                message = f"the values of {what} must never fall, and must end in 1"
                yield error("out-of-range", message, place, "they are cumulative shares: [interim = 0.1, final = 1]")


def nothing_ignored(plan: Plan, monitoring: Monitoring) -> Iterator[Diagnostic]:
    rules = [rule for rule in (monitoring.efficacy, monitoring.futility) if rule and is_spending(rule)]
    if monitoring.chosen("spending_time") and all(rule.name == "cumulative" for rule in rules):
        message = f"{monitoring.efficacy.name} would ignore spending_time"
        hint = "remove it, or use a spending function such as lan_demets_obrien_fleming"
        yield error("ignored-setting", message, monitoring.place("spending_time"), hint)
    if monitoring.binding and not monitoring.futility:
        yield error(
            "ignored-setting", "binding has no effect without futility", monitoring.place("binding"), "remove it"
        )
    if monitoring.futility and len(monitoring.looks) == 1:
        message = "futility has no effect without an interim look"
        yield error("ignored-setting", message, monitoring.place("futility"), "remove it, or add a look")
    if rules and len(monitoring.looks) > MOST_SPENDING_LOOKS:
        message = f"{len(monitoring.looks):,} looks are past the limit of {MOST_SPENDING_LOOKS} for a spending function"
        yield error("limit", message, monitoring.place("efficacy"), "a fixed boundary such as pocock allows 1,000")


def can_be_run(plan: Plan, monitoring: Monitoring) -> Iterator[Diagnostic]:
    if monitoring.lacks_amounts:
        message = f"{monitoring.heading} gives its information as fractions, which serve design but cannot be run"
        yield warning("information-needed", message, monitoring.place("information"), AMOUNTS_HINT)


def rule_fits_hypothesis(plan: Plan, hypothesis: Hypothesis) -> Iterator[Diagnostic]:
    if (monitoring := plan.monitoring_of(hypothesis)) is None:
        return
    if "tested_at" in hypothesis.stated and hypothesis.tested_at:
        message = f"tested_at has no effect, since {monitoring.heading} says when {hypothesis.name} is tested"
        yield error("ignored-setting", message, hypothesis.place("tested_at"), "remove one of them")
    elif monitoring.futility and hypothesis.two_sided:
        message = f"futility needs a one-sided test, and {hypothesis.name} is two-sided"
        yield error("conflict", message, monitoring.place("futility"), "set alternative to greater or less")
    elif is_spending(monitoring.futility) and not hypothesis.power:
        message = f"{hypothesis.heading} has no power, so its futility bound has no β to spend"
        yield error("missing-key", message, hypothesis.place("monitoring"), "add it, as in power = 0.9")
    elif plan.graph and hypothesis.role == "confirmatory":
        yield from _takes_recycled_level(plan, hypothesis, monitoring)
    elif monitoring.efficacy.name in ("nominal", "haybittle_peto"):
        yield from _keeps_level(hypothesis, monitoring, hypothesis.alpha or plan.study.alpha)


def _takes_recycled_level(plan: Plan, hypothesis: Hypothesis, monitoring: Monitoring) -> Iterator[Diagnostic]:
    cause = f"cannot take recycled α, so {hypothesis.name} cannot have it in a graph"
    if monitoring.efficacy.name in ("nominal", "haybittle_peto"):
        hint = "use a spending function, such as lan_demets_obrien_fleming or cumulative(…)"
        yield error("cannot-recycle", f"{monitoring.efficacy.name} {cause}", monitoring.place("efficacy"), hint)
    if monitoring.binding and monitoring.futility:
        yield error("cannot-recycle", f"binding futility {cause}", monitoring.place("binding"), "set binding = false")
    elif (rule := monitoring.futility) and rule.name != "z_below" and plan.strategy.weights.get(hypothesis.name) == 0:
        message = f"{hypothesis.name} starts with no α, so {rule.name} has no design to follow from"
        yield error("conflict", message, monitoring.place("futility"), "state its bounds: z_below([interim = 0])")


def _keeps_level(hypothesis: Hypothesis, monitoring: Monitoring, alpha: Fraction) -> Iterator[Diagnostic]:
    from sapengine.methods.sequential import true_level

    place = monitoring.place("efficacy")
    try:
        level = true_level(monitoring.rule(hypothesis.two_sided), alpha, hypothesis.power)
    except MethodError as cause:
        yield error("impossible-rule", str(cause), place, "let pocock or a spending function set the boundaries")
        return
    if level > alpha * (1 + 1e-10):
        digits = next(n for n in range(4, 17) if float(f"{level:.{n}g}") > alpha)
        message = (
            f"testing {hypothesis.name} at these nominal levels over {len(monitoring.looks):,} looks has a true "
            f"type I error of {level:.{digits}g}, above α = {spell_number(alpha)}"
        )
        yield error("level-exceeded", message, place, "lower the levels, or let pocock or a spending function set them")


OF_MONITORING = (information_rises, tables_name_its_looks, nothing_ignored, can_be_run)
OF_HYPOTHESIS = (rule_fits_hypothesis,)
