"""Tests, intervals and exact design for two arms with a binary outcome. See docs/two-by-two.md."""

from sapengine.methods.two_by_two.asymptotic import chi_square, cmh, farrington_manning, miettinen_nurminen, yates
from sapengine.methods.two_by_two.conditional import fisher, fisher_mid_p
from sapengine.methods.two_by_two.difference import risk_difference
from sapengine.methods.two_by_two.odds import odds_ratio
from sapengine.methods.two_by_two.ratio import risk_ratio
from sapengine.methods.two_by_two.results import Curve, Estimate, Nuisance, Result
from sapengine.methods.two_by_two.table import Table
from sapengine.methods.two_by_two.unconditional import barnard, boschloo

__all__ = [
    "Curve",
    "Estimate",
    "Nuisance",
    "Result",
    "Table",
    "barnard",
    "boschloo",
    "chi_square",
    "cmh",
    "farrington_manning",
    "fisher",
    "fisher_mid_p",
    "miettinen_nurminen",
    "odds_ratio",
    "risk_difference",
    "risk_ratio",
    "yates",
]
