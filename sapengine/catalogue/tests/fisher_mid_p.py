from sapengine.catalogue import references as cite
from sapengine.catalogue.entry import DOUBLED, TABLE_MEASURES, TABLES, Finding, Question, Test
from sapengine.catalogue.findings import of_exact_test
from sapengine.catalogue.sample import Sample
from sapengine.language.calls import Form


def analyse(sample: Sample, question: Question) -> Finding:
    from sapengine.methods.two_by_two import fisher_mid_p

    return of_exact_test(fisher_mid_p(sample.table(), question.alternative, **question.table_options), question)


TEST = Test(
    Form("fisher_mid_p", (DOUBLED,), "fisher_mid_p or fisher_mid_p(two_sided = doubled)"),
    title="Fisher's mid-p test",
    method=(
        "Given the total number of events, the hypergeometric probabilities of more extreme tables are added to "
        "half of those of the observed table and any tied with it."
    ),
    references=(cite.LANCASTER, cite.HASSELBLAD_LOKHNYGINA),
    outcomes=TABLES,
    measures=TABLE_MEASURES,
    inverses={"odds_ratio": "mid_p"},
    analyse=analyse,
)
