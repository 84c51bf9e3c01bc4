"""The check, the limits and the reading of input."""

import contextlib
import signal
import threading
from fractions import Fraction

import mpmath
import pytest
import sympy as sp
from flint import acb, ctx
from hypothesis import given, settings
from hypothesis import strategies as st

from radcorr import InputError, LimitError, integrate
from radcorr._brackets import budget
from radcorr._brackets.method import derivation
from radcorr._brackets.numerics.summation import hypergeometric_value
from radcorr._brackets.numerics.values import as_mpmath
from radcorr._brackets.reading import read
from tests.brackets.helper import assert_close


@pytest.mark.parametrize(
    "arguments", [("exp(-x^2-x)",), ("exp(-a*x^2-x)",), ("cos(x)/(1+x^4)",), ("exp(-x^2-y^2-x*y)", "x,y")]
)
def test_quadrature_catches_a_slightly_wrong_series(monkeypatch, arguments):
    right = derivation.closed_form
    monkeypatch.setattr(derivation, "closed_form", lambda choice: right(choice) * (1 + sp.Rational(1, 10**7)))
    with pytest.raises(InputError, match="disagree with quadrature"):
        integrate(*arguments)


def test_time_limit(monkeypatch):
    monkeypatch.setattr(budget, "SECONDS", -1)
    with pytest.raises(LimitError, match="CPU seconds"):
        integrate("exp(-x^2-x)")


@pytest.mark.parametrize("z", [0.95, 1 - 2.0**-30, 1, -1, -7, 1j])
def test_3f2_near_on_and_beyond_the_unit_circle(z):
    with ctx.workprec(300):
        value = hypergeometric_value([acb(1)] * 3, [acb(2)] * 2, acb(z))
    assert value.rel_accuracy_bits() > 90
    expected = (
        mpmath.zeta(2) if z == 1 else mpmath.quad(lambda t: -mpmath.log(1 - z * t) / t, [0, 0.5, 1]) / z
    )
    assert_close(as_mpmath(value, 100), expected, 20)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("",), "empty"),
        (("exp(-x",), "expected"),
        (("__import__('os')",), "expected"),
        (("open(x)",), "unknown function"),
        (("besselj(x)",), "takes 2 arguments"),
        (("x.y",), "scalar product"),
        (("1/(x-x)",), "infinite or undefined"),
        ((None,), "must be text"),
        (("9^9^9*exp(-x)",), "too large"),
        (("exp(-exp(exp(exp(9)))*x)",), "too large"),
        (("sin(x)^9999*exp(-x)",), "power above"),
        (("gamma(10^9)*exp(-x)",), "too large"),
        (("x+" * 3000 + "x",), "longer than"),
        (("(1+x+x^3+x^9+x^27+x^81)^20*exp(-x)",), "terms"),
        (("exp(-x)", ""), "variables"),
        (("exp(-x)", "x,x"), "different"),
        (("exp(-x)", "2"), "names"),
        (("exp(-x)", "x1,...,x99"), "variables"),
        (("exp(-a*x)", "x", "b=1"), "not a parameter"),
        (("exp(-a*x)", "x", "a"), "NAME=VALUE"),
        (("exp(-a*x)", "x", "a=b"), "must be a number"),
        (("exp(-a*x)", "x", "a=1,a=2"), "two values"),
        (("exp(-a*x-b)", "x", "a=1"), "no value is given for b"),
        (("exp(-a*x)", "x", {"a": float("nan")}), "undefined"),
        (("exp(-x)/a", "x", "a=0"), "infinite or undefined"),
        (("x^a*exp(-x)", "x", "a=1e9"), "too large"),
        (("exp(-x)", "x", None, 0), "digits"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(InputError, match=message) as caught:
        integrate(*arguments)
    assert "\n" not in str(caught.value)


def test_sympy_input_keeps_the_users_symbols():
    t, a = sp.Symbol("t"), sp.Symbol("a", positive=True)
    result = integrate(sp.exp(-0.5 * a * t), t)
    assert result.expression == 2 / a
    assert sp.sympify(result) == 2 / a
    assert result.latex() == r"\frac{2}{a}"
    assert result.evaluate({a: Fraction(1, 4)}) == 8


def test_an_index_never_takes_the_name_of_a_parameter():
    result = integrate("exp(-x)/(n0+x)")
    assert_close(result.expression.subs("n0", 2), mpmath.exp(2) * mpmath.e1(2))


def test_a_float_is_its_decimal():
    assert read(0.1, "a") == sp.Rational(1, 10)


PIECES = [
    "x",
    "a",
    "0",
    "2",
    "0.5",
    "+",
    "-",
    "*",
    "/",
    "^",
    "(",
    ")",
    ",",
    ".",
    "exp(",
    "sin(",
    "J(",
    "pi",
    "I",
]


@settings(derandomize=True, deadline=None, max_examples=300)
@given(st.lists(st.sampled_from(PIECES), max_size=12).map("".join) | st.text(max_size=20))
def test_any_text_is_read_or_refused(text):
    with contextlib.suppress(InputError):
        assert not read(text, "the integrand").has(sp.nan, sp.zoo)


def test_a_divergence_for_general_values_says_so():
    with pytest.raises(InputError, match=r"diverges.*for general values of m, n"):
        integrate("besselj(m,x)*besselj(n,x)")


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="there is no CPU timer")
def test_the_time_limit_stops_code_that_never_asks_for_it(monkeypatch):
    if threading.current_thread() is not threading.main_thread():
        pytest.skip("only the main thread receives signals")
    monkeypatch.setattr(budget, "SECONDS", 0.01)
    with pytest.raises(InputError, match="CPU seconds"), budget.budget(15):
        for _ in range(10**9):
            pass
    assert signal.getsignal(signal.SIGVTALRM) == signal.SIG_DFL
