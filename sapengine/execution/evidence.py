"""What one look's data say about one hypothesis, before any level is applied."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from sapengine.catalogue import ESTIMATES, TESTS
from sapengine.catalogue.entry import Estimator, Finding, Question
from sapengine.catalogue.findings import normal_score, of_contrast, of_significance
from sapengine.catalogue.sample import Sample
from sapengine.datasets.trial import AnalysisSet, Reported, Trial
from sapengine.execution.faults import blaming
from sapengine.language.calls import Call
from sapengine.methods import models
from sapengine.methods.models.contrast import significance
from sapengine.methods.sequential.numerics import log
from sapengine.plan.endpoint import Endpoint
from sapengine.plan.hypothesis import Hypothesis, arm_name
from sapengine.plan.model import Plan
from sapengine.results.run import Arm


@dataclass(frozen=True)
class Evidence:
    hypothesis: Hypothesis
    look: str
    finding: Finding
    information: Fraction | None
    directed: bool = True  # false for a two-sided p-value that was reported with no estimate
    endpoint: Endpoint | None = None
    data: AnalysisSet | None = None

    @cached_property
    def estimator(self) -> Estimator | None:
        estimate = self.hypothesis.estimate
        if self.finding.estimator or estimate is None:
            return self.finding.estimator
        return self._estimator(estimate.name, estimate[ESTIMATES[estimate.name].option])

    def inverse(self) -> Estimator | None:
        """The limits that invert its test on the scale of its estimate, where there are any."""
        hypothesis = self.hypothesis
        estimate, inverses = hypothesis.estimate, hypothesis.method.inverses
        if estimate is None or not inverses:
            found = self.finding.estimator
            return found if found and not math.isnan(found.limits(0.25)[0]) else None
        interval = inverses.get(estimate.name)
        if interval is None or "berger_boos" in hypothesis.test.arguments:
            return None
        return self.estimator if interval == estimate["interval"] else self._estimator(estimate.name, interval)

    def _estimator(self, measure: str, interval: str) -> Estimator | None:
        estimate = ESTIMATES[measure].estimate
        with blaming(self.hypothesis, "estimate"):
            return estimate(self.data.sample, measure, interval) if estimate and self.data else None

    def sensitivity(self) -> dict[str, Finding]:
        if self.data is None:
            return {}
        with blaming(self.hypothesis, "sensitivity"):
            return {str(call): _test(self.hypothesis, call, self.data.sample) for call in self.hypothesis.sensitivity}

    @cached_property
    def arms(self) -> tuple[Arm, ...]:
        if not (self.data and self.endpoint and self.hypothesis.compare):
            return ()
        return tuple(
            Arm.model_validate(
                {"name": arm_name(arm), "subjects": row.analysed, "missing": row.missing}
                | self._summary(self.data.sample, self.endpoint, code)
            )
            for code, (arm, row) in enumerate(zip(self.hypothesis.compare, self.data.accounting, strict=False))
        )

    def _summary(self, sample: Sample, endpoint: Endpoint, arm: int) -> dict[str, object]:
        values = sample.values_of(arm)
        if sample.event is not None:
            curve = models.kaplan_meier(values, sample.event[sample.arm == arm])
            median = curve.median(float(self.hypothesis.confidence), endpoint.median_limits)
            limits = {"median": median.value, "median_lower": median.lower, "median_upper": median.upper}
            return {"events": int(curve.events.sum()), "curve": curve, **limits}
        if endpoint.outcome.name != "continuous":
            return {"events": int(values.sum())}
        summary, adjusted = models.summarise(values), self.finding.adjusted_means.get(arm)
        return {
            "mean": summary.mean,
            "sd": summary.sd,
            "least_squares_mean": adjusted and adjusted.mean,
            "least_squares_error": adjusted and adjusted.standard_error,
        }


def gather(plan: Plan, trial: Trial, hypothesis: Hypothesis, look: str) -> Evidence:
    with blaming(hypothesis, "test"):
        if hypothesis.reported:
            row = trial.reported(hypothesis, look)
            directed = not hypothesis.two_sided or row.p_value is None or bool(row.estimate)
            return Evidence(hypothesis, look, _reported(hypothesis, row), row.information, directed)
        data = trial.analysis_set(hypothesis, look)
        finding = _test(hypothesis, hypothesis.test, data.sample)
    events = data.sample.event
    information = sum(row.analysed for row in data.accounting[:2]) if events is None else int(events.sum())
    return Evidence(hypothesis, look, finding, Fraction(information), endpoint=plan.endpoint_of(hypothesis), data=data)


def _test(hypothesis: Hypothesis, call: Call, sample: Sample) -> Finding:
    analyse = TESTS[call.name].analyse
    assert analyse is not None
    return analyse(sample, Question(call, hypothesis.alternative, hypothesis.margin))


def _reported(hypothesis: Hypothesis, row: Reported) -> Finding:
    alternative = hypothesis.alternative
    if row.p_value is not None:
        finding = Finding(row.p_value, normal_score(log(row.p_value), alternative, row.estimate or 1.0))
    elif row.z is not None:
        finding = of_significance(significance(row.z, alternative), alternative, ())
    else:
        assert row.estimate is not None
        assert row.standard_error is not None
        question = Question(hypothesis.test, alternative, hypothesis.margin)
        return of_contrast(models.Contrast(row.estimate, row.standard_error), question)
    bare = None if row.estimate is None else Estimator(row.estimate, lambda _: (math.nan, math.nan))
    return replace(finding, estimator=bare)
