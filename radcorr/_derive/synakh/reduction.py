"""Integrate a box's numerator over d⁴k/(iπ²), in terms of Synakh's standard functions.

The denominators are (k) = k² − λ², (q) = (k − q)² − λ², (1) = k² + 2k·p1, and (3) = k² − 2k·p3 for the
direct box or (4) = k² + 2k·p4 for the crossed one. Every k·p is a sum of denominators and ξ, so it leaves
triangles and the scalar box, and no Gram determinant of the box appears.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from coding.algebra import Expression, Vector, add_all, dot, symbols
from coding.errors import InputError
from radcorr._derive.synakh.invariants import in_invariants, k, p1, p2, p3, p4, q, xi

# The triangles with both photons and the lepton of mass M or m: ∫1, and ∫k^μ along that lepton and along q.
Y, Y_along_p, Y_along_q = symbols("Y Ap App")
Ybar, Ybar_along_p, Ybar_along_q = symbols("Ybar Abarp Abarpp")
b1, H1, K1, N1, b2, H2, K2, N2 = symbols("b1 H1 K1 N1 b2 H2 K2 N2")
SYNAKH_ORDER = (p4, p3, p2, p1)  # of k·pi k·pj, the factor with the higher code is reduced first
_photon, _other_photon, _first, _second = symbols("Dk Dq D1 D3")
_K_DOT_P1 = (_first - _photon) / 2
_K_DOT_Q = (_photon - _other_photon - xi) / 2


class Box(NamedTuple):
    scalar: Expression
    k_dot: dict[Vector, Expression]  # k·p in denominators
    triangles: dict[Expression, tuple[Expression, Any]]  # by the cancelled denominator: ∫1 and ∫k^μ


def _box(scalar: Expression, k_dot_p3: Expression, triangles: dict[Expression, Any]) -> Box:
    k_dot = {p1: _K_DOT_P1, p2: _K_DOT_P1 + _K_DOT_Q, p3: k_dot_p3, p4: k_dot_p3 - _K_DOT_Q}
    return Box(scalar, k_dot, {_second: (Ybar, Ybar_along_p * p1 + Ybar_along_q * q), **triangles})


# Synakh 1963, eq. (3). The other triangles follow from the shifts k → q + k and k → q − k.
DIRECT_BOX = _box(
    b1,
    (_photon - _second) / 2,
    {
        _first: (Y, Y_along_p * p3 + Y_along_q * q),
        _other_photon: (H1, K1 * p1 - N1 * p3),
        _photon: (H1, K1 * p2 - N1 * p4 + H1 * q),
    },
)
CROSSED_BOX = _box(
    b2,
    (_second - _photon) / 2 + _K_DOT_Q,
    {
        _first: (Y, (Y - Y_along_q) * q - Y_along_p * p3),
        _other_photon: (H2, K2 * p1 + N2 * p4),
        _photon: (H2, K2 * p2 + N2 * p3 + H2 * q),
    },
)


def _integral(box: Box, momenta: Sequence[Vector]) -> Expression:
    """∫ Π k·p over the box, for up to two momenta, reduced in the order given."""
    if not momenta:
        return box.scalar
    first, *rest = momenta
    terms = []
    for denominator, weight in box.k_dot[first].collect(*box.triangles).items():
        if denominator == 1:
            terms.append(weight * _integral(box, rest))
        else:
            scalar, vector = box.triangles[denominator]
            terms.append(weight * (dot(vector, *rest) if rest else scalar))
    return add_all(terms)


def integrate_box(numerator: Expression, box: Box, order: Sequence[Vector] = SYNAKH_ORDER) -> Expression:
    """The functions are not independent, so `order` changes the terms of the result but not its value."""
    terms = []
    for monomial, coefficient in numerator.collect(k).items():
        if monomial == dot(k, k):  # cancels (k), up to λ² → 0
            terms.append(coefficient * box.triangles[_photon][0])
            continue
        ((_, factors),) = monomial.terms()
        powers = dict(factors)
        momenta = [p for p in order for _ in range(powers.get(dot(k, p), 0))]
        if len(momenta) > 2 or math.prod(dot(k, p) for p in momenta) != monomial:
            raise InputError(f"a box's numerator may hold k.k or two factors k.p1 to k.p4, not {monomial}")
        terms.append(coefficient * _integral(box, momenta))
    return in_invariants(add_all(terms))
