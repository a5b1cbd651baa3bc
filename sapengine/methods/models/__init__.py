"""Comparisons of means, regression models and survival analysis. Every contrast is arm A minus arm B."""

from sapengine.methods.models.ancova import Ancova, LeastSquaresMean, ancova
from sapengine.methods.models.contrast import Contrast, Interval, NotEstimable, Significance
from sapengine.methods.models.cox import Ties, cox
from sapengine.methods.models.kaplan_meier import KaplanMeier, Median, Transform, kaplan_meier
from sapengine.methods.models.log_rank import LogRank, log_rank
from sapengine.methods.models.logistic import logistic
from sapengine.methods.models.means import Summary, summarise, t_test, welch, z_test

__all__ = [
    "Ancova",
    "Contrast",
    "Interval",
    "KaplanMeier",
    "LeastSquaresMean",
    "LogRank",
    "Median",
    "NotEstimable",
    "Significance",
    "Summary",
    "Ties",
    "Transform",
    "ancova",
    "cox",
    "kaplan_meier",
    "log_rank",
    "logistic",
    "summarise",
    "t_test",
    "welch",
    "z_test",
]
