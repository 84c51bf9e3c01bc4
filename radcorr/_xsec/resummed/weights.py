"""The resummed weights of a sector's events, and their difference from NLO; see docs/resummation.md."""

from typing import Any, NamedTuple

import numpy as np

from radcorr._kinematics.collision import ABOVE_THRESHOLD, Collision
from radcorr._kinematics.events import minkowski_product
from radcorr._kinematics.three_vectors import pair_momentum
from radcorr._xsec import search
from radcorr._xsec.analysis import Analysis
from radcorr._xsec.corrections import BORN, Corrections, TwoBodyFactors
from radcorr._xsec.resummed.shower import Showered, energy_scale, showered
from radcorr._xsec.sector import BEAM_ROWS, Peak, Sector, Weighted

FLOOR = 1e-6  # the least x of a shower photon
_LEAST_SLOPE = 1e-17  # B is a difference of soft terms, and below this it is rounding
_LARGEST_CORRECTION = 2.0  # it is reached near the zeros of the eikonal current
# For the Born term's rise when the beams keep z: a power of 1/z above any in dσ/dΩ, and the most times 1/z.
_GROWTH_LIMITS = {"leptons": (2.5, 3.0), "photons": (2.5, 3.0), "proton": (10.5, 10.0)}


def coulomb_parameters(collision: Collision, initial: Any, final: Any) -> list[Any]:
    """2πα/sinh χ of each pair that annihilates or is created, from the masses of the two pairs.

    Where the particles can also scatter, Rutherford's law holds to all orders, and there is none.
    """
    process, found = collision.process, []
    for legs, mass in (((0, 1), initial), ((2, 3), final)):
        a, b = (process.particles[leg] for leg in legs)
        if a.charge and a == b.anti and process.flavours[0] != process.flavours[2]:
            own = collision.masses[legs[0]]
            sinh = mass * np.maximum(pair_momentum(mass, own, own), 1e-15) / own**2
            found.append(2 * np.pi * float(collision.constants.alpha) / sinh)
    return found


def _sommerfeld(parameters: list[Any]) -> Any:
    """X/(1 − exp(−X)) for each pair."""
    return np.prod([x / -np.expm1(-x) for x in parameters], axis=0)


def _no_emission(collision: Collision, factors: TwoBodyFactors, slope: np.ndarray, depth: Any) -> np.ndarray:
    """exp(δ), for photons below exp(−depth) of the technical cut. The Coulomb term X/2 is left out."""
    coulomb = sum(coulomb_parameters(collision, collision.sqrt_s, collision.sqrt_s)) / 2
    return np.exp(factors.exponent - coulomb - slope * depth)


def _photonless(collision: Collision, factors: TwoBodyFactors, slope: np.ndarray, depth: Any) -> np.ndarray:
    """The resummed two-body rate over the Born term."""
    coulomb = _sommerfeld(coulomb_parameters(collision, collision.sqrt_s, collision.sqrt_s))
    return factors.tree * _no_emission(collision, factors, slope, depth) * coulomb


def _factors_and_slope(corrections: Corrections, logit: np.ndarray) -> tuple[TwoBodyFactors, np.ndarray]:
    factors = corrections.factors(logit)
    return factors, np.maximum(corrections.slope(logit, factors.soft), _LEAST_SLOPE)


def photonless(corrections: Corrections, logit: np.ndarray) -> np.ndarray:
    """dσ/d(logit) in nb, with no photon above x = FLOOR."""
    depth = np.log(corrections.soft_cut / (FLOOR * energy_scale(corrections.collision)))
    over_born = _photonless(corrections.collision, *_factors_and_slope(corrections, logit), depth)
    return corrections.rates(logit)[BORN] * over_born


class ResummedEvents(NamedTuple):
    """The first three add up to the difference from NLO. Weights are 0 where the cuts reject."""

    resummed: Weighted
    minus_real: Weighted  # NLO's event
    counter_change: Weighted  # NLO's counter-event, with what the resummation adds to its weight
    share: np.ndarray  # x of the hardest photon


