"""The Laurent series of an integral to many digits, by quadrature over its Feynman parameters.

The formula is that of `FeynmanIntegrand`, with δ(1 − max x) for its δ(1 − Σx).
Each order of the parameters, 1 > t₁ > t₁t₂ > …, is a cube on which the integrand is ∏ t^(a+bε−1) times a
smooth function. That is interpolated, and ∫₀¹ t^(n+a+bε−1) dt = 1/(n + a + bε) holds the poles.
"""

import itertools
import math
from collections import Counter
from fractions import Fraction

import sympy as sp
from flint import arb, arb_mat, arb_series, fmpq

from radcorr._brackets.loops.integral import EPS
from radcorr._brackets.numerics.values import taylor_balls
from radcorr._reduction.ibp.family import FamilyIntegral
from radcorr._reduction.ibp.sectors import lines_of
from radcorr._reduction.linear import Lines, Powers
from radcorr._reduction.measures import master_factor
from radcorr._reduction.symanzik import FeynmanIntegrand

Polynomial = tuple[tuple[Powers, Fraction], ...]
Cube = tuple[tuple[tuple[int, int], ...], Polynomial, Polynomial]  # (a, b) of each t; the smooth U and F


def laurent_by_quadrature(integral: FamilyIntegral, order: int, nodes: int) -> dict[int, arb]:
    """The coefficients up to ε^order of a master integral. FLINT needs 8 bits for each node."""
    loops, lines = len(integral.family.loops), lines_of(integral.powers)
    if min(integral.powers) < 0:
        raise ArithmeticError(f"the master integral {integral} has a numerator")
    # Γ(ω) and each variable may give a pole, so each is multiplied by ε.
    length = order + len(lines) + 1
    integrand = FeynmanIntegrand([integral.powers[j] for j in lines], loops, 2 - EPS)
    exponents = tuple((int(x.coeff(EPS, 0)), int(x.coeff(EPS))) for x in integrand.exponents)
    factor = EPS * integrand.factor(sp.gamma) * master_factor(integral.powers, loops, EPS)
    front = arb_series([c.real for c in taylor_balls(factor, EPS, length)], prec=length)
    cubes = Counter(_cube(integral, one, exponents) for one in itertools.permutations(lines))
    points = [((1 + arb.cos_pi_fmpq(fmpq(2 * n + 1, 2 * nodes))) / 2).mid() for n in range(nodes)]
    total = front * sum(count * _over(cube, exponents, points, length) for cube, count in cubes.items())
    if total.prec < length:
        raise ArithmeticError(f"flint.ctx.cap cuts a series short; it must be {length} or above")
    return {n - len(lines): arb(total[n]) for n in range(length)}


def _cube(integral: FamilyIntegral, order: Lines, exponents: tuple[tuple[int, int], ...]) -> Cube:
    def in_t(x: Powers) -> Powers:
        return tuple(sum(x[j] for j in order[at:]) for at in range(1, len(order)))

    loops, singular, smooth = len(integral.family.loops), [(a, 0) for a in in_t(integral.powers)], []
    own = {x: c.as_fraction() for x, c in integral.family.polynomial.items() if {*lines_of(x)} <= {*order}}
    for degree, (whole, slope) in zip((loops, loops + 1), exponents, strict=True):
        terms = {in_t(x): c for x, c in own.items() if sum(x) == degree}
        lowest = tuple(map(min, zip(*terms, strict=True)))
        if lowest not in terms or min(terms.values()) < 0:
            raise ArithmeticError(f"U or F of the master integral {integral} may vanish inside a cube")
        singular = [(a + n * whole, b + n * slope) for (a, b), n in zip(singular, lowest, strict=True)]
        reduced = ((tuple(n - low for n, low in zip(x, lowest, strict=True)), c) for x, c in terms.items())
        smooth.append(tuple(sorted(reduced)))
    return tuple(singular), smooth[0], smooth[1]


def _over(cube: Cube, exponents: tuple[tuple[int, int], ...], points: list[arb], length: int) -> arb_series:
    weights = [_weights(a, b, points, length) for a, b in cube[0]]

    def inner(at: tuple[arb, ...]) -> arb_series:
        if len(at) < len(weights):
            parts = (weight * inner((*at, t)) for weight, t in zip(weights[len(at)], points, strict=True))
            return sum(parts, arb_series(0))
        u, f = (
            arb(sum(math.prod(map(pow, at, x), start=arb(c.numerator)) / c.denominator for x, c in terms))
            for terms in cube[1:]
        )
        (u_power, u_slope), (f_power, f_slope) = exponents
        logarithm = u_slope * u.log() + f_slope * f.log()
        return u**u_power * f**f_power * arb_series([0, logarithm], prec=length).exp()

    return inner(())


def _weights(a: int, b: int, points: list[arb], length: int) -> list[arb_series]:
    """Σ weight × tⁿ is ε/(n + a + bε) for every n below the number of points."""
    eps = arb_series([0, 1], prec=length)
    moments = [eps / (n + a + b * eps) if n + a else arb_series([fmpq(1, b)]) for n in range(len(points))]
    table = arb_mat([[moment[n] for n in range(length)] for moment in moments])
    weights = arb_mat([[t**n for t in points] for n in range(len(points))]).solve(table, algorithm="approx")
    return [arb_series(row, prec=length) for row in weights.tolist()]
