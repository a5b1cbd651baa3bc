"""The whole of `sapengine.design`, from the file, beside rpact's design and its characteristics."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import sapengine
from benchmarks.harness import Row, Timer, plan, r_timer, race, seconds

SPENDING = "efficacy = lan_demets_obrien_fleming"


def _ours(folder: Path, study: str, rule: str, settings: str) -> Timer:
    text = f"""study S {{ {study} }}
        data D {{ file = "{{look}}.csv" }}
        monitoring M {{ {rule} }}
        hypothesis H {{ test = reported(D); monitoring = M; {settings} }}"""
    return partial(seconds, partial(sapengine.design, plan(folder, text)), 3)


def measure(folder: Path) -> Iterator[Row]:
    beta_spending = "; futility = hwang_shih_decani(-2)", ", typeBetaSpending = 'bsHSD', gammaB = -2"
    for case, looks, (futility, in_r), target in (
        ("five looks, α spending, power", 5, ("", ""), 10),
        ("20 looks", 20, ("", ""), None),
        ("five looks with β spending", 5, beta_spending, None),
    ):
        study = f"alpha = 0.025; looks = {looks}"
        design = f"getDesignGroupSequential(kMax = {looks}, alpha = 0.025, beta = 0.1, typeOfDesign = 'asOF'{in_r})"
        ours, theirs = race(
            _ours(folder, study, SPENDING + futility, "alternative = greater; power = 0.9"),
            r_timer("library(rpact)", f"suppressWarnings(getDesignCharacteristics({design}))"),
            rounds=3,
        )
        yield Row(case, ours, "rpact", theirs, faster=target)
    repeated = _ours(folder, "alpha = 0.6; looks = 1000", "efficacy = nominal(0.05)", "alternative = two_sided")
    yield Row("the level of 1,000 repeated tests", repeated())
