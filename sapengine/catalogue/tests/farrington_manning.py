from sapengine.catalogue import references as cite
from sapengine.catalogue.entry import TABLE_MEASURES, TABLES, Finding, Question, Test
from sapengine.catalogue.findings import of_score_test
from sapengine.catalogue.sample import Sample
from sapengine.language.calls import Form


def analyse(sample: Sample, question: Question) -> Finding:
    from sapengine.methods.two_by_two import farrington_manning

    return of_score_test(farrington_manning(sample.table(), question.alternative, **question.table_options), question)


TEST = Test(
    Form("farrington_manning"),
    title="the Farrington–Manning score test",
    method=(
        "The distance of the risk difference from its null value is divided by its standard error at the "
        "maximum-likelihood rates under the null hypothesis."
    ),
    references=(cite.FARRINGTON_MANNING,),
    outcomes=TABLES,
    measures=TABLE_MEASURES,
    statistic="z",
    accepts=("margin",),
    inverses={"risk_difference": "farrington_manning"},
    analyse=analyse,
)
