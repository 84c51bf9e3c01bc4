"""Tree-level cross sections of four fermions from Dirac's matrices as numbers. It uses nothing of radcorr."""

import itertools

import numpy as np

MASSES = {"e": 0.00051099895069, "mu": 0.1056583755, "tau": 1.77693, "p": 0.93827208943}
ALPHA, HBARC2, G_FERMI, M_Z, GAMMA_Z, SIN2 = (
    1 / 137.035999177,
    389379.3721,
    1.16637e-5,
    91.1876,
    2.4955,
    0.22276,
)
PAULI = np.array([[[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]])
GAMMA = np.array([np.kron(PAULI[2], np.eye(2)), *(np.kron(1j * PAULI[1], sigma) for sigma in PAULI)])
GAMMA5 = np.kron(PAULI[0], np.eye(2))
METRIC = np.array([1, -1, -1, -1])


def _momenta(masses, sqrt_s, theta):
    found = []
    for (m, other), angle in ((masses[:2], 0), (masses[2:], theta)):
        energy = (sqrt_s**2 + m**2 - other**2) / (2 * sqrt_s)
        p = np.sqrt(energy**2 - m**2) * np.array([np.sin(angle), 0, np.cos(angle)])
        found += [np.array([energy, *p]), np.array([sqrt_s - energy, *-p])]
    return found


def _spinors(p, mass, anti):
    """Columns for the spin up and down along z in the rest frame."""
    rest = -1j * PAULI[1] if anti else np.eye(2)
    parts = [rest, np.tensordot(p[1:], PAULI, 1) @ rest / (p[0] + mass)]
    return np.sqrt(p[0] + mass) * np.vstack(parts[::-1] if anti else parts)


def _photon_vertex(name, q):
    """q flows into the line. The proton has the dipole form factors."""
    if name != "p":
        return -GAMMA
    mass, q2 = MASSES["p"], q @ (METRIC * q)
    tau, electric = -q2 / (4 * mass**2), (1 - q2 / 0.71) ** -2
    magnetic = 2.79284734463 * electric
    slash = np.tensordot(METRIC * q, GAMMA, 1)
    pauli = (slash @ GAMMA - GAMMA @ slash) / (4 * mass)
    return ((electric + tau * magnetic) * GAMMA + (magnetic - electric) * pauli) / (1 + tau)


def _amplitude(process, p, weak=False):
    """𝓜/e², by the spins of the four legs."""
    legs = process.replace(">", "").split()
    names, anti = [leg.rstrip("+-") for leg in legs], [leg.endswith("+") for leg in legs]
    u = [_spinors(p[n], MASSES[names[n]], anti[n]) for n in range(4)]
    starts = [n for n in range(4) if anti[n] == (n > 1)]
    others = [n for n in range(4) if n not in starts]
    amplitude = 0
    for sign, ends in zip((1, -1), itertools.permutations(others), strict=True):
        lines = list(zip(starts, ends, strict=True))
        if any(names[a] != names[b] for a, b in lines):
            continue
        flows = [sum(p[n] if n > 1 else -p[n] for n in line) for line in lines]
        q, q2 = METRIC * flows[0], flows[0] @ (METRIC * flows[0])
        bosons = [
            (
                [_photon_vertex(names[a], f) for (a, _), f in zip(lines, flows, strict=True)],
                np.diag(METRIC) / q2,
            )
        ]
        if weak:
            vertex = GAMMA @ ((2 * SIN2 - 0.5) * np.eye(4) + 0.5 * GAMMA5)
            strength = np.sqrt(2) * G_FERMI * M_Z**2 / (4 * np.pi * ALPHA)
            propagator = (np.diag(METRIC) - np.outer(q, q) / M_Z**2) / (
                q2 - M_Z**2 + 1j * M_Z * GAMMA_Z * (q2 > 0)
            )
            bosons.append(([vertex, vertex], strength * propagator))
        for vertices, propagator in bosons:
            a, b = (u[e].conj().T @ GAMMA[0] @ v @ u[s] for (s, e), v in zip(lines, vertices, strict=True))
            order = [4, ends[0], starts[0]], [4, 5], [5, ends[1], starts[1]]
            amplitude = amplitude + sign * np.einsum(
                a, order[0], propagator, order[1], b, order[2], [0, 1, 2, 3]
            )
    return amplitude


def _masses(process):
    return [MASSES[leg.rstrip("+-")] for leg in process.replace(">", "").split()]


def _product(amplitude, other, first, second):
    vectors = (first, (second[0], second[1], -second[2]))
    one, two = ((np.eye(2) + np.tensordot(vector, PAULI, 1)) / 2 for vector in vectors)
    return np.einsum("abcd,ae,bf,efcd", amplitude, one, two, other.conj()).real


def born(process, sqrt_s, theta, first, second, weak=False):
    """dσ/dΩ in nb/sr; each beam has (x, y, helicity)."""
    p = _momenta(_masses(process), sqrt_s, theta)
    amplitude = _amplitude(process, p, weak)
    flux = np.linalg.norm(p[2][1:]) / np.linalg.norm(p[0][1:])
    return ALPHA**2 * HBARC2 * flux * _product(amplitude, amplitude, first, second) / (4 * sqrt_s**2)


def normal_asymmetries(process, sqrt_s, theta, nodes=40):
    """Of each beam in ℓ⁻p → ℓ⁻p, by unitarity: the absorptive part is ½ ∫ dΦ 𝓜 𝓜 over elastic states.

    The sphere is shared between polar coordinates around the two forward peaks.
    """
    p = _momenta(_masses(process), sqrt_s, theta)
    size, (roots, weights) = np.linalg.norm(p[0][1:]), np.polynomial.legendre.leggauss(nodes)
    axes, absorptive = [np.array([np.sin(angle), 0, np.cos(angle)]) for angle in (0, theta)], 0
    for axis, other in (axes, axes[::-1]):
        across = np.cross([0, 1, 0], axis)
        for polar, weight in zip((roots + 1) * np.pi / 2, weights * np.pi**2 / nodes, strict=True):
            for azimuth in np.arange(nodes) * 2 * np.pi / nodes:
                n = np.cos(polar) * axis + np.sin(polar) * (
                    np.cos(azimuth) * across + [0, np.sin(azimuth), 0]
                )
                share = (1 - n @ other) ** 3 / ((1 - n @ other) ** 3 + (1 - n @ axis) ** 3)
                between = [np.array([p[0][0], *(size * n)]), np.array([p[1][0], *(-size * n)])]
                steps = _amplitude(process, p[:2] + between), _amplitude(process, between + p[2:])
                absorptive = absorptive + np.tensordot(*steps) * share * weight * np.sin(polar)
    loop, tree = 1j * absorptive * ALPHA * size / (8 * np.pi * sqrt_s), _amplitude(process, p)
    up, none = (0, 1, 0), (0, 0, 0)
    return [
        2 * _product(loop, tree, *spins) / _product(tree, tree, *spins) for spins in ((up, none), (none, up))
    ]
