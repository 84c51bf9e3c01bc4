"""The compiled loop over events: to the CM frame, draw the photons, share out the recoil, and back."""

import math

import numpy as np

from radcorr._kinematics.events import PHOTON
from radcorr._kinematics.three_vectors import Triple, chord, scaled
from radcorr._xsec.resummed import emission, recoil, reference
from radcorr._xsec.resummed.compiled import kernel, step
from radcorr._xsec.resummed.emission import LEG, SHARE
from radcorr._xsec.resummed.vectors import BEAM_AXIS, energy, put, row, stretched

_BELOW_THE_HARDEST = 1e-3  # the shower goes at least this far
_CORRECTED = 3e-3  # the least x that gets the exact |M|²; the shower's rate is off by about αx


@step
def _store(momenta: np.ndarray, masses: np.ndarray, count: int, boost: float, event: np.ndarray) -> None:
    """Into event[4 + k, 4], in the frame of the collision and with the photons by falling energy."""
    for leg in range(2, PHOTON + count):
        p = row(momenta, leg) if boost == 1 else stretched(row(momenta, leg), masses[leg], BEAM_AXIS, boost)
        size, place = energy(p, masses[leg]), leg
        while place > PHOTON and event[place - 1, 0] < size:
            for axis in range(4):
                event[place, axis] = event[place - 1, axis]
            place -= 1
        event[place, 0], event[place, 1], event[place, 2], event[place, 3] = size, p[0], p[1], p[2]


@step
def _born_axis(legs: np.ndarray, photons: np.ndarray, photon: int) -> Triple:
    """For out1 in a Born event that has the photon's own outgoing leg, or else the nearer, where it is."""
    n, leg = row(photons, photon), photons[photon, LEG]
    first = leg == 2 or (leg < 2 and chord(n, row(legs, 2)) < chord(n, row(legs, 3)))
    return row(legs, 2) if first else scaled(-1.0, row(legs, 3))


@kernel
def shower_events(
    events: np.ndarray,
    masses: np.ndarray,
    charges: np.ndarray,
    pairings: np.ndarray,
    alpha: float,
    frames: np.ndarray,
    seeds: np.ndarray,
    found: np.ndarray,
    facts: np.ndarray,
    singles: np.ndarray,
    single_facts: np.ndarray,
) -> tuple[int, int]:
    """It fills the last four, and returns the most photons of an event and the number of single events.

    `frames` has rows of the boost from the CM frame, the energy scale and the least x. The columns of the
    facts are the fields of `Showered` and `Singles`.
    """
    momenta, legs = np.empty((len(masses), 3)), np.empty((4, emission.LEG_COLUMNS))
    photons, state = np.empty((len(masses) - PHOTON, emission.PHOTON_COLUMNS)), np.empty(1, dtype=np.uint64)
    single, single_legs, pair = np.empty_like(momenta), np.empty_like(legs), np.zeros_like(photons)
    most, made = 1, 0
    for event in range(events.shape[2]):
        boost, scale, floor = frames[0, event], frames[1, event], frames[2, event]
        for leg in range(PHOTON + 1):
            p = events[leg, 1, event], events[leg, 2, event], events[leg, 3, event]
            put(momenta, leg, p if boost == 1 else stretched(p, masses[leg], BEAM_AXIS, 1 / boost))
        state[0] = 0
        for index in range(len(seeds)):
            state[0] = emission.mixed(state[0] + seeds[index, event])
        share = min(energy(row(momenta, PHOTON), 0.0) / scale, 1.0)
        floor = min(floor, share * _BELOW_THE_HARDEST)
        emission.describe_legs(momenta, masses, charges, legs)
        count, best, facts[5, event] = emission.draw_photons(
            momenta, masses, legs, pairings, alpha, scale, floor, state, photons
        )
        before, after, tangent = recoil.recoil(momenta, masses, photons, count, scale)
        if not (after > 0 and math.isfinite(momenta[2, 2] + momenta[3, 2])):
            after, count = 0.0, 1
            for leg in range(2, PHOTON + 1):
                for axis in range(4):
                    found[leg, axis, event] = events[leg, axis, event]
        else:
            _store(momenta, masses, count, boost, found[:, :, event])
        facts[0, event], facts[1, event], facts[2, event], facts[3, event] = share, before, after, tangent
        facts[4, event] = 1.0
        for photon in range(1, count):
            facts[4, event] *= 1 - photons[photon, SHARE] * (photons[photon, LEG] < 2)
        most = max(most, count)
        for photon in range(1, min(count, 1 + len(singles) // events.shape[2])):
            if photons[photon, SHARE] < _CORRECTED:
                break
            for column in range(emission.PHOTON_COLUMNS):
                pair[1, column] = photons[photon, column]
            put(single, 0, row(momenta, 0))
            put(single, 1, row(momenta, 1))
            axis1 = _born_axis(legs, photons, photon)
            sqrt_s, tangent, factor = reference.alone(
                single, masses, charges, pairings[best], axis1, pair, scale, single_legs
            )
            if 0 < factor < math.inf:
                for leg in range(PHOTON + 1):
                    p = row(single, leg + (leg == PHOTON))
                    singles[made, leg, 0] = energy(p, masses[leg])
                    singles[made, leg, 1], singles[made, leg, 2], singles[made, leg, 3] = p
                put(single_facts, made, (sqrt_s, tangent, factor / alpha))
                single_facts[made, 3] = event
                made += 1
    return most, made
