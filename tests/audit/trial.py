"""A small trial with two looks, on disk."""

import subprocess
import sys

PLAN = """sap 1

study Shock { version = "1"; alpha = 0.025; looks = [interim, final] }

data cuts { file = "data/{look}.csv"; arm = ARM }

endpoint death { outcome = counts(DIED, TOTAL) }

monitoring two { information = [interim = 100, final = 200]; efficacy = lan_demets_obrien_fleming }

hypothesis Death {
  endpoint    = death
  compare     = "Drug" vs "Placebo"
  test        = chi_square
  alternative = less
  monitoring  = two
}
"""
CUTS = {"interim": "Drug,12,50\nPlacebo,19,50\n", "final": "Drug,23,100\nPlacebo,41,100\n"}


def write_trial(folder):
    (folder / "data").mkdir(parents=True)
    for look, rows in CUTS.items():
        (folder / "data" / f"{look}.csv").write_bytes(f"ARM,DIED,TOTAL\n{rows}".encode())
    (folder / "trial.sap").write_bytes(PLAN.encode())
    return folder / "trial.sap"


def alter(path, old, new):
    content = path.read_bytes()
    assert old.encode() in content
    path.write_bytes(content.replace(old.encode(), new.encode(), 1))


def snapshot(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def start(*arguments, **options):
    """The command line, in a process of its own."""
    command = [sys.executable, "-m", "sapengine", *map(str, arguments)]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, encoding="utf-8", **options)
