from sapengine.catalogue import references as cite
from sapengine.catalogue.entry import BERGER_BOOS, DOUBLED, TABLE_MEASURES, TABLES, Finding, Question, Test
from sapengine.catalogue.findings import of_exact_test
from sapengine.catalogue.sample import Sample
from sapengine.language.calls import Form


def analyse(sample: Sample, question: Question) -> Finding:
    from sapengine.methods.two_by_two import boschloo

    return of_exact_test(boschloo(sample.table(), question.alternative, **question.table_options), question)


TEST = Test(
    Form(
        "boschloo",
        (
            DOUBLED,
            BERGER_BOOS,
        ),
        "boschloo(two_sided = doubled, berger_boos = 0.001)",
    ),
    title="Boschloo's exact unconditional test",
    method=(
        "The probability of a Fisher p-value no larger than the observed one is maximised over the unknown common "
        "event rate."
    ),
    references=(cite.BOSCHLOO,),
    outcomes=TABLES,
    measures=TABLE_MEASURES,
    statistic="Fisher's p",
    analyse=analyse,
)
