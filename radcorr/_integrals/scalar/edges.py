"""Every integral ends on the edges of its simplex, as ∫₀^∞ ln(y + r) dy/(y + p).

A root carries its logarithm, whose phase holds the i0, so no η functions are needed. A divergence at
either end is cut off, and the logarithm of the cut is dropped; the cuts cancel in every result.
"""

import functools
import math
from collections.abc import Sequence
from typing import NamedTuple

from radcorr._formula.complex import ZETA2, Complex, ComplexLike, as_complex, choose, dilog_series, log, sqrt
from radcorr._formula.functions import smaller, where
from radcorr._formula.values import PI, ZERO, Value


def _size(z: Complex) -> Value:
    return abs(z.re) if z.im is ZERO else abs(z.re) + abs(z.im)


def vanishes(z: ComplexLike) -> Value:
    """False for NaN, which must not pass for a special case."""
    size = _size(as_complex(z))
    return ~(size > 0) & (size < 1)


def log_below(z: ComplexLike) -> Complex:
    """ln(z − i0), for Im z ≤ 0."""
    return log(as_complex(z).conjugate()).conjugate()


class Root(NamedTuple):
    """The r of a factor y + r. If it is zero or infinite, `value`, `inverse` and `log` are all 0."""

    value: Complex
    inverse: Complex
    log: Complex
    zero: Value
    infinite: Value
    below: Value  # whether it lies below the real axis, if only by i0

    def turned(self, direction: Complex) -> "Root":
        """The same point, seen along a ray that is turned anticlockwise by the phase `direction`."""
        value, angle = self.value * direction.conjugate(), self.log.im - log(direction).im
        angle = where(angle < -PI, angle + 2 * PI, angle)
        logarithm = choose(self.zero | self.infinite, 0, Complex(self.log.re, angle))
        return self._replace(value=value, inverse=self.inverse * direction, log=logarithm, below=angle < 0)

    def mirrored(self, condition: Value) -> "Root":
        """−r where the condition holds."""
        sign = where(condition, -1, 1)
        turn = where(condition & ~(self.zero | self.infinite), where(self.below, PI, -PI), 0)
        below = (condition & ~self.below) | (~condition & self.below)
        logarithm = self.log + Complex(0, turn)
        return self._replace(value=self.value * sign, inverse=self.inverse * sign, log=logarithm, below=below)


def _root(top: Complex, bottom: Complex, logarithm: Complex, below: Value, infinite: Value) -> Root:
    zero = vanishes(top) & ~infinite
    value, inverse, logarithm = (
        choose(zero | infinite, 0, z) for z in (top / bottom, bottom / top, logarithm)
    )
    return Root(value, inverse, logarithm, zero, infinite, below)


def ratio(top: Complex, bottom: Complex, below: Value, infinite: Value | None = None) -> Root:
    """r = top/bottom. If it is real, it takes the side that `below` gives."""
    value = top / bottom
    below = (value.im < 0) | (below & ~(value.im > 0))
    upper = log(Complex(value.re, abs(value.im)))
    logarithm = choose(below, upper.conjugate(), upper)
    return _root(top, bottom, logarithm, below, vanishes(bottom) if infinite is None else infinite)


class Logarithm(NamedTuple):
    """ln f(y) = ln(lead − i0) + Σ ln(y + r), over the finite roots."""

    lead: ComplexLike
    roots: Sequence[Root] = ()


def linear(constant: ComplexLike, slope: ComplexLike) -> Logarithm:
    """ln(constant + slope y − i0), for coefficients with Im ≤ 0."""
    top, bottom, flat = log_below(constant), log_below(slope), vanishes(slope)
    root = _root(as_complex(constant), as_complex(slope), top - bottom, top.im < bottom.im, flat)
    return Logarithm(choose(flat, constant, slope), [root])


class Quadratic(NamedTuple):
    """1/(c + b y + a y²) = [1/(y + small) − 1/(y + large)]/gap, with gap² the discriminant."""

    small: Root
    large: Root
    gap: Complex


def factorised(
    c: ComplexLike, b: ComplexLike, a: ComplexLike, discriminant: ComplexLike, side: Value | None = None
) -> Quadratic:
    """The roots of c + b y + a y² − i0, or of that with + i0 where `side` is negative."""
    c, b, a, root = as_complex(c), as_complex(b), as_complex(a), sqrt(discriminant)
    sign = where((b.conjugate() * root).re < 0, -1, 1)
    gap = root * sign
    half = (b + gap) / 2
    rising = (sign if side is None else sign * side) > 0
    small = ratio(c, half, rising, infinite=vanishes(half) & vanishes(a))
    return Quadratic(small, ratio(half, a, ~rising), gap)


