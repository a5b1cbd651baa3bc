"""Advice on the choice of a test that a plan and a run both give."""

from collections.abc import Iterator
from fractions import Fraction

from sapengine.diagnostics import Diagnostic, Place, warning

# Hasselblad and Lokhnygina (2007) find that the customary 5 is far too few.
SAFE_EXPECTED_COUNT = 40


def small_expected_count(
    name: str, events: Fraction | int, arms: tuple[int, int], place: Place
) -> Iterator[Diagnostic]:
    subjects = sum(arms)
    smallest = Fraction(min(arms) * min(events, subjects - events), subjects)
    if smallest < SAFE_EXPECTED_COUNT:
        message = (
            f"the χ² test of {name} has an expected count of {int(smallest * 10) / 10:g} in its smallest cell; "
            f"below about {SAFE_EXPECTED_COUNT}, its true size can be well above α"
        )
        yield warning("small-expected-count", message, place, "unlike chi_square, barnard and boschloo keep α")
