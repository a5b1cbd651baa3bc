"""Every test and estimate of the language, each declared once: checks, reports and qualification all read it here.

A test is one file in `tests/` that defines `TEST`. Checking a plan imports this package, so NumPy and the methods load
only inside the functions that analyse.
"""

import importlib
import pkgutil

from sapengine.catalogue import tests
from sapengine.catalogue.entry import Test
from sapengine.catalogue.estimates import ESTIMATES, Measure

TESTS: dict[str, Test] = {
    test.name: test
    for module in pkgutil.iter_modules(tests.__path__)
    for test in [importlib.import_module(f"{tests.__name__}.{module.name}").TEST]
}

__all__ = ["ESTIMATES", "TESTS", "Measure", "Test"]
