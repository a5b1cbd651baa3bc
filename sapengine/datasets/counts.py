"""What a hypothesis analyses at one look, from data with a row for each arm in each stratum."""

import numpy as np

from sapengine.catalogue.sample import Sample
from sapengine.datasets.analysis_set import AnalysisSet, PooledCounts
from sapengine.datasets.arms import arrange, refuse_empty
from sapengine.datasets.records import MOST_NAMED, Cells, Faults, Records, combinations, repeated, some
from sapengine.datasets.table import Floats, Mask
from sapengine.methods.two_by_two.arguments import TABLE_LIMIT
from sapengine.plan.endpoint import Endpoint
from sapengine.plan.hypothesis import Hypothesis


def of_counts(hypothesis: Hypothesis, endpoint: Endpoint, records: Records, arm: str) -> AnalysisSet:
    """`records` are those that the population and the endpoint select."""
    faults, unread = Faults(), np.zeros(len(records))
    arms = arrange(hypothesis, records[arm], np.ones(len(records), bool))
    tested = arms.codes < 2
    # A column that cannot be read stands in as values that set off no second error.
    events = faults.attempt(lambda: _counts(records[endpoint.outcome["events"]], tested), unread)
    total = faults.attempt(lambda: _counts(records[endpoint.outcome["total"]], tested), unread + TABLE_LIMIT)
    if (armless := records[arm].hold([""])).any():
        rows = records.take(armless)
        hint = "give each row an arm, or leave it out with `where`"
        faults.add("no-arm", f"column {arm} gives no arm at {rows.words()}", rows.place(), hint)
    for name in hypothesis.strata:
        if (blank := tested & records[name].hold([""])).any():
            rows = records.take(blank)
            message = f"{hypothesis.heading} is stratified by {name}, which is missing at {rows.words()}"
            faults.add("missing-covariate", message, rows.place(), "give each row its stratum")
    strata = [records[name].texts("categories").codes for name in hypothesis.strata]
    cells = combinations([arms.codes, *strata], len(records))
    for cell in np.unique(cells[repeated(cells) & ~armless])[:MOST_NAMED]:
        rows, name = records.take(cells == cell), arms.names[arms.codes[cells == cell][0]]
        message = f'arm "{name}" has more than one row of counts{" in one stratum" if strata else ""}: {rows.words()}'
        hint = "rows are never added up: select one with `where`, or name what tells them apart in `strata` or `look`"
        faults.add("arm-twice", message, rows.place(1), hint)
    for at in np.flatnonzero(events > total)[:MOST_NAMED].tolist():
        where = records.take(np.array([at])).words()
        message = f"there are more events ({events[at]:.0f}) than subjects ({total[at]:.0f}) at {where}"
        faults.add("more-events-than-subjects", message, records.place(at), "the order is counts(events, total)")

    total = np.nan_to_num(total)
    missing = np.where(np.isnan(events), total, 0)
    accounting = arms.account(total, total, missing, total * tested)
    refuse_empty(hypothesis, accounting, records[arm], faults)
    faults.settle()
    stratum = combinations([codes[tested] for codes in strata], int(tested.sum())) if strata else None
    sample = Sample(arm=arms.codes[tested], value=events[tested], total=total[tested], stratum=stratum)
    filled = sum(row.in_population > 0 for row in accounting)
    pooled = PooledCounts(int((total - missing).sum()), int(missing.sum()), int(np.nansum(events[total > 0])), filled)
    return AnalysisSet(sample, accounting, pooled)


def _counts(cells: Cells, tested: Mask) -> Floats:
    """A count may be missing only in an arm that is not tested."""
    values, faults = cells.numbers(), Faults()
    whole = "a count is a whole number, 0 or more"
    for code, wrong, what, hint in (
        ("missing-count", np.isnan(values) & tested, "is missing", "write 0 where there were none"),
        ("bad-count", values < 0, "is negative", whole),
        ("bad-count", values > np.floor(values), "is not a whole number", whole),
        ("limit", values > TABLE_LIMIT, f"is past the limit of {TABLE_LIMIT:,} subjects", None),
    ):
        if len(rows := cells.rows[wrong]):
            written = "" if code == "missing-count" else f": {some(rows, cells.column.text)}"
            message = f"the count in column {cells.column.name} {what} at {cells.dataset.words(rows)}{written}"
            faults.add(code, message, cells.dataset.table.place(int(rows[0])), hint)
    faults.settle()
    return values
