import math
from dataclasses import replace
from fractions import Fraction

import pytest
import sympy

from coding.algebra import (
    I,
    Vector,
    dot,
    epsilon,
    four,
    gamma,
    gamma5,
    indices,
    metric,
    simplify,
    slash,
    symbols,
    tracen,
    vectors,
)
from radcorr import InputError
from radcorr import oneloop as loop
from radcorr.oneloop import Integral

d, m, M, x = symbols("d m M x")
k, p, q = vectors("k p q")
mu, nu = indices("mu nu", d)
TADPOLE = [dot(k, k) - m**2]
WIDE = Vector("k", d)


def average(numerator):
    return loop.reduce_tensors(Integral(numerator, TADPOLE, k))


def expanded(integral):
    reduced = loop.reduce_tensors(loop.shift(loop.feynman_parameters(integral)))
    return loop.expand_epsilon(loop.master_integral(reduced))


@pytest.mark.parametrize("rank", [1, 2, 7, 8, 30])
def test_tensor_reduction_is_the_average_over_a_sphere(rank):
    """In three dimensions the mean of cosⁿ θ is 1/(n + 1) for even n."""
    result = average(dot(k, p) ** rank).substitute({d: 3})
    mean = Fraction(1 - rank % 2, rank + 1)
    assert result.numerator / result.divisor == mean * (dot(k, k) * dot(p, p)) ** (rank // 2)


def test_ten_free_indices_contract_back():
    slots = indices("a1,...,a10", d)
    result = average(math.prod(map(k, slots)))
    assert len(result.numerator) == 945
    closed = math.prod(map(metric, slots[::2], slots[1::2]), start=result.numerator)
    assert closed == dot(k, k) ** 5 * result.divisor


def test_the_loop_momentum_inside_matrices_and_epsilon():
    assert simplify(average(gamma(k, mu, k)).numerator) == (2 - d) * gamma(mu) * dot(k, k)
    assert average(slash(k) * dot(k, p) + k(mu)).numerator == slash(p) * dot(k, k)
    r, s = vectors("r s")
    assert average(epsilon(k, p, q, r) * dot(k, s)).numerator == epsilon(s, p, q, r) * dot(k, k)


def test_d_minus_4_times_a_pole_leaves_a_finite_term():
    result = expanded(Integral(d - 4, [(dot(k, k) - m**2, 2)], k))
    assert (result.pole, result.finite) == (0, -2 * I)


@pytest.mark.parametrize(("rank", "power"), [(0, 1), (4, 1), (2, 3), (4, 3), (2, 6)])
def test_the_expansion_is_that_of_the_gamma_functions(rank, power):
    exact = loop.master_integral(
        loop.reduce_tensors(Integral(dot(k, p) ** rank + 1, [(3 * TADPOLE[0], power)], k))
    )
    small = sympy.Rational(1, 10**12)
    point = dict(zip(sympy.symbols("m p.p d epsilon"), (2, 3, 4 - 2 * small, small), strict=True))
    outside = (4 * sympy.pi) ** small * sympy.gamma(1 + small)
    difference = exact.sympy().subs(point) / outside - loop.expand_epsilon(exact).sympy().subs(point)
    assert abs(difference.evalf(40)) < 1e-10


def test_the_vacuum_polarisation_is_transverse():
    trace = tracen(gamma(mu) * (slash(k) + m) * gamma(nu) * (slash(k + q) + m))
    result = expanded(Integral(trace, [dot(k + q, k + q) - m**2, dot(k, k) - m**2], k))
    assert result.pole == 8 * I * x * (1 - x) * (dot(q, q) * metric(mu, nu) - q(mu) * q(nu))


def test_three_different_denominators():
    """∫ 1/Π(k² − mᵢ²) is the second divided difference of −i/(16π²) m² ln m²."""
    squares = (1, 2, 5)
    value = complex(expanded(Integral(1, [dot(k, k) - s for s in squares], k)).sympy().doit())
    expected = sum(s * math.log(s) / math.prod(s - t for t in squares if t != s) for s in squares)
    assert value == pytest.approx(-1j * expected / (16 * math.pi**2), rel=1e-13)


def test_an_integral_without_a_scale_is_zero():
    assert expanded(Integral(1, [(dot(k, k), 2)], k)).sympy() == 0


def test_the_projector_picks_f2():
    f1, f2, f3, f4 = symbols("f1,...,f4")
    pauli = (gamma(q, mu) - gamma(mu, q)) / (4 * m)  # iσ^μν q_ν/2m
    for numerator, expected in [
        (f1 * gamma(mu) + f2 * pauli + f3 * q(mu) + f4 * gamma5() * pauli, f2),
        (p(mu) / m, -1),  # Gordon's identity
    ]:
        result = loop.project(Integral(numerator, TADPOLE, k))
        assert result.numerator == expected * result.divisor


@pytest.mark.parametrize("diagram", ["vector", "charged"])
def test_the_routing_of_the_loop_momentum_does_not_matter(diagram):
    vertex = loop.vertex(diagram, 1, 2)
    moved = vertex.substitute({k: p - k + q / 3})
    assert loop.anomalous_moment(moved).integrand == loop.anomalous_moment(vertex).integrand


def test_the_gauge_of_the_photon_does_not_matter():
    """The term k^μ k^ν/M² of a vector boson adds nothing, because the current is conserved."""
    photon = loop.vertex("photon")
    massive = replace(photon, denominators=loop.vertex("vector").denominators)
    assert loop.anomalous_moment(massive).integrand == loop.anomalous_moment(loop.vertex("vector")).integrand
    assert loop.anomalous_moment(photon)(0) == loop.anomalous_moment(massive)(0) == 2


def test_symbolic_couplings():
    function = loop.anomalous_moment(loop.vertex("vector", *symbols("v a")))
    v, a, r = sympy.symbols("v a r")
    assert sympy.expand(function.sympy(heavy=True) - 4 * (v**2 - 5 * a**2) / (3 * r)) == 0
    assert function(3, v=2, a=1) == pytest.approx(float(function.sympy().subs({r: 3, v: 2, a: 1})), rel=1e-14)
    with pytest.raises(InputError, match="a, v"):
        function(3, v=1)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Integral(1, [dot(k, p)], k), "must be like"),
        (lambda: Integral(1, [dot(k, k) + dot(k, p) ** 2], k), "must be like"),
        (lambda: Integral(1, [], k), "at least one"),
        (lambda: Integral(1, TADPOLE[0], k), "as a list"),
        (lambda: Integral(1, [(TADPOLE[0], 0)], k), "power"),
        (lambda: Integral(1, [dot(WIDE, WIDE) + dot(four(WIDE), four(WIDE))], WIDE), "must be like"),
        (lambda: Integral(1, TADPOLE, k + p), "single vector"),
        (lambda: loop.shift(loop.vertex("photon")), "feynman_parameters first"),
        (lambda: loop.reduce_tensors(loop.vertex("photon")), "shift first"),
        (lambda: loop.master_integral(Integral(dot(k, p), TADPOLE, k)), "reduce_tensors first"),
        (lambda: average(1 / dot(k, p)), "polynomial"),
        (lambda: loop.feynman_parameters(Integral(x, [*TADPOLE, dot(k, k)], k)), "rename"),
        (lambda: loop.expand_epsilon(loop.vertex("photon")), "master_integral"),
        (lambda: loop.vertex("gluon"), "choose from"),
        (lambda: loop.project(Integral(gamma(nu), TADPOLE, k)), "one free index"),
        (lambda: loop.project(Integral(gamma(mu), [*TADPOLE, dot(k + q, k + q) - M**2], k)), "one mass"),
        (lambda: loop.mass_function(expanded(Integral(I, [*TADPOLE, dot(k, k)], k))), "divergent"),
        (lambda: loop.mass_function(expanded(Integral(I, [*TADPOLE, (dot(k, k), 2)], k))), "dimensionless"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_a_dimension_hidden_in_summed_matrices_meets_the_pole():
    integral = Integral(gamma(mu, p, mu), [(dot(k, k) - m**2, 2)], k)
    result = loop.expand_epsilon(loop.master_integral(integral))
    assert (result.pole, result.finite) == (-2 * I * slash(p), 2 * I * slash(p))  # 2 − d = −2 + 2ε
