"""Who is in a population, in which arm, and which rows of an endpoint's data are theirs."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sapengine.datasets.columns import of_arm
from sapengine.datasets.conditions import selected
from sapengine.datasets.records import MOST_NAMED, Faults, Records, Warn, counted, repeated, some
from sapengine.datasets.table import Labels, Mask, Rows
from sapengine.diagnostics import listing, warning
from sapengine.plan.population import Population


class Linked(NamedTuple):
    """Records, and for each the position of its subject in a roster."""

    records: Records
    subjects: Rows

    def take(self, which: Rows | Mask) -> "Linked":
        return Linked(self.records.take(which), self.subjects[which])


@dataclass(frozen=True, eq=False)
class Roster:
    """One entry for each subject of the population's data. `ids` is None where each row is a subject."""

    ids: tuple[str, ...] | None
    records: Records  # One row for each subject; a member's is one that the population selected.
    member: Mask
    rows: Linked  # Every row of the data.
    chosen: Linked  # Those that the population selected.

    def __len__(self) -> int:
        return len(self.member)

    def names(self, subjects: Rows) -> str:
        ids = self.ids
        return self.records.take(subjects).words() if ids is None else some(subjects, lambda at: f'"{ids[at]}"')

    def with_rows(self, linked: Linked) -> str:
        """The subjects, each with its rows."""
        subjects = np.unique(linked.subjects)
        if self.ids is None:
            return self.names(subjects)
        ids = self.ids
        return some(subjects, lambda at: f'"{ids[at]}" ({linked.records.take(linked.subjects == at).words()})')

    def refuse_repeats(self, linked: Linked, whose: str, hint: str, faults: Faults) -> None:
        if (twice := repeated(linked.subjects)).any():
            rows = linked.take(twice)
            count = counted(len(np.unique(rows.subjects)), "subject")
            message = f"{whose} expects one row for each subject, and has more for {count}: {self.with_rows(rows)}"
            faults.add("subject-twice", message, rows.records.place(), hint)

    def refuse_changes(self, linked: Linked, column: str, faults: Faults) -> None:
        """What describes a subject must be the same in all of the subject's rows."""
        codes = linked.records[column].texts("categories").codes
        any_one = np.zeros(len(self), np.intp)
        any_one[linked.subjects] = codes
        if (differs := codes != any_one[linked.subjects]).any():
            rows = linked.take(np.isin(linked.subjects, linked.subjects[differs]))
            message = f"column {column} differs between the rows of one subject: {self.with_rows(rows)}"
            hint = "correct the data, or give the hypothesis a population with one row for each subject"
            faults.add("subject-differs", message, rows.records.place(), hint)


def enrol(records: Records, population: Population | None, warn: Warn) -> Roster:
    """A subject is a member if `where` selects any of the subject's rows. With no population, everyone is."""
    data, faults = records.dataset.block, Faults()
    chosen = selected(population.where if population else None, records, warn)
    ids, subjects = None, np.arange(len(records))
    if data.subject:
        labels = Labels.of(*records[data.subject].texts("identifiers"))
        blank = labels.among([""])
        refuse_anonymous(records.take(blank & chosen), faults)
        # Rows with no identifier cannot be shown to be one subject, so each counts as its own.
        known = tuple(filter(None, labels.values))
        ids, subjects = known + ("",) * int(blank.sum()), labels.codes - (len(labels.values) - len(known))
        subjects[blank] = np.arange(len(known), len(ids))
    rows = Linked(records, subjects)
    own = np.zeros(len(records) if ids is None else len(ids), np.intp)
    own[subjects] = np.arange(len(records))
    own[subjects[chosen]] = np.flatnonzero(chosen)
    roster = Roster(ids, records.take(own), chosen[own], rows, rows.take(chosen))

    arm, _ = of_arm(data, population)
    if (armless := roster.chosen.records[arm].hold([""])).any():
        lacking = roster.chosen.take(armless)
        count = counted(len(np.unique(lacking.subjects)), "subject")
        message = f"column {arm} gives no arm for {count}: {roster.with_rows(lacking)}"
        hint = "give each an arm, or leave them out with a population's `where`"
        faults.add("no-arm", message, lacking.records.place(), hint)
    else:
        roster.refuse_changes(roster.chosen, arm, faults)
    faults.settle()
    return roster


def refuse_anonymous(records: Records, faults: Faults) -> None:
    if len(records):
        message = f"column {records.dataset.block.subject} names no subject at {records.words()}"
        faults.add("no-subject", message, records.place(), "give every row its subject's identifier")


def join(records: Records, roster: Roster, warn: Warn) -> Linked:
    """The members' rows of an endpoint's data."""
    data, theirs = records.dataset.block, roster.records.dataset
    if data is theirs.block:
        return roster.rows.take(roster.member[roster.rows.subjects])
    assert data.subject is not None
    assert roster.ids is not None
    faults = Faults()
    hint = "remove the extra rows, or select one for each subject with the population's `where`"
    roster.refuse_repeats(roster.chosen, "the population", hint, faults)
    labels = records[data.subject].texts("identifiers")
    positions = {subject: position for position, subject in enumerate(roster.ids) if subject}
    subjects = np.array([positions.get(subject, -1) for subject in labels.values], np.intp)[labels.codes]
    if (strange := subjects < 0).any():
        refuse_anonymous(records.take(labels.among([""])), faults)
        strangers = [subject for subject in Labels.of(labels.codes[strange], labels.values).values if subject]
        names = listing(strangers, most=MOST_NAMED)
        if strangers and strange.all():
            message = f"none of the subjects of {records.dataset.name} is in {theirs.name}: {names}"
            hint = (
                f"identifiers match as text, so 007 is not 7; {theirs.name} has {listing(positions, most=3) or 'none'}"
            )
            faults.add("no-subjects-join", message, data.place("subject"), hint)
        elif strangers:
            count = counted(len(strangers), "subject")
            message = (
                f"{records.dataset.name} has rows that are not analysed, for {count} not in {theirs.name}: {names}"
            )
            warn(warning("unknown-subject", message, data.place("subject"), "identifiers match as text: 007 is not 7"))
    faults.settle()
    kept = np.append(roster.member, False).take(subjects)
    rows, subjects = (records.rows, subjects) if kept.all() else (records.rows[kept], subjects[kept])
    their_rows = np.zeros(len(records.dataset.table), np.intp)
    their_rows[rows] = roster.records.rows.take(subjects)
    return Linked(Records(records.dataset, rows, Records(theirs, their_rows)), subjects)
