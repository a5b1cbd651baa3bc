import os
import subprocess
import sys
from pathlib import Path


def test_mutated_plans_give_a_plan_or_diagnostics():
    """In a process of its own, which caps its time and memory."""
    done = subprocess.run(
        [sys.executable, "-m", "tests.plan.fuzz", "0", "300"],
        cwd=Path(__file__).parents[2],
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        capture_output=True,
        text=True,
        timeout=600,
        check=False,
    )
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")
