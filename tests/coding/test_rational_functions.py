"""Sums as divisors: against exact arithmetic at points, which shares no code with the engine."""

import pickle
import random
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest
import sympy

from coding.algebra import Dot, Symbol, from_terms, parse_expression
from coding.algebra.conversion import evaluate
from coding.errors import InputError, LimitError
from radcorr._rational.functions import Field
from radcorr.dirac import I, bar, contract, dot, gamma, indices, limits, slash, symbols, tracen, vectors

d, x, y, s, M = symbols("d x y s M")
k, p = vectors("k p")
(mu,) = indices("mu", d)


def test_equal_functions_are_equal_and_hash_alike():
    for left, right in [
        ((d - 4) / (d - 4), 1),
        (1 / (x - 1) - 1 / (x + 1), 2 / (x**2 - 1)),
        (1 / (2 * y - 2 * x), -1 / (x - y) / 2),
        (1 / (1 / x + 1 / y), x * y / (x + y)),
        (1 / (1 / (x + 1)), x + 1),
        ((x + I) / (x + I), 1),
        (1 / (x + I) + 1 / (x - I), 2 * x / (x**2 + 1)),
        (1 / (I * x + I), -I / (x + 1)),
        (1 / (1 + I), (1 - I) / 2),
        (bar(1 / (s + I * M)), 1 / (s - I * M)),
        ((x**2 - 1) ** -2 * (x + 1), 1 / ((x - 1) ** 2 * (x + 1))),
    ]:
        assert left == right
        assert hash(left) == hash(right)
    assert 1 / (x + 1) != 1 / (x - 1)


def random_function(draw, depth):
    if not depth:
        pick, number = draw.randrange(3), draw.randint(1, 3)
        return lambda *values: values[pick] + number * values[pick - 1] ** 0
    a, b, step = random_function(draw, depth - 1), random_function(draw, depth - 1), draw.randrange(4)
    return lambda *v: [lambda a, b: a + b, lambda a, b: a - 2 * b, lambda a, b: a * b, lambda a, b: a / b][
        step
    ](a(*v), b(*v))


@pytest.mark.parametrize("seed", range(15))
def test_random_functions_agree_with_fractions(seed):
    function, names = random_function(random.Random(seed), 3), (x, y, dot(k, p))
    point = Fraction(17, 5), Fraction(-23, 7), Fraction(101, 3)
    expression, expected, field = function(*names), function(*point), Field(names)
    assert expression.substitute(dict(zip(names, point, strict=True))) == expected
    assert evaluate(expression, dict(zip(names, point, strict=True))) == expected
    assert expression.function(x, y, *dot(k, p).factors())(*map(float, point)) == pytest.approx(expected)
    assert expression.sympy().subs(dict(zip(sympy.symbols("x y k.p"), point, strict=True))) == expected
    assert field(expression) == function(*field.generators)
    assert field(expression).expression() == expression == from_terms(expression.terms())
    for text in (str(expression), expression.form()):
        assert parse_expression(text, {"k": k, "p": p}) == expression


def test_the_algebra_cancels_what_it_produces():
    assert contract((gamma(mu) * gamma(mu) - 4) / (d - 4)) == 1
    assert tracen(gamma(mu) / (d - 2) * slash(p) * gamma(mu) * slash(k)) == -4 * dot(k, p)
    assert dot(p / (x + 1) + x * p / (x + 1), k) == dot(p, k)
    assert slash(p / (s - M**2)) * (s - M**2) == slash(p)


def test_substitution_reaches_denominators_once():
    assert (x / (x - y)).substitute({x: y, y: x}) == y / (y - x)
    assert (y / x).substitute({x: x + 1, y: 1 / (x + 2)}) == 1 / (x + 1) / (x + 2)
    assert (1 / (dot(k, k) - s)).substitute({k: k + p}) == 1 / (dot(k + p, k + p) - s)
    assert ((d**2 - 16) / (d - 4)).substitute({d: 4}) == 8
    for expression in (1 / (x + y), (x - y) / (x + y), x / y, y / x):
        with pytest.raises(InputError, match="division by zero"):
            expression.substitute({x: 0, y: 0})
    with pytest.raises(InputError, match="as a whole"):
        (1 / (x + 1)).substitute({1 / (x + 1): y})


