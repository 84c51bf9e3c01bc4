"""The combination of a two-photon box and its triangles that vanishes with the Gram determinant.

With σ = p·p′ along the two lines, it is the Gram determinant times the box in six dimensions:

    G = 4 (m²M² − σ²) (H − t b/2) − t [(M² − σ) Y + (m² − σ) Ȳ]

Its terms are squares of large logarithms, which cancel where the two leptons are back to back.
"""

from radcorr._formula.complex import Complex
from radcorr._formula.functions import log, log1p, rarely, sqrt
from radcorr._formula.values import EPSILON, ONE, PI, ZERO, Value
from radcorr._integrals.loop_integrals import times_coth
from radcorr._kinematics.pairs import Pair, Rapidity


def _slope(pair: Pair, t: Value, chi: Value) -> Value:
    """The real part of the derivative by χ of ±2mM sinh χ (H − t b/2)."""
    m, big_m = pair.first_mass, pair.second_mass
    mass_log = ZERO if pair.equal_masses else log(big_m / m)
    halves = ((chi + mass_log) / 2, (chi - mass_log) / 2)
    terms = (times_coth(2 * z) - times_coth(z) if pair.timelike else times_coth(z) for z in halves)
    return sum(terms, log(abs(t) / (m * big_m)) - 2 * times_coth(chi))


def normal_box(
    pair: Pair, lines: tuple[Pair, Pair], excess: Value, finite: Complex, triangles: tuple[Complex, Complex]
) -> Complex:
    """G, from `finite` = H − t b/2 and `triangles` = (Ȳ, Y).

    G is zero at χ₀, the mean of the two lines' rapidities, and `excess` is cosh χ − cosh χ₀. Near there,
    G(χ) − G(χ₀) is taken term by term, with Gauss's rule of three points for the dilogarithms.
    """
    m, big_m, t, now = pair.first_mass, pair.second_mass, lines[0].invariant, pair.rapidity
    product = -m * big_m if pair.timelike else m * big_m
    reduced, sigma = 2 * product * now.sinh * finite, product * now.cosh
    direct = -2 * product * now.sinh * reduced
    direct -= t * ((m**2 - sigma) * triangles[0] + (big_m**2 - sigma) * triangles[1])

    end = back_to_back(lines)
    more_sinh = excess * (now.cosh + end.cosh) / (now.sinh + end.sinh)
    step = log1p((excess + more_sinh) / (end.cosh + end.sinh))  # χ − χ₀
    middle, offset = now.value - step / 2, step * sqrt(ONE * 3 / 20)
    low, centre, high = (_slope(pair, t, chi) for chi in (middle - offset, middle, middle + offset))
    growth = Complex(step * (5 * (low + high) + 8 * centre) / 18, reduced.im if pair.timelike else -PI * step)
    near = product * (
        t * excess * (triangles[0] + triangles[1]) - 2 * (more_sinh * reduced + end.sinh * growth)
    )
    close = step**6 < 10**6 * EPSILON
    return Complex(rarely(close, near.re, direct.re), rarely(close, near.im, direct.im))


def back_to_back(lines: tuple[Pair, Pair]) -> Rapidity:
    """χ₀."""
    (sinh1, cosh1), (sinh2, cosh2) = (
        (sqrt(half), sqrt(1 + half)) for half in (line.rapidity.cosh_minus_one / 2 for line in lines)
    )
    sinh = sinh1 * cosh2 + sinh2 * cosh1
    return Rapidity(sinh**2 / (1 + cosh1 * cosh2 + sinh1 * sinh2), sinh)
