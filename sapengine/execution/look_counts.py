"""What more looks cost and gain for one trial, as in Pocock's (1978) tables."""

from fractions import Fraction

from sapengine.execution.sizing import Sizing
from sapengine.methods import sequential
from sapengine.methods.common import MethodError
from sapengine.results.design import LookCount, UnderBoth

COUNTS = (1, 2, 3, 5, 10)


def keeps_its_boundary(rule: sequential.Rule) -> bool:
    """Whether its efficacy boundary means something at any number of looks. If not, Pocock's is compared."""
    return not isinstance(rule.efficacy, sequential.Nominal | sequential.Cumulative)


def compare_looks(sizing: Sizing, alpha: Fraction) -> tuple[LookCount, ...]:
    rule, power = sizing.rule, sizing.design.power if sizing.design.inflation else None
    efficacy = rule.efficacy if keeps_its_boundary(rule) else sequential.POCOCK
    rows = []
    for count in COUNTS:
        fractions = tuple(Fraction(look, count) for look in range(1, count + 1))
        try:
            design = sequential.design(sequential.Rule(fractions, efficacy, rule.two_sided), alpha, power)
        except MethodError:
            break  # Haybittle–Peto interims alone would spend all of α.
        repeated = sequential.Rule(fractions, sequential.Nominal((alpha,) * count), rule.two_sided)
        rows.append(
            LookCount(
                looks=count,
                repeated_alpha=sequential.true_level(repeated, alpha),
                first_nominal_alpha=float(design.looks[0].nominal_alpha),
                last_nominal_alpha=float(design.looks[-1].nominal_alpha),
                inflation=design.inflation,
                expected_ratio=expected(design, design.inflation),
                maximum_information=(maximum := sizing.fixed and design.inflation and sizing.fixed * design.inflation),
                expected_information=expected(design, maximum),
            )
        )
    return tuple(rows)


def expected(design: sequential.Design, maximum: float | None) -> UnderBoth:
    """The expected part of a maximum, in its unit."""
    null, alternative = (
        maximum and stops and maximum * stops.expected_fraction for stops in (design.null, design.alternative)
    )
    return UnderBoth.model_validate({"null": null, "alternative": alternative})
