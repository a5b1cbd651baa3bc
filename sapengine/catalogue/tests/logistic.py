from sapengine.catalogue import references as cite
from sapengine.catalogue.entry import Finding, Question, Test
from sapengine.catalogue.estimates import ESTIMATES
from sapengine.catalogue.findings import of_contrast
from sapengine.catalogue.sample import Sample
from sapengine.language.calls import Form


def analyse(sample: Sample, question: Question) -> Finding:
    from sapengine.methods.models import logistic

    fit = logistic(sample.value > 0, sample.in_a, covariates=sample.covariates, factors=sample.factors)
    return of_contrast(fit, question, ratio=True)


TEST = Test(
    Form("logistic"),
    title="logistic regression",
    method=(
        "A logistic model of the two arms and any covariates and factors is fitted by maximum likelihood, and the "
        "arm's coefficient has a Wald test."
    ),
    references=(cite.COX_LOGISTIC,),
    outcomes=("binary", "any_record"),
    measures=("odds_ratio",),
    statistic="z",
    accepts=("covariates", "factors"),
    own_estimate=lambda _: ESTIMATES["odds_ratio"].by("wald"),
    analyse=analyse,
)
