"""The whole of `sapengine.run` and `design` on 2×2 tables, beside SciPy's p-value alone."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from scipy.stats import barnard_exact, boschloo_exact

import sapengine
from benchmarks.harness import Row, peak_megabytes, plan, seconds

MEDIUM, A_TO_Z, TENFOLD = (150, 500, 200, 500), (18, 1940, 8, 1965), (180, 19400, 80, 19650)


def _plan(folder: Path, table: tuple[int, ...], settings: str) -> Path:
    return plan(
        folder,
        f'''study S {{ alpha = 0.05 }}
        data D {{ arm = arm; datalines = """arm, x, n\nA, {table[0]}, {table[1]}\nB, {table[2]}, {table[3]}""" }}
        endpoint E {{ outcome = counts(x, n) }}
        hypothesis H {{ endpoint = E; compare = "A" vs "B"; alternative = two_sided; {settings} }}''',
    )


def _by_column(table: tuple[int, ...]) -> list[list[int]]:
    x, n_a, y, n_b = table
    return [[x, y], [n_a - x, n_b - y]]


def measure(folder: Path) -> Iterator[Row]:
    def ours(table: tuple[int, ...], test: str) -> float:
        return seconds(partial(sapengine.run, _plan(folder, table, f"test = {test}")))

    medium, large = seconds(partial(barnard_exact, _by_column(MEDIUM)), 3), ours(A_TO_Z, "barnard")
    yield Row("Barnard, 150/500 against 200/500", ours(MEDIUM, "barnard"), "`barnard_exact`", medium, faster=20)
    yield Row(
        "Barnard, A to Z", large, "`barnard_exact`", seconds(partial(barnard_exact, _by_column(A_TO_Z)), 1), faster=100
    )
    yield Row("Barnard, ten times A to Z", ours(TENFOLD, "barnard"), "our A to Z", large, within=30)
    memory = peak_megabytes(f"import sapengine; sapengine.run({str(_plan(folder, TENFOLD, 'test = barnard'))!r})")
    yield Row("the same, peak memory", memory, "the limit", 500, within=1, unit="MB")
    theirs = seconds(partial(boschloo_exact, _by_column(MEDIUM)), 1)
    yield Row("Boschloo, 150/500 against 200/500", ours(MEDIUM, "boschloo"), "`boschloo_exact`", theirs)
    yield Row("Boschloo, A to Z", ours(A_TO_Z, "boschloo"))
    design = _plan(folder, MEDIUM, "test = barnard; assume = rates(0.3, 0.4); size = [500, 500]")
    six = seconds(partial(sapengine.design, design), 3)
    yield Row("six tests' size and power, 500 an arm", six, "three `barnard_exact`", 3 * medium, within=1)
