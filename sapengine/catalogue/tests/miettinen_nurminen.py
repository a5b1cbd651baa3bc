from sapengine.catalogue import references as cite
from sapengine.catalogue.entry import TABLE_MEASURES, TABLES, Finding, Question, Test
from sapengine.catalogue.findings import of_score_test
from sapengine.catalogue.sample import Sample
from sapengine.language.calls import Form


def analyse(sample: Sample, question: Question) -> Finding:
    from sapengine.methods.two_by_two import miettinen_nurminen

    return of_score_test(miettinen_nurminen(sample.strata(), question.alternative, **question.table_options), question)


TEST = Test(
    Form("miettinen_nurminen"),
    title="the Miettinen–Nurminen score test",
    method=(
        "The distance of the risk difference from its null value is divided by its standard error at the "
        "maximum-likelihood rates under the null hypothesis, with the variance scaled by N/(N − 1) and "
        "Mantel–Haenszel weights over any strata."
    ),
    references=(cite.MIETTINEN_NURMINEN,),
    outcomes=TABLES,
    measures=TABLE_MEASURES,
    statistic="z",
    accepts=("margin", "strata"),
    inverses={"risk_difference": "miettinen_nurminen", "risk_ratio": "miettinen_nurminen"},
    analyse=analyse,
)
