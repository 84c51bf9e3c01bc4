"""Table integrals that the paper does not list, and integrals that do not exist."""

import mpmath
import pytest
import sympy as sp
from mpmath import besseli, besselj, besselk, cos, e, euler, exp, gamma, log, mpf, pi, sin, sqrt

from radcorr import InputError, RadcorrWarning, integrate
from tests.brackets.helper import assert_close, half_line, put

KNOWN = {
    # sums
    "1/((x+2)*(x+3))": lambda: log(1.5),
    "1/(1+x+x^2+x^3)": lambda: pi / 4,
    "1/(1-x+x^2)": lambda: 4 * pi / sqrt(27),
    "1/(1+x+x^5)": lambda: half_line(lambda x: 1 / (1 + x + x**5)),
    "1/sqrt((1+x^2)*(4+x^2))": lambda: mpmath.ellipk(0.75) / 2,
    "1/sqrt((1+x)*(2+x)*(3+x))": lambda: 2 * mpmath.elliprf(1, 2, 3),
    "1/(x+sqrt(1+x^2))^3": lambda: mpf(3) / 8,
    "(sqrt(1+x^2)-x)^4": lambda: mpf(4) / 15,
    "1/(1+(1+x^2)^(3/2))": lambda: half_line(lambda x: 1 / (1 + (1 + x**2) ** 1.5)),
    "1/(1+(1.001+x^2)^(3/2))": lambda: half_line(lambda x: 1 / (1 + (mpf("1.001") + x**2) ** 1.5)),
    "x^0.123456789123/(12+x)^2": lambda: 12 ** ((a := mpf("0.123456789123")) - 1) * pi * a / sin(pi * a),
    "sqrt(1+x)/(1+x^2)": lambda: half_line(lambda u: 2 * u * sqrt(1 + u**2) / (1 + u**4)),
    # exponentials
    "exp(-x)/(1+x)": lambda: e * mpmath.e1(1),
    "exp(-x-4/x)": lambda: 4 * besselk(1, 4),
    "exp(-sqrt(1+x^2))": lambda: besselk(1, 1),
    "exp(-(x-2)^2)": lambda: sqrt(pi) / 2 * (1 + mpmath.erf(2)),
    "exp(-x^3-x^2-x)": lambda: half_line(lambda x: exp(-(x**3) - x**2 - x)),
    "exp(-x^1.37-2*x)": lambda: half_line(lambda x: exp(-(x ** mpf("1.37")) - 2 * x)),
    "exp(-x^2-100*x)": lambda: sqrt(pi) / 2 * exp(2500) * mpmath.erfc(50),
    "exp(-x^2-10000*x)": lambda: sqrt(pi) / 2 * exp(5000**2) * mpmath.erfc(5000),
    "x^500*exp(-x)": lambda: mpmath.factorial(500),
    "x^(-0.999)*2^(-x)": lambda: gamma(mpf("0.001")) / log(2) ** mpf("0.001"),
    "x^I*exp(-(1+I)*x)": lambda: gamma(1 + 1j) / mpmath.mpc(1, 1) ** (1 + 1j),
    # exponentials inside a sum
    "x^3/(exp(x)-1)": lambda: pi**4 / 15,
    "x^2/cosh(x)^2": lambda: pi**2 / 12,
    "sqrt(x)/(5+exp(x))": lambda: -gamma(1.5) * mpmath.polylog(1.5, -5).real / 5,
    "1/sqrt(1+exp(x))": lambda: 2 * mpmath.asinh(1),
    "sin(x)/(exp(x)-1)": lambda: (pi * mpmath.coth(pi) - 1) / 2,
    "cos(x)/sqrt(2+exp(2*x))": lambda: mpmath.quad(lambda x: cos(x) / sqrt(2 + exp(2 * x)), range(0, 70, 3)),
    # terms that diverge separately
    "(exp(-2*x)-exp(-3*x))/x": lambda: log(1.5),
    "1/(1+x)-1/(2+x)": lambda: log(2),
    "(exp(-x)-1/(1+x))/x": lambda: -euler,
    "1/(exp(x)-1)-exp(-x)/x": lambda: +euler,
    "(1-exp(-x))/x^(3/2)": lambda: 2 * sqrt(pi),
    "(sin(x)-x*cos(x))/x^3": lambda: pi / 4,
    "(1-besselj(0,x))/x^2": lambda: mpf(1),
    # waves
    "(sin(x)/x)^6": lambda: 11 * pi / 40,
    "sin(x)*cos(x)/x": lambda: pi / 4,
    "sin(x)*cos(2*x)/x": lambda: mpf(0),
    "exp(-2*x)*sin(3*x)/x": lambda: mpmath.atan(1.5),
    "cos(x)/((x^2+1)*(x^2+4))": lambda: pi / 6 * (exp(-1) - exp(-2) / 2),
    "cos(x)/sqrt(1+x^2)": lambda: besselk(0, 1),
    "cos(x^3/3+2*x)": lambda: pi * mpmath.airyai(2),
    "sin(x+1/x)/x": lambda: pi * besselj(0, 2),
    "sin(x^2)*cos(2*x)": lambda: sqrt(pi / 8) * (cos(1) - sin(1)),
    # Bessel functions
    "besselj(1,x)*besselj(0,x)": lambda: mpf(0.5),
    "besselj(1,x)*besselj(0,2*x)": lambda: mpf(0),
    "besselj(1,x)^2/x^2": lambda: 4 / (3 * pi),
    "besselj(0,x)*besselj(0,1.0001*x)": lambda: 2 / pi * mpmath.ellipk((k := 1 / mpf("1.0001")) ** 2) * k,
    "besselj(0,x)*sin(2*x)": lambda: 1 / sqrt(3),
    "exp(-x)*besselj(0,x)^2": lambda: 2 * mpmath.ellipk(mpf(4) / 5) / (pi * sqrt(5)),
    "x*besselj(0,x)/(x^2+4)": lambda: besselk(0, 2),
    "x*exp(-x^2)*besselj(1,x)*besselj(1,2*x)": lambda: exp(-1.25) * besseli(1, 1) / 2,
}


