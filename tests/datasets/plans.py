"""Small plans with their data in them."""

import pytest

from sapengine.datasets.trial import Trial
from sapengine.diagnostics import InputError
from sapengine.language.source import Source
from sapengine.plan.loading import from_source


def data(name, rows, settings="subject = id; arm = arm"):
    """A data block whose rows are separated by ` / `."""
    lines = rows.replace(" / ", "\n")
    return f'data {name} {{\n{settings}\ndatalines = """\n{lines}\n"""\n}}\n'


def hypothesis(settings="", test="fisher", compare='"A" vs "B"', name="H", endpoint="e"):
    return (
        f"hypothesis {name} {{ endpoint = {endpoint}; compare = {compare}; test = {test}; alternative = less\n"
        f"role = exploratory\n{settings}\n}}\n"
    )


def plan(*blocks, looks=None, folder=None):
    study = f"study S {{ alpha = 0.05\n{f'looks = {looks}' if looks else ''}\n}}\n"
    path = folder and folder / "plan.sap"
    return from_source(
        Source.from_bytes(("sap 1\n" + study + "\n".join(blocks)).encode(), str(path or "plan.sap"), path)
    )


def analyse(*blocks, look="final", given=None, **settings):
    """The analysis set of hypothesis H, and the warnings."""
    loaded = plan(*blocks, **settings)
    trial = Trial(loaded, given)
    return trial.analysis_set(loaded.hypotheses["H"], look), trial.warnings


def refused(step, *arguments, **settings):
    with pytest.raises(InputError) as caught:
        step(*arguments, **settings)
    return caught.value.diagnostics


def codes(diagnostics):
    return [diagnostic.code for diagnostic in diagnostics]


def accounts(found):
    return [(row.arm, row.in_data, row.in_population, row.missing, row.analysed) for row in found.accounting]
