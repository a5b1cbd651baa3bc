from dataclasses import replace

from sapengine.catalogue import references as cite
from sapengine.catalogue.entry import Finding, Question, Test
from sapengine.catalogue.findings import of_contrast
from sapengine.catalogue.sample import Sample
from sapengine.language.calls import Form


def analyse(sample: Sample, question: Question) -> Finding:
    from sapengine.methods.models import ancova

    fit = ancova(sample.value, sample.arm, 0, 1, covariates=sample.covariates, factors=sample.factors)
    return replace(of_contrast(fit.contrast, question), adjusted_means=fit.means)


TEST = Test(
    Form("ancova"),
    title="analysis of covariance",
    method=(
        "A linear model of all the population's arms and any covariates and factors is fitted by least squares, "
        "and the difference of the two arms' least-squares means has a t test."
    ),
    references=(cite.COCHRAN_ANCOVA,),
    outcomes=("continuous",),
    measures=("mean_difference",),
    statistic="t",
    accepts=("margin", "covariates", "factors"),
    fits_all_arms=True,
    analyse=analyse,
)
