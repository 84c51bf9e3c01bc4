"""The compiled loop over events: to the CM frame, draw the photons, share out the recoil, and back."""

import math

import numpy as np

from radcorr._kinematics.events import PHOTON
from radcorr._xsec.resummed import emission, recoil
from radcorr._xsec.resummed.compiled import kernel
from radcorr._xsec.resummed.vectors import BEAM_AXIS, energy, light_cone, row

_BELOW_THE_HARDEST = 1e-3  # the shower goes at least this far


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
) -> int:
    """`frames` has rows of the boost from the CM frame, the energy scale and the least x."""
    momenta, legs = np.empty((len(masses), 3)), np.empty((4, emission.LEG_COLUMNS))
    photons, state = np.empty((len(masses) - PHOTON, emission.PHOTON_COLUMNS)), np.empty(1, dtype=np.uint64)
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
