"""Synakh's standard functions and the form factors: real parts, with the measure d⁴k/(iπ²).

Only real parts are needed, since no complex function multiplies another in a physical region. Taking
χ → χ − iπ above threshold swaps Q(z) = ∫x coth x for his L(z) = ∫x tanh x and adds π².
"""

from typing import NamedTuple

from radcorr._formula.functions import accurate, coth_integral, expm1, log, tanh_integral
from radcorr._formula.values import PI, Value
from radcorr._kinematics.pairs import NEGLIGIBLE, Pair


class Triangle(NamedTuple):
    """A scalar triangle, and the two coefficients of its vector integral."""

    scalar: Value
    first: Value
    second: Value


def _signed_flux(pair: Pair) -> Value:
    """±1/(mM sinh χ), negative above threshold."""
    inverse = 1 / pair.rapidity.sinh / (pair.first_mass * pair.second_mass)
    return -inverse if pair.timelike else inverse


def mu(pair: Pair) -> Value:
    """Synakh's μ = ∫₀¹ dx/P², with P² = x m² + (1 − x) M² − x(1 − x) s."""
    return pair.rapidity.value * _signed_flux(pair)


def times_coth(z: Value) -> Value:
    """z coth z. It is flat at 0, so the digits that a small z has lost do not matter."""
    decay = expm1(-2 * abs(z))
    return accurate((abs(z) * (2 + decay) + NEGLIGIBLE) / (NEGLIGIBLE - decay), positive=True)


def one_photon_triangle(pair: Pair, photon_mass: Value) -> Triangle:
    """H = −½ ∫ dx ln(P²/λ²)/P², K = ∫ dx x/P² and N = ∫ dx (1 − x)/P²; K belongs to the first mass."""
    m, big_m, chi = pair.first_mass, pair.second_mass, pair.rapidity.value
    infrared = chi * log(m * big_m / photon_mass**2)
    coulomb = PI**2 if pair.timelike else 0
    if pair.equal_masses:  # L(z) = ½ Q(2z) − Q(z) leaves one function of three
        finite = -4 * (coth_integral if pair.timelike else tanh_integral)(chi / 2)
        return Triangle((coulomb - infrared + finite) * _signed_flux(pair) / 2, mu(pair) / 2, mu(pair) / 2)
    mass_log = log(big_m / m)
    above, below = (chi + mass_log) / 2, (chi - mass_log) / 2
    integral = tanh_integral if pair.timelike else coth_integral
    finite = 2 * (integral(above) + integral(below) - coth_integral(chi))
    if pair.timelike:
        difference = ((big_m - m) * (big_m + m) * mu(pair) - 2 * mass_log) / pair.invariant
    else:  # the same, but with no 0/0 where the invariant passes through zero
        difference = (times_coth(above) - times_coth(below)) * _signed_flux(pair)
    scalar = (coulomb - infrared + finite) * _signed_flux(pair) / 2
    return Triangle(scalar, (mu(pair) + difference) / 2, (mu(pair) - difference) / 2)


def _transfer_log(line: Pair) -> Value:
    """ln(|t|/m²)."""
    return log(abs(line.invariant) / line.first_mass**2)


def two_photon_triangle(line: Pair) -> Triangle:
    """Ȳ, Ā′ and Ā″: ∫ (1, k^μ)/[k² (k − q)² (k² + 2k·p)] = (Ȳ, Ā′p^μ + Ā″q^μ), with q² = t."""
    mass, chi, t = line.first_mass, line.rapidity.value, line.invariant
    finite = -4 * tanh_integral(chi / 2) if line.timelike else PI**2 - 4 * coth_integral(chi / 2)
    scalar = -(finite + chi * _transfer_log(line)) * _signed_flux(line) / 2
    gram = -2 * mass**2 * line.rapidity.cosh_minus_one if line.timelike else 4 * mass**2 - t  # 4m² − t
    along_p = (t * scalar - 2 * _transfer_log(line)) / gram
    return Triangle(scalar, along_p, (scalar + along_p) / 2)


def scalar_box(pair: Pair, line: Pair, photon_mass: Value) -> Value:
    """b = −μ ln(−t/λ²)/t, with the photons in the channel of `line` and the leptons in that of `pair`."""
    return -mu(pair) * (_transfer_log(line) + log((line.first_mass / photon_mass) ** 2)) / line.invariant


def form_factors(line: Pair, photon_mass: Value) -> tuple[Value, Value]:
    """F1 − 1 and F2, renormalised on shell, in units of α/π."""
    mass = line.first_mass
    product = -line.twice_product / 2 if line.timelike else line.twice_product / 2  # m² − t/2
    triangle = one_photon_triangle(line, photon_mass).scalar
    dirac = product * triangle + mu(line) * (3 * product + mass**2) / 4 + (log(mass / photon_mass) - 1)
    return dirac, mass**2 * mu(line) / 2
