from sapengine.catalogue import references as cite
from sapengine.catalogue.entry import DOUBLED, TABLE_MEASURES, TABLES, Finding, Question, Test
from sapengine.catalogue.findings import of_exact_test
from sapengine.catalogue.sample import Sample
from sapengine.language.calls import Form


def analyse(sample: Sample, question: Question) -> Finding:
    from sapengine.methods.two_by_two import fisher

    return of_exact_test(fisher(sample.table(), question.alternative, **question.table_options), question)


TEST = Test(
    Form("fisher", (DOUBLED,), "fisher or fisher(two_sided = doubled)"),
    title="Fisher's exact test",
    method=(
        "Given the total number of events, the hypergeometric probabilities of all tables at least as extreme as "
        "the observed one are added."
    ),
    references=(cite.FISHER, cite.HASSELBLAD_LOKHNYGINA),
    outcomes=TABLES,
    measures=TABLE_MEASURES,
    inverses={"odds_ratio": "exact"},
    analyse=analyse,
)
