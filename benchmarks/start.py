"""Whole commands in a fresh process, beside importing `scipy.stats`."""

import compileall
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.harness import Row, seconds
from sapengine.resources import PACKAGE, PLANS


def measure(folder: Path) -> Iterator[Row]:
    def python(*arguments: str | Path) -> float:
        return seconds(partial(subprocess.run, [sys.executable, *arguments], check=True, capture_output=True))

    compileall.compile_dir(PACKAGE, quiet=1)  # As pip does, and has done for SciPy; a checkout may have no bytecode.
    peer = "`import scipy.stats`", python("-c", "import scipy.stats")
    yield Row("`check` of the Cotter plan", python("-m", "sapengine", "check", PLANS / "cotter.sap"), *peer, within=0.5)
    yield Row(
        "`check` of the phase 3 plan", python("-m", "sapengine", "check", PLANS / "phase3.sap"), *peer, within=0.5
    )
    run = python("-m", "sapengine", "run", PLANS / "cotter.sap", "--out", folder)
    yield Row("`run` of the Cotter plan to HTML", run, *peer, within=2)
