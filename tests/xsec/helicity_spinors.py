"""|M|² for any of the processes, with helicities, a proton and running photons, from explicit spinors."""

import itertools

import mpmath
import numpy as np

from radcorr import Constants
from tests.xsec.spinors import DIGITS, GAMMA, METRIC, ONE, _polarisations, dot, particles, slash


def _photon_states(p, leg, helicities):
    if leg >= 2:
        return _polarisations(p)
    turn = 1 if p[3] > 0 else -1
    return [np.array([0, 1, 1j * h * turn, 0]) * mpmath.sqrt((1 + h * helicities[leg]) / 2) for h in (1, -1)]


def _spinors(p, mass, is_anti, leg, helicities):
    """The two columns have the spin along +z and −z, each times the root of twice its weight."""
    columns = (slash(-p if is_anti else p) + ONE * mass)[:, [3, 2] if is_anti else [0, 1]]
    along_z = helicities[leg] * (1 - 2 * leg) if leg < 2 else 0
    return columns * np.array([mpmath.sqrt((1 + s * mpmath.mpf(along_z)) / (p[0] + mass)) for s in (1, -1)])


@mpmath.workdps(DIGITS)
def radiative(process, momenta, helicities=(0, 0), dirac_and_pauli=None, coupling=lambda q2: 1):
    """The momenta are exact and in the CM frame. The functions take q²."""
    names = [word for word in process.split() if word != ">"] + ["gamma"]
    masses, helicities = [mass for mass, _ in particles(process)], [mpmath.mpf(h) for h in helicities]
    photons = [leg for leg, name in enumerate(names) if name == "gamma"]
    fermions = [leg for leg in range(4) if leg not in photons]
    is_anti = [name.endswith("+") for name in names]
    flow = [-p if anti else p for p, anti in zip(momenta, is_anti, strict=True)]
    spinors = {leg: _spinors(momenta[leg], masses[leg], is_anti[leg], leg, helicities) for leg in fermions}
    starts = [leg for leg in fermions if is_anti[leg] != (leg < 2)]
    ends = [leg for leg in fermions if leg not in starts]

    def chain(start, end, attached):
        """Summed over the orders of the photons, each a polarisation, an incoming momentum and its q²."""
        total, mass = 0, masses[start]
        for order in itertools.permutations(attached):
            right, p = spinors[start], flow[start]
            for number, (polarisation, q, q2) in enumerate(order):
                if number:
                    right = (slash(p) + ONE * mass) @ right / (dot(p, p) - mass**2)
                e, p = slash(polarisation), p + q
                if names[start] == "p":
                    dirac, pauli = dirac_and_pauli(q2)
                    right = -(
                        e @ right * dirac
                        + (slash(q) @ (e @ right) - e @ (slash(q) @ right)) * (pauli / 4 / mass)
                    )
                else:
                    right = e @ right
            total = total + spinors[end].conj().T @ GAMMA[0] @ right
        return total

    def amplitudes(real):
        if len(starts) == 1:
            return chain(starts[0], ends[0], real)
        total = 0
        for sign, order in ((1, ends), (-1, ends[::-1])):
            lines = list(zip(starts, order, strict=True))
            if any(masses[start] != masses[end] for start, end in lines):
                continue
            for emitter, other in itertools.permutations(lines):
                q = flow[other[0]] - flow[other[1]]
                q2, places = dot(q, q), np.argsort([*emitter[::-1], *other[::-1]])
                for axis, metric in zip(ONE, METRIC, strict=True):
                    currents = chain(*emitter, [*real, (axis, q, q2)]), chain(*other, [(axis, -q, q2)])
                    total = total + np.multiply.outer(*currents).transpose(places) * (
                        sign * metric / q2 * coupling(q2)
                    )
        return total

    total = 0
    for states in itertools.product(*(_photon_states(momenta[leg], leg, helicities) for leg in photons)):
        real = [(e, momenta[leg] * (1 if leg < 2 else -1), 0) for e, leg in zip(states, photons, strict=True)]
        total += sum(abs(amplitude) ** 2 for amplitude in amplitudes(real).flat)
    return float((4 * mpmath.pi * mpmath.convert(Constants().alpha)) ** 3 * total / 4)
