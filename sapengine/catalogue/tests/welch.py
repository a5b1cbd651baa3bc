from sapengine.catalogue import references as cite
from sapengine.catalogue.entry import Finding, Question, Test
from sapengine.catalogue.findings import of_contrast
from sapengine.catalogue.sample import Sample
from sapengine.language.calls import Form


def analyse(sample: Sample, question: Question) -> Finding:
    from sapengine.methods.models import welch

    return of_contrast(welch(sample.values_of(0), sample.values_of(1)), question)


TEST = Test(
    Form("welch"),
    title="Welch's t test",
    method=(
        "The difference in means is divided by its standard error from each arm's own variance and referred to "
        "the t distribution on Satterthwaite's degrees of freedom."
    ),
    references=(cite.WELCH,),
    outcomes=("continuous",),
    measures=("mean_difference",),
    statistic="t",
    accepts=("margin",),
    analyse=analyse,
)
