"""What a hypothesis analyses at one look, from data with a row for each subject or event."""

from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from sapengine.catalogue.sample import Sample
from sapengine.datasets.accounting import Accounting
from sapengine.datasets.arms import arrange, refuse_empty
from sapengine.datasets.outcomes import Outcomes
from sapengine.datasets.records import Faults, Warn, combinations, counted, warn_of_missing_marks
from sapengine.datasets.roster import Linked, Roster
from sapengine.datasets.table import Floats, Mask
from sapengine.diagnostics import Place
from sapengine.plan.endpoint import Endpoint
from sapengine.plan.hypothesis import Hypothesis


class PooledCounts(NamedTuple):
    """Over every arm of the population. As in an arm's results, `subjects` leaves out those who are excluded."""

    subjects: int
    missing: int
    events: int | None
    arms: int


@dataclass(frozen=True, eq=False)
class AnalysisSet:
    """`accounting` has A, B and then the other arms, in the order of the sample's codes."""

    sample: Sample
    accounting: tuple[Accounting, ...]
    pooled: PooledCounts


def of_subjects(
    hypothesis: Hypothesis, endpoint: Endpoint, roster: Roster, outcomes: Outcomes, arm: str, warn: Warn
) -> AnalysisSet:
    value, event = outcomes.value, outcomes.event
    missing = roster.member & np.isnan(value)
    if endpoint.missing in ("non_event", "event"):
        value = event = np.where(missing, float(endpoint.missing == "event"), value)
    unobserved = roster.member & np.isnan(value)

    faults, unread = Faults(), np.zeros(len(roster))
    baseline = _Baseline(roster, outcomes.rows, roster.member & ~unobserved, faults)
    covariates = {name: faults.attempt(partial(baseline.numbers, name), unread) for name in hypothesis.covariates}
    groups = {
        name: baseline.groups(name, hypothesis.place(key), warn)
        for key in ("strata", "factors")
        for name in getattr(hypothesis, key)
    }
    blanks = [(name, baseline.needed & np.isnan(values)) for name, values in (*covariates.items(), *groups.items())]
    excluded = np.logical_or.reduce([unobserved, *(blank for _, blank in blanks)])
    missing, usable = missing | excluded, roster.member & ~excluded

    arms = arrange(hypothesis, roster.records[arm], usable)
    tested = roster.member if hypothesis.needs_all_arms else arms.codes < 2
    analysed = usable & tested
    accounting = arms.account(np.ones(len(roster)), roster.member, missing, analysed)
    if endpoint.missing != "exclude":
        _refuse_missing_outcomes(endpoint, roster, outcomes.rows, unobserved & tested, faults)
        for name, blank in blanks:
            if len(subjects := np.flatnonzero(blank & tested)):
                who = f"{counted(len(subjects), 'subject')}: {roster.names(subjects)}"
                hint = f"complete the data, or leave them out with missing = exclude in {endpoint.heading}"
                message = (
                    f"{hypothesis.heading} adjusts for {name}, which is missing in {baseline.files(name)} for {who}"
                )
                faults.add("missing-covariate", message, hypothesis.place(), hint)
    refuse_empty(hypothesis, accounting, roster.records[arm], faults)
    faults.settle()

    size = int(analysed.sum())
    sample = Sample(
        arm=arms.codes[analysed],
        value=value[analysed],
        event=event[analysed] == 1 if event is not None and endpoint.outcome.name == "time_to_event" else None,
        stratum=combinations([groups[n][analysed] for n in hypothesis.strata], size) if hypothesis.strata else None,
        covariates={name: values[analysed] for name, values in covariates.items()},
        factors={name: combinations([groups[name][analysed]], size) for name in hypothesis.factors},
    )
    events = None if event is None else int(event[usable].sum())
    filled = sum(row.in_population > 0 for row in accounting)
    return AnalysisSet(sample, accounting, PooledCounts(int(usable.sum()), int(missing.sum()), events, filled))


def _refuse_missing_outcomes(endpoint: Endpoint, roster: Roster, rows: Linked, missing: Mask, faults: Faults) -> None:
    if not missing.any():
        return
    blank = rows.take(missing[rows.subjects])
    absent = np.setdiff1d(np.flatnonzero(missing), blank.subjects)
    causes = [f"a blank for {roster.with_rows(blank)}"] if len(blank.subjects) else []
    if len(absent):
        source = "that its `where` selects" if endpoint.where else f"in {rows.records.dataset.name}"
        causes.append(f"no row {source} for {roster.names(absent)}")
    message = f"{endpoint.heading} is missing for {counted(int(missing.sum()), 'subject')}: {'; '.join(causes)}"
    choice = "exclude, non_event or event" if endpoint.outcome.name == "binary" else "exclude"
    hint = f"say in the endpoint what becomes of them, with missing = {choice}"
    if len(absent) and endpoint.where:
        hint += "; to analyse only some subjects, use a population's `where`"
    faults.add("missing-outcome", message, endpoint.place("outcome"), hint)


class _Baseline(NamedTuple):
    """A column's value for each `needed` subject: from their endpoint row, or else from the population's data."""

    roster: Roster
    rows: Linked
    needed: Mask
    faults: Faults

    def numbers(self, name: str) -> Floats:
        found = np.full(len(self.roster), np.nan)
        for part in self._parts(name):
            found[part.subjects] = part.records[name].numbers()
        return found

    def groups(self, name: str, place: Place, warn: Warn) -> Floats:
        """Each subject's category by its rank, or NaN."""
        parts = []
        for records, subjects in self._parts(name):
            warn_of_missing_marks(records[name], (), place, warn)
            parts.append((subjects, records[name].texts("categories")))
        texts = sorted({text for _, labels in parts for text in labels.values} - {""})
        ranks = {text: float(rank) for rank, text in enumerate(texts)}
        found = np.full(len(self.roster), np.nan)
        for subjects, labels in parts:
            found[subjects] = np.array([ranks.get(text, np.nan) for text in labels.values])[labels.codes]
        return found

    def files(self, name: str) -> str:
        return " or ".join(dict.fromkeys(part.records.dataset.name for part in self._parts(name)))

    def _parts(self, name: str) -> list[Linked]:
        parts, rest = [], self.needed.copy()
        if name in self.rows.records:
            parts.append(self.rows.take(rest[self.rows.subjects]))
            rest[self.rows.subjects] = False
        if name in self.roster.records and rest.any():
            parts.append(self.roster.chosen.take(rest[self.roster.chosen.subjects]))
            self.roster.refuse_changes(parts[-1], name, self.faults)
        return parts
