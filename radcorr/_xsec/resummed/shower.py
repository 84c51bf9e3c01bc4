"""Add softer photons to events that have one."""

import itertools
import math
from typing import Any, NamedTuple

import numpy as np

from radcorr._kinematics.collision import Collision
from radcorr._kinematics.events import PHOTON
from radcorr._xsec.resummed import emission, recoil
from radcorr._xsec.resummed.compiled import kernel
from radcorr._xsec.resummed.vectors import BEAM_AXIS, energy, light_cone, row

MOST_PHOTONS = 32  # the softest beyond these are left out; at 10 TeV that is one event in 10⁹
_BELOW_THE_HARDEST = 1e-3


class Showered(NamedTuple):
    momenta: np.ndarray  # [4 + k, 4, n]
    share: np.ndarray  # x of the photon that the event came with
    before: np.ndarray  # √s of the hard process without the softer photons
    after: np.ndarray  # and with them; 0 if they leave no event
    logit: np.ndarray  # of its angle


def energy_scale(collision: Collision) -> Any:
    """The CM energy of a photon with x = 1: all that a light leg has."""
    return np.maximum(collision.cm_momentum(0), collision.cm_momentum(2))


@kernel
def _shower(
    events: np.ndarray,
    masses: np.ndarray,
    charges: np.ndarray,
    pairings: np.ndarray,
    alpha: float,
    frames: np.ndarray,
    seeds: np.ndarray,
    found: np.ndarray,
    facts: np.ndarray,
) -> int:
    """`frames` has rows of the boost from the CM frame, the energy scale and the least x."""
    momenta, legs = np.empty((len(masses), 3)), np.empty((4, emission.LEG_COLUMNS))
    photons, state = np.empty((MOST_PHOTONS, emission.PHOTON_COLUMNS)), np.empty(1, dtype=np.uint64)
    energies, most = np.empty(len(masses)), 1
    for event in range(events.shape[2]):
        boost, scale, floor = frames[0, event], frames[1, event], frames[2, event]
        for leg in range(PHOTON + 1):
            p = events[leg, 1, event], events[leg, 2, event], events[leg, 3, event]
            plus, minus, _ = light_cone(p, masses[leg], BEAM_AXIS)
            momenta[leg, 0], momenta[leg, 1], momenta[leg, 2] = p[0], p[1], (plus / boost - minus * boost) / 2
        state[0] = 0
        for bits in seeds[:, event]:
            state[0] = emission.mixed(state[0] + bits)
        share = min(energy(row(momenta, PHOTON), 0.0) / scale, 1.0)
        emission.describe_legs(momenta, masses, charges, legs)
        floor = min(floor, share * _BELOW_THE_HARDEST)
        count = emission.draw_photons(momenta, masses, legs, pairings, alpha, share, floor, state, photons)
        before, after, tangent = recoil.recoil(momenta, masses, photons, count, scale)
        facts[0, event], facts[1, event], facts[2, event], facts[3, event] = share, before, after, tangent
        if not (after > 0 and math.isfinite(momenta[2, 2] + momenta[3, 2])):
            facts[2, event] = 0
            for leg in range(2, PHOTON + 1):
                for axis in range(4):
                    found[leg, axis, event] = events[leg, axis, event]
            continue
        most = max(most, count)
        for leg in range(2, PHOTON + count):
            plus, minus, _ = light_cone(row(momenta, leg), masses[leg], BEAM_AXIS)
            energies[leg] = (plus * boost + minus / boost) / 2
            momenta[leg, 2] = (plus * boost - minus / boost) / 2
        for leg in range(2, PHOTON + count):
            place = min(leg, PHOTON)
            for other in range(PHOTON, PHOTON + count if leg >= PHOTON else 0):
                place += (energies[other], other) > (energies[leg], leg)
            found[place, 0, event] = energies[leg]
            for axis in range(3):
                found[place, 1 + axis, event] = momenta[leg, axis]
    return most


def _pairings(charges: np.ndarray) -> np.ndarray:
    """The ways to make two neutral pairs of the four legs."""
    orders = [order for order in itertools.permutations(range(4)) if order[0] == 0 and order[2] < order[3]]
    return np.array([order for order in orders if not charges[order[0]] + charges[order[1]]], dtype=np.int64)


def showered(collision: Collision, events: np.ndarray, points: np.ndarray, floor: float) -> Showered:
    """Each event's random numbers follow from the bits of its column of `points`. `floor` is the least x."""
    size = events.shape[-1]
    charges = np.array([float(particle.charge) for particle in collision.process.all_incoming])
    masses = np.pad(collision.masses, (0, MOST_PHOTONS))
    frames = np.array([np.broadcast_to(x, size) for x in (collision.boost, energy_scale(collision), floor)])
    found, facts = collision.blank_events(size, MOST_PHOTONS), np.empty((4, size))
    seeds, alpha = np.ascontiguousarray(points).view(np.uint64), float(collision.constants.alpha)
    events = np.ascontiguousarray(events)
    most = _shower(events, masses, charges, _pairings(charges), alpha, frames, seeds, found, facts)
    with np.errstate(divide="ignore"):
        return Showered(found[: PHOTON + most], facts[0], facts[1], facts[2], np.log(facts[3]))