def test_a_denominator_is_not_taken_for_a_constant():
    propagator = 1 / (M**2 - dot(k, k))
    expression = propagator * x / (d - 4)
    assert expression.collect(k) == expression.collect(Dot) == {propagator: x / (d - 4)}
    assert expression.collect(d) == {1 / (d - 4): propagator * x}
    assert (x / (dot(k, k) + 1)).collect(Symbol) == {x: 1 / (dot(k, k) + 1)}
    assert set(expression.factors()) == {x, d - 4, 1 / propagator, d, M, dot(k, k)}
    assert expression.coefficient(x) == propagator / (d - 4)
    for factor in (M, dot(k, k), 1 / (d - 4)):
        with pytest.raises(InputError, match="no polynomial"):
            expression.coefficient(factor, 0)
    with pytest.raises(InputError, match="mixes"):
        Field([M]).split(expression)
    with pytest.raises(InputError, match="no function of"):
        Field([d])(expression)
    with pytest.raises(InputError, match="depends on M"):
        propagator.function(k)
    assert propagator.function(k, M)(np.array([3, 0, 0, 1]), 2) == -0.25


def test_printed_forms():
    expression = gamma(mu) / (d - 4) - (x + 1) / (d - 4) ** 2 / (x - y) + I
    assert str(expression) == "I + gamma(mu)/(d - 4) - (x + 1)/((d - 4)^2*(x - y))"
    assert expression.form() == "i_ + g_(1,mu)/(d - 4) - (x + 1)/((d - 4)^2*(x - y))"
    assert expression.latex() == (
        r"i + \frac{\gamma^{\mu}}{d - 4} - \frac{x + 1}{\left(d - 4\right)^{2} \left(x - y\right)}"
    )


def test_another_process_reads_a_pickle_and_needs_flint_only_then():
    expression = gamma(mu) / (y - x) + 1 / (s - M**2 + I)
    program = (
        "import pickle, sys; from radcorr.dirac import symbols; y, x = symbols('y x'); (x + y)**3 / x;"
        "assert 'flint' not in sys.modules; print(pickle.loads(sys.stdin.buffer.read()))"
    )
    done = subprocess.run(
        [sys.executable, "-c", program], input=pickle.dumps(expression), capture_output=True
    )
    assert done.stdout.decode().strip() == str(expression)


def test_oversized_fractions_are_refused():
    with pytest.raises(LimitError):
        1 / (x**10**7 - 1)
    with pytest.raises(LimitError):
        (x**10**7 - 2) / (x - 1)
    with limits(terms=1000), pytest.raises(LimitError):
        sum(1 / (a + 1) for a in symbols("a1,...,a30"))


def test_arithmetic_in_a_field_ends_in_lowest_terms():
    a, b = Field([x, y]).generators
    assert a / (a + b) + b / (a + b) == 1
    assert 1 / (a * (a - 1)) + 1 / (a * (a + 1)) == 2 / (a**2 - 1)
    assert 1 / (b - a) == -1 / (a - b)


def test_split_and_join():
    field = Field([d])
    expression = gamma(mu) / (d - 4) / (x + 1) + I * d / 3 + y / d
    parts = field.split(expression)
    assert parts == {gamma(mu) / (x + 1): 1 / field(d - 4), I: field(d) / 3, y: field(1 / d)}
    assert field.join(parts) == expression
    assert Field.of(expression).variables == (d, x, y)


def test_a_laurent_series_agrees_with_sympy():
    expression = (d + x) / ((d - 4) ** 2 * (d * x - 3) * d)
    found = Field([x, d])(expression).series(d, 4, 1)
    e = sympy.Symbol("e")
    regular = sympy.cancel(expression.sympy().subs("d", 4 + e) * e**2)
    assert list(found) == [-2, -1, 0, 1]
    for n, value in found.items():
        expected = regular.diff(e, n + 2).subs(e, 0) / sympy.factorial(n + 2)
        assert sympy.cancel(value.expression().sympy() - expected) == 0
