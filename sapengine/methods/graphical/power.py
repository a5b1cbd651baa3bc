"""The power of a graph, by simulating trials (Bretz, Maurer and Hommel 2011)."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import sqrt

import numpy as np

from sapengine.methods.common import MethodError
from sapengine.methods.graphical.correlation import Matrix, check_correlation
from sapengine.methods.graphical.deciders import LargeGraph, SmallGraph
from sapengine.methods.graphical.graph import Graph
from sapengine.methods.graphical.groups import MOST_IN_CLOSED_TEST, Group, Parametric, check_groups
from sapengine.methods.graphical.intersections import Flags
from sapengine.methods.graphical.trials import Simulated, Trials
from sapengine.progress import track

# Whether a trial succeeds, element by element, from whether each hypothesis is rejected.
Criterion = Callable[[Mapping[str, Flags]], Flags]

# Statistics drawn at a time: few enough to stay in the processor's cache.
_CHUNK_STATISTICS = 40_000


@dataclass(frozen=True)
class Estimate:
    """A mean over the simulated trials, with its Monte Carlo standard error."""

    value: float
    error: float


@dataclass(frozen=True)
class Power:
    local: Mapping[str, Estimate]
    at_least_one: Estimate
    all: Estimate
    expected_rejections: Estimate
    success: Mapping[str, Estimate]


def simulate_power(
    graph: Graph,
    alpha: Fraction,
    hypotheses: Mapping[str, Simulated],
    *,
    simulations: int,
    seed: int,
    correlation: Matrix | None = None,
    two_sided: bool = False,
    look_back: bool = True,
    groups: Sequence[Group] = (),
    success: Mapping[str, Criterion] | None = None,
) -> Power:
    """Simulate the hypotheses in the order of their names, which is also that of the rows of `correlation`.

    A two-sided test rejects in either direction.
    """
    names, criteria = graph.names, success or {}
    _check(graph, hypotheses, groups, two_sided)
    if simulations < 1 or seed < 0:
        raise MethodError("a simulation needs at least one trial, and a seed of 0 or more")
    if correlation is not None:
        check_correlation(correlation, size=len(names))
    tail = float(alpha) / (2 if two_sided else 1)
    decider = SmallGraph(graph, tail, groups) if len(names) <= MOST_IN_CLOSED_TEST else LargeGraph(graph, tail)
    matrix = np.eye(len(names)) if correlation is None else np.array(correlation, dtype=float)
    ordered = [hypotheses[name] for name in names]
    trials = Trials(ordered, matrix, tail, decider.table, two_sided=two_sided, look_back=look_back)

    generator, chunk = np.random.default_rng(seed), max(1000, _CHUNK_STATISTICS // trials.statistics)
    local, by_number = np.zeros(len(names), dtype=np.int64), np.zeros(len(names) + 1, dtype=np.int64)
    successes = dict.fromkeys(criteria, 0)
    for start in track(range(0, simulations, chunk), "Simulating trials", -(-simulations // chunk)):
        count = min(chunk, simulations - start)
        rejected, repeats = decider.decide(trials.draw(generator, count), count)
        local += rejected @ repeats
        np.add.at(by_number, rejected.sum(axis=0), repeats)
        for name, criterion in criteria.items():
            successes[name] += int((repeats * criterion(dict(zip(names, rejected, strict=True)))).sum())

    def proportion(trials: int) -> Estimate:
        return _mean({0: simulations - int(trials), 1: int(trials)})

    return Power(
        local={name: proportion(local[names.index(name)]) for name in graph.weights},
        at_least_one=proportion(simulations - by_number[0]),
        all=proportion(by_number[-1]),
        expected_rejections=_mean(dict(enumerate(by_number.tolist()))),
        success={name: proportion(count) for name, count in successes.items()},
    )


def _check(graph: Graph, hypotheses: Mapping[str, Simulated], groups: Sequence[Group], two_sided: bool) -> None:
    for name in graph.names:
        if name not in hypotheses:
            raise MethodError(f"power needs an assumed effect for every hypothesis, and {name} has none")
    if not groups:
        return
    check_groups(graph, groups)
    if len({look for name in graph.weights for look in hypotheses[name].looks}) > 1:
        raise MethodError("Simes and parametric groups need every hypothesis to be tested at one and the same look")
    if two_sided and any(isinstance(group, Parametric) for group in groups):
        raise MethodError("parametric groups are for one-sided tests")


def _mean(frequencies: Mapping[int, int]) -> Estimate:
    trials = sum(frequencies.values())
    mean = sum(value * count for value, count in frequencies.items()) / trials
    return Estimate(mean, sqrt(sum((value - mean) ** 2 * count for value, count in frequencies.items())) / trials)
