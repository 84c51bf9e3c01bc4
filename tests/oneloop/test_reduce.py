"""The reduction against quadrature over Feynman parameters, at a d that is no whole number."""

import itertools
import math
import pickle
from fractions import Fraction

import mpmath
import numpy as np
import pytest

from radcorr import InputError, LimitError, RadcorrWarning, oneloop
from radcorr.dirac import (
    I,
    Index,
    Symbol,
    Vector,
    dot,
    epsilon,
    four,
    gamma,
    gamma5,
    hat,
    indices,
    limits,
    metric,
    slash,
    symbols,
    tracen,
    vectors,
)
from radcorr.oneloop import Integral, reduce

d, m, s, t = symbols("d m s t")
k = Vector("k", d)
p, q, r, u, w = OUTER = vectors("p q r u w")
mu, nu, rho = indices("mu nu rho", d)
DIMENSION = Fraction(37, 10)
GENERIC = {p: (1, 0, 2, 0), q: (0, 2, 1, 1), r: (2, 1, 0, -1), u: (1, -1, 1, 2), w: (3, 1, 2, 1)}
LIGHTLIKE = GENERIC | {p: (1, 0, 0, 1), q: (0, 2, 0, 0)}  # p.p = p.q = 0
# A0, B0, ...: the lines whose momenta differ by each argument
PAIRS = {1: "", 2: "01", 3: "01 12 02", 4: "01 12 23 03 02 13", 5: "01 12 23 34 04 02 13 24 03 14"}


def products(components):
    return {
        dot(a, b): Fraction(int(np.dot(components[a], np.multiply(components[b], (1, -1, -1, -1)))), 4)
        for a, b in itertools.combinations_with_replacement(OUTER, 2)
    }


def line(momentum, mass_square, power=1):
    return dot(k + momentum, k + momentum) - mass_square, power


def simplex(count):
    """Gauss's nodes and weights for `count` parameters with a sum up to 1."""
    nodes, weights = np.polynomial.legendre.leggauss(11)
    xs, weight, left = [], 1.0, 1.0
    for axis in range(count):
        shape = [-1 if at == axis else 1 for at in range(count)]
        xs.append(left * (nodes.reshape(shape) + 1) / 2)
        weight, left = weight * left * weights.reshape(shape) / 2, left - xs[-1]
    return xs, weight


def by_parameters(integral, kinematics):
    """In units of i/(4π)^(d/2)."""
    scalar = oneloop.reduce_tensors(oneloop.shift(oneloop.feynman_parameters(integral)))
    result = oneloop.master_integral(scalar.substitute(kinematics | {d: DIMENSION}))
    (xs, weight), half = simplex(len(result.parameters)), float(DIMENSION) / 2
    mass = result.mass_term.function(*result.parameters)(*xs)
    total = sum(
        (c / I).substitute({d: DIMENSION}).function(*result.parameters)(*xs)
        * math.gamma(j - half)
        * mass ** (half - j)
        for j, c in result.terms.items()
    )
    return np.sum(weight * total) / float(result.divisor.as_fraction())


def master(integral):
    values = [float(argument.as_fraction()) for argument in integral.arguments]
    size = len(integral.masses)
    xs, weight = simplex(size - 1)
    xs.append(1 - sum(xs))
    mass = sum(x * square for x, square in zip(xs, values[-size:], strict=True))
    for (i, j), square in zip(PAIRS[size].split(), values, strict=False):
        mass = mass - xs[int(i)] * xs[int(j)] * square
    power = float(DIMENSION) / 2 + (integral.name == "E6") - size
    return (-1) ** size * math.gamma(-power) * np.sum(weight * mass**power)


