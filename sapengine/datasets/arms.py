"""The arms of the data, in the order in which a hypothesis reports them."""

from typing import NamedTuple

import numpy as np

from sapengine.datasets.accounting import Accounting
from sapengine.datasets.quantities import spelt_number
from sapengine.datasets.records import Cells, Faults, Warn, choices, letters, warn_of_missing_marks
from sapengine.datasets.table import Floats, Labels, Mask, Rows
from sapengine.diagnostics import listing, warning
from sapengine.plan.hypothesis import Arm, Hypothesis, arm_name


class Arms(NamedTuple):
    """A, B, the others, and last None for those who have no arm. `codes` index `names`."""

    codes: Rows
    names: tuple[str | None, ...]

    def account(self, *amounts: Mask | Floats) -> tuple[Accounting, ...]:
        """From what each entry adds to those in the data, in the population, missing and analysed."""
        sums = [np.bincount(self.codes, amount, len(self.names)).astype(int).tolist() for amount in amounts]
        return tuple(
            Accounting(arm=arm, in_data=in_data, in_population=in_population, missing=missing, analysed=analysed)
            for arm, in_data, in_population, missing, analysed in zip(self.names, *sums, strict=True)
        )


def arrange(hypothesis: Hypothesis, cells: Cells, usable: Mask) -> Arms:
    """Other arms with nobody `usable` come last, so that the codes of those analysed have no gaps."""
    assert hypothesis.compare is not None
    labels = Labels.of(*cells.texts("categories"))
    in_a, in_b = (_in_arm(arm, cells, labels) for arm in hypothesis.compare)
    rest, texts = ~(in_a | in_b), labels.values
    filled = np.bincount(labels.codes, usable, len(texts)) > 0
    others = sorted(np.unique(labels.codes[rest]).tolist(), key=lambda code: (not texts[code], not filled[code], code))
    recode = np.zeros(len(texts), np.intp)
    recode[others] = np.arange(2, 2 + len(others))
    names = (*map(arm_name, hypothesis.compare), *(texts[code] or None for code in others))
    return Arms(np.where(rest, recode[labels.codes], ~in_a), names)


def refuse_empty(hypothesis: Hypothesis, accounting: tuple[Accounting, ...], cells: Cells, faults: Faults) -> None:
    there = [row.arm for row in accounting if row.arm and row.in_data]
    listed = f"the arms there are {listing(there, most=24)}" if there else "there is no arm with subjects there"
    where = f"column {cells.column.name} of {cells.dataset.name}"
    for row in accounting[:2]:
        if not row.in_data:
            message = f'{hypothesis.heading} compares arm "{row.arm}", which has no subjects in {where}'
            faults.add("unknown-arm", message, hypothesis.place("compare"), choices(row.arm or "", there, listed))
        elif not row.analysed:
            message = (
                f'{hypothesis.heading} has nobody to analyse in arm "{row.arm}": {row.in_data:,} in {where}, '
                f"{row.in_population:,} in the population, {row.missing:,} missing"
            )
            faults.add("empty-arm", message, hypothesis.place("compare"), f"check each `where`; {listed}")


def warn_of_strays(hypothesis: Hypothesis, accounting: tuple[Accounting, ...], cells: Cells, warn: Warn) -> None:
    """Another arm may be only a slip of the keyboard, which takes subjects out of the comparison."""
    compared = [row.arm or "" for row in accounting[:2]]
    warn_of_missing_marks(cells, compared, hypothesis.place("compare"), warn)
    alike = {letters(name): name for name in compared}
    for row in accounting[2:]:
        if row.arm and row.in_population and (meant := alike.get(letters(row.arm))):
            message = f'"{row.arm}" in column {cells.column.name} of {cells.dataset.name} is not arm "{meant}"'
            hint = "text compares exactly; if they are one arm, correct the data"
            warn(warning("similar-arm", message, hypothesis.place("compare"), hint))


def _in_arm(arm: Arm, cells: Cells, labels: Labels) -> Mask:
    if isinstance(arm, str):
        return (np.bincount(labels.codes, cells.hold([arm])) > 0).take(labels.codes)
    return labels.among(text for text in labels.values if spelt_number(text) == arm)
