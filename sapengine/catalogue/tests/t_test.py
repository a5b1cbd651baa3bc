from sapengine.catalogue import references as cite
from sapengine.catalogue.entry import Finding, Question, Test
from sapengine.catalogue.findings import of_contrast
from sapengine.catalogue.sample import Sample
from sapengine.language.calls import Form


def analyse(sample: Sample, question: Question) -> Finding:
    from sapengine.methods.models import t_test

    return of_contrast(t_test(sample.values_of(0), sample.values_of(1)), question)


TEST = Test(
    Form("t_test"),
    title="Student's t test",
    method=(
        "The difference in means is divided by its standard error from the pooled variance of the two arms and "
        "referred to the t distribution."
    ),
    references=(cite.STUDENT,),
    outcomes=("continuous",),
    measures=("mean_difference",),
    statistic="t",
    accepts=("margin",),
    analyse=analyse,
)
