from sapengine.catalogue import references as cite
from sapengine.catalogue.entry import Finding, Question, Test
from sapengine.catalogue.findings import of_contrast
from sapengine.catalogue.sample import Sample
from sapengine.language.calls import Form, Parameter
from sapengine.language.values import POSITIVE


def analyse(sample: Sample, question: Question) -> Finding:
    from sapengine.methods.models import z_test

    return of_contrast(z_test(sample.values_of(0), sample.values_of(1), float(question.test["sd"])), question)


TEST = Test(
    Form("z_test", (Parameter("sd", POSITIVE, named=True),), "z_test(sd = 10)"),
    title="the z test",
    method=(
        "The difference in means is divided by its standard error at the known standard deviation and referred to "
        "the normal distribution."
    ),
    references=(cite.POCOCK,),
    outcomes=("continuous",),
    measures=("mean_difference",),
    statistic="z",
    accepts=("margin",),
    analyse=analyse,
)
