"""Give the drawn photons their energies, and the event its momentum balance. All is in the CM frame.

A photon takes its share of what is left of its leg, in the order of a shower: the angles grow towards the
hard process. An outgoing leg and its photons are a jet. The two jets keep their masses, and their angle to
the beams in their own rest frame, while they take up whatever the incoming legs have not radiated.
"""

import math

import numpy as np

from radcorr._kinematics.three_vectors import Triple, added, boosted, chord, pair_momentum, scaled
from radcorr._xsec.resummed.compiled import step
from radcorr._xsec.resummed.emission import ANGLE, LEG, SHARE
from radcorr._xsec.resummed.vectors import (
    BEAM_AXIS,
    NULL,
    energy,
    put,
    rotated,
    row,
    split_along,
    stretched,
    unit,
)


@step
def _owner(photons: np.ndarray, particle: int) -> int:
    """The leg of a row of the momenta."""
    return particle if particle < 4 else int(photons[particle - 4, LEG])


@step
def _left_for(photons: np.ndarray, count: int, photon: int, leg: int) -> float:
    """The part of a leg that the earlier photons leave. On another leg than the photon's, all are earlier."""
    left = 1.0
    for other in range(count):
        if photons[other, LEG] == leg and other != photon:
            nearer = photons[other, ANGLE] < photons[photon, ANGLE]
            if photons[photon, LEG] != leg or nearer == (leg < 2):
                left *= 1 - photons[other, SHARE]
    return left


@step
def _remainder(
    momenta: np.ndarray, masses: np.ndarray, photons: np.ndarray, count: int
) -> tuple[float, Triple, float, Triple]:
    """What the beams keep: its mass (or 0), four-velocity and γ, and the first beam's axis in its frame."""
    first, first_energy = row(momenta, 0), energy(row(momenta, 0), masses[0])
    total, total_energy = NULL, first_energy + energy(row(momenta, 1), masses[1])
    for photon in range(count):
        if photons[photon, LEG] < 2:
            k = row(momenta, 4 + photon)
            size = energy(k, 0.0)
            total, total_energy = added(total, -1.0, k), total_energy - size
            if photons[photon, LEG] == 0:
                first, first_energy = added(first, -1.0, k), first_energy - size
    size = energy(total, 0.0)
    if not total_energy > size:
        return 0.0, NULL, 1.0, BEAM_AXIS
    mass = math.sqrt((total_energy - size) * (total_energy + size))
    velocity, gamma = scaled(1 / mass, total), total_energy / mass
    return mass, velocity, gamma, unit(boosted(first, first_energy, scaled(-1.0, velocity), gamma))


@step
def _radiate_before(momenta: np.ndarray, photons: np.ndarray, count: int, scale: float) -> None:
    for photon in range(1, count):
        leg = int(photons[photon, LEG])
        if leg < 2:
            size = scale * photons[photon, SHARE] * _left_for(photons, count, photon, leg)
            put(momenta, 4 + photon, scaled(size, row(photons, photon)))
    if photons[0, LEG] < 2:  # the hardest photon comes from beams that have shrunk
        forward, backward = _left_for(photons, count, 0, 0), _left_for(photons, count, 0, 1)
        k = stretched(row(momenta, 4), 0.0, BEAM_AXIS, math.sqrt(forward / backward))
        put(momenta, 4, scaled(math.sqrt(forward * backward), k))


