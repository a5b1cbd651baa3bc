"""Tests, intervals and exact design for two arms with a binary outcome. See docs/two-by-two.md."""

from sapengine.methods.two_by_two.approximation import approximate_power, approximate_size
from sapengine.methods.two_by_two.arguments import DESIGN_LIMIT
from sapengine.methods.two_by_two.asymptotic import chi_square, cmh, farrington_manning, miettinen_nurminen, yates
from sapengine.methods.two_by_two.conditional import fisher, fisher_mid_p
from sapengine.methods.two_by_two.design import Design, LevelMap, MaximumSize, PowerCurve
from sapengine.methods.two_by_two.difference import risk_difference
from sapengine.methods.two_by_two.odds import odds_ratio
from sapengine.methods.two_by_two.ratio import risk_ratio
from sapengine.methods.two_by_two.results import Curve, Estimate, Nuisance, Result
from sapengine.methods.two_by_two.rule import Rule
from sapengine.methods.two_by_two.sample_size import SampleSize, SizeAndPower, smallest_size
from sapengine.methods.two_by_two.table import Table
from sapengine.methods.two_by_two.unconditional import barnard, boschloo

__all__ = [
    "DESIGN_LIMIT",
    "Curve",
    "Design",
    "Estimate",
    "LevelMap",
    "MaximumSize",
    "Nuisance",
    "PowerCurve",
    "Result",
    "Rule",
    "SampleSize",
    "SizeAndPower",
    "Table",
    "approximate_power",
    "approximate_size",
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
    "smallest_size",
    "yates",
]
