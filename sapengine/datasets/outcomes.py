"""An endpoint's outcome for each subject of a roster."""

from typing import NamedTuple

import numpy as np

from sapengine.datasets.conditions import answers, selected
from sapengine.datasets.records import Faults, Warn
from sapengine.datasets.roster import Linked, Roster
from sapengine.datasets.table import Floats
from sapengine.plan.endpoint import Endpoint


class Outcomes(NamedTuple):
    """`value` is NaN where the outcome is missing, and outside the population."""

    value: Floats
    event: Floats | None  # 1 or 0; None for a measurement.
    rows: Linked  # Each subject's one row; none for `any_record`, whose rows are events.


def observe(endpoint: Endpoint, roster: Roster, linked: Linked, warn: Warn) -> Outcomes:
    outcome = endpoint.outcome
    rows = linked.take(np.flatnonzero(selected(endpoint.where, linked.records, warn))) if endpoint.where else linked
    value = np.full(len(roster), np.nan)
    if outcome.name == "any_record":
        value[roster.member] = 0
        value[rows.subjects.compress(selected(outcome["condition"], rows.records, warn))] = 1
        return Outcomes(value, value, rows.take(np.arange(0)))

    faults, event = Faults(), None
    hint = "remove the extra rows, or select one parameter and visit with the endpoint's `where`"
    roster.refuse_repeats(rows, endpoint.heading, hint, faults)
    unread = value[rows.subjects]
    if outcome.name == "binary":
        value[rows.subjects] = faults.attempt(lambda: answers(outcome["condition"], rows.records, warn), unread)
        event = value
    else:
        value[rows.subjects] = numbers = faults.attempt(rows.records[outcome["column"]].numbers, unread)
    if outcome.name == "time_to_event":
        if (negative := numbers < 0).any():
            wrong = rows.take(negative)
            message = f"column {outcome['column']} holds a negative time: {roster.with_rows(wrong)}"
            faults.add("negative-time", message, wrong.records.place(), "a time to an event is 0 or more")
        event = np.full(len(roster), np.nan)
        event[rows.subjects] = 1 - faults.attempt(lambda: answers(outcome["censored"], rows.records, warn), unread)
        value[np.isnan(event)] = np.nan
    faults.settle()
    return Outcomes(value, event, rows)
