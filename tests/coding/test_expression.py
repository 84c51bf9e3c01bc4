import math
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from coding.algebra import (
    Dot,
    I,
    Index,
    String,
    Symbol,
    add_all,
    as_expression,
    dot,
    epsilon,
    from_terms,
    gamma,
    gamma5,
    indices,
    limits,
    metric,
    parse_expression,
    symbols,
    trace4,
    tracen,
    vectors,
)
from coding.errors import InputError, LimitError
from coding.terms.codes import CodeTable

x, y, z = symbols("x y z")
p, q, k = vectors("p q k")
mu, nu = indices("mu nu")
MIXED = (
    I * x**2 * epsilon(q, p, nu, mu) / 3
    - gamma5(2) * gamma(q, mu, p, k, line=2) * gamma(nu) / dot(p, q)
    + 10**30 * p(mu) * q(nu)
    + metric(nu, mu)
)
SEEDED = settings(derandomize=True, deadline=None, max_examples=40)
NUMBERS = st.integers(-5, 5) | st.sampled_from(
    [2**31, -(2**61), 2**62 - 1, 2**62, -(2**63), 10**40, Fraction(1, 3), Fraction(7, 2**64)]
)
POLYNOMIALS = st.lists(
    st.tuples(NUMBERS, st.integers(-2, 2), st.integers(0, 2), st.integers(0, 1)), max_size=4
)


def both(terms):
    """One polynomial for the engine and for SymPy."""
    a, b = sympy.symbols("x y")
    return (
        add_all(c * x**i * y**j * I**n for c, i, j, n in terms),
        sympy.Add(*(sympy.Rational(c) * a**i * b**j * sympy.I**n for c, i, j, n in terms)),
    )


@SEEDED
@given(POLYNOMIALS, POLYNOMIALS, NUMBERS)
def test_arithmetic_agrees_with_sympy(first, second, number):
    (a, sympy_a), (b, sympy_b) = both(first), both(second)
    assert (a * b - a * number + b**2).sympy() == sympy.expand(
        sympy_a * sympy_b - sympy_a * number + sympy_b**2
    )
    assert a.substitute({y: b}).sympy() == sympy.expand(sympy_a.subs(sympy.Symbol("y"), sympy_b))


def test_coefficients_never_overflow():
    assert [c for c, _ in ((x + y) ** 100).terms()] == [math.comb(100, n) for n in range(101)]
    assert add_all([(2**61 - 1) * x] * 16) == (2**65 - 16) * x
    assert tracen(2**60 * gamma(mu, p, nu, mu, q, nu)) == 2**60 * tracen(gamma(mu, p, nu, mu, q, nu))
    string = gamma(*indices("f1,...,f12"))
    assert tracen(2**70 * string * (x + y + z + 1)) == 2**70 * tracen(string) * (x + y + z + 1)


def test_no_symbol_is_lost_in_a_wide_term():
    many = symbols("w1,...,w400")
    term = math.prod(symbol ** (100_000 * n) for n, symbol in enumerate(many, 1))
    assert list(term.terms()) == [(1, tuple((symbol, 100_000 * n) for n, symbol in enumerate(many, 1)))]
    with pytest.raises(LimitError, match="more than 500 different factors"):
        term * math.prod(symbols("w401,...,w501"))
    with pytest.raises(LimitError, match="exponent"):
        x**10**8 * x


def test_a_full_table_of_names_is_an_error():
    table = CodeTable("vectors", 2, 4)
    assert [table.code(name) for name in "aba"] == [2, 3, 2]
    with pytest.raises(LimitError, match="at most 2 different vectors"):
        table.code("c")


def test_limits_refuse_and_can_be_raised():
    string = gamma(*indices("f1,...,f10"))
    with limits(terms=944), pytest.raises(LimitError, match="944 terms"):
        tracen(string)
    with limits(terms=945):
        assert len(tracen(string)) == 945
    with pytest.raises(LimitError, match="digits"):
        as_expression(10) ** 5000
    with limits(digits=6000):
        assert len(str(as_expression(10) ** 5000)) == 5001
    with limits(nesting=2), pytest.raises(LimitError, match="nested"):
        parse_expression("(((x)))")


@pytest.mark.parametrize(
    "job",
    [
        lambda: tracen(gamma(*indices("f1,...,f30"))),
        lambda: trace4(gamma(*indices("f1,...,f30"))),
        lambda: (x + y) ** 10**6,
        lambda: parse_expression("9^9^9"),
        lambda: parse_expression("*".join(f"(1 + w{n})" for n in range(1, 60))),
    ],
)
def test_hopeless_jobs_are_refused(job):
    with pytest.raises(LimitError):
        job()


@pytest.mark.parametrize(
    ("job", "message"),
    [
        (lambda: 0.5 * x, "exact"),
        (lambda: x + 1j, "exact"),
        (lambda: x ** Fraction(1, 2), "whole number"),
        (lambda: 1 / (x + gamma(mu)), "divisor"),
        (lambda: 1 / gamma(mu), "divisor"),
        (lambda: x / 0, "division by zero"),
        (lambda: (1 / x).substitute({x: 0}), "division by zero"),
        (lambda: gamma(mu, p, mu) * q(mu), "mu occurs more than twice"),
        (lambda: gamma(x), "index or a vector"),
        (lambda: gamma(mu, line=-1), "spin line"),
        (lambda: p * q, "scalar product"),
        (lambda: gamma(mu) * p, "coefficient of a vector"),
        (lambda: Symbol("a b"), "no name"),
        (lambda: Index("a", 0), "dimension"),
        (lambda: x.substitute({x + y: 1}), "symbol or a scalar product"),
        (lambda: x.substitute({p: x}), "no vector"),
        (lambda: gamma(mu, p, mu).substitute({mu: q}), "summed"),
        (lambda: (x * y).function(x), "depends on y"),
    ],
)
def test_bad_input(job, message):
    with pytest.raises(InputError, match=message):
        job()


