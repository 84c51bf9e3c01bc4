"""Appell's F4 at real arguments, on the edge √|x| + √|y| = 1 of its region and beyond it.

With x = X(1-Y) and y = Y(1-X), Burchnall and Chaundy's expansion is a single series in w = XY/((1-X)(1-Y)):

    F4 = (1-X)^(c-a-b) (1-Y)^(d-a-b) Σ wʳ (a)ᵣ (b)ᵣ (a+b-c-d+1)ᵣ / (r! (c)ᵣ (d)ᵣ)
         × 2F1(c-a, c-b; c+r; X) 2F1(d-a, d-b; d+r; Y)

For positive x and y, w = 1 on the edge and |w| = 1 on the cut beyond it. Levin's transform sums it there too.
"""

from functools import lru_cache

import sympy as sp
from flint import acb, ctx

from coding.clock import check_clock
from radcorr._brackets.numerics.summation import NOT_FOUND, levin, log_size, widened
from radcorr._brackets.symbolic.algebra import sign_of
from radcorr._core.precision import flint_at

# Closer to w = 1 than this, the transform could settle on the value at 1 and miss the singular part.
LEAST_DISTANCE = 1e-4
MAX_TERMS = 20_000
MAX_LOSS = 60


@lru_cache(maxsize=500)
def _kallen_sign(x: sp.Expr, y: sp.Expr) -> int | None:
    positive = x.is_number and y.is_number and x.is_positive and y.is_positive
    return sign_of(sp.expand((1 - x - y) ** 2 - 4 * x * y)) if positive else None


def on_edge(x: sp.Expr, y: sp.Expr) -> bool:
    """Whether these are numbers with √x + √y = 1."""
    return _kallen_sign(x, y) == 0 and bool(x + y < 1)


def on_cut(x: sp.Expr, y: sp.Expr) -> bool:
    """Whether these are numbers for which √x, √y and 1 are the sides of a triangle."""
    return _kallen_sign(x, y) == -1


def suits_single_series(x: acb, y: acb) -> bool:
    """Whether the double series is slow or diverges, and the single one holds."""
    first, second = abs(x).sqrt(), abs(y).sqrt()
    if not (x.imag.is_zero() and y.imag.is_zero() and first + second > 0.9):
        return False
    return bool((x + y).real < 1 or (x.real > 0 and y.real > 0 and abs(first - second) < 1))


def appell_value(a: acb, b: acb, c: acb, d: acb, x: acb, y: acb, at_edge: bool) -> acb:
    """On the cut, the value at x - i0 and y - i0. On the edge, it is continued in its parameters."""
    root = acb(0) if at_edge else ((1 - x - y) ** 2 - 4 * x * y).sqrt()
    big_x, big_y = (1 + x - y - root) / 2, (1 - x + y - root) / 2
    w = acb(1) if at_edge else big_x * big_y / ((1 - big_x) * (1 - big_y))
    decay = 2 * (c + d - a - b)  # the terms go like wʳ / r^decay
    count = ctx.prec // 4 + 4 * int(max(float(abs(p).mid()) for p in (a, b, c, d)))
    if count > MAX_TERMS:
        return NOT_FOUND
    factor, terms = (1 - big_x) ** (c - a - b) * (1 - big_y) ** (d - a - b), []
    pairs = zip(_gauss(c - a, c - b, c, big_x, count), _gauss(d - a, d - b, d, big_y, count), strict=True)
    for r, (left, right) in enumerate(pairs):
        terms.append(factor * left * right)
        factor *= w * (a + r) * (b + r) * (a + b - c - d + 1 + r) / ((r + 1) * (c + r) * (d + r))
        if factor.contains(0):  # the series ends
            return widened(sum(terms, acb(0)), 2**20 * abs(factor * left * right))
    if at_edge:
        return NOT_FOUND if decay.contains_integer() and not decay.real > 1.5 else levin(terms)
    return levin(terms) if abs(1 - w) > LEAST_DISTANCE else NOT_FOUND


def _gauss(a: acb, b: acb, c: acb, z: acb, count: int) -> list[acb]:
    """2F1(a, b; c + r; z) for each r below `count`, by the recurrence in c downwards.

    Arb fails where a - b or c - a - b is a ball around a whole number, so it is given the midpoints.
    """
    check_clock()
    near_pole = 1 / abs(c.sin_pi()) if c.real < 0.5 else 1
    blur = 2**20 * ((a.rad() + b.rad() + c.rad()) * near_pole + z.rad() / abs(1 - z))
    loss = log_size(1 + (abs(1 - 2 * z) + abs(z)) / abs(1 - z))  # the bits that a ball loses in one step
    if not loss < MAX_LOSS:
        return [NOT_FOUND] * count
    a, b, c, z = (p.mid() for p in (a, b, c, z))
    with flint_at(3 * ctx.prec + int(count * loss)):
        values = [z.hypgeom_2f1(a, b, c + r) for r in (count - 1, count - 2)]
        for k in (c + r for r in range(count - 2, 0, -1)):
            above = k * (k - 1 - (2 * k - a - b - 1) * z) * values[-1] + (k - a) * (k - b) * z * values[-2]
            values.append(above / (k * (k - 1) * (1 - z)))
    return [widened(value, abs(value) * blur) for value in reversed(values)]
