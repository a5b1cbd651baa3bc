from sapengine.catalogue import references as cite
from sapengine.catalogue.entry import TABLE_MEASURES, TABLES, Finding, Question, Test
from sapengine.catalogue.findings import of_score_test
from sapengine.catalogue.sample import Sample
from sapengine.language.calls import Form


def analyse(sample: Sample, question: Question) -> Finding:
    from sapengine.methods.two_by_two import yates

    return of_score_test(yates(sample.table(), question.alternative), question)


TEST = Test(
    Form("yates"),
    title="Yates's corrected χ² test",
    method=(
        "Pearson's χ² is computed with each count moved by one half toward its expected value, and no further "
        "than that value."
    ),
    references=(cite.YATES, cite.HASSELBLAD_LOKHNYGINA),
    outcomes=TABLES,
    measures=TABLE_MEASURES,
    statistic="χ²",
    analyse=analyse,
)
