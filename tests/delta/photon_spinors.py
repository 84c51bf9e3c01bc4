"""The processes with two photons from explicit spinors, with the loops by quadrature over Feynman parameters.

There is no trace, no reduction and no generated diagram. The lepton's mass and the photon mass λ are 1.
Only the divergent scalar box comes from radcorr, as the general D0, which `delta` does not use.
"""

import itertools

import numpy as np

from radcorr import oneloop

PAULI = np.array([[[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]])
GAMMA = np.array([np.kron(PAULI[2], np.eye(2)), *(np.kron(1j * PAULI[1], sigma) for sigma in PAULI)])
METRIC = np.array([1, -1, -1, -1])
ONE = np.eye(4)


def slash(p):
    return np.tensordot(METRIC * p, GAMMA, 1)


def sandwich(matrix):
    """γ^ρ matrix γ_ρ."""
    return sum(sign * g @ matrix @ g for sign, g in zip(METRIC, GAMMA, strict=True))


def unit_interval():
    """Nodes, their distances from 1, and weights of the tanh-sinh rule."""
    u = np.linspace(-3, 3, 121)
    x, rest = (1 / (1 + np.exp(sign * np.pi * np.sinh(u))) for sign in (-1, 1))
    return x, rest, 0.05 * np.pi * np.cosh(u) * x * rest


def parameters(momenta):
    """For a photon beside leptons of these momenta: complex weights, (1, x1, x2, ...), Δ and ln Δ."""
    x, rest, weight = unit_interval()
    virtuality = np.array([METRIC @ q**2 - 1 for q in momenta])
    bend = 1j if METRIC @ (momenta[0] - momenta[-1]) ** 2 > 4 else 0j
    turn = 1j if virtuality.max() > 1e-9 else -bend or 1
    y, slope = x + bend * x * rest * (rest - x), weight * (1 + bend * (1 - 6 * x * rest))
    z, stretch = rest + bend * x * rest / 2, weight * (1 + bend * (x - rest) / 2)
    shares, area = {
        1: ([np.ones(1)], np.ones(1)),
        2: ([x, rest], weight),
        3: (
            [np.outer(z, y), np.outer(x - bend * x * rest / 2, y**0), np.outer(z, 1 - y)],
            np.outer(stretch * z, slope),
        ),
    }[len(momenta)]
    shares, photon = np.array(shares).reshape(len(momenta), 1, -1), (turn * x / rest)[:, None]
    total = 1 + photon
    square = sum(
        sign * part**2
        for sign, part in zip(METRIC, np.tensordot(np.array(momenta).T, shares, 1), strict=True)
    )
    f = square - total * np.tensordot(np.where(abs(virtuality) > 1e-9, virtuality, 0), shares, 1)
    measure = (turn * weight / rest**2)[:, None] * area.ravel() / total ** (len(momenta) + 1)
    powers = np.array([f**0, *(shares / total)]).reshape(len(momenta) + 1, -1)
    return measure.ravel(), powers, (f / total**2).ravel(), (np.log(f + 0j) - 2 * np.log(total)).ravel()


def numerators(momenta):
    """Each lepton's numerator after the shift, as the coefficients of (1, x1, x2, ...)."""
    return [np.array([slash(q) + ONE, *(-slash(r) for r in momenta)]) for q in momenta]


def self_energy(q):
    """Less the shift of the mass. The poles of all diagrams cancel, and are left out."""
    weight, (_, x), _, logarithm = parameters([q])
    return (weight @ ((1 - x) * (2 + 2 * logarithm))) * slash(q) - (weight @ (4 * logarithm + 2) + 4) * ONE


def vertex(left, field, right):
    weight, x, delta, logarithm = parameters([left, right])
    first, second = numerators([left, right])
    inner = np.einsum("ij,iab,bc,jcd->ad", (x * weight / delta) @ x.T, first, field, second)
    return -sandwich(inner) - 2 * (weight @ (logarithm + 2)) * field


def box(momenta):
    """As a function of the two fields."""
    weight, x, delta, _ = parameters(momenta)
    cubic, linear = np.einsum("in,jn,kn->ijk", x * weight / delta**2, x, x), x @ (weight / delta)
    s, t = METRIC @ momenta[1] ** 2, METRIC @ (momenta[0] - momenta[2]) ** 2
    cubic[0, 0, 0] = oneloop.D0(1, 0, 0, 1, s, t, 0, 1, 1, 1).finite
    parts = numerators(momenta)
    a, b, c = (np.tensordot(linear, part, 1) for part in parts)

    def between(e, f):
        plain = np.einsum("ijk,iab,jbc,kcd->ad", cubic, parts[0] @ e, parts[1] @ f, parts[2])
        paired = sandwich(e) @ f @ c + a @ e @ sandwich(f) + sandwich(e @ b @ f)
        return sandwich(plain - paired / 2)

    return between


def ordering(left, middle, right):
    """The tree and the loops in units of α/4π, as a function of the left and the right photon's field."""
    propagator = (slash(middle) + ONE) / (METRIC @ middle**2 - 1)
    dressed, four_lines = propagator @ self_energy(middle) @ propagator, box([left, middle, right])

    def strings(e, f):
        tree = e @ propagator @ f
        vertices = vertex(left, e, middle) @ propagator @ f + e @ propagator @ vertex(middle, f, right)
        return np.array([tree, vertices + e @ dressed @ f + four_lines(e, f) - 4 * tree])  # δZ2 = −4

    return strings


def states(name, p, incoming):
    """Spin up and down along z for a lepton; helicity +1 and −1 for a photon."""
    if name == "gamma":
        across = np.array([0, p[3], 0, -p[1]]) / p[0]
        vectors = [(across + sign * 1j * np.array([0, 0, 1, 0])) / np.sqrt(2) for sign in (1, -1)]
        return [slash(vector if incoming else vector.conj()) for vector in vectors]
    spinors = ((slash(p) + ONE) / np.sqrt(p[0] + 1))[:, :2].T
    return [1j * GAMMA[2] @ u.conj() for u in spinors] if name.endswith("+") else list(spinors)


def born_and_virtual(process, sqrt_s, theta, first, second):
    """|M|²/e⁴ and its correction in units of α/2π, for the beams' polarisations (x, y, helicity)."""
    names, momenta = process.replace(">", "").split(), []
    for leg, name in enumerate(names):
        own, other = float(name != "gamma"), float(names[leg ^ 1] != "gamma")
        energy, angle = (sqrt_s**2 + own - other) / (2 * sqrt_s), theta * (leg > 1)
        size = np.sqrt(energy**2 - own) * (-1) ** leg
        momenta.append(np.array([energy, size * np.sin(angle), 0, size * np.cos(angle)]))
    inward = [p if leg < 2 else -p for leg, p in enumerate(momenta)]
    photons = [leg for leg in range(4) if names[leg] == "gamma"]
    end, start = sorted(set(range(4)) - set(photons), key=lambda leg: names[leg].endswith("-") == (leg < 2))
    waves = [states(name, p, leg < 2) for leg, (name, p) in enumerate(zip(names, momenta, strict=True))]
    amplitudes = np.zeros((2, 2, 2, 2, 2), complex)
    for last, early in itertools.permutations(photons):
        strings = ordering(-inward[end], inward[start] + inward[early], inward[start])
        for spins in itertools.product(range(2), repeat=4):
            wave = [waves[leg][spin] for leg, spin in enumerate(spins)]
            amplitudes[spins] += wave[end].conj() @ GAMMA[0] @ strings(wave[last], wave[early]) @ wave[start]
    x, y, z = second
    along_axes = [first, second if names[1] == "gamma" else (x, y, -z)]
    densities = [(np.eye(2) + np.tensordot(vector, PAULI, 1)) / 2 for vector in along_axes]
    born, loop = np.einsum("ia,jb,ijkln,abkl->n", *densities, amplitudes, amplitudes[..., 0].conj()).real
    return born, loop / born
