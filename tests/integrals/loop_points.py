"""Random arguments of the scalar integrals, and two other ways to their values."""

import functools
import itertools
from fractions import Fraction

import mpmath
import numpy as np

from radcorr._integrals.scalar.functions import C0, D0

FUNCTIONS = {3: C0, 4: D0}
PAIRS = {3: [(0, 1), (1, 2), (0, 2)], 4: [(0, 1), (1, 2), (2, 3), (0, 3), (0, 2), (1, 3)]}


def permuted(point, order):
    pairs = PAIRS[len(order)]
    places = [pairs.index(tuple(sorted((order[i], order[j])))) for i, j in pairs]
    return [point[place] for place in places] + [point[len(pairs) + line] for line in order]


def random_point(rng, lines, massless=0, between=0.0):
    """Order one. An invariant lies between its two thresholds with the probability `between`."""
    m = np.where(rng.permutation(lines) < massless, 0, rng.uniform(0.3, 2, lines))
    cosines = [rng.uniform(-1, 1) if rng.random() < between else rng.uniform(-3, 3) for _ in PAIRS[lines]]
    scales = [2 * np.sqrt(m[i] * m[j]) or 1 for i, j in PAIRS[lines]]
    return [m[i] + m[j] - c * s for (i, j), c, s in zip(PAIRS[lines], cosines, scales, strict=True)] + list(m)


def wide_point(rng, lines):
    """Masses from 1 keV to 1 TeV, often zero or equal, and legs that are often on shell."""
    pool = [0, 0, *10 ** rng.uniform(-12, 6, 2)]
    m = rng.choice(pool, lines)
    scale = max(m.max(), 10 ** rng.uniform(-6, 6))
    p = [
        rng.choice([*pool, m[i], m[j]])
        if place < lines - (lines == 3) and rng.random() < 0.8
        else rng.choice([-1, 1]) * scale * 10 ** rng.uniform(-3, 3)
        for place, (i, j) in enumerate(PAIRS[lines])
    ]
    return [float(x) for x in (*p, *m)]


def degenerate_point(rng, lines):
    """Small whole numbers, so that thresholds are hit and determinants vanish."""
    invariants = rng.choice([0, 0, 1, 1, 4, 9, -1, 2, -2, 3], len(PAIRS[lines]))
    return [float(x) for x in (*invariants, *rng.choice([0, 1, 1, 4], lines))]


def nearly_degenerate_point(rng, lines):
    point = np.array(degenerate_point(rng, lines))
    moved = len(PAIRS[lines])
    point[:moved] += rng.normal(size=moved) * 10 ** rng.uniform(-14, -2) * (rng.random(moved) < 0.7)
    return point.tolist()


@functools.cache
def _simplex(lines, order):
    """Gauss's points and weights, crowded towards the faces."""
    nodes, weights = np.polynomial.legendre.leggauss(order)
    grid = np.indices([order] * (lines - 1)).reshape(lines - 1, -1).T
    u = (nodes[grid] + 1) / 2
    weight = np.prod(15 * (u * (1 - u)) ** 2 * weights[grid], axis=1)
    u = u**3 * (10 - 15 * u + 6 * u * u)
    rest, x = np.ones(len(u)), []
    for column in u.T:
        x.append(rest * column)
        weight, rest = weight * rest, rest * (1 - column)
    return np.array([*x, rest]).T, weight


def by_quadrature(point, lines, order, depth=1.5):
    """A finite integral on the contour z = x exp(−iκ ∂F/∂x), where Im F < 0."""
    m = np.array(point[-lines:], float)
    y = m[:, None] + m
    for (i, j), p in zip(PAIRS[lines], point, strict=False):
        y[i, j] = y[j, i] = y[i, j] - p
    x, weight = _simplex(lines, order)
    kappa = depth / abs(y).max()
    z = x * np.exp(-1j * kappa * x @ y)
    jacobian = (z / x)[:, :, None] * (np.eye(lines) - 1j * kappa * x[:, :, None] * y)
    jacobian[:, :, :-1] -= jacobian[:, :, -1:]
    jacobian[:, :, -1] = z  # the projective volume is det(∂z/∂x₀, ..., z)
    f = np.sum(z @ y * z, axis=1) / 2
    return np.sum(weight * np.linalg.det(jacobian) / (f * f if lines == 4 else -f * z.sum(axis=1)))


def by_regulator(point, lines):
    """The poles from finite integrals alone, to about 15 digits.

    Add λ to every squared mass. If that gives a + b ln λ + c ln² λ, the Mellin transform over λ, which is
    the integral over the extra dimensions, gives a + b/ε + 2c/ε².
    """
    point, powers = [Fraction(x) for x in point], (40, 50, 60)
    shifted = ([*point[:-lines], *(m + Fraction(1, 10**n) for m in point[-lines:])] for n in powers)
    values = [FUNCTIONS[lines](*arguments, digits=22).finite for arguments in shifted]
    with mpmath.workdps(30):
        rows = [[(-n * mpmath.log(10)) ** k for k in range(3)] for n in powers]
        a, b, c = mpmath.lu_solve(rows, values)
        return np.array([a, b, 2 * c], complex)


def divergent_points(rng, lines):
    """One point for each choice of massless lines and legs on shell that has a pole, up to symmetry."""
    pairs, seen = PAIRS[lines], set()
    for flags in itertools.product([False, True], repeat=len(pairs) + lines):
        shell, massless = dict(zip(pairs, flags, strict=False)), flags[-lines:]
        if any(on and not (massless[i] or massless[j]) for (i, j), on in shell.items()):
            continue
        legs = [
            sum(on for pair, on in shell.items() if line in pair) if massless[line] else 0
            for line in range(lines)
        ]
        collinear = [(i, j) for (i, j), on in shell.items() if on and massless[i] and massless[j]]
        like_a_power = 3 in legs or any(
            shell[min(i, k), max(i, k)] and shell[min(j, k), max(j, k)]
            for i, j in collinear
            for k in set(range(lines)) - {i, j}
        )
        kind = min(tuple(permuted(flags, order)) for order in itertools.permutations(range(lines)))
        if (collinear or 2 in legs) and not like_a_power and kind not in seen:
            seen.add(kind)
            m = np.where(massless, 0, rng.uniform(0.3, 2, lines))
            yield [m[i] + m[j] - (0 if shell[i, j] else rng.uniform(-6, 6)) for i, j in pairs] + list(m)
