"""usage: python -m benchmarks [tables] [sequential] [graphs] [data] [start]

`sequential` and `data` need Rscript, with the packages rpact and survival.
"""

import importlib
import sys
import tempfile
from pathlib import Path

SUITES = ("tables", "sequential", "graphs", "data", "start")


def main(names: list[str]) -> None:
    if set(names) - set(SUITES):
        sys.exit(__doc__)
    print("| case | sapengine | peer | peer's figure | ratio | target | |\n|---|--:|---|--:|---|---|---|")
    for name in names or SUITES:
        with tempfile.TemporaryDirectory() as folder:
            for row in importlib.import_module(f"benchmarks.{name}").measure(Path(folder)):
                print(row, flush=True)


main(sys.argv[1:])