@step
def _radiate_after(
    momenta: np.ndarray, mass: float, photons: np.ndarray, count: int, leg: int, scale: float
) -> float:
    """`scale` is the energy of x = 1 over that of the leg. It returns how much the jet was disturbed."""
    whole, has_hardest = energy(row(momenta, leg), mass), photons[0, LEG] == leg
    left, disturbance = 1.0, 0.0
    if has_hardest:  # what counts is its share of this leg, which at a wide angle is not its x
        hardest = energy(row(momenta, 4), 0.0)
        whole += hardest
        photons[0, SHARE] = hardest / whole
    for photon in range(1, count):
        if photons[photon, LEG] == leg:
            share = photons[photon, SHARE]
            size = scale * share * whole * _left_for(photons, count, photon, leg)
            put(momenta, 4 + photon, scaled(size, row(photons, photon)))
            left, disturbance = left * (1 - share), disturbance + size * photons[photon, ANGLE]
    put(momenta, leg, scaled(left, row(momenta, leg)))
    if has_hardest:
        put(momenta, 4, scaled(_left_for(photons, count, 0, leg), row(momenta, 4)))
    return disturbance


@step
def _jet(
    momenta: np.ndarray, masses: np.ndarray, photons: np.ndarray, count: int, leg: int
) -> tuple[Triple, float, float]:
    """Its direction, E + |p| and mass."""
    total, plus, minus = NULL, 0.0, 0.0
    for particle in range(2, 4 + count):
        if _owner(photons, particle) == leg:
            total = added(total, 1.0, row(momenta, particle))
    axis = unit(total)
    for particle in range(2, 4 + count):
        if _owner(photons, particle) == leg:
            forward, backward, _ = split_along(row(momenta, particle), masses[particle], axis)
            plus, minus = plus + forward, minus + backward
    return axis, plus, math.sqrt(plus * minus)


@step
def recoil(
    momenta: np.ndarray, masses: np.ndarray, photons: np.ndarray, count: int, scale: float
) -> tuple[float, float, float]:
    """In place; x = 1 is the energy `scale`. It returns the mass of the two jets without the softer photons
    and with them, which is 0 if the event is impossible, and tan²(θ/2) of their angle."""
    before, old_velocity, old_gamma, old_axis = _remainder(momenta, masses, photons, 1)
    sqrt_s = energy(row(momenta, 0), masses[0]) + energy(row(momenta, 1), masses[1])
    elastic = pair_momentum(sqrt_s, masses[2], masses[3])
    _radiate_before(momenta, photons, count, scale)
    after, velocity, gamma, beam_axis = _remainder(momenta, masses, photons, count)
    shrink = pair_momentum(after, masses[2], masses[3]) / pair_momentum(before, masses[2], masses[3])
    if not 0 < shrink < math.inf:
        return before, 0.0, 1.0
    kicks = (
        _radiate_after(momenta, masses[2], photons, count, 2, scale / math.hypot(elastic, masses[2])),
        _radiate_after(momenta, masses[3], photons, count, 3, scale / math.hypot(elastic, masses[3])),
    )
    for particle in range(2, 4 + count):
        if _owner(photons, particle) >= 2:
            p = row(momenta, particle)
            p = boosted(p, energy(p, masses[particle]), scaled(-1.0, old_velocity), old_gamma)
            put(momenta, particle, scaled(shrink, p))
    jets = _jet(momenta, masses, photons, count, 2), _jet(momenta, masses, photons, count, 3)
    size = pair_momentum(after, jets[0][2], jets[1][2])
    if not size > 0:
        return before, 0.0, 1.0
    # The quieter jet keeps its direction, and with it the momentum transfer of a small-angle event.
    pull = kicks[0] / (kicks[0] + kicks[1]) if kicks[0] > 0 else 0.0
    old = unit(added(scaled(1 - pull, jets[0][0]), -pull, jets[1][0]))
    for particle in range(2, 4 + count):
        leg = _owner(photons, particle)
        if leg >= 2:
            (axis, plus, jet_mass), mass = jets[leg - 2], masses[particle]
            p = stretched(row(momenta, particle), mass, axis, (size + math.hypot(size, jet_mass)) / plus)
            p = rotated(rotated(p, axis, old if leg == 2 else scaled(-1.0, old)), old_axis, beam_axis)
            put(momenta, particle, boosted(p, energy(p, mass), velocity, gamma))
    return before, after, chord(old, old_axis) / chord(old, scaled(-1.0, old_axis))