@pytest.mark.parametrize("integrand", KNOWN)
def test_value_and_formula(integrand):
    result = integrate(integrand, digits=20)
    assert result.checked
    assert_close(result.value, KNOWN[integrand](), 20)
    if "10000" not in integrand and "100*" not in integrand:  # SymPy gives up on so much cancellation
        assert_close(result.expression, KNOWN[integrand](), 15)


@pytest.mark.parametrize(
    ("integrand", "expected"),
    [
        ("1/(1+x^2+y^2)^2", lambda: pi / 4),
        ("exp(-x-y)/(x+y)", lambda: 1),
        ("exp(-x^2-y^2+x*y)", lambda: 2 * pi / sqrt(27)),
        ("exp(-x-y)*besselj(0,sqrt(x*y))", lambda: mpf(4) / 5),
        ("1/((1+x)*(1+y)*(1+x+y))", lambda: pi**2 / 6),
        ("1/(exp(x+y)+1)", lambda: pi**2 / 12),
    ],
)
def test_two_variables(integrand, expected):
    result = integrate(integrand, "x,y")
    assert result.checked
    assert_close(result.value, expected())


@pytest.mark.parametrize(
    ("integrand", "expected"),
    [
        ("(exp(-a*x)-exp(-b*x))/x", lambda a, b: sp.log(b) - sp.log(a)),
        ("cos(a*x)/(b^2+x^2)", lambda a, b: sp.pi * sp.exp(-a * b) / (2 * b)),
        ("exp(-a*x)*sin(b*x)/x", lambda a, b: sp.atan(b / a)),
        ("exp(-a*x^2)*cos(b*x)", lambda a, b: sp.sqrt(sp.pi) * sp.exp(-(b**2) / (4 * a)) / (2 * sp.sqrt(a))),
        ("besselj(b,a*x)", lambda a, b: 1 / a),
    ],
)
def test_general_formula(integrand, expected):
    assert integrate(integrand).expression == expected(*sp.symbols("a b"))


def test_a_symbolic_exponent_decides_the_region():
    result = integrate("exp(-x^p-2*x)")
    for p in (0.5, 1.5):
        assert_close(put(result.expression, p=p), half_line(lambda x, p=p: exp(-(x**p) - 2 * x)), 20)
    assert_close(result.evaluate(p=1), mpf(1) / 3)