CASES = {
    "tadpole": (dot(k, w) ** 2 * dot(k, k), [line(p, 5, 3)]),
    "bubble of rank 5": (dot(k, w) ** 3 * dot(k, k), [line(0, 5), line(p, 6)]),
    "raised bubble": (dot(k, q), [line(q, 5, 3), line(p, 6, 2)]),
    "triangle": (dot(k, w) ** 2 * dot(k, p) + dot(k, k), [line(0, 5), line(p, 6), line(q, 7)]),
    "raised triangle": (dot(k, w), [line(0, 5, 2), line(p, 5), line(q, 7, 2)]),
    "box": (dot(k, w) ** 3 * dot(k, u), [line(0, 5), line(p, 6), line(q, 7), line(r, 5)]),
    "raised box": (1, [line(0, 5), line(p, 6, 2), line(q, 7), line(r, 5)]),
    "pentagon": (dot(k, w) + 1, [line(0, 5), line(p, 6), line(q, 7), line(r, 5), line(u, 6)]),
    "dependent": (dot(k, w) ** 2, [line(0, 5), line(p, 6), line(-p, 7)]),
    "dependent with no constant": (dot(k, p), [(dot(k, k) + n * dot(k, p) - 5, 1) for n in (-1, 0, 1)]),
    "two masses on one line": (dot(k, w), [line(0, 5), line(0, 6, 2), (2 * line(q, 7)[0], 1)]),
    "equal masses": (dot(k, w) ** 2, [line(0, 5), line(p, 5), line(q, 5)]),
}


@pytest.mark.parametrize("components", [GENERIC, LIGHTLIKE], ids=["generic", "zero Gram determinant"])
@pytest.mark.parametrize("case", CASES)
def test_the_reduction_is_exact_in_d(case, components):
    integral, kinematics = Integral(*CASES[case], k), products(components)
    terms = reduce(integral, kinematics).terms.items()
    parts = [float((c / I).substitute({d: DIMENSION}).as_fraction()) * master(key) for key, c in terms]
    assert sum(parts) == pytest.approx(by_parameters(integral, kinematics), rel=1e-7)


def test_a_hexagon_needs_dependent_momenta():
    lines = [line(v, 5) for v in (0, p, q, r, u, w)]
    kinematics = products(GENERIC)
    names = {key.name for key in reduce(Integral(1, lines, k), kinematics).terms}
    assert names == {"D0", "E6"}
    with pytest.raises(InputError, match="five independent momenta"):
        reduce(Integral(1, lines, k), kinematics | {dot(w, w): 1})


def test_a_pentagon_is_five_boxes():
    integral = Integral(*CASES["pentagon"], k)
    result = reduce(integral, products(GENERIC))
    assert [key.name for key in result.expand().finite if key.name != "C0"] == ["D0"] * 5
    expansion = oneloop.expand_epsilon(
        oneloop.master_integral(
            oneloop.reduce_tensors(oneloop.shift(oneloop.feynman_parameters(integral))).substitute(
                products(GENERIC)
            )
        )
    )
    xs, weight = simplex(4)
    finite, mass = (
        part.function(*expansion.parameters)(*xs) for part in (expansion.finite, expansion.mass_term)
    )
    assert result.evaluate().finite == pytest.approx(
        np.sum(weight * finite / mass**expansion.power), rel=1e-8
    )


@pytest.mark.parametrize("components", [GENERIC, LIGHTLIKE], ids=["generic", "zero Gram determinant"])
@pytest.mark.parametrize(
    ("numerator", "close"),
    [
        (k(mu) * k(nu) * k(rho) * dot(k, u), lambda x: x * metric(mu, nu) * w(rho)),
        (k(mu) * k(nu) * k(rho), lambda x: x * w(mu) * u(nu) * u(rho)),
        (gamma(mu, k + p, nu, k, mu) * k(nu), lambda x: tracen(x * gamma(w, u, r))),
        (
            gamma(k, mu, line=1) * gamma(mu, k, line=2),
            lambda x: tracen(x * gamma(u, w) * gamma(r, w, line=2), (1, 2)),
        ),
    ],
    ids=["metric", "vectors", "string", "two lines"],
)
def test_open_indices_and_strings_can_be_closed_before_or_after(numerator, close, components):
    lines, kinematics = [line(u, 5), line(u + p, 6, 2), line(u + q, 7)], products(components)
    after = reduce(Integral(numerator, lines, k), kinematics).apply(close).substitute(kinematics)
    assert after
    assert after == reduce(Integral(close(numerator), lines, k), kinematics)


def test_the_levi_civita_tensor_takes_the_vector_integral():
    lines = [line(0, m**2), line(p, m**2)]
    assert reduce(Integral(epsilon(k, q, r, u), lines, k)) == reduce(
        Integral(-epsilon(p, q, r, u) / 2, lines, k)
    )


