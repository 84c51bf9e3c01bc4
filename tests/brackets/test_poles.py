"""Formulas on their removable poles, and the strength of a check."""

import mpmath
import pytest
import sympy as sp
from flint import acb, arb

import radcorr
from radcorr._brackets.checks.check import Check, compare
from radcorr._brackets.checks.quadrature import Quadrature
from tests.brackets.helper import assert_close, put

LN2 = mpmath.log(2)


@pytest.mark.parametrize(
    ("integrand", "point", "expected"),
    [
        ("x^(m-1)*(exp(-a*x)-exp(-b*x))", {"m": 0, "a": 1, "b": 2}, LN2),
        ("x^(m-1)*(exp(-a*x)-exp(-b*x))", {"m": 1, "a": 1, "b": 2}, 0.5),
        ("x^(m-1)*(exp(-a*x)-exp(-b*x))^2", {"m": -1, "a": 1, "b": 2}, 10 * LN2 - 6 * mpmath.log(3)),
        ("x^(m+n-1)*(cos(a*x)-cos(b*x))", {"m": 3, "n": -3, "a": 1, "b": 2}, LN2),
        ("x^(m-1)*exp(-x)*sin(x)", {"m": 0}, mpmath.pi / 4),
        ("x^(s-1)*(1/(exp(x)-1)-exp(-x)/x)", {"s": 1}, +mpmath.euler),
    ],
)
def test_a_formula_has_its_value_on_a_removable_pole(integrand, point, expected):
    result = radcorr.integrate(integrand)
    assert not result.region.has(sp.Eq, sp.Ne) and put(result.region, **point) is sp.true
    assert [put(region, **point) for _, region in result.pieces].count(sp.true) == 1
    assert_close(put(result.expression, **point), expected, digits=13)


def test_the_formula_for_a_point_does_not_claim_the_pole():
    result = radcorr.integrate("x^(m-1)*(exp(-a*x)-exp(-b*x))", at="m=1/2,a=1,b=2")
    assert put(result.region, m=0, a=1, b=2) is sp.false


def test_a_rough_agreement_is_not_called_checked():
    integrand = "1/(1+x+y+z+u+v)^7"
    with pytest.warns(radcorr.RadcorrWarning, match="only roughly checked"):
        result = radcorr.integrate(integrand, "x,y,z,u,v")
    assert not result.checked and 2 <= result.checked_digits < 5
    assert result.expression == sp.Rational(1, 720)
    assert radcorr.integrate("exp(-x)").checked_digits >= 10


def test_several_checks_are_as_good_as_the_weakest():
    good, rough = (compare(acb(1), Quadrature(acb(1), arb(error))) for error in (3e-9, 3e-4))
    both = Check.of_all([good, rough])
    assert (good.strong, good.digits, both.passed, both.strong, both.digits) == (True, 8, True, False, 3)
