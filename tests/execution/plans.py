"""Small plans, written in the language."""

import pytest

import sapengine
from sapengine.language.source import Source
from sapengine.plan.loading import from_source


def plan(text):
    return from_source(Source.from_bytes(f"sap 1\n{text}".encode(), "trial.sap"))


def data(header, rows, settings=""):
    lines = "\n".join(", ".join(map(str, row)) for row in rows)
    return f'data D {{ {settings}\n datalines = """\n{header}\n{lines}\n""" }}\n'


def table(x, n_a, y, n_b, settings, alpha=0.05):
    return plan(
        f"study S {{ alpha = {alpha} }}\n"
        + data("arm, x, n", [("A", x, n_a), ("B", y, n_b)], "arm = arm")
        + f'endpoint E {{ outcome = counts(x, n) }}\nhypothesis H {{ endpoint = E; compare = "A" vs "B"; {settings} }}'
    )


def monitored(rows, rule, alternative="greater", alpha=0.025, columns="z", looks="[L1, L2, L3]", settings=""):
    return plan(
        f"study S {{ alpha = {alpha}; looks = {looks} }}\n"
        + data(f"hypothesis, look, information, {columns}", [("H", *row) for row in rows], "look = look")
        + f"monitoring M {{ {rule} }}\n"
        + f"hypothesis H {{ test = reported(D); alternative = {alternative}; monitoring = M; {settings} }}"
    )


def only(a_plan, **options):
    return sapengine.run(a_plan, **options).hypotheses["H"]


def refused(a_plan, **options):
    with pytest.raises(sapengine.InputError) as caught:
        sapengine.run(a_plan, **options)
    return caught.value.diagnostics[0]


def codes(result):
    return [diagnostic.code for diagnostic in result.diagnostics]
