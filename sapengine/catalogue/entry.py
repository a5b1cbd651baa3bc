"""What the catalogue says of a test, what a test is asked, and what it answers."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

from sapengine.catalogue.sample import Sample
from sapengine.language.calls import Call, Form, Parameter
from sapengine.language.values import PROBABILITY, word
from sapengine.methods.common import Alternative

if TYPE_CHECKING:
    from sapengine.methods.models import LeastSquaresMean
    from sapengine.methods.two_by_two import Nuisance

TABLES = ("counts", "binary", "any_record")
TABLE_MEASURES = ("risk_difference", "risk_ratio", "odds_ratio")

DOUBLED = Parameter("two_sided", word("doubled"), named=True, required=False)
BERGER_BOOS = Parameter("berger_boos", PROBABILITY, named=True, required=False)


class Question(NamedTuple):
    test: Call
    alternative: Alternative
    margin: Fraction | None

    @property
    def table_options(self) -> dict[str, Any]:
        """The options that were given, as the 2×2 functions take them."""
        arguments = self.test.arguments
        options = {
            "doubled": "two_sided" in arguments,
            "berger_boos": arguments.get("berger_boos"),
            "margin": self.margin,
        }
        return {name: value for name, value in options.items() if value}


class Estimator(NamedTuple):
    """An estimate, and its limits for any error on each side. Each is infinite if unbounded, NaN if undefined."""

    value: float
    limits: Callable[[Fraction | float], tuple[float, float]]
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Finding:
    """A test's answer. Without a p-value, the first of the notes says why.

    `z` is the normal score of the p-value: positive toward a one-sided alternative, or else signed like the effect.
    """

    p_value: Fraction | None
    z: float | None = None
    statistic: float | None = None
    degrees_of_freedom: float | None = None
    nuisance: Nuisance | None = None
    estimator: Estimator | None = None  # where the test is that of its own estimate
    adjusted_means: Mapping[int, LeastSquaresMean | None] = field(default_factory=dict)
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Test:
    form: Form
    title: str
    method: str  # what it does, in a sentence for the documents
    references: tuple[str, ...]
    outcomes: tuple[str, ...]
    measures: tuple[str, ...]  # the estimates that go with it, the default first
    analyse: Callable[[Sample, Question], Finding] | None  # None for a result that is computed elsewhere
    statistic: str | None = None  # the statistic's symbol
    accepts: tuple[str, ...] = ()  # of margin, strata, covariates and factors
    own_estimate: Callable[[Call], Call] | None = None  # where its model allows no other
    inverses: Mapping[str, str] = field(default_factory=dict)  # by measure, the interval that inverts a 2×2 test
    fits_all_arms: bool = False

    @property
    def name(self) -> str:
        return self.form.name
