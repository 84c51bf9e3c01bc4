"""|M|² from explicit Dirac matrices and spinors in mpmath. It shares only the masses with the package."""

import itertools

import mpmath
import numpy as np

from radcorr import Constants

DIGITS = 60
METRIC = np.array([1, -1, -1, -1])
_PAULI = [np.array(s) for s in ([[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]])]
GAMMA = np.array([np.diag([1, 1, -1, -1]), *(np.kron([[0, 1], [-1, 0]], s) for s in _PAULI)]).astype(object)
ONE = np.eye(4, dtype=int).astype(object)


def particles(process):
    return [
        (mpmath.convert(Constants().mass(word.rstrip("+-"))), word[-1])
        for word in process.split()
        if word != ">"
    ]


def dot(a, b):
    return (a * b * METRIC).sum()


def slash(p):
    return np.tensordot(p * METRIC, GAMMA, 1)


def direction(theta, phi):
    return np.array(
        [mpmath.sin(theta) * mpmath.cos(phi), mpmath.sin(theta) * mpmath.sin(phi), mpmath.cos(theta)]
    )


def boosted(p, frame):
    """From the rest frame of `frame` to that in which it is given."""
    mass = mpmath.sqrt(dot(frame, frame))
    energy = (p * frame).sum() / mass
    return np.array([energy, *(p[1:] + frame[1:] * (p[0] + energy) / (frame[0] + mass))])


def _decay(mass, first, second, axis):
    energy = (mass**2 + first**2 - second**2) / (2 * mass)
    momentum = axis * mpmath.sqrt(energy**2 - first**2)
    return np.array([energy, *momentum]), np.array([mass - energy, *-momentum])


@mpmath.workdps(DIGITS)
def event(process, sqrt_s, hardness, photon_angles, lepton_angles, lab=False):
    """Exact momenta. `hardness` is of the largest photon energy; out1's angles are in the pair's frame."""
    a, b, c, d = (mass for mass, _ in particles(process))
    sqrt_s = mpmath.mpf(sqrt_s)
    beams = _decay(sqrt_s, a, b, np.array([0, 0, 1]))
    photon = np.array([1, *direction(*photon_angles)]) * hardness * (sqrt_s**2 - (c + d) ** 2) / (2 * sqrt_s)
    pair = beams[0] + beams[1] - photon
    leptons = _decay(mpmath.sqrt(dot(pair, pair)), c, d, direction(*lepton_angles))
    momenta = [*beams, *(boosted(p, pair) for p in leptons), photon]
    return np.array([boosted(p, beams[1] * METRIC) for p in momenta] if lab else momenta)


def _polarisations(k):
    first = np.cross(k[1:], np.array([3, 1, 2], dtype=object))
    return [np.array([0, *e / mpmath.sqrt((e * e).sum())]) for e in (first, np.cross(k[1:], first))]


def _amplitudes(process, momenta, polarisation):
    """For all 16 spins. Without a polarisation it is the Born amplitude, from four momenta."""
    legs = particles(process)
    flow = [p if charge == "-" else -p for p, (_, charge) in zip(momenta, legs, strict=False)]
    spinors = [
        (slash(along) + ONE * mass)[:, slice(0, 2) if charge == "-" else slice(2, 4)]
        / mpmath.sqrt(p[0] + mass)
        for along, p, (mass, charge) in zip(flow, momenta, legs, strict=False)
    ]
    starts = [leg for leg, (_, charge) in enumerate(legs) if (charge == "-") == (leg < 2)]
    ends = [leg for leg in range(4) if leg not in starts]

    def propagator(p, mass):
        return (slash(p) + ONE * mass) / (dot(p, p) - mass**2)

    def current(start, end, radiates):
        left, right = spinors[end].conj().T @ GAMMA[0], spinors[start]
        if not radiates:
            return np.array([left @ g @ right for g in GAMMA])
        before = propagator(flow[start] - momenta[4], legs[start][0]) @ (slash(polarisation) @ right)
        after = left @ slash(polarisation) @ propagator(flow[end] + momenta[4], legs[end][0])
        return np.array([left @ g @ before + after @ g @ right for g in GAMMA])

    total = 0
    for sign, order in ((1, ends), (-1, ends[::-1])):
        lines = list(zip(starts, order, strict=True))
        if any(legs[start][0] != legs[end][0] for start, end in lines):
            continue
        for emitter, other in itertools.islice(
            itertools.permutations(lines), 1 if polarisation is None else 2
        ):
            q = flow[other[0]] - flow[other[1]]
            lowered = current(*other, False) * METRIC[:, None, None]
            term = np.tensordot(current(*emitter, polarisation is not None), lowered, (0, 0)) / dot(q, q)
            total = total + sign * term.transpose(np.argsort([*emitter[::-1], *other[::-1]]))
    return total


def _charge_squared():
    return 4 * mpmath.pi * mpmath.convert(Constants().alpha)


def _spin_average(amplitudes):
    return sum(abs(amplitude) ** 2 for amplitude in amplitudes.flat) / 4


@mpmath.workdps(DIGITS)
def radiative(process, momenta, polarisations=None):
    polarisations = polarisations or _polarisations(momenta[4])
    return float(
        _charge_squared() ** 3 * sum(_spin_average(_amplitudes(process, momenta, e)) for e in polarisations)
    )


@mpmath.workdps(DIGITS)
def born(process, momenta):
    return float(_charge_squared() ** 2 * _spin_average(_amplitudes(process, momenta, None)))


@mpmath.workdps(DIGITS)
def eikonal(process, momenta):
    signs = [
        (1 if charge == "+" else -1) * (-1 if leg < 2 else 1)
        for leg, (_, charge) in enumerate(particles(process))
    ]
    current = sum(p * sign / dot(p, momenta[4]) for p, sign in zip(momenta, signs, strict=False))
    return float(-_charge_squared() * dot(current, current))
