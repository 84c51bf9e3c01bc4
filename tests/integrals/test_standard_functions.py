"""Each standard function against quadrature of its defining integral, in float64 and in mpmath.

Above threshold the contour leaves the real axis on the side that the −i0 of the propagators chooses.
"""

import numpy as np
import pytest
from scipy.special import roots_legendre

from radcorr._formula.evaluation import Formula
from radcorr._formula.values import variable
from radcorr._integrals import loop_integrals, soft
from radcorr._integrals.vacuum import lepton_loop
from radcorr._kinematics.pairs import Pair, Rapidity

PHOTON = 1e-7
m, M, w, v, photon = (variable(name, positive=True) for name in ("m", "M", "w", "v", "photon"))


def check(value, expected, tolerance=1e-11, **arguments):
    formula, arguments = Formula({"value": value}), {"photon": PHOTON, **arguments}
    for result in (formula.on_arrays(arguments)["value"], formula.at_precision(arguments, 100)["value"]):
        assert float(result) == pytest.approx(np.real(expected), rel=tolerance, abs=0)


def unit_interval(turn=0.0, step=0.1, reach=40):
    """(x, 1 − x, dx) for x/(1 − x) = exp(u − i turn), on which the trapezoid rule converges exponentially."""
    ratio = np.exp(np.arange(-reach, reach, step) - 1j * turn)
    return ratio / (1 + ratio), 1 / (1 + ratio), step * ratio / (1 + ratio) ** 2


def lepton_momentum_squared(mass, other, excess, timelike, step=0.02):
    """P² and ln P² along a contour in x that passes the two zeros on opposite sides."""
    u = np.arange(-40, 40, step)
    if timelike:
        centre = np.log(other / mass)
        bend = 0.8 * np.tanh(2 * (u - centre))
        u, slope = u - 1j * bend, 1 - 1j * (1.6 - 2.5 * bend**2)
    else:
        slope = 1
    x, rest = 1 / (1 + np.exp(-u)), 1 / (1 + np.exp(u))
    product = mass * other * (1 + excess) * (-1 if timelike else 1)
    square = (x * mass) ** 2 + (rest * other) ** 2 + 2 * x * rest * product
    angle = np.unwrap(np.angle(square))
    return x, square, np.log(abs(square)) + 1j * angle, step * slope * x * rest


@pytest.mark.parametrize("timelike", [False, True])
@pytest.mark.parametrize(("other", "excess"), [(1, 0.4), (1, 300), (3, 0.2), (3, 2 / 3), (0.1, 50), (200, 7)])
def test_one_photon_triangle(other, excess, timelike):
    pair = Pair(m, m if other == 1 else M, Rapidity(w), timelike)
    x, square, logarithm, dx = lepton_momentum_squared(1, other, excess, timelike)
    integrands = (-(logarithm - 2 * np.log(PHOTON)) / 2, x, 1 - x)
    for value, integrand in zip(loop_integrals.one_photon_triangle(pair, photon), integrands, strict=True):
        check(value, np.sum(integrand / square * dx), m=1, M=other, w=excess)


@pytest.mark.parametrize("timelike", [False, True])
@pytest.mark.parametrize("excess", [0.05, 1.5, 400])
def test_two_photon_triangle(excess, timelike):
    """k → −z p + (1 − z) y q, with z on the lepton and y between the photons."""
    t = 4 + 2 * excess if timelike else -2 * excess
    y, y_rest, dy = (column[:, None] for column in unit_interval(step=0.3, reach=70))
    z, z_rest, dz = unit_interval(turn=0.8 * timelike, reach=70)
    weight = -z_rest / (z**2 - z_rest**2 * y * y_rest * t) * dy * dz
    triangle = loop_integrals.two_photon_triangle(Pair(m, m, Rapidity(w), timelike))
    for value, numerator in zip(triangle, (1, -z, z_rest * y), strict=True):
        check(value, np.sum(numerator * weight), m=1, w=excess)


@pytest.mark.parametrize(("s_physical", "t_physical"), [(False, False), (True, False), (False, True)])
def test_scalar_box(s_physical, t_physical):
    t = 4 + 2 * 1.5 if t_physical else -2 * 1.5
    _, square, _, dx = lepton_momentum_squared(1, 2, 3.0, s_physical, step=0.08)
    u = np.arange(-220, 1)[:, None] * 0.25  # half of y's range, by the symmetry y ↔ 1 − y
    bend = 1.5 * t_physical * np.tanh(u / 2)
    y = 1 / (1 + np.exp(1j * bend - u))
    dy = np.where(u == 0, 0.25, 0.5) * y * (1 - y) * (1 - 0.75j * t_physical / np.cosh(u / 2) ** 2)
    total = 0
    for one_square, one_dx in zip(square[abs(dx) > 1e-11], dx[abs(dx) > 1e-11], strict=True):
        turn = (
            0.5 if t_physical else -np.arccos(one_square.real / abs(one_square)) / 2
        )  # keeps z²P² off the rest
        z, z_rest, dz = unit_interval(turn, step=0.25, reach=32)
        denominator = z**2 * one_square - z_rest**2 * y * (1 - y) * t + z_rest * PHOTON**2
        total += one_dx * np.sum(z * z_rest / denominator**2 * dy * dz)
    pair, line = Pair(m, M, Rapidity(w), s_physical), Pair(m, m, Rapidity(v), t_physical)
    check(loop_integrals.scalar_box(pair, line, photon), total, 1e-6, m=1, M=2, w=3.0, v=1.5)  # O(λ) remains


