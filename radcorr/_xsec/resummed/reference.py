"""The event that a softer photon would make by itself, on which the exact |M|² corrects the shower's rate."""

import math

import numpy as np

from radcorr._kinematics.three_vectors import Triple, added, dot, pair_momentum, scaled
from radcorr._xsec.resummed.compiled import step
from radcorr._xsec.resummed.emission import LEG, SHARE, density, describe_legs
from radcorr._xsec.resummed.recoil import recoil
from radcorr._xsec.resummed.vectors import NULL, energy, put, row, unit


@step
def _jet_jacobian(lepton: Triple, mass: float, k: Triple, slope: float) -> float:
    """The jet's own phase space over d³k/k⁰, where |lepton| falls by `slope` for each unit of k⁰."""
    jet = added(lepton, 1.0, k)
    axis, size = unit(jet), energy(lepton, 0.0)
    return size * abs(dot(lepton, axis) + slope * dot(k, axis) * size / energy(lepton, mass)) / dot(jet, jet)


@step
def alone(
    momenta: np.ndarray,
    masses: np.ndarray,
    charges: np.ndarray,
    dipoles: np.ndarray,
    axis: Triple,
    photons: np.ndarray,
    scale: float,
    legs: np.ndarray,
) -> tuple[float, float, float]:
    """Make, in `momenta`, the event of the second of `photons` from a Born event with out1 along `axis`.

    The beams are filled in and the first photon is void. It returns the √s and tan²(θ/2) of the shower's Born
    term, and the factor that turns |M|²/(α dσ/dΩ) into the exact rate over the shower's; 0 if there is none.
    """
    sqrt_s = energy(row(momenta, 0), masses[0]) + energy(row(momenta, 1), masses[1])
    size, leg = pair_momentum(sqrt_s, masses[2], masses[3]), int(photons[1, LEG])
    n, share = row(photons, 1), photons[1, SHARE]
    put(momenta, 2, scaled(size, axis))
    put(momenta, 3, scaled(-size, axis))
    put(momenta, 4, NULL)
    describe_legs(momenta, masses, charges, legs)
    eikonal, drawn = density(legs, dipoles, leg, n)
    lepton = scaled(1 - share, row(momenta, leg))
    _, after, tangent = recoil(momenta, masses, photons, 2, scale)
    if not after > 0:
        return sqrt_s, 1.0, 0.0
    if leg < 2:
        space = pair_momentum(after, masses[2], masses[3]) / after
    else:
        space = energy(row(momenta, 5 - leg), 0.0) / sqrt_s
        space *= _jet_jacobian(lepton, masses[leg], scaled(share * scale, n), size / scale)
    describe_legs(momenta, masses, charges, legs)
    owned = density(legs, dipoles, leg, unit(row(momenta, 5)))[1]
    exact = owned * space * (share * scale) ** 2 / (256 * math.pi**3 * momenta[0, 2] * sqrt_s)
    return after, tangent, exact / (eikonal * drawn * (1 - share + share * share / 2))
