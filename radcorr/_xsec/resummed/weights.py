"""The resummed weights of a sector's events, and their difference from NLO; see docs/resummation.md."""

import dataclasses
import math
from typing import Any, NamedTuple

import numpy as np

from radcorr._kinematics.collision import ABOVE_THRESHOLD, Collision
from radcorr._kinematics.events import in_own_cm_frame, minkowski_product
from radcorr._kinematics.three_vectors import pair_momentum
from radcorr._xsec import search
from radcorr._xsec.analysis import Analysis
from radcorr._xsec.resummed.shower import Showered, energy_scale, showered
from radcorr._xsec.sector import VARIABLES, Sector, Weighted
from radcorr._xsec.two_body import Corrections

_LEAST_SLOPE = 1e-17  # B is a difference of soft terms, and below this it is rounding
_LARGEST_CORRECTION = 2.0  # it is reached near the zeros of the eikonal current
# For the Born term's rise when the beams keep z: a power of 1/z above any in dσ/dΩ, and the most times 1/z.
_GROWTH_LIMITS = {"leptons": (2.5, 3.0), "photons": (2.5, 3.0), "proton": (10.5, 10.0)}
_BEAM_ROWS = slice(len(VARIABLES) + 1, None)


class TwoBodyFactors(NamedTuple):
    """Over the Born term. The corrections end at the technical cut."""

    born: np.ndarray  # dσ/dΩ itself
    tree: np.ndarray  # with the vacuum polarisation and the Z
    carried: np.ndarray  # the part of `tree` that events with a photon have at NLO
    exponent: np.ndarray  # vertex, box and soft part
    soft: np.ndarray

    @property
    def nlo(self) -> np.ndarray:
        return self.tree + self.carried * self.exponent


def _factors(corrections: Corrections, logit: np.ndarray) -> TwoBodyFactors:
    delta = corrections.delta(logit)
    carried = 1 + delta.vacuum * (corrections.options["vacuum"] == "running")
    exponent = delta.box + delta.vertex + delta.soft
    return TwoBodyFactors(delta.born, 1 + delta.vacuum + delta.weak, carried, exponent, delta.soft)


def _without_box(corrections: Corrections) -> Corrections:
    """For what needs no box, since a proton's is slow."""
    if corrections.collision.process.family != "proton":
        return corrections
    return dataclasses.replace(corrections, options=corrections.options | {"two_photon": "soft"})


def _slope(corrections: Corrections, logit: np.ndarray, factors: TwoBodyFactors) -> np.ndarray:
    """`Corrections.slope`, with one evaluation fewer."""
    lower = _without_box(corrections).delta(
        logit, soft_cut=corrections.soft_cut / math.e, vacuum="off", hadrons=None
    )
    return np.maximum(factors.soft - lower.soft, _LEAST_SLOPE)


def _at_energy(corrections: Corrections, sqrt_s: Any) -> Corrections:
    collision = dataclasses.replace(corrections.collision.in_cm_frame, sqrt_s=sqrt_s)
    return dataclasses.replace(corrections, collision=collision)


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


def photonless(corrections: Corrections, logit: np.ndarray, floor: float) -> np.ndarray:
    """The rate with no photon above x = `floor`, over the Born term."""
    collision = corrections.collision
    depth = np.log(corrections.soft_cut / (floor * energy_scale(collision)))
    factors = _factors(corrections, logit)
    return _photonless(collision, factors, _slope(corrections, logit, factors), depth)


def _logits(collision: Collision, bare: np.ndarray) -> np.ndarray:
    moving = np.any(collision.boost != 1)
    _, x, y, z = (in_own_cm_frame(bare, collision.masses) if moving else bare)[2]
    across = x * x + y * y
    with np.errstate(divide="ignore"):
        logit = np.sign(z) * np.log(across / (np.sqrt(across + z * z) + abs(z)) ** 2)
    return np.nan_to_num(logit).clip(-search.REACH, search.REACH)


class Sample(NamedTuple):
    """Weights are 0 where the cuts reject."""

    resummed: Weighted
    share: np.ndarray  # x of the hardest photon
    real: Weighted  # NLO's event
    counter: Weighted  # NLO's counter-event
    counter_change: np.ndarray  # what the resummation adds to its weight


