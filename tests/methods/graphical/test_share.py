import operator
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sapengine.methods.common import MethodError
from sapengine.methods.graphical.share import EPS, Share
from tests.methods.graphical.reference import SMALL, at

linear = st.builds(lambda a, b: a + b * EPS, st.integers(-3, 3), st.integers(-3, 3))
shares = st.builds(lambda a, b, c: a * b / c, linear, linear, linear.filter(bool))


@given(shares, shares.filter(bool))
def test_arithmetic_and_order_are_those_of_a_very_small_fraction(a, b):
    for operation in (operator.add, operator.sub, operator.mul, operator.truediv):
        assert at(operation(a, b), SMALL) == operation(at(a, SMALL), at(b, SMALL))
    for comparison in (operator.lt, operator.le, operator.eq, operator.gt):
        assert comparison(a, b) == comparison(at(a, SMALL), at(b, SMALL))


@given(shares, shares.filter(bool))
def test_equal_shares_have_the_same_coefficients(a, b):
    assert (a * b / b).coefficients == (a + b - b).coefficients == a.coefficients
    assert hash(a * b / b) == hash(a)


def test_the_normal_form_is_fixed():
    assert Share().coefficients == ((), (1,))
    assert (1 - EPS).coefficients == ((1, -1), (1,))
    assert (EPS / (2 + 2 * EPS)).coefficients == ((0, Fraction(1, 2)), (1, 1))


def test_shares_mix_with_numbers():
    assert 0 < EPS < Fraction(1, 10**400)
    assert 1 - EPS < 1 < 1 + EPS
    assert {Share(Fraction(1, 2)), Fraction(1, 2)} == {Fraction(1, 2)}
    assert ((1 - EPS) / 3).limit == Fraction(1, 3)


@pytest.mark.parametrize(
    ("share", "text", "label"),
    [
        (Share(), "0", "0"),
        (Share(Fraction(3, 4)), "3/4", "3/4"),
        (1 - EPS, "1 − ε", "1 − ε"),
        (EPS / 2, "ε/2", "ε/2"),
        ((1 - EPS) / 3, "(1 − ε)/3", "(1 − ε)/3"),
        (1 - 4 * EPS / 7, "1 − 4ε/7", "1 − 4ε/7"),
        (EPS * EPS, "ε²", "ε²"),
        (EPS / (1 + EPS), "ε/(1 + ε)", "ε"),
        (1 / (1 + EPS), "1/(1 + ε)", "1 − ε"),
        (1 / (2 - EPS), "1/(2 − ε)", "1/2"),
    ],
)
def test_shares_are_written_as_people_write_them(share, text, label):
    assert (str(share), share.label) == (text, label)


def test_what_has_no_value_is_refused():
    with pytest.raises(ZeroDivisionError):
        1 / (EPS - EPS)
    with pytest.raises(MethodError, match="without bound"):
        _ = (1 / EPS).limit
    with pytest.raises(MethodError, match="up to 100"):
        Share(1, power=100) * EPS
