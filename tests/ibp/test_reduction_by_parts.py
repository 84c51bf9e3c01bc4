"""Each reduction is put to numbers, with integrals from formulas that use no integration by parts."""

import itertools
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from scipy import integrate

from radcorr import InputError, LimitError
from radcorr._reduction.ibp.family import Family
from radcorr._reduction.ibp.reduction import reduce_by_parts
from radcorr.dirac import dot, gamma, symbols, vectors

k, l, p, q, r = vectors("k l p q r")  # noqa: E741
d, m, s, t = symbols("d m s t")
D = Fraction(37, 11)
HALF = mpmath.mpf(37) / 22


def square(momentum):
    return dot(momentum, momentum)


def assert_holds(integrals, value, at=(), rel=1e-11):
    table = reduce_by_parts(integrals)
    for integral in integrals:
        terms = [
            float(c.substitute({d: D, **dict(at)}).as_fraction()) * value(*master.powers)
            for master, c in table.rules[integral].items()
        ]
        scale = sum(map(abs, terms))
        assert abs(sum(terms) - value(*integral.powers)) <= rel * scale, integral
    return table


def bubble(a, b):
    """With the denominators -k² and -(k + p)², at p² = -1."""
    above = [HALF - a, HALF - b, a + b - HALF]
    return mpmath.gammaprod(above, [a, b, 2 * HALF - a - b])


def test_massless_bubbles_with_any_powers():
    family = Family([-square(k), -square(k + p)], [k], {square(p): -1})
    table = assert_holds([family(*a) for a in itertools.product(range(-2, 5), repeat=2)], bubble)
    assert table.masters == (family(1, 1),)


def test_a_bubble_inside_a_massless_bubble():
    family = Family([-square(v) for v in (k, k + p, l, k - l)], [k, l], {square(p): -1})

    def value(a, b, c, e, _):
        return bubble(c, e) * bubble(a + c + e - HALF, b)

    powers = itertools.product(range(-2, 3), range(1, 3), range(3), range(1, 4))
    assert len(assert_holds([family(*a) for a in powers], value).masters) == 1


def test_a_vacuum_integral_with_two_masses_is_a_product_of_tadpoles():
    family = Family([1 - square(k), 1 - square(l), -square(k - l)], [k, l])

    def value(a, b, c):
        above = [HALF - c, a + c - HALF, b + c - HALF, a + b + c - 2 * HALF]
        return mpmath.gammaprod(above, [HALF, a, b, a + b + 2 * c - 2 * HALF])

    powers = itertools.product(range(1, 4), range(1, 4), range(-2, 4))
    assert assert_holds([family(*a) for a in powers], value).masters == (family(1, 1, 0),)


def test_a_triangle_with_symbols_agrees_with_quadrature():
    kinematics = {square(p): s, square(q): t, dot(p, q): 0}
    family = Family([m**2 - square(k), 1 - square(k + p), 2 - square(k + q)], [k], kinematics)
    nodes, weights = np.polynomial.legendre.leggauss(40)
    u, v = np.meshgrid((nodes + 1) / 2, (nodes + 1) / 2)

    def value(*powers):
        lines = [j for j in range(3) if powers[j]]
        free = {1: [u**0], 2: [u, 1 - u], 3: [u * v, u * (1 - v), 1 - u]}[len(lines)]
        x = [dict(zip(lines, free, strict=True)).get(j, 0) for j in range(3)]
        f = 4 * x[0] + x[1] + 2 * x[2] + 3 * x[0] * x[1] - x[0] * x[2] + 2 * x[1] * x[2]
        integrand = f ** float(HALF - sum(powers)) * (u if len(lines) == 3 else 1)
        for j in lines:
            integrand = integrand * x[j] ** (powers[j] - 1)
        front = mpmath.gammaprod([sum(powers) - HALF], [powers[j] for j in lines])
        return front * (weights @ integrand @ weights) / 4

    table = assert_holds([family(2, 1, 1), family(1, 2, 2)], value, {m: 2, s: -3, t: 1})
    assert len(table.masters) == 7


def test_a_zero_gram_determinant():
    family = Family([1 - square(k), 2 - square(k + p)], [k], {square(p): 0})

    def value(a, b):
        if a * b == 0:
            return mpmath.gammaprod([a + b - HALF], [a + b]) * (2 if b else 1) ** (HALF - a - b)
        part = integrate.quad(
            lambda x: x ** (a - 1) * (1 - x) ** (b - 1) * (2 - x) ** float(HALF - a - b), 0, 1
        )
        return mpmath.gammaprod([a + b - HALF], [a, b]) * part[0]

    table = assert_holds([family(2, 1), family(3, 2)], value)
    assert set(table.masters) == {family(1, 0), family(0, 1), family(1, 1)}