def test_terms_and_back():
    assert from_terms(MIXED.terms()) == MIXED
    assert add_all(c * math.prod(f**n for f, n in powers) for c, powers in MIXED.terms()) == MIXED
    assert list((2 * dot(q, p) ** 2 / x).terms()) == [(2, ((x, -1), (dot(p, q), 2)))]
    assert {x * y / y: 1, as_expression(3): 2} == {x: 1, 3: 2}


@pytest.mark.parametrize("chosen", [(x,), (dot(p, q), I), (k,), (mu, x), (String,), (Dot,), ()])
def test_collected_parts_add_up(chosen):
    assert add_all(monomial * rest for monomial, rest in MIXED.collect(*chosen).items()) == MIXED


def test_collect_and_coefficient():
    expression = x**2 * (y + 1) + 3 * dot(k, p) * k(mu) * y + z
    assert expression.collect(x, k) == {x**2: y + 1, dot(k, p) * k(mu): 3 * y, 1: z}
    assert [expression.coefficient(x, n) for n in (1, 2)] == [0, y + 1]


def test_substitution():
    assert (x * y**2).substitute({x: y, y: x}) == y * x**2
    assert (x**5 + x**-2).substitute({x**2: y}) == x * y**2 + 1 / y
    assert (dot(p, p) / dot(p, q)).substitute({p: 2 * k}) == 2 * dot(k, k) / dot(k, q)
    assert (gamma(mu, nu) * p(mu) + q(nu)).substitute({nu: p + q}) == dot(p, p) + gamma(p, q) + dot(q, p + q)
    assert epsilon(p, q, mu, nu).substitute({p: q + k, mu: nu, nu: mu}) == -epsilon(k, q, mu, nu)
    assert (gamma(p) + x).substitute({p: 0}) == x


def test_text_latex_and_form():
    expression = I * x**2 * epsilon(q, p, nu, mu) / 3 - gamma5(2) * gamma(q, mu, line=2) * p(nu) / dot(p, q)
    assert str(expression) == "1/3*I*x^2*epsilon(p,q,mu,nu) - p.q^-1*p(nu)*gamma5(line=2)*gamma(q,mu,line=2)"
    assert expression.form() == "-1/3*x^2*e_(p,q,mu,nu) - p.q^-1*p(nu)*g_(2,5_,q,mu)"
    assert expression._repr_latex_() == (
        r"$\frac{1}{3} i x^{2} \varepsilon^{p q \mu \nu}"
        r" - (p \cdot q)^{-1} p^{\nu} [\gamma_5 {\not{q}} \gamma^{\mu}]_{2}$"
    )
    assert [str(x - x), str(-(x**0)), str(1 - x)] == ["0", "-1", "-x + 1"]
    assert (
        Symbol("input") * Symbol("m_a_b") * Symbol("xi2")
    ).latex() == r"\mathrm{input} m_{\mathrm{a\_b}} \xi_{2}"


def test_numpy_function():
    (r,) = vectors("r")
    values = np.random.default_rng(0).normal(size=(4, 5, 4))
    function = (I * epsilon(p, q, k, r) + x**2 * dot(p, q) + x**2 / y + 1).function(p, q, k, r, x, y)
    expected = (
        -1j * np.linalg.det(values.swapaxes(0, 1)) + 9 * (values[0] * values[1]) @ [1, -1, -1, -1] + 9 / 2 + 1
    )
    np.testing.assert_allclose(function(*values, 3, 2), expected, rtol=1e-13)
    assert dot(p, q).function(dot(q, p))(2) == 2
    assert (x - x).function(x)([1, 2]).tolist() == [0, 0]


def test_a_pickle_means_the_same_where_the_codes_differ():
    code = (
        "import pickle, sys; from coding.algebra import *;"
        "vectors('k q p'); indices('nu mu'); symbols('z y x');"
        "print(pickle.loads(sys.stdin.buffer.read()))"
    )
    done = subprocess.run(
        [sys.executable, "-c", code], input=pickle.dumps(MIXED), capture_output=True, check=True
    )
    assert done.stdout.decode().strip() == str(MIXED)


def test_threads_share_the_engine():
    def job(n):
        return len(tracen(gamma(*vectors(f"t{n}v1,...,t{n}v10"))))

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(job, range(8))) == [945] * 8


def test_a_power_is_refused_before_it_is_expanded_only_if_it_must_be_too_long(monkeypatch):
    x, y, z = symbols("x y z")
    with limits(terms=1000):
        assert len((x + y + z + x * y) ** 10) == 286
        assert len(add_all(x**n for n in range(12)) ** 9) == 100
    total = add_all(symbols("x1,...,x30"))
    monkeypatch.setattr("coding.terms.machine.multiply", None)
    with pytest.raises(LimitError, match="terms"):
        total**9


def test_an_epsilon_of_long_sums():
    ps = vectors("p1,...,p200")
    total = sum(ps)
    result = epsilon(total, total - ps[0], total - ps[1], total - ps[1] - 2 * ps[2])
    assert result == -2 * epsilon(total, ps[0], ps[1], ps[2])
    assert len(result) == 197


def test_greek_letters_are_commands_in_latex():
    names = [Symbol(name).latex() for name in ("μ", "Λ", "m_λ", "α2")]
    assert names == [r"\mu", r"\Lambda", r"m_{\lambda}", r"\alpha_{2}"]
