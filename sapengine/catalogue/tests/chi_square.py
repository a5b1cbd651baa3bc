from sapengine.catalogue import references as cite
from sapengine.catalogue.entry import TABLE_MEASURES, TABLES, Finding, Question, Test
from sapengine.catalogue.findings import of_score_test
from sapengine.catalogue.sample import Sample
from sapengine.language.calls import Form


def analyse(sample: Sample, question: Question) -> Finding:
    from sapengine.methods.two_by_two import chi_square

    return of_score_test(chi_square(sample.table(), question.alternative), question)


TEST = Test(
    Form("chi_square"),
    title="Pearson's χ² test",
    method=(
        "The difference in rates is divided by its standard error at the pooled rate and referred to the normal "
        "distribution, with no continuity correction."
    ),
    references=(cite.PEARSON, cite.HASSELBLAD_LOKHNYGINA),
    outcomes=TABLES,
    measures=TABLE_MEASURES,
    statistic="χ²",
    inverses={"risk_difference": "farrington_manning"},
    analyse=analyse,
)
