"""A test with its options and level, as chosen before a trial."""

from dataclasses import KW_ONLY, dataclass, replace
from fractions import Fraction

from scipy.special import ndtri_exp

from sapengine.methods.common import Alternative, MethodError
from sapengine.methods.two_by_two.arguments import (
    Number,
    berger_boos_level,
    check_alternative,
    log_of,
    null_difference,
    one_of,
    probability,
)

CONDITIONAL = ("fisher", "fisher_mid_p")
UNCONDITIONAL = ("barnard", "boschloo")
SIX_TESTS = ("chi_square", "yates", *CONDITIONAL, *UNCONDITIONAL)
MARGIN_TESTS = ("farrington_manning", "miettinen_nurminen", "barnard")
TESTS = tuple(dict.fromkeys((*SIX_TESTS, *MARGIN_TESTS, "cmh")))


@dataclass(frozen=True)
class Rule:
    """Reject when the named test's p-value is at most `alpha`. The options are those of the test's own function."""

    test: str
    alpha: Number
    alternative: Alternative
    _: KW_ONLY
    doubled: bool = False
    berger_boos: Number | None = None
    margin: Number | None = None

    def __post_init__(self) -> None:
        one_of(self.test, TESTS, "the test")
        check_alternative(self.alternative, self.doubled)
        probability(self.alpha, "alpha")
        for option, given, tests in (
            ("doubled", self.doubled, CONDITIONAL + UNCONDITIONAL),
            ("berger_boos", gamma(self), UNCONDITIONAL),
            ("margin", null(self), MARGIN_TESTS),
        ):
            if given and self.test not in tests:
                raise MethodError(f"{option} works with {', '.join(tests)}, not with {self.test}")


def level(rule: Rule) -> Fraction:
    return probability(rule.alpha, "alpha")


def null(rule: Rule) -> Fraction:
    return null_difference(rule.margin, rule.alternative)


def gamma(rule: Rule) -> Fraction:
    return berger_boos_level(rule.berger_boos, null(rule))


def always_keeps_level(rule: Rule) -> bool:
    return rule.test in ("fisher", *UNCONDITIONAL)


def normal_bound(rule: Rule) -> float:
    """The z beyond which normal theory rejects."""
    return -float(ndtri_exp(log_of(level(rule) / (2 if rule.alternative == "two_sided" else 1))))


def parts(rule: Rule) -> list[tuple[Rule, bool]]:
    """Rules that are `greater`, or two-sided by one ordering, and that between them reject the same tables.

    Each comes with whether it applies to the swapped arms.
    """
    if rule.alternative == "less":
        return [(replace(rule, alternative="greater", margin=-null(rule)), True)]
    if rule.alternative == "two_sided" and (rule.doubled or rule.test not in CONDITIONAL + UNCONDITIONAL):
        half = replace(rule, alpha=level(rule) / 2, alternative="greater", doubled=False)
        return [(half, False), (half, True)]
    return [(rule, False)]
