"""The whole of `sapengine.design` and `run` on graphs, beside NumPy drawing an array of normals."""

from collections.abc import Iterator
from functools import partial
from itertools import permutations
from pathlib import Path

import numpy as np

import sapengine
from benchmarks.harness import Row, Timer, peak_megabytes, plan, race, seconds, timer


def _plan(folder: Path, count: int, graph: str) -> Path:
    p_values = np.random.default_rng(1).uniform(0, 0.03, count) / np.arange(1, count + 1)
    rows = "\n".join(f"H{index}, {p:.8f}" for index, p in enumerate(p_values))
    settings = "test = reported(D); alternative = greater; assume = marginal_power(0.8)"
    hypotheses = "\n".join(f"hypothesis H{index} {{ {settings} }}" for index in range(count))
    data = f'data D {{ datalines = """hypothesis, p_value\n{rows}""" }}'
    return plan(folder, f"study S {{ alpha = 0.025 }}\n{data}\n{hypotheses}\ngraph G {{ {graph} }}")


def _names(count: int) -> str:
    return ", ".join(f"H{index}" for index in range(count))


def _draw(*shape: int) -> Timer:
    return timer(lambda: np.random.default_rng(1).standard_normal(shape))


def measure(folder: Path) -> Iterator[Row]:
    def holm(trials: int) -> Path:
        return _plan(folder, 6, f"procedure = holm({_names(6)}); correlation = 0.4; simulations = {trials}")

    ours, theirs = race(timer(partial(sapengine.design, holm(10**6))), _draw(10**6, 6))
    yield Row("a million trials of Holm, six hypotheses", ours, "1,000,000 × 6 normals", theirs, within=3)
    few, many = (peak_megabytes(f"import sapengine; sapengine.design({str(holm(n))!r})") for n in (10**5, 10**7))
    yield Row("ten million trials, peak memory", many, "our 100,000", few, within=1.1, unit="MB")
    simes = _plan(folder, 16, f"procedure = holm({_names(16)}); groups = [simes({_names(16)})]")
    ours, theirs = race(timer(partial(sapengine.run, simes)), _draw(65_536, 16))
    yield Row("Simes closed test of 16", ours, "65,536 × 16 normals", theirs, within=10)
    parts = np.random.default_rng(1).integers(1, 10, (100, 100)) * (1 - np.eye(100, dtype=int))
    edges = "\n".join(f"H{i} -> H{j} = {parts[i, j]}/{parts[i].sum()}" for i, j in permutations(range(100), 2))
    dense = _plan(folder, 100, f"weights = [{', '.join(f'H{index} = 1/100' for index in range(100))}]\n{edges}")
    yield Row("a dense, irregular Bonferroni graph of 100", seconds(partial(sapengine.run, dense), 2))
