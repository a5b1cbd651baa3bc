"""Timing, and the rows of the table."""

import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

Timer = Callable[[], float]


@dataclass(frozen=True)
class Row:
    """`faster` asks the peer to take at least so many times as long; `within` allows so many times the peer's."""

    case: str
    ours: float
    peer: str = ""
    theirs: float | None = None
    faster: float | None = None
    within: float | None = None
    unit: str = "s"

    def _figure(self, value: float) -> str:
        if self.unit != "s":
            return f"{value:.0f} {self.unit}"
        return f"{value:.3g} s" if value >= 0.9995 else f"{value * 1000:.3g} ms"

    def __str__(self) -> str:
        cells = [self.case, self._figure(self.ours), self.peer, "", "", "", ""]
        if self.theirs:
            ratio = self.ours / self.theirs
            cells[3:5] = (
                self._figure(self.theirs),
                f"{ratio:.2f}×" if self.within or ratio > 1 else f"{1 / ratio:,.1f}× faster",
            )
            if self.faster:
                cells[5:] = f"{self.faster:g}× faster", "met" if 1 / ratio >= self.faster else "**missed**"
            if self.within:
                cells[5:] = f"at most {self.within:g}×", "met" if ratio <= self.within else "**missed**"
        return f"| {' | '.join(cells)} |"


def timer(work: Callable[[], object]) -> Timer:
    def seconds() -> float:
        start = time.perf_counter()
        work()
        return time.perf_counter() - start

    return seconds


def r_timer(setup: str, work: str) -> Timer:
    """The best of three in one R process, whose own start is not counted."""
    clock = f"start <- Sys.time(); {work}; as.numeric(Sys.time() - start, units = 'secs')"
    script = f"suppressMessages({{{setup}}}); cat(min(replicate(3, {{{clock}}})))"
    return lambda: float(_output(["Rscript", "-e", script]))


def race(*timers: Timer, rounds: int = 7) -> list[float]:
    """Each one's shortest time. They take turns, so that a machine whose speed drifts favours neither."""
    return [min(times) for times in zip(*([one() for one in timers] for _ in range(rounds)), strict=True)]


def seconds(work: Callable[[], object], rounds: int = 7) -> float:
    return race(timer(work), rounds=rounds)[0]


def peak_megabytes(statement: str) -> float:
    """The peak resident memory of a fresh process that runs this statement. Linux only."""
    report = "print(next(line for line in open('/proc/self/status') if 'VmHWM' in line).split()[1])"
    return float(_output([sys.executable, "-c", f"{statement}\n{report}"])) / 1024


def plan(folder: Path, text: str) -> Path:
    path = folder / f"plan_{len(list(folder.glob('*.sap')))}.sap"
    path.write_text(f"sap 1\n{text}", encoding="utf-8")
    return path


def _output(command: list[str]) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