@pytest.mark.parametrize(
    ("power", "outer", "expected"), [(1, (p, q), Fraction(-1, 2)), (2, (p, q, r), Fraction(-1, 6))]
)
def test_the_loop_momentum_outside_four_dimensions_leaves_a_number(power, outer, expected):
    integral = Integral(dot(hat(k), hat(k)) ** power, [line(v, 5) for v in (0, *outer)], k)
    assert reduce(integral, products(GENERIC)).expand() == ({1: I * expected}, {}, {})


def test_the_axial_anomaly():
    """With conserved vector currents, the divergence of the axial one is ε(p, q, r, u)/2π² in size."""
    total = 0
    for (a, first), (b, second) in itertools.permutations([(r, p), (u, q)]):
        trace = tracen(slash(p + q) * gamma5(scheme="hv") * gamma(k - first, a, k, b, k + second))
        total += reduce(Integral(trace, [line(-first, 0), line(0, 0), line(second, 0)], k))
    assert total.expand() == ({1: -8 * epsilon(p, q, r, u)}, {}, {})


def test_infrared_poles_meet_the_terms_in_epsilon():
    """C0(0, 0, s; 0, 0, 0) = (−s)^(−ε)/(s ε²), and (d − 4)² = 4ε²."""
    triangle = Integral(-I, [line(0, 0), line(p, 0), line(-q, 0)], k)
    result = reduce(triangle, {dot(p, p): 0, dot(q, q): 0, dot(p, q): s / 2}) * (d - 4) ** 2
    assert str(result.expand()[:2]) == "({C0(0, 0, s, 0, 0, 0).double: 4}, {})"
    assert result.evaluate({s: -2}) == pytest.approx((-2, 0, 0))


@pytest.mark.parametrize("powers", [(2, 1, 1), (1, 1, 2), (2, 3, 2)])
def test_raised_powers_where_the_cayley_determinant_is_zero(powers):
    """The massless triangle with two legs on the light cone is a product of Γ functions."""
    (a, b, c), total = powers, sum(powers)
    triangle = Integral(-I * (-1) ** total, [line(p, 0, a), line(q, 0, b), line(0, 0, c)], k)
    result = reduce(triangle, {dot(p, p): 0, dot(q, q): 0, dot(p, q): 1}).evaluate(digits=40)
    with mpmath.workdps(60):
        small = mpmath.mpf("1e-15")
        half = 2 - small
        above = [half - a - c, half - b - c, total - half, 1 - 2 * small]
        below = [a, b, 2 * half - total, 1 - small, 1 - small, 1 + small]
        expected = mpmath.gammaprod(above, below) * 2 ** (half - total)
        assert abs(mpmath.polyval(result[::-1], 1 / small) - expected) < 1e-11


@pytest.fixture(scope="module")
def vector_bubble():
    """B1(s; 1, 2), whose terms in A0 and B0 cancel as s → 0."""
    return reduce(Integral(-I * dot(k, q), [line(0, 1), line(p, 2)], k), {dot(p, p): s, dot(p, q): 1})


def by_quadrature(square):
    return mpmath.quad(lambda x: x * mpmath.log(1 + x - x * (1 - x) * square), [0, 1])


def test_points_near_a_zero_gram_determinant_are_redone(vector_bubble):
    squares = np.array([[-3, 1e-4], [1e-40, 0]])
    finite, single, _ = vector_bubble.evaluate({s: squares})
    assert finite == pytest.approx(np.vectorize(lambda x: float(by_quadrature(x)))(squares), rel=1e-10)
    assert single == pytest.approx(np.full((2, 2), -0.5), rel=1e-10)
    with pytest.raises(InputError, match="no limit"):
        (vector_bubble / s).evaluate({s: [1, 0]})


def test_digits(vector_bubble):
    value = vector_bubble.evaluate({s: "1e-20"}, mu2="0.1", digits=40).finite
    assert mpmath.mp.dps == 15
    with mpmath.workdps(50):
        assert abs(value - by_quadrature(mpmath.mpf("1e-20")) - mpmath.log(10) / 2) < 1e-40


def test_a_sum_survives_pickling_and_substitution():
    result = reduce(Integral(k(mu), [line(0, m**2), line(p, t)], k), {dot(p, p): s})
    assert pickle.loads(pickle.dumps(result)) == result
    assert result.substitute({t: 0}) == reduce(
        Integral(k(mu), [line(0, m**2), line(p, 0)], k), {dot(p, p): s}
    )
    assert not result - result


