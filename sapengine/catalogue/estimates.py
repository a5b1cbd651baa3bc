"""The measures of effect, and the intervals that each can have."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache, cached_property

from sapengine.catalogue import references as cite
from sapengine.catalogue.entry import Estimator
from sapengine.catalogue.findings import estimator_of
from sapengine.catalogue.sample import Sample
from sapengine.language.calls import Call, Form, Parameter
from sapengine.language.values import word


@dataclass(frozen=True)
class Interval:
    title: str
    references: tuple[str, ...] = ()
    takes_strata: bool = True


@dataclass(frozen=True)
class Measure:
    name: str
    title: str
    is_ratio: bool
    estimate: Callable[[Sample, str, str], Estimator] | None  # None where only a test's own model gives it
    intervals: Mapping[str, Interval] = field(default_factory=dict)  # the default first
    option: str = "interval"

    @cached_property
    def form(self) -> Form:
        parameter = Parameter(self.option, word(*self.intervals), named=self.option != "interval", required=False)
        choices = (f"{self.option} = " if parameter.named else "") + " | ".join(self.intervals)
        return Form(self.name, (parameter,), f"{self.name}({choices})") if self.intervals else Form(self.name)

    @property
    def default(self) -> Call:
        return self.by(next(iter(self.intervals), ""))

    def by(self, interval: str) -> Call:
        return self.form.make(**{self.option: interval})

    def interval(self, call: Call) -> Interval | None:
        return self.intervals.get(call.arguments.get(self.option, ""))


def _of_table(sample: Sample, measure: str, interval: str) -> Estimator:
    from sapengine.methods import two_by_two

    method, strata = getattr(two_by_two, measure), sample.strata()

    @cache
    def limits(error: Fraction | float) -> tuple[float, float]:
        found = method(strata, interval, 1 - 2 * Fraction(error))
        return found.lower, found.upper

    # The estimate is the same whatever its interval, and this one costs least.
    return Estimator(method(strata, "mantel_haenszel" if measure == "odds_ratio" else "wald").value, limits)


def _by_cox(sample: Sample, measure: str, ties: str) -> Estimator:
    from sapengine.methods.models import cox

    fit = cox(*sample.follow_up, ties="efron" if ties == "efron" else "breslow", strata=sample.stratum)
    return estimator_of(fit, ratio=True)


_SCORE = Interval("Miettinen–Nurminen score interval", (cite.MIETTINEN_NURMINEN,))
_MEASURES = (
    Measure(
        "risk_difference",
        "risk difference",
        False,
        _of_table,
        {
            "miettinen_nurminen": _SCORE,
            "newcombe": Interval("Newcombe's hybrid score interval", (cite.NEWCOMBE,)),
            "wald": Interval("Wald interval"),
            "exact": Interval("exact unconditional interval of Chan and Zhang", (cite.CHAN_ZHANG,), takes_strata=False),
        },
    ),
    Measure(
        "risk_ratio",
        "risk ratio",
        True,
        _of_table,
        {"miettinen_nurminen": _SCORE, "wald": Interval("Wald interval on the log scale")},
    ),
    Measure(
        "odds_ratio",
        "odds ratio",
        True,
        _of_table,
        {
            "exact": Interval("exact conditional interval"),
            "mid_p": Interval("conditional mid-p interval", (cite.LANCASTER,)),
            "wald": Interval("Wald interval on the log scale", takes_strata=False),
            "mantel_haenszel": Interval(
                "Robins–Breslow–Greenland interval", (cite.MANTEL_HAENSZEL, cite.ROBINS_BRESLOW_GREENLAND)
            ),
        },
    ),
    Measure("mean_difference", "difference in means", False, None),
    Measure(
        "hazard_ratio",
        "hazard ratio",
        True,
        _by_cox,
        {
            "breslow": Interval("Wald interval from a Cox model with Breslow's handling of ties", (cite.COX,)),
            "efron": Interval("Wald interval from a Cox model with Efron's handling of ties", (cite.COX, cite.EFRON)),
        },
        option="ties",
    ),
)
ESTIMATES = {measure.name: measure for measure in _MEASURES}