@pytest.mark.parametrize("timelike", [False, True])
@pytest.mark.parametrize("excess", [0.3, 40])
def test_form_factors(excess, timelike):
    """The vertex after the loop integral, less its value at t = 0, with P² = m² − x(1 − x) t."""
    t = 4 + 2 * excess if timelike else -2 * excess
    _, square, logarithm, dx = lepton_momentum_squared(1, 1, excess, timelike)
    infrared = -(1 - t / 2) * (logarithm - 2 * np.log(PHOTON)) / (2 * square) - np.log(PHOTON)
    dirac = infrared - logarithm / 4 + ((1 - t / 2) / square - 1) + (1 / square - 1) / 2
    first, second = loop_integrals.form_factors(Pair(m, m, Rapidity(w), timelike), photon)
    check(first, np.sum(dirac * dx), m=1, w=excess)
    check(second, np.sum(dx / (2 * square)), m=1, w=excess)


def test_form_factors_at_zero_transfer():
    """In units of α/π: F2(0) = α/2π, and F1 − 1 → (t/3m²)(ln(m/λ) − 3/8)."""
    first, second = loop_integrals.form_factors(Pair(m, m, Rapidity(w), False), photon)
    check(second, 0.5, 1e-15, m=0.3, w=1e-20)
    check(first, -2e-6 / 3 * (np.log(1 / PHOTON) - 3 / 8), 1e-6, m=1, w=1e-6)


@pytest.mark.parametrize("t", [-1e4, -3, -0.05, -0.03, -1e-9, 1e-9, 0.03, 0.05, 2, 3.9, 4.5, 1e3])
def test_lepton_loop(t):
    if t > 4:
        x, _, logarithm, dx = lepton_momentum_squared(1, 1, t / 2 - 2, True)
    else:
        x, rest, dx = (column.real for column in unit_interval(step=0.02))
        logarithm = np.log1p(-x * rest * t)
    check(lepton_loop(w if t > 0 else -w, m), np.sum(2 * x * (1 - x) * logarithm * dx), m=1, w=abs(t))


def soft_integral(first, second, cut):
    """(1/4π) ∫ d³k/k⁰ p·p′/(p·k p′·k) over |k| < cut, for unit masses."""
    nodes, weights = roots_legendre(48)
    cosine, azimuth = nodes[:, None, None], (np.arange(96) * np.pi / 48)[:, None]
    sine = np.sqrt(1 - cosine**2)
    direction = (sine * np.cos(azimuth), sine * np.sin(azimuth), cosine)
    radial, radial_weights = roots_legendre(120)
    top = np.arcsinh(cut / PHOTON)
    speed = np.tanh(top * (radial + 1) / 2)  # |k| = λ sinh u
    p_k, q_k = (
        p[0] - speed * sum(n * c for n, c in zip(direction, p[1:], strict=True)) for p in (first, second)
    )
    product = first[0] * second[0] - first[1:] @ second[1:]
    return np.sum(product * speed**2 / (p_k * q_k) * weights[:, None, None] * radial_weights) * top / 2 / 192


@pytest.mark.parametrize(
    ("first", "second", "angle"),
    [
        (1.2, 0.4, 1.0),
        (0.3, 1.5, 2.5),
        (1.0, 1.0, 0.7),
        (1.0, 1.0, 1e-4),
        (0.8, 0.8002, 2e-4),
        (0.5, 1.1, np.pi),
    ],
)
def test_soft_integrals(first, second, angle):
    p = np.array([np.cosh(first), 0, 0, np.sinh(first)])
    q = np.array([np.cosh(second), np.sinh(second) * np.sin(angle), 0, np.sinh(second) * np.cos(angle)])
    excess = (
        2 * np.sinh((first - second) / 2) ** 2 + 2 * np.sinh(first) * np.sinh(second) * np.sin(angle / 2) ** 2
    )
    between, one, other = Rapidity(w), Rapidity(m), Rapidity(M)
    arguments = {"w": excess, "m": p[0] - 1, "M": q[0] - 1}
    logarithm = float(np.log(2 / PHOTON))
    term = soft.collinear_term if angle == np.pi else soft.pair_term
    check(between.times_coth * logarithm - term(between, one, other), soft_integral(p, q, 1), **arguments)
    check(logarithm - soft.self_term(one), soft_integral(p, p, 1), **arguments)