SELF_ENERGY = [line(0, m**2), line(p, 0)]


@pytest.mark.parametrize("dimension", [4, 3, Symbol("n"), Symbol("D")], ids=str)
@pytest.mark.parametrize("loop", [k, Vector("k")], ids=["d", "plain"])
def test_a_sum_in_another_dimension_is_refused(dimension, loop):
    a, lines = Index("a", dimension), [dot(loop, loop) - m**2, dot(loop + p, loop + p)]
    with pytest.raises(InputError, match="dimension"):
        Integral(gamma(a) * (slash(loop) + m) * gamma(a), lines, loop)
    if isinstance(dimension, Symbol):
        with pytest.warns(RadcorrWarning, match="rational term"):
            traced = Integral(m * gamma(a, a), lines, loop)
        with pytest.raises(InputError, match="rational term"):
            reduce(traced)


def test_the_name_of_a_dimension_is_treated_alike_before_and_after_an_index_has_it():
    dim = Symbol("dim")
    for _ in range(2):
        with pytest.warns(RadcorrWarning, match="if the symbol dim is a dimension"):
            bubble = Integral(dim, [(dot(k, k) - m**2, 2)], k)
        assert oneloop.expand_epsilon(oneloop.master_integral(bubble)).pole == I * dim
        with pytest.raises(InputError, match="rename it"):
            reduce(bubble)
        Index("a", dim)


def test_such_a_sum_is_harmless_without_a_pole():
    a = Index("a")
    finite = Integral(gamma(a, p, a), [(dot(k, k) - m**2, 3)], k)
    assert oneloop.expand_epsilon(oneloop.master_integral(finite)).finite == I * slash(p)
    with pytest.raises(InputError, match="rational term"):  # it might have an infrared pole
        reduce(finite)


def test_a_four_dimensional_sum_can_be_asked_for():
    """Dimensional reduction and regularisation differ by a rational term."""
    whole, part = (reduce(Integral(gamma(a, k, a), SELF_ENERGY, k)) for a in (mu, four(mu)))
    assert (whole - part).expand() == ({1: -I * slash(p)}, {}, {})


BUBBLE = Integral(1, SELF_ENERGY, k)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: reduce(dot(k, k)), "takes an Integral"),
        (lambda: reduce(BUBBLE, [m]), "dictionary"),
        (lambda: reduce(BUBBLE, {dot(k, k): 1}), "cannot fix"),
        (lambda: reduce(BUBBLE, {p: k}), "cannot fix"),
        (lambda: reduce(BUBBLE, {d: 4}), "rational terms"),
        (lambda: reduce(oneloop.feynman_parameters(BUBBLE)), "no Feynman parameters"),
        (lambda: reduce(Integral(1 / dot(k, p), SELF_ENERGY, k)), "polynomial"),
        (lambda: reduce(Integral(1 / (dot(k, p) + m), SELF_ENERGY, k)), "polynomial"),
        (lambda: reduce(Integral(1, [dot(k, k) - I * m], k)), "real"),
        (lambda: reduce(Integral(1, [dot(k, k) - d], k)), "may not hold d"),
        (lambda: reduce(BUBBLE).substitute({d: 4}), "rational terms"),
        (lambda: (reduce(BUBBLE) / (d - 4)).expand(), "pole at d = 4"),
        (lambda: reduce(BUBBLE).evaluate({m: 1}), "p.p, which has no value"),
        (lambda: reduce(BUBBLE).evaluate({m: 1j, dot(p, p): 1}), "real number"),
        (lambda: reduce(BUBBLE).evaluate({m: np.nan, dot(p, p): 1}), "finite"),
        (lambda: reduce(BUBBLE).evaluate({m: [1, 2], dot(p, p): [1, 2, 3]}), "broadcast"),
        (lambda: (reduce(BUBBLE) * p(mu)).evaluate({m: 1, dot(p, p): 1}), "open indices"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_large_jobs_are_refused():
    with pytest.raises(LimitError, match="rank and powers"):
        reduce(Integral(dot(k, q) ** 70, SELF_ENERGY, k))
    with limits(terms=2000), pytest.raises(LimitError, match="terms"):
        reduce(Integral(1, [line(0, m, 9), line(p, s, 9), line(q, t, 9)], k))