def test_a_thousand_digits():
    with mpmath.workdps(1010):
        assert_close(integrate("exp(-x)/(1+x)", digits=1000).value, e * mpmath.e1(1), 1000)


def test_a_value_far_below_its_integrand_is_right_but_unchecked():
    with pytest.warns(RadcorrWarning, match="not checked"):
        result = integrate("cos(200*x)/sqrt(1+x^2)")
    assert not result.checked
    assert_close(result.value, besselk(0, 200))


@pytest.mark.parametrize(
    "integrand",
    [
        *("1", "1/x", "x^a", "1/(1+x)", "exp(x)", "exp(-1/x)", "exp(-x)/x", "exp(-x)/x^(3/2)", "x^a/(1+x)^a"),
        *("sin(x)", "cos(x)/x", "sin(x)/x^2", "sin(x)^2/x", "x*sin(x^2)", "cos(1/x)", "1/(exp(x)-1)"),
        *("sqrt(x)*besselj(0,x)", "besselj(0,x)^2", "besselj(0,x)*sin(x)", "(1-cos(x))/x^3"),
        *("1/(1+x)-1.000000000001/(2+x)", "exp(-x+1e-9*x^2)"),
    ],
)
def test_divergent(integrand):
    with pytest.raises(InputError, match="the integral diverges"):
        integrate(integrand)


@pytest.mark.parametrize("integrand", ["1/(1+x^2+y^2)", "exp(-x-y)/(x+y)^2", "exp(-x*y)", "exp(-x)"])
def test_divergent_in_two_variables(integrand):
    with pytest.raises(InputError, match="the integral diverges"):
        integrate(integrand, "x,y")


@pytest.mark.parametrize(
    ("integrand", "at"),
    [
        ("x^(a-1)*exp(-x)", "a=-0.5"),
        ("1/(1+x^2)^(m+1)", "m=-0.5"),
        ("exp(-a*x^2-b*x)", "a=-1,b=1"),
        ("sin(a*x)*sin(b*x)/x", "a=2,b=2"),
    ],
)
def test_the_continued_formula_is_never_given_as_a_value(integrand, at):
    with pytest.raises(InputError, match="the integral diverges"):
        integrate(integrand, at=at)
    with pytest.raises(InputError, match="the integral diverges"):
        integrate(integrand).evaluate(at)


@pytest.mark.parametrize(
    ("integrand", "variables", "reason"),
    [
        ("1/(1-x)^2", "x", "vanishes inside"),
        ("1/(x^4-2*x^2+1)^2", "x", "vanishes inside"),
        ("1/(exp(x)-2)", "x", "vanishes inside"),
        ("exp(-x)*log(x)", "x", "no series for log"),
        ("x^x", "x", "no series"),
        ("exp(-x)/(2+cos(x))", "x", "oscillating sum"),
        ("exp(-exp(x))", "x", "growing exponential"),
        ("exp(-x^2)/(1+exp(x))", "x", "none of its series converges"),
        ("exp(-x-y+1e-9*x*y)", "x,y", "may diverge"),
        ("exp(-x*y)*sin(x)", "x,y", "may diverge"),
    ],
)
def test_beyond_the_method(integrand, variables, reason):
    with pytest.raises(InputError, match=f"cannot do this integral: .*{reason}"):
        integrate(integrand, variables)


def test_the_region_leaves_out_the_poles_of_separate_series():
    result = integrate("x^(s-1)*exp(-x)/(1+x)^q")
    assert put(result.region, s=1, q=1.5)
    assert not put(result.region, s=1, q=2)
    assert_close(result.evaluate(s=1, q=2), 1 - e * mpmath.e1(1))


def test_an_order_of_exponents_that_is_assumed_becomes_a_condition():
    result = integrate("1/(x^a+x^b)")
    a, b = (2, 0.5) if put(result.region, a=2, b=0.5) else (0.5, 2)
    assert_close(put(result.expression, a=a, b=b), 4 * pi / sqrt(27))
    assert not put(result.region, a=2, b=3)
