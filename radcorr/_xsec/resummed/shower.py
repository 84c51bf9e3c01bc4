"""Add softer photons to events that have one."""

import itertools
from typing import Any, NamedTuple

import numpy as np

from radcorr._kinematics.collision import Collision
from radcorr._kinematics.events import PHOTON
from radcorr._xsec.search import REACH

MOST_PHOTONS = 32  # the softest beyond these are left out; at 10 TeV that is one event in 10⁹
_CORRECTED = 2  # softer photons of an event, at most, that get the exact |M|²


class Singles(NamedTuple):
    """The events that the harder of the shower's photons would each make alone."""

    momenta: np.ndarray  # [n, 5, 4], in the CM frame
    sqrt_s: np.ndarray  # of the shower's Born term
    logit: np.ndarray
    factor: np.ndarray  # turns |M|²/(dσ/dΩ), in GeV⁻² each, into the exact rate over the shower's
    owner: np.ndarray  # the index of the showered event


class Showered(NamedTuple):
    momenta: np.ndarray  # [4 + k, 4, n]
    singles: Singles
    share: np.ndarray  # x of the photon that the event came with
    before: np.ndarray  # √s of the hard process without the softer photons
    after: np.ndarray  # and with them; 0 if they leave no event
    logit: np.ndarray  # of its angle
    kept: np.ndarray  # the product of 1 − x over the softer photons from the beams
    weight: np.ndarray  # 1 unless two photons could have x > ½


def energy_scale(collision: Collision) -> Any:
    """The CM energy of a photon with x = 1: all that a light leg has."""
    return np.maximum(collision.cm_momentum(0), collision.cm_momentum(2))


def _pairings(charges: np.ndarray) -> np.ndarray:
    """The ways to make two neutral pairs of the four legs."""
    orders = [order for order in itertools.permutations(range(4)) if order[0] == 0 and order[2] < order[3]]
    return np.array([order for order in orders if not charges[order[0]] + charges[order[1]]], dtype=np.int64)


def _logit(tangent: np.ndarray) -> np.ndarray:
    with np.errstate(divide="ignore"):
        return np.nan_to_num(np.log(tangent)).clip(-REACH, REACH)


def showered(collision: Collision, events: np.ndarray, points: np.ndarray, floor: float) -> Showered:
    """Each event's random numbers follow from the bits of its column of `points`. `floor` is the least x."""
    from radcorr._xsec.resummed.kernel import shower_events  # numba is slow to import

    size = events.shape[-1]
    charges = np.array([float(particle.charge) for particle in collision.process.all_incoming])
    masses = np.pad(collision.masses, (0, MOST_PHOTONS))
    frames = np.array([np.broadcast_to(x, size) for x in (collision.boost, energy_scale(collision), floor)])
    # With a power of two for its length, all rows of an event would share one place in the processor's cache.
    found, facts = np.zeros((PHOTON + MOST_PHOTONS, 4, size + 8)), np.empty((6, size))
    found[:2, :, :size] = collision.beams
    singles, single_facts = np.empty((_CORRECTED * size, PHOTON + 1, 4)), np.empty((_CORRECTED * size, 4))
    seeds, alpha = np.ascontiguousarray(points).view(np.uint64), float(collision.constants.alpha)
    given = np.ascontiguousarray(events), masses, charges, _pairings(charges), alpha, frames, seeds
    most, made = shower_events(*given, found, facts, singles, single_facts)
    sqrt_s, tangent, factor, owner = single_facts[:made].T
    facts[3] = _logit(facts[3])
    alone = Singles(singles[:made], sqrt_s, _logit(tangent), factor, owner.astype(np.intp))
    return Showered(found[: PHOTON + most, :, :size], alone, *facts)
