from sapengine.catalogue import references as cite
from sapengine.catalogue.entry import BERGER_BOOS, DOUBLED, TABLE_MEASURES, TABLES, Finding, Question, Test
from sapengine.catalogue.findings import of_exact_test
from sapengine.catalogue.sample import Sample
from sapengine.language.calls import Form


def analyse(sample: Sample, question: Question) -> Finding:
    from sapengine.methods.two_by_two import barnard

    return of_exact_test(barnard(sample.table(), question.alternative, **question.table_options), question)


TEST = Test(
    Form(
        "barnard",
        (
            DOUBLED,
            BERGER_BOOS,
        ),
        "barnard(two_sided = doubled, berger_boos = 0.001)",
    ),
    title="Barnard's exact unconditional test",
    method=(
        "The probability of a score statistic at least as extreme as the observed one is maximised over the "
        "unknown event rate under the null hypothesis."
    ),
    references=(cite.BARNARD, cite.HASSELBLAD_LOKHNYGINA),
    outcomes=TABLES,
    measures=TABLE_MEASURES,
    statistic="z",
    accepts=("margin",),
    inverses={"risk_difference": "exact"},
    analyse=analyse,
)