def resummed_events(
    sector: Sector, analysis: Analysis, corrections: Corrections, points: np.ndarray
) -> ResummedEvents:
    """Those whose hardest photon is that of `sector`."""
    real, counter, depth = sector.events(points)
    collision = sector.collision.drawn(points[BEAM_ROWS])
    cloud = showered(collision, real.momenta, points, FLOOR)
    terms = (cloud.momenta, np.where(cloud.after > 0, real.weights * cloud.weight, 0)), real, counter
    resummed, real, counter = (Weighted(p, np.where(analysis.accepts(p), w, 0)) for p, w in terms)

    at = np.flatnonzero((resummed.weights != 0) | (counter.weights != 0))
    sqrt_s = collision.sqrt_s[at] if np.ndim(collision.sqrt_s) else collision.sqrt_s
    corrections = corrections.at_energy(sqrt_s)
    logit = collision.logits(counter.momenta[:4].take(at, axis=-1)).clip(-search.REACH, search.REACH)
    factors, slope = _factors_and_slope(corrections, logit)
    # A counter-event's factor, and the two-body remainder spread over the same points as exp(−depth).
    at_cut, change = _photonless(corrections.collision, factors, slope, 0), np.zeros(len(depth))
    remainder = (at_cut - factors.nlo) / slope * np.exp(-depth[at])
    change[at] = (at_cut * np.exp(-slope * depth[at]) - remainder) / factors.carried - 1

    share = cloud.share[at]
    below_cut = np.log(corrections.soft_cut / (share * energy_scale(corrections.collision)))
    # The shower's (1 + z²)/2 is a probability, so its integral moves into the exponent.
    below_cut += share * (1 - share / 4)
    resummed.weights[at] *= _no_emission(corrections.collision, factors, slope, below_cut)
    _for_softer_photons(resummed.weights, cloud, collision, corrections, sector.peak)
    counter_change = Weighted(counter.momenta, counter.weights * change)
    return ResummedEvents(resummed, Weighted(real.momenta, -real.weights), counter_change, cloud.share)


def _for_softer_photons(
    weights: np.ndarray, cloud: Showered, collision: Collision, corrections: Corrections, peak: Peak
) -> None:
    """In place: the Born term at the energy that they leave, the Coulomb factor, and their exact rate."""
    singles, initial, final = cloud.singles, sum(collision.masses[:2]), sum(collision.masses[2:])
    # A hard photon can leave less than the mass of heavy beams. Close to that, δ would need mpmath.
    threshold = 1.001 * initial if initial > final else ABOVE_THRESHOLD * final
    at = np.flatnonzero(weights)
    own = np.flatnonzero((weights[singles.owner] != 0) & (singles.sqrt_s > threshold))
    energies = np.concatenate([cloud.before[at], cloud.after[at], singles.sqrt_s[own]]).clip(threshold)
    logits = np.concatenate([cloud.logit[at], cloud.logit[at], singles.logit[own]])
    factors = corrections.without_box.at_energy(energies).factors(logits)
    old, new, theirs = slice(len(at)), slice(len(at), 2 * len(at)), slice(2 * len(at), None)
    growth = factors.born[new] / factors.born[old]
    # Where the hardest photon leaves next to nothing, wide-angle recoil can move s′ onto a pole.
    power, most = _GROWTH_LIMITS[collision.process.family]
    growth = np.minimum(growth, np.minimum(cloud.kept[at] ** -power, most / cloud.kept[at]))
    if peak.scatters:
        # A hard photon from a beam has no logarithm if the exchange after it is below the emitter's mass.
        momentum = pair_momentum(energies[new], *collision.masses[2:])
        q2 = 4 * momentum**2 / (1 + np.exp(logits[new] if peak.backward else -logits[new]))
        growth *= np.where(cloud.kept[at] < 0.5, q2 / (q2 + min(collision.masses) ** 2), 1)
    weights[at] *= growth * factors.tree[new] / factors.carried[old]
    if coulomb_parameters(collision, threshold, threshold):
        pair = (cloud.momenta[2] + cloud.momenta[3]).take(at, axis=-1)
        pair_mass = np.sqrt(np.maximum(minkowski_product(pair, pair), (ABOVE_THRESHOLD * final) ** 2))
        sqrt_s = np.broadcast_to(collision.sqrt_s, len(weights))[at]
        weights[at] *= _sommerfeld(coulomb_parameters(collision, sqrt_s, pair_mass))
    # Exact terms of two photons would enter here, as one more ratio to what the shower gives.
    exact = corrections.dynamics.radiative(singles.momenta[own].transpose(1, 2, 0))
    born = factors.born[theirs] * factors.carried[theirs] / float(collision.constants.hbarc2)
    ratio = exact * singles.factor[own] / born
    np.multiply.at(weights, singles.owner[own], np.nan_to_num(ratio, nan=1).clip(0, _LARGEST_CORRECTION))
