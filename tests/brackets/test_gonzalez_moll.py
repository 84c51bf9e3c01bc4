"""The definite integrals of Gonzalez and Moll, each against a value that does not come from brackets."""

import mpmath
import pytest
import sympy as sp
from mpmath import besselj, binomial, exp, gamma, mpf, pi, sqrt

from radcorr import integrate
from tests.brackets.helper import assert_close, half_line, put


@pytest.mark.parametrize("m", [0, 1, 5])
def test_wallis(m):
    result = integrate("1/(1+x^2)^(m+1)")
    assert result.checked
    assert put(result.expression, m=m) == sp.pi * sp.binomial(2 * m, m) / 2 ** (2 * m + 1)
    assert result.region == (2 * sp.Symbol("m") + 1 > 0)


def test_gamma_function():
    result = integrate("x^(a-1)*exp(-x)")
    assert (result.expression, result.region) == (sp.gamma(sp.Symbol("a")), sp.Symbol("a") > 0)


def test_fresnel():
    assert_close(put(integrate("sin(a*x^2)").expression, a=3), sqrt(pi / 24), 25)


def test_generalised_fresnel():
    result = integrate("x^(b-1)*sin(a*x^c)")
    ratio = mpf("0.7") / 3
    assert_close(
        put(result.expression, a=2, b=0.7, c=3), gamma(ratio) * mpmath.sinpi(ratio / 2) / (3 * 2**ratio)
    )
    assert put(result.region, a=1, b=-1, c=2)
    assert not put(result.region, a=1, b=2, c=2)


def test_beta_type():
    formula = put(integrate("x^a/(E+F*x^b)^c").expression, a=0.5, b=3, c=1.5, E=2, F=5)
    assert_close(formula, half_line(lambda x: sqrt(x) / (2 + 5 * x**3) ** 1.5), 20)


def test_powers_and_exponentials():
    result = integrate("x^(alpha-1)/(A+B*exp(C*x^beta))^g")
    formula = put(result.expression, alpha=2, beta=2, g=1.5, A=1, B=3, C=0.5)
    assert_close(formula, mpmath.quad(lambda x: x / (1 + 3 * exp(x**2 / 2)) ** 1.5, [0, 1, 3, 6, 12]), 20)
    assert sum("discarded" in step for step in result.steps) == 1
    assert_close(integrate("1/(1+exp(x^2))").value, sqrt(pi) / 2 * (1 - sqrt(2)) * mpmath.zeta(0.5))


def test_quadratic_exponential():
    result = integrate("x^(s-1)*exp(-b*x^2-g*x)")
    s, b, g = mpf("1.7"), mpf(2), mpf(3)
    expected = (2 * b) ** (-s / 2) * gamma(s) * exp(g**2 / (8 * b)) * mpmath.pcfd(-s, g / sqrt(2 * b))
    assert_close(put(result.expression, s=1.7, b=2, g=3), expected, 20)
    assert {(len(f.ap), len(f.bq)) for f in result.expression.atoms(sp.hyper)} == {(1, 1)}
    assert "  discarded: it diverges" in result.steps


@pytest.mark.filterwarnings("ignore:the result is only roughly checked")
def test_n_dimensional_integral():
    top = "*".join(f"x{j}^(p{j}-1)" for j in range(1, 5))
    bottom = "+".join(f"(r{j}*x{j})^q{j}" for j in range(1, 5))
    result = integrate(f"{top}/(1+{bottom})^s", "x1,...,x4")
    p, q, r, s = [1, 2, 0.5, 3], [2, 3, 1, 4], [1, 2, 3, 0.5], mpf(4)
    # One variable at a time: ∫ x^(p-1) (A + (r x)^q)^(-s) dx is a beta function times A^(p/q - s).
    expected = 1
    for pj, qj, rj in zip(p, q, r, strict=True):
        expected *= mpmath.beta(mpf(pj) / qj, s - mpf(pj) / qj) / (qj * mpf(rj) ** pj)
        s -= mpf(pj) / qj
    values = {
        f"{name}{j + 1}": v for name, row in zip("pqr", (p, q, r), strict=True) for j, v in enumerate(row)
    }
    assert result.checked_digits >= 2
    assert_close(put(result.expression, s=4, **values), expected, 20)


def test_two_bessel_functions_in_both_regions():
    result = integrate("x^(-l)*besselj(nu,a*x)*besselj(mu,b*x)")
    assert len(result.pieces) == 2
    with mpmath.workdps(15):
        for a, b in (1, 2), (2, 1):
            expected = mpmath.quadosc(
                lambda x, a=a, b=b: besselj(2, a * x) * besselj(0.5, b * x) / x**1.5, [0, mpmath.inf], omega=1
            )
            assert_close(put(result.expression, a=a, b=b, nu=2, mu=0.5, l=1.5), expected, 11)


def quartic(a, m):
    """Boros and Moll's polynomial, eqs. (12.2) to (12.4)."""
    terms = (2**k * binomial(2 * m - 2 * k, m - k) * binomial(m + k, m) * (a + 1) ** k for k in range(m + 1))
    return pi / 2 * sum(terms) / 4**m / (2 * (a + 1)) ** (m + mpf(0.5))


@pytest.mark.parametrize("a", ["0.3", "4"])
def test_quartic_in_both_regions(a):
    result = integrate("1/(x^4+2*a*x^2+1)^(m+1)")
    assert len(result.pieces) == 2
    assert "Added in one region: (n1) + (n3)" in result.steps
    assert_close(put(result.expression, a=a, m=2), quartic(mpf(a), 2), 20)


@pytest.mark.parametrize("a", ["1", "0.999999999", "1.000000001", "0", "-0.99", "1e6"])
def test_quartic_on_the_boundary_and_beyond(a):
    assert_close(
        integrate("1/(x^4+2*a*x^2+1)^(m+1)", at={"a": a, "m": 3}, digits=25).value, quartic(mpf(a), 3), 24
    )


@pytest.mark.parametrize("a", [1, 3])
def test_quartic_where_its_two_series_have_poles(a):
    result = integrate("1/(x^4+2*a*x^2+1)^(m+1)", at={"a": a, "m": 0.5}, digits=25)
    expected = half_line(lambda x: (x**4 + 2 * a * x**2 + 1) ** -1.5)
    assert_close(result.value, expected, 24)
    assert_close(put(result.expression, a=a), expected, 20)
