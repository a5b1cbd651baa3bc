"""Each file in golden/ holds a plan, a rule, and exactly what checking that plan says.

To renew them after a deliberate change, run `python -m tests.plan.test_golden`, and read the difference.
"""

from pathlib import Path

import pytest

from sapengine import InputError
from tests.plan.plans import read

GOLDEN = sorted((Path(__file__).parent / "golden").glob("*.txt"))
RULE = "=" * 40 + "\n"


def renewed(path):
    plan = path.read_text(encoding="utf-8").partition(RULE)[0]
    try:
        found = read(plan).diagnostics
    except InputError as mistake:
        found = mistake.diagnostics
    assert found
    assert all(diagnostic.hint for diagnostic in found)
    return plan + RULE + "\n\n".join(map(str, found)) + "\n"


@pytest.mark.parametrize("path", GOLDEN, ids=lambda path: path.stem)
def test_diagnostics(path):
    assert renewed(path) == path.read_text(encoding="utf-8")


if __name__ == "__main__":
    for golden in GOLDEN:
        golden.write_text(renewed(golden), encoding="utf-8")
