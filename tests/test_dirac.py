"""Known identities, and the cases in which other programs have slipped."""

import random

import numpy as np
import pytest

from radcorr import InputError
from radcorr.dirac import (
    I,
    chisholm,
    contract,
    dirac_equation,
    dot,
    epsilon,
    gamma,
    gamma5,
    gamma6,
    gamma7,
    indices,
    metric,
    simplify,
    slash,
    symbols,
    trace4,
    tracen,
    vectors,
)
from tests.coding.explicit import World

m, n, x = symbols("m n x")
p, q, k = vectors("p q k")
a, b, c, d = indices("a b c d")
mu, nu = indices("mu nu", n)


def test_free_matrices_keep_their_order_before_a_contraction():
    assert contract(gamma(b, a, c, c)) == 4 * gamma(b, a)


@pytest.mark.parametrize("trace", [trace4, tracen])
def test_a_symbol_inside_a_trace(trace):
    slots = indices("f1,...,f8")
    first, second = gamma(*slots), gamma(*slots[:6])
    assert trace(first + x * second) == trace(first) + x * trace(second)
    assert len(trace(first + x * second)) == 105 + 15


def test_gamma5_built_from_epsilon():
    built = I * epsilon(a, b, c, d) * gamma(a, b, c, d) / 24
    other = built.substitute(dict(zip((a, b, c, d), indices("f1,...,f4"), strict=True)))
    assert contract(trace4(built * other)) == 4
    assert contract(trace4(built * gamma5())) == -4  # γ5 = -(i/4!) ε γγγγ, as ε_{0123} = -1


def test_commutators():
    sigma = I * (gamma(a, b) - gamma(b, a)) / 2
    assert trace4(sigma * gamma(a, b)) == -48 * I


def test_the_dimension_stays_until_a_pole_has_been_multiplied():
    finite = (tracen(gamma(mu, p, mu, q)) + 8 * dot(p, q)) / x
    assert finite.substitute({n: 4 - 2 * x}) == 8 * dot(p, q)


def test_gamma5_with_twelve_indices_in_any_order():
    slots = list(indices("f1,...,f12"))
    for seed in range(4):
        world, trace = World(4, seed), trace4(gamma5() * gamma(*slots))
        assert 0 < len(trace) <= 1029
        matrix = np.linalg.multi_dot([world.gamma5, *(world.matrix(slot.name) for slot in slots)])
        assert world.evaluate(trace) == np.trace(matrix) != 0
        random.Random(seed).shuffle(slots)


def test_tracen_refuses_gamma5():
    with pytest.raises(InputError, match="γ5"):
        tracen(gamma6() * gamma(p, q))


def test_contractions_in_open_strings():
    assert contract(gamma(a, p, q, k, a)) == -2 * gamma(k, q, p)
    assert contract(gamma(a, p, q, a)) == 4 * dot(p, q)
    assert contract(gamma(mu, p, q, mu)) == 4 * dot(p, q) + (n - 4) * gamma(p, q)
    assert simplify(gamma(p, q) + gamma(q, p)) == 2 * dot(p, q)


def test_one_lines_contraction_reaches_the_other():
    for first, second in ((1, 2), (2, 1)):
        assert contract(gamma(a, p, b, line=first) * gamma(c, a, b, c, line=second)) == -8 * slash(p, first)


def test_four_dimensions_lie_inside_n():
    assert tracen(gamma(mu, a, mu, a)) == tracen(gamma(a, mu, a, mu)) == 16 * (2 - n)
    assert contract(gamma(a, mu, a, mu)) == 4 * (2 - n)
    assert metric(a, mu) * metric(a, mu) == 4


def test_gordon_identity():
    sigma_q = I * (gamma(a, q - p) - gamma(q - p, a)) / 2
    assert dirac_equation(2 * m * gamma(a) - (p + q)(a) - I * sigma_q, left=(q, m), right=(p, m)) == 0


def test_two_chiral_lines():
    r, s = vectors("r s")
    lines = gamma7(1) * gamma(p, a, q, b) * gamma7(2) * gamma(r, a, s, b, line=2)
    for options in ({}, {"contract": False}, {"symmetrize": True}):
        assert contract(trace4(lines, (1, 2), **options)) == 64 * dot(p, r) * dot(q, s)


def test_chisholm_between_lines():
    lines = gamma(a, p, q, k) * gamma(a, line=2) + gamma(p, q)
    assert chisholm(lines, 1) == 2 * gamma(p, q, k, line=2) + 2 * gamma(k, q, p, line=2) + gamma(p, q)


def test_the_unit_trace():
    assert tracen((slash(p) + m) * (slash(q) + m), unit=x) == x * (dot(p, q) + m**2)
    assert trace4(m, (1, 2)) == 16 * m
