from sapengine.catalogue import references as cite
from sapengine.catalogue.entry import TABLE_MEASURES, TABLES, Finding, Question, Test
from sapengine.catalogue.findings import of_score_test
from sapengine.catalogue.sample import Sample
from sapengine.language.calls import Form


def analyse(sample: Sample, question: Question) -> Finding:
    from sapengine.methods.two_by_two import cmh

    return of_score_test(cmh(sample.strata(), question.alternative), question)


TEST = Test(
    Form("cmh"),
    title="the Cochran–Mantel–Haenszel test",
    method=(
        "The first arm's events less those expected are summed over the strata and compared with their "
        "hypergeometric variance, with no continuity correction."
    ),
    references=(cite.MANTEL_HAENSZEL,),
    outcomes=TABLES,
    measures=TABLE_MEASURES,
    statistic="χ²",
    accepts=("strata",),
    inverses={"risk_difference": "miettinen_nurminen", "risk_ratio": "miettinen_nurminen"},
    analyse=analyse,
)
