"""Large powers of sums, against the binomial theorem and against values at a point."""

import math
from fractions import Fraction

import pytest

from coding.errors import LimitError
from radcorr.dirac import I, dot, limits, slash, symbols, vectors

a, b, c = symbols("a b c")
(p,) = vectors("p")


def test_a_binomial_is_not_refused_for_its_terms():
    with limits(terms=10_001):
        result = (a + b) ** 10_000
    assert len(result) == 10_001
    assert result.coefficient(a, 4321) == math.comb(10_000, 4321) * b**5679


@pytest.mark.parametrize(
    ("base", "exponent", "terms"),
    [
        (a**2 + a * b + b**2, 3000, 6001),
        (a / 2 - 1 / a, 2000, 2001),
        (a + I * b, 1001, 1002),
        (1 + a**50 + a**100 - a**150, 600, 1801),
        (a + b + c, 150, math.comb(152, 2)),
    ],
)
def test_powers_of_other_sums(base, exponent, terms):
    result, point = base**exponent, {a: 1, b: -1, c: Fraction(1, 2)}
    assert len(result) == terms
    assert result.substitute(point) == base.substitute(point) ** exponent


def test_a_matrix_in_the_sum():
    result = ((slash(p) + a) ** 500).substitute({dot(p, p): 4, a: 1})
    assert result == (3**500 + 1) // 2 + (3**500 - 1) // 4 * slash(p)


@pytest.mark.parametrize(
    ("base", "exponent", "limit"),
    [
        (a + b, 20_000, "digits"),
        (a + b, 10**7 - 1, "digits"),
        (a + b + c, 4000, "terms"),
        (a + b + c + 1, 400, "terms"),
    ],
)
def test_a_refusal_names_the_limit_that_is_passed(base, exponent, limit):
    with pytest.raises(LimitError, match=limit):
        base**exponent
