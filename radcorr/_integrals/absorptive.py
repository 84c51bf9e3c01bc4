"""The imaginary parts of the functions in `loop_integrals` and `vacuum`, from χ → χ − iπ above threshold.

They cancel in an unpolarised cross section, and give the asymmetry of a spin normal to the plane.
"""

from radcorr._formula.functions import log, not_below_zero, sqrt, where
from radcorr._formula.values import PI, ZERO, Value
from radcorr._integrals import loop_integrals
from radcorr._integrals.loop_integrals import Triangle
from radcorr._kinematics.pairs import Pair

_NONE = Triangle(ZERO, ZERO, ZERO)


def mu(pair: Pair) -> Value:
    """π/(mM sinh χ)."""
    return PI / pair.rapidity.sinh / (pair.first_mass * pair.second_mass) if pair.timelike else ZERO


def one_photon_triangle(pair: Pair, photon_mass: Value) -> Triangle:
    """Im H = −½ Im μ ln(4p²/λ²), where p is the pair's momentum in its own frame."""
    if not pair.timelike:
        return _NONE
    m, big_m, s = pair.first_mass, pair.second_mass, pair.invariant
    scalar = -mu(pair) * log((2 * m * big_m * pair.rapidity.sinh / photon_mass) ** 2 / s) / 2
    shares = (mu(pair) * (mass**2 + pair.twice_product / 2) / s for mass in (big_m, m))
    return Triangle(scalar, *shares)


def two_photon_triangle(line: Pair) -> Triangle:
    if not line.timelike:
        return _NONE
    scalar = -mu(line) * line.rapidity.value / 2
    along_p = -(line.invariant * scalar + 2 * PI) / (2 * line.first_mass**2 * line.rapidity.cosh_minus_one)
    return Triangle(scalar, along_p, (scalar + along_p) / 2)


def scalar_box(pair: Pair, line: Pair, photon_mass: Value) -> Value:
    """Of μ and ln(−t/λ²), at most one is complex."""
    if line.timelike:
        return PI * loop_integrals.mu(pair) / line.invariant
    return -mu(pair) * log(-line.invariant / photon_mass**2) / line.invariant


def form_factors(line: Pair, photon_mass: Value) -> tuple[Value, Value]:
    """In units of α/π."""
    product, mass = -line.twice_product / 2, line.first_mass
    triangle = one_photon_triangle(line, photon_mass).scalar
    return product * triangle + mu(line) * (3 * product + mass**2) / 4, mass**2 * mu(line) / 2


def lepton_loop(t: Value, mass: Value) -> Value:
    """Im Δα(t) in units of α/π: −(π/3) β (1 + 2m²/t). The sign of t must be known."""
    if t.sign < 0:
        return ZERO
    inverse = mass**2 / t
    return where(4 * inverse < 1, -PI / 3 * sqrt(not_below_zero(1 - 4 * inverse)) * (1 + 2 * inverse), 0)
