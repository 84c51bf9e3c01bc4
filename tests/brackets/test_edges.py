"""Double series on the edge of their region, and in the gaps between regions."""

import mpmath
import pytest
import sympy as sp
from mpmath import euler, gamma, log, mpf, pi, sqrt

import radcorr
from radcorr import InputError, feynman
from radcorr._brackets.symbolic.functions import appellf4
from tests.brackets.helper import assert_close

EPS = sp.Symbol("eps")
BUBBLE = feynman.from_propagators(["k,1", "k+p,M"], "k", "p.p=s")


def area(a, b, c):
    half = mpf(a + b + c) / 2
    return sqrt(half * (half - a) * (half - b) * (half - c))


@pytest.mark.parametrize(("x", "y"), [("1/4", "1/5"), ("-1/3", "1/8"), ("-1/4", "-1/5")])
def test_the_single_series_is_the_double_one(x, y):
    arguments = [sp.Rational(text) for text in ("1/3", "5/4", "-2/7", "3/2", x, y)]
    expected = mpmath.appellf4(*(mpf(r.p) / r.q for r in arguments), maxterms=10**6)
    assert_close(appellf4(*arguments), expected, 20)


def test_three_bessel_functions_whose_frequencies_form_a_triangle():
    result = radcorr.integrate("x*besselj(0,3*x)*besselj(0,4*x)*besselj(0,5*x)", digits=25)
    assert result.checked
    for value in (result.value, result.expression):
        assert_close(value, 1 / (2 * pi * area(3, 4, 5)), 24)


def test_sonine_integral_at_a_fractional_order():
    result = radcorr.integrate("x^(2/3)*besselj(1/3,3*x)*besselj(1/3,4*x)*besselj(1/3,6*x)")
    n = mpf(1) / 3
    expected = 2 ** (n - 1) * area(3, 4, 6) ** (2 * n - 1) / (72**n * gamma(n + 0.5) * sqrt(pi))
    assert_close(result.value, expected)


@pytest.mark.parametrize("dimension", [2, 3.5, 5])
def test_unequal_masses_on_threshold(dimension):
    # F is 9 (x - 2/3)² there.
    degree = 2 - mpf(dimension) / 2
    ends = sum((mpf(k) / 3) ** (1 - 2 * degree) for k in (1, 2))
    result = BUBBLE.solve({"M": 2, "s": 9, "D": dimension})
    assert_close(result.value, gamma(degree) * 9**-degree * ends / (1 - 2 * degree))


def test_threshold_in_four_dimensions_and_its_pole_in_three():
    series = BUBBLE.expand(0, "M=2,s=9").expression
    assert_close(series.coeff(EPS, 0), 2 - euler - 4 * log(2) / 3)
    with pytest.raises(InputError, match="diverges"):
        BUBBLE.solve("M=2,s=9,D=3")


@pytest.mark.parametrize(("mass", "s"), [("2", "1"), ("2", "3"), ("2", "8.5"), ("1.01", "-0.01")])
def test_unequal_masses_between_regions(mass, s):
    result = BUBBLE.expand(0, {"M": mass, "s": s})
    average = mpmath.quad(lambda x: log(x + (1 - x) * mpf(mass) ** 2 - x * (1 - x) * mpf(s)), [0, 0.6, 1])
    assert_close(result.expression.coeff(EPS, 0), -euler - average)
    assert "spacelike" not in result.check


def test_the_check_says_when_it_was_not_made_at_the_point():
    assert BUBBLE.solve("M=1,s=3,D=3").check.endswith(" digits")
    for s in (4, 10):
        result = BUBBLE.expand(0, {"M": 1, "s": s})
        assert "timelike value and its phase are not checked" in result.check
        assert not result.checked
