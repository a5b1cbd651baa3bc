"""A hypothesis's decision, and the rule behind it."""

from sapengine.reports import numbers
from sapengine.reports.document import Reference, Text
from sapengine.reports.parts.estimand import measure_of, with_unit
from sapengine.reports.parts.hypotheses import claim
from sapengine.reports.parts.naming import opening
from sapengine.reports.run.case import Case, level_of

MULTIPLICITY = "multiplicity"  # the key of that section


def verdict(case: Case) -> Text:
    """In a word or two, for a table."""
    words, result = case.style.wording("decision"), case.result
    if result.look is None:
        return words("verdict_untested")
    return words.text(
        f"verdict_{result.decision}",
        nominal=not case.confirmatory,
        direction=result.direction if case.hypothesis.two_sided else None,
        arm=case.arms[0] if case.arms else None,
        hazard=measure_of(case.hypothesis) == "hazard_ratio",
        later=case.at(result.rejected_at) if result.rejected_at != result.look else "",
    )


def decision(case: Case) -> Text:
    """In whole sentences, with where its level came from."""
    words, hypothesis, result = case.style.wording("decision"), case.hypothesis, case.result
    if result.look is None:
        return words("untested", at=case.at(case.plan.looks_of(hypothesis)[0]), ever=result.decision == "continue")
    direction = result.direction if hypothesis.two_sided else None
    later = result.rejected_at not in (None, result.look)
    sentences = [
        words.text(result.decision, reason=_reason(case), nominal=not case.confirmatory, **_futility(case)),
        (case.monitored or not later) and _source_of_level(case),
        later and words("established", at=case.at(result.rejected_at)),
        direction and words("direction", claim=opening(claim(hypothesis, direction, case.style))),
        result.decision == "rejected" and hypothesis.two_sided and not direction and words("no_direction"),
        caveat(case),
    ]
    return [piece for sentence in sentences if sentence for piece in (" ", sentence)][1:]


def caveat(case: Case) -> str:
    """What a reader must know of the course of a monitored hypothesis before taking its numbers as they stand."""
    words = case.style.wording("decision")
    if case.only_describes:
        return words("after_stop", at=case.at(case.result.look))
    if case.futile_at and case.futile_at is not case.result.looks[-1] and case.result.decision != "futile":
        return words("overruled", at=case.at(case.futile_at.name))
    return ""


def _reason(case: Case) -> str:
    words, result = case.style.wording("decision"), case.result
    rejected = result.decision == "rejected"
    if result.p_value is None:
        return words("no_p_value")
    if result.intersection:
        return words("by_adjusted", p=case.adjusted.value, alpha=case.adjusted.threshold, rejected=rejected)
    if case.level is None:
        return words("by_tiny_level")
    if not case.level:
        return words("look_spends_nothing" if result.alpha else "no_level", at=case.at(result.look))
    return words(
        "by_nominal_level" if case.monitored else "by_level",
        p=case.p.value,
        level=case.p.threshold,
        below=rejected or result.p_value < case.level,
        at=case.at(result.look),
    )


def _futility(case: Case) -> dict[str, object]:
    look = case.futile_at
    if look is None:
        return {}
    z, bound = numbers.against(look.z, look.futility_z)
    return {"at": case.at(look.name), "z": z, "bound": bound, "binding": case.binding}


def _source_of_level(case: Case) -> Text:
    words, result = case.style.wording("decision"), case.result
    if not case.confirmatory:
        return words("level_nominal", role=result.role)
    if result.decision == "futile" or result.p_value is None or not case.level:  # The reason named no level.
        section = f"monitoring {case.name}" if case.monitored and result.alpha else MULTIPLICITY
        return words.text("see", section=Reference(section)) if case.in_graph or section != MULTIPLICITY else ""
    initial = case.plan.initial_level(case.hypothesis)
    return words.text(
        "level_in_graph" if case.in_graph else "level_alone",
        held=level_of(result.alpha),
        start=level_of(initial) if initial else None,
        risen=result.alpha > float(initial),
        whole=initial == case.plan.study.alpha,
        monitored=case.monitored,
        section=Reference(MULTIPLICITY),
        history=Reference(f"monitoring {case.name}"),
    )


def bound(case: Case) -> str:
    """Its simultaneous confidence bound, as "HR < 0.98"; nothing if there is none."""
    hypothesis, value = case.hypothesis, case.result.simultaneous_bound
    if value is None:
        return ""
    shown = with_unit(hypothesis, case.on_scale(None, value, None).lower, case.style)
    phrase = "bound_above" if hypothesis.alternative == "greater" else "bound_below"
    return case.style.wording("decision")(phrase, symbol=case.symbol, value=shown)
