"""Results that were computed elsewhere: a row for each hypothesis."""

from fractions import Fraction
from functools import partial
from typing import NamedTuple

import numpy as np

from sapengine.datasets.columns import REPORTED
from sapengine.datasets.records import Faults, Records, Warn, absent_columns, choices
from sapengine.datasets.table import Labels, column_key
from sapengine.diagnostics import Place, listing, refusal, warning
from sapengine.plan.hypothesis import Hypothesis
from sapengine.plan.model import Plan

_WAYS = "give a p_value, or z, or an estimate and its standard_error"


class Reported(NamedTuple):
    """Just one of `p_value`, `z` and `standard_error` is set. `place` is the row's."""

    p_value: Fraction | None
    z: float | None
    estimate: float | None
    standard_error: float | None
    information: Fraction | None
    place: Place


def rows_by_hypothesis(plan: Plan, records: Records, look: str, warn: Warn) -> dict[str, Records]:
    """One look's rows, by the declared name of their hypothesis."""
    data = records.dataset.block
    Faults(absent_columns([("hypothesis", data.place())], records.dataset)).settle()
    users = {
        column_key(name): hypothesis
        for name, hypothesis in plan.hypotheses.items()
        if hypothesis.reported
        and ((source := plan.outcome_data(hypothesis)) is data or (data.file and source.file == data.file))
    }
    labels = Labels.of(*records["hypothesis"].texts())
    keys = Labels.of(labels.codes, [column_key(text) for text in labels.values])
    found = {}
    for code, key in enumerate(keys.values):
        rows, hypothesis = records.take(keys.codes == code), users.get(key)
        if hypothesis is None:
            name, known = rows["hypothesis"].column.text(int(rows.rows[0])), [user.name for user in users.values()]
            message = f'the result for "{name}" at {rows.words()} is not used: no such hypothesis is reported there'
            warn(warning("unused-result", message, rows.place(), choices(name, known, f"expected {listing(known)}")))
            continue
        found[hypothesis.name] = rows
        if data.differs_by_look and look not in plan.looks_of(hypothesis):
            message = f'the result at {rows.words()} is not used: {hypothesis.heading} is not tested at look "{look}"'
            hint = f"it is tested at {listing(plan.looks_of(hypothesis))}"
            warn(warning("unused-result", message, rows.place(), hint))
    return found


def read_result(hypothesis: Hypothesis, rows: Records) -> Reported:
    if len(rows) > 1:
        message = f"{hypothesis.heading} has more than one result at one look: {rows.words()}"
        raise refusal("hypothesis-twice", message, rows.place(1), "keep one row")
    faults = Faults()
    p_value, z, estimate, standard_error, information = [
        faults.attempt(partial(_number, rows, name), None) for name in REPORTED[1:]
    ]
    faults.settle()

    def refuse(code: str, what: str, hint: str) -> None:
        faults.add(code, f"the result of {hypothesis.heading} at {rows.words()} {what}", rows.place(), hint)

    def written(name: str) -> str:
        return f"{name} {rows[name].column.text(int(rows.rows[0]))}"

    given = {"p_value": p_value, "z": z, "standard_error": standard_error}
    ways = [name for name, value in given.items() if value is not None]
    if len(ways) > 1:
        refuse("two-results", f"is given in more than one way: {listing(ways, quoted=False)}", f"{_WAYS}; only one")
    elif not ways or (standard_error is not None and estimate is None):
        hint = f"{_WAYS}; the columns are {listing(rows.dataset.table.headers, most=24, quoted=False)}"
        refuse("no-result", "is missing or incomplete", hint)
    elif hypothesis.margin is not None and standard_error is None:
        hint = f"a {ways[0]} does not show which null value was tested"
        refuse("no-result", "needs an estimate and its standard_error, because there is a margin", hint)
    if p_value is not None and not 0 <= p_value <= 1:
        refuse("bad-result", f"has {written('p_value')}", "a p-value lies between 0 and 1")
    if standard_error is not None and float(standard_error) <= 0:
        refuse("bad-result", f"has {written('standard_error')}", "a standard error is above 0")
    if z is not None and estimate is not None and z * estimate < 0:
        hint = "both are A minus B, whatever the alternative, and a ratio is given as its logarithm"
        refuse("bad-result", f"has {written('z')} and {written('estimate')}, which differ in sign", hint)
    if information is None and hypothesis.monitoring:
        refuse("no-information", "has no information, which monitoring needs", "give it in a column `information`")
    elif information is not None and float(information) <= 0:
        refuse("bad-result", f"has {written('information')}", "information is above 0")
    faults.settle()
    return Reported(p_value, _float(z), _float(estimate), _float(standard_error), information, rows.place())


def _number(row: Records, name: str) -> Fraction | None:
    if name not in row or np.isnan(row[name].numbers()[0]):
        return None
    return row[name].column.fraction(int(row.rows[0]))


def _float(value: Fraction | None) -> float | None:
    return None if value is None else float(value)