@dataclasses.dataclass(frozen=True)
class ResummedSector:
    """The events whose hardest photon is that of `sector`. Photons below x = `floor` are not made."""

    sector: Sector
    analysis: Analysis
    corrections: Corrections
    floor: float

    def _accepted(self, momenta: np.ndarray, weights: np.ndarray) -> Weighted:
        return Weighted(momenta, np.where(self.analysis.accepts(momenta), weights, 0))

    def sample(self, points: np.ndarray) -> Sample:
        real, counter, depth = self.sector.with_depth(points)
        collision = self.sector.collision
        if len(points[_BEAM_ROWS]):
            collision = collision.drawn(points[_BEAM_ROWS])
        cloud = showered(collision, real.momenta, points, self.floor)
        resummed = self._accepted(cloud.momenta, np.where(cloud.after > 0, real.weights * cloud.weight, 0))
        real, counter = self._accepted(*real), self._accepted(*counter)

        at = np.flatnonzero((resummed.weights != 0) | (counter.weights != 0))
        sqrt_s = collision.sqrt_s[at] if np.ndim(collision.sqrt_s) else collision.sqrt_s
        corrections = _at_energy(self.corrections, sqrt_s)
        logit = _logits(collision, counter.momenta[:4].take(at, axis=-1))
        factors = _factors(corrections, logit)
        slope = _slope(corrections, logit, factors)
        # A counter-event's factor, and the two-body remainder spread over the same points as exp(−depth).
        at_cut, change = _photonless(corrections.collision, factors, slope, 0), np.zeros(len(depth))
        remainder = (at_cut - factors.nlo) / slope * np.exp(-depth[at])
        change[at] = (at_cut * np.exp(-slope * depth[at]) - remainder) / factors.carried - 1

        share = cloud.share[at]
        below_cut = np.log(corrections.soft_cut / (share * energy_scale(corrections.collision)))
        # The shower's (1 + z²)/2 is a probability, so its integral moves into the exponent.
        below_cut += share * (1 - share / 4)
        resummed.weights[at] *= _no_emission(corrections.collision, factors, slope, below_cut)
        self._for_softer_photons(resummed.weights, cloud, collision)
        return Sample(resummed, cloud.share, real, counter, counter.weights * change)

    def _for_softer_photons(self, weights: np.ndarray, cloud: Showered, collision: Collision) -> None:
        """In place: the Born term at the energy that they leave, the Coulomb factor, and their exact rate."""
        singles, initial, final = cloud.singles, sum(collision.masses[:2]), sum(collision.masses[2:])
        # A hard photon can leave less than the mass of heavy beams. Close to that, δ would need mpmath.
        threshold = 1.001 * initial if initial > final else ABOVE_THRESHOLD * final
        at = np.flatnonzero(weights)
        own = np.flatnonzero((weights[singles.owner] != 0) & (singles.sqrt_s > threshold))
        energies = np.concatenate([cloud.before[at], cloud.after[at], singles.sqrt_s[own]]).clip(threshold)
        logits = np.concatenate([cloud.logit[at], cloud.logit[at], singles.logit[own]])
        factors = _factors(_at_energy(_without_box(self.corrections), energies), logits)
        old, new, theirs = slice(len(at)), slice(len(at), 2 * len(at)), slice(2 * len(at), None)
        growth = factors.born[new] / factors.born[old]
        # Where the hardest photon leaves next to nothing, wide-angle recoil can move s′ onto a pole.
        power, most = _GROWTH_LIMITS[collision.process.family]
        growth = np.minimum(growth, np.minimum(cloud.kept[at] ** -power, most / cloud.kept[at]))
        if (peak := self.sector.peak).scatters:
            # A hard photon from a beam has no logarithm if the exchange after it is below the emitter's mass.
            momentum = _at_energy(self.corrections, energies[new]).collision.cm_momentum(2)
            q2 = 4 * momentum**2 / (1 + np.exp(logits[new] if peak.backward else -logits[new]))
            growth *= np.where(cloud.kept[at] < 0.5, q2 / (q2 + min(collision.masses) ** 2), 1)
        weights[at] *= growth * factors.tree[new] / factors.carried[old]
        if coulomb_parameters(collision, threshold, threshold):
            pair = (cloud.momenta[2] + cloud.momenta[3]).take(at, axis=-1)
            pair_mass = np.sqrt(np.maximum(minkowski_product(pair, pair), (ABOVE_THRESHOLD * final) ** 2))
            sqrt_s = np.broadcast_to(collision.sqrt_s, len(weights))[at]
            weights[at] *= _sommerfeld(coulomb_parameters(collision, sqrt_s, pair_mass))
        # Exact terms of two photons would enter here, as one more ratio to what the shower gives.
        exact = self.corrections.dynamics.radiative(singles.momenta[own].transpose(1, 2, 0))
        born = factors.born[theirs] * factors.carried[theirs] / float(collision.constants.hbarc2)
        ratio = exact * singles.factor[own] / born
        np.multiply.at(weights, singles.owner[own], np.nan_to_num(ratio, nan=1).clip(0, _LARGEST_CORRECTION))
