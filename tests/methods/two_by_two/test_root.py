import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sapengine.methods.two_by_two.limits import root

SHAPES = [math.sinh, math.atan, lambda x: x**9, math.cbrt, lambda x: math.copysign(1, x), lambda x: -math.expm1(8 * x)]


@given(st.sampled_from(SHAPES), st.floats(-3, 3), st.floats(0.001, 5), st.floats(0.001, 5))
def test_the_root_is_found_whatever_the_shape(shape, zero, below, above):
    assert root(lambda x: shape(x - zero), zero - below, zero + above) == pytest.approx(zero, rel=2e-14, abs=2e-17)


def test_a_root_at_an_end_is_returned():
    assert (root(lambda x: x - 1, 1, 2), root(lambda x: x - 2, 1, 2)) == (1, 2)
