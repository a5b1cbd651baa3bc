"""A plan together with its data: what each hypothesis analyses at each look."""

from sapengine.datasets import columns
from sapengine.datasets.accounting import Input
from sapengine.datasets.analysis_set import AnalysisSet, PooledCounts, of_subjects
from sapengine.datasets.arms import warn_of_strays
from sapengine.datasets.conditions import selected
from sapengine.datasets.counts import of_counts
from sapengine.datasets.outcomes import Outcomes, observe
from sapengine.datasets.records import Faults, Records, absent_columns
from sapengine.datasets.reported import Reported, read_result, rows_by_hypothesis
from sapengine.datasets.roster import Roster, enrol, join
from sapengine.datasets.sources import Given, Memo, Sources
from sapengine.diagnostics import Diagnostic, listing, refusal
from sapengine.language.expressions import Logic
from sapengine.plan.endpoint import Endpoint
from sapengine.plan.hypothesis import Hypothesis
from sapengine.plan.loading import portable
from sapengine.plan.model import Plan

__all__ = ["AnalysisSet", "Given", "PooledCounts", "Reported", "Trial"]


class Trial:
    """Reads data as they are needed. Each file, population, join and endpoint is worked out once."""

    def __init__(self, plan: Plan, data: Given = None) -> None:
        self._plan = plan
        self._sources = Sources(plan, data)
        self._warnings: dict[Diagnostic, None] = {}
        self._once = Memo()

    @property
    def inputs(self) -> tuple[Input, ...]:
        return self._sources.inputs

    @property
    def warnings(self) -> tuple[Diagnostic, ...]:
        return tuple(self._warnings)

    def looks_with_data(self, hypothesis: Hypothesis) -> tuple[str, ...]:
        """The study's looks at which the hypothesis's outcomes, or its reported result, exist."""
        data = self._plan.outcome_data(hypothesis)
        looks = tuple(look for look in self._plan.study.analyses if self._sources.exist(data, look))
        if hypothesis.reported and data.differs_by_look:
            return tuple(look for look in looks if hypothesis.name in self._results(hypothesis, look))
        return looks

    def analysis_set(self, hypothesis: Hypothesis, look: str) -> AnalysisSet:
        endpoint, population = self._plan.endpoint_of(hypothesis), self._plan.population_of(hypothesis)
        assert endpoint is not None
        records, everyone = self._records(hypothesis, endpoint, look)
        arm, _ = columns.of_arm(everyone.dataset.block, population)
        if endpoint.outcome.name == "counts":
            wheres = tuple(block.where for block in (population, endpoint) if block and block.where)
            where = Logic(wheres[0].place, wheres, "and") if wheres else None
            members = records.take(selected(where, records, self._warn))
            found = of_counts(hypothesis, endpoint, members, arm)
        else:
            roster, outcomes = self._outcomes(hypothesis, endpoint, records, everyone, look)
            members = roster.chosen.records
            found = of_subjects(hypothesis, endpoint, roster, outcomes, arm, self._warn)
        warn_of_strays(hypothesis, found.accounting, members[arm], self._warn)
        return found

    def reported(self, hypothesis: Hypothesis, look: str) -> Reported:
        results = self._results(hypothesis, look)
        if hypothesis.name not in results:
            records = self._sources.records(self._plan.outcome_data(hypothesis), look)
            at = f' at look "{look}"' if self._plan.study.looks else ""
            message = f"{records.dataset.name} has no row for {hypothesis.heading}{at}"
            names = sorted(set(records["hypothesis"].texts().texts()))
            hint = f"its rows{at} are for {listing(names)}" if names else "it has no rows"
            raise refusal("no-data-for-look", message, hypothesis.place("test"), hint)
        return read_result(hypothesis, results[hypothesis.name])

    def _outcomes(
        self, hypothesis: Hypothesis, endpoint: Endpoint, records: Records, everyone: Records, look: str
    ) -> tuple[Roster, Outcomes]:
        population, data = self._plan.population_of(hypothesis), everyone.dataset.block
        who, when = (hypothesis.population, data.name), look if data.differs_by_look else None
        roster = self._once(("roster", who, when), lambda: enrol(everyone, population, self._warn))
        linked = self._once(("join", who, endpoint.data, look), lambda: join(records, roster, self._warn))
        key = ("outcomes", who, endpoint.name, look)
        return roster, self._once(key, lambda: observe(endpoint, roster, linked, self._warn))

    def _results(self, hypothesis: Hypothesis, look: str) -> dict[str, Records]:
        data = self._plan.outcome_data(hypothesis)
        return self._once(
            ("results", data.name, look),
            lambda: rows_by_hypothesis(self._plan, self._sources.records(data, look), look, self._warn),
        )

    def _records(self, hypothesis: Hypothesis, endpoint: Endpoint, look: str) -> tuple[Records, Records]:
        """The endpoint's data and the population's, once they are known to have every column that is needed."""
        population, faults = self._plan.population_of(hypothesis), Faults()

        def read(name: str) -> list[Records]:
            return faults.attempt(lambda: [self._sources.records(self._plan.data[name], look)], [])

        found = read(endpoint.data) + read(population.data if population else endpoint.data)
        faults.settle()
        records, everyone = found
        own, theirs = records.dataset, everyone.dataset
        # Subjects with no record need strata too, and only the population has a row for them.
        baseline = (theirs,) if endpoint.outcome.name == "any_record" else (own, theirs)
        Faults(
            absent_columns(columns.of_population(theirs.block, population), theirs)
            + absent_columns(columns.of_subject(own.block), own)
            + absent_columns(columns.of_endpoint(endpoint), own, theirs)
            + absent_columns(columns.of_adjustment(hypothesis), *baseline)
        ).settle()
        return records, everyone

    def _warn(self, found: Diagnostic) -> None:
        self._warnings[portable(found, self._plan.source)] = None
