"""Whole commands in a fresh process, beside importing `scipy.stats`."""

import compileall
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.harness import Row, Timer, race, timer
from sapengine.resources import PACKAGE, PLANS


def _python(*arguments: str | Path) -> Timer:
    return timer(partial(subprocess.run, [sys.executable, *arguments], check=True, capture_output=True))


def measure(folder: Path) -> Iterator[Row]:
    compileall.compile_dir(PACKAGE, quiet=1)  # As pip does, and has done for SciPy; a checkout may have no bytecode.
    cases = (
        ("`check` of the Cotter plan", ("check", PLANS / "cotter.sap"), 0.5),
        ("`check` of the phase 3 plan", ("check", PLANS / "phase3.sap"), 0.5),
        ("`run` of the Cotter plan to HTML", ("run", PLANS / "cotter.sap", "--out", folder), 2),
    )
    commands = [_python("-m", "sapengine", *words) for _, words, _ in cases]
    theirs, *times = race(_python("-c", "import scipy.stats"), *commands, rounds=10)
    for (case, _, target), ours in zip(cases, times, strict=True):
        yield Row(case, ours, "`import scipy.stats`", theirs, within=target)
