from sapengine.catalogue import references as cite
from sapengine.catalogue.entry import Finding, Question, Test
from sapengine.catalogue.estimates import ESTIMATES
from sapengine.catalogue.findings import of_contrast
from sapengine.catalogue.sample import Sample
from sapengine.language.calls import Form, Parameter
from sapengine.language.values import word


def analyse(sample: Sample, question: Question) -> Finding:
    from sapengine.methods.models import cox

    fit = cox(
        *sample.follow_up,
        ties=question.test["ties"],
        strata=sample.stratum,
        covariates=sample.covariates,
        factors=sample.factors,
    )
    return of_contrast(fit, question, ratio=True)


TEST = Test(
    Form(
        "cox",
        (Parameter("ties", word("breslow", "efron"), named=True),),
        "cox(ties = breslow), as in SAS, or cox(ties = efron), as in R",
    ),
    title="Cox regression",
    method=(
        "A proportional-hazards model of the two arms and any covariates and factors, with a baseline hazard for "
        "each stratum, is fitted by partial likelihood, and the arm's coefficient has a Wald test."
    ),
    references=(cite.COX,),
    outcomes=("time_to_event",),
    measures=("hazard_ratio",),
    statistic="z",
    accepts=("margin", "strata", "covariates", "factors"),
    own_estimate=lambda test: ESTIMATES["hazard_ratio"].by(test["ties"]),
    analyse=analyse,
)