def quadratic(c: Value, b: Value, a: Value, discriminant: Value) -> Logarithm:
    """ln(c + b y + a y² − i0)."""
    small, large, _ = factorised(c, b, a, discriminant)
    return Logarithm(where(vanishes(a), where(vanishes(b), c, b), a), [small, large])


def _inside_circle(one_minus: Complex, logarithm: Complex) -> Complex:
    """Li2(z) + ln z ln(1 − z) for |z| ≤ 1, from 1 − z and from ln z on any of three sheets."""
    reflect = one_minus.re < 0.5
    turns = where(logarithm.im > PI, 2 * PI, where(logarithm.im < -PI, -2 * PI, 0))
    from_one = log(one_minus)
    series = dilog_series(-choose(reflect, logarithm - Complex(0, turns), from_one))
    winding = choose(abs(logarithm.im) > PI, from_one * Complex(0, turns), 0)
    return choose(reflect, ZETA2 - series + winding, series + logarithm * from_one)


def dilog_of_one_minus(r: Root) -> Complex:
    """Li2(1 − r), continued in ln r; for an infinite r without its −½ ln² r."""
    small = r.zero | (r.log.re < 0)
    value = ZETA2 - _inside_circle(1 - choose(small, r.value, r.inverse), choose(small, r.log, -r.log))
    return choose(small, value, -value - r.log * r.log / 2)


def _overlap(r: Root, p: Root, distance: Complex) -> Complex:
    """∫ ln(y + r) dy/(y + p) = −½ ln² p − Li2(1 − r/p), continued in ln r − ln p. The distance is r − p."""
    logarithm = r.log - p.log
    small = (distance * (r.value + p.value).conjugate()).re < 0
    one_minus = distance * choose(small, -p.inverse, r.inverse)
    value = _inside_circle(one_minus, choose(small, logarithm, -logarithm)) - ZETA2
    value = choose(small, value, logarithm * logarithm / 2 - value) - p.log * p.log / 2
    return choose(r.infinite | p.infinite | (r.zero & p.zero), 0, value)


def _refined(
    pole: Root, signed: Sequence[tuple[int, Root]], distances: list[Complex], lead: Complex
) -> list[Complex]:
    """As lead Π distance^sign = 1, the smallest distance, which may have cancelled, follows from the rest."""
    reach = _size(pole.value)
    sizes = [where(r.infinite, reach, _size(d)) for (_, r), d in zip(signed, distances, strict=True)]
    limits = [functools.reduce(smaller, sizes[:k] + sizes[k + 1 :], reach) / 2 for k in range(len(sizes))]
    products = {1: lead, -1: Complex(1)}
    for (sign, r), distance, size, limit in zip(signed, distances, sizes, limits, strict=True):
        products[sign] *= choose((size < limit) | r.infinite, 1, distance)
    better = {sign: products[-sign] / products[sign] for sign in products}
    # If the rest is rounding noise too, the quotient may be large, and is not used.
    return [
        choose((size < limit) & (_size(better[sign]) < limit), better[sign], distance)
        for (sign, _), distance, size, limit in zip(signed, distances, sizes, limits, strict=True)
    ]


def along(
    pole: Root, plus: Sequence[Logarithm], minus: Sequence[Logarithm], balanced: bool = False
) -> Complex:
    """∫₀^∞ (Σ plus − Σ minus) dy/(y + pole). It is `balanced` if the sum at the pole is a multiple of 2πi."""
    terms = [(1, term) for term in plus] + [(-1, term) for term in minus]
    signed = [(sign, root) for sign, term in terms for root in term.roots]
    distances = [root.value - pole.value for _, root in signed]
    top, bottom = (
        as_complex(math.prod((as_complex(term.lead) for term in side), start=1)) for side in (plus, minus)
    )
    if balanced:
        distances = _refined(pole, signed, distances, top / bottom)
    angle = sum((sign * log_below(term.lead).im for sign, term in terms), ZERO)
    total = -pole.log * Complex(log(top / bottom).re, angle)
    for (sign, root), distance in zip(signed, distances, strict=True):
        total += sign * _overlap(root, pole, distance)
    return total