def test_linear_denominators():
    family = Family([-square(k), 1 - 2 * dot(k, p)], [k], {square(p): 1})

    def value(a, b):
        return mpmath.gammaprod([HALF - a, 2 * a + b - 2 * HALF], [a, b])

    assert_holds([family(a, b) for a in range(4) for b in range(4)], value)


def test_sectors_without_a_scale_are_zero():
    family = Family(
        [square(k), square(k + p), square(k + p + q)], [k], {square(p): 0, square(q): 0, dot(p, q): s}
    )
    rules = reduce_by_parts([family(1, 1, 0), family(0, 2, 1), family(1, -1, 0), family(1, 0, 1)]).rules
    assert list(rules.values()) == [{}, {}, {}, {family(1, 0, 1): 1}]


@pytest.mark.parametrize(("masses", "count"), [((1, 2, 3), 4), ((1, 1, 3), 3), ((1, 1, 1), 2)])
def test_equal_masses_leave_the_sunrise_fewer_masters(masses, count):
    lines = [square(v) - mass for v, mass in zip((k, l, k + l + p), masses, strict=True)]
    family = Family(lines, [k, l], {square(p): -5})
    masters = reduce_by_parts([family(2, 2, 1, -1), family(1, 2, 2)]).masters
    assert sum(min(master.powers[:3]) > 0 for master in masters) == count


def test_families_share_their_masters():
    first = Family([square(k) - 1, square(l) - 2, square(k + l + p)], [k, l], {square(p): -5}, name="A")
    second = Family([square(k - q), square(k + l) - 2, square(l) - 1], [k, l], {square(q): -5}, name="B")
    terms = first.integrals(dot(k, p), (2, 1, 1)) | second.integrals(-dot(l, q), (1, 1, 2))
    table = reduce_by_parts(terms)
    assert {master.family for master in table.masters} == {first}
    assert table.apply(first.integrals(dot(k, p), (2, 1, 1)))
    assert table.apply(terms) == {}


def test_a_numerator_keeps_its_matrices():
    family = Family([square(k) - m**2], [k], external=[p])
    terms = family.integrals(gamma(p) * dot(k, p) ** 2, [2])
    assert reduce_by_parts(terms).apply(terms) == {family(1): gamma(p) * square(p) / 2}


def test_a_large_job_is_refused_by_a_limit_that_can_be_raised():
    family = Family([square(v) for v in (k, l, k + p, l + p, k - l)], [k, l], {square(p): 1})
    with pytest.raises(LimitError, match="max_terms"):
        reduce_by_parts([family(20, 20, 20, 20, 20)])
    with pytest.raises(LimitError, match="max_terms"):
        reduce_by_parts([family(2, 2, 1, 1, 2)], max_terms=100)
    assert len(reduce_by_parts([family(2, 2, 1, 1, 2)], max_terms=1000).masters) == 2


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Family([], [k]), "at least one"),
        (lambda: Family("k.k", [k]), "as a list"),
        (lambda: Family([square(k)], [k + p]), "different vectors"),
        (lambda: Family([square(k), square(k) - 1], [k]), "apart"),
        (lambda: Family([square(k) ** 2], [k]), "linear"),
        (lambda: Family([square(k) + m * dot(k, p)], [k]), "numbers as coefficients"),
        (lambda: Family([square(k), m], [k]), "linear"),
        (lambda: Family([square(k) - d], [k]), "dimension"),
        (lambda: Family([square(k)], [k], {square(k): 1}), "without loop momenta"),
        (lambda: Family([square(k)], [k], {2 * square(p): 1}), "one scalar product"),
        (lambda: Family([square(k)], [k])(1, 1), "up to 1"),
        (lambda: Family([square(k)], [k])(0.5), "whole"),
        (lambda: Family([square(k)], [k])(10**6), "from -100 to 100"),
        (lambda: Family([square(k)], [k]).integrals(dot(k, r), [1]), "external="),
        (lambda: Family([square(k)], [k]).integrals(gamma(k), [1]), "no scalar product"),
        (lambda: Family([square(k)], [k]).integrals(1 / (square(k) - 1), [1]), "polynomial"),
        (lambda: reduce_by_parts([(1, 1)]), "as a list"),
        (lambda: reduce_by_parts([]).apply({Family([square(k)], [k])(1): 1}), "not among"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(InputError, match=message):
        call()
