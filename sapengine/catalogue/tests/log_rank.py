from sapengine.catalogue import references as cite
from sapengine.catalogue.entry import Finding, Question, Test
from sapengine.catalogue.findings import of_significance
from sapengine.catalogue.sample import Sample
from sapengine.language.calls import Form


def analyse(sample: Sample, question: Question) -> Finding:
    from sapengine.methods.models import log_rank

    sums = log_rank(*sample.follow_up, strata=sample.stratum)
    return of_significance(sums.test(question.alternative), question.alternative, sums.notes)


TEST = Test(
    Form("log_rank"),
    title="the log-rank test",
    method=(
        "The first arm's events less those expected are summed over every event time, within any strata, and "
        "compared with their hypergeometric variance."
    ),
    references=(cite.MANTEL,),
    outcomes=("time_to_event",),
    measures=("hazard_ratio",),
    statistic="z",
    accepts=("strata",),
    analyse=analyse,
)
