"""Every integral ends on the edges of its simplex, as ∫₀^∞ ln(y + r) dy/(y + p).

A root carries its logarithm, whose phase holds the i0, so no η functions are needed. A divergence at
either end is cut off, and the logarithm of the cut is dropped; the cuts cancel in every result.
"""

from collections.abc import Sequence
from typing import NamedTuple

from radcorr._formula.complex import ZETA2, Complex, Number, as_complex, choose, dilog_series, log, sqrt
from radcorr._formula.functions import where
from radcorr._formula.values import PI, ZERO, Value


def vanishes(z: Number) -> Value:
    """False for NaN, which must not pass for a special case."""
    z = as_complex(z)
    size = abs(z.re) if z.im is ZERO else abs(z.re) + abs(z.im)
    return ~(size > 0) & (size < 1)


def log_below(z: Number) -> Complex:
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
    numbers = (choose(zero | infinite, 0, z) for z in (top / bottom, bottom / top, logarithm))
    return Root(*numbers, zero, infinite, below)  # type: ignore[call-arg]


def ratio(top: Complex, bottom: Complex, below: Value, infinite: Value | None = None) -> Root:
    """r = top/bottom. If it is real, it takes the side that `below` gives."""
    value = top / bottom
    below = (value.im < 0) | (below & ~(value.im > 0))
    upper = log(Complex(value.re, abs(value.im)))
    logarithm = choose(below, upper.conjugate(), upper)
    return _root(top, bottom, logarithm, below, vanishes(bottom) if infinite is None else infinite)


class Logarithm(NamedTuple):
    """ln f(y) = lead + Σ ln(y + r), over the finite roots."""

    lead: Complex
    roots: Sequence[Root]


def linear(constant: Number, slope: Number) -> Logarithm:
    """ln(constant + slope y − i0), for coefficients with Im ≤ 0."""
    top, bottom, flat = log_below(constant), log_below(slope), vanishes(slope)
    root = _root(as_complex(constant), as_complex(slope), top - bottom, top.im < bottom.im, flat)
    return Logarithm(choose(flat, top, bottom), [root])


class Quadratic(NamedTuple):
    """1/(c + b y + a y²) = [1/(y + small) − 1/(y + large)]/gap, with gap² the discriminant."""

    small: Root
    large: Root
    gap: Complex


def factorised(c: Number, b: Number, a: Number, discriminant: Number, side: Value | None = None) -> Quadratic:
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
    return Logarithm(log_below(where(vanishes(a), where(vanishes(b), c, b), a)), [small, large])


def _inside_circle(z: Complex, logarithm: Complex) -> Complex:
    """Li2(z) + ln z ln(1 − z) for |z| ≤ 1, with ln z on the sheet that is given."""
    reflect = z.re > 0.5
    turns = where(logarithm.im > PI, 2 * PI, where(logarithm.im < -PI, -2 * PI, 0))
    from_one = log(1 - z)
    series = dilog_series(-choose(reflect, logarithm - Complex(0, turns), from_one))
    winding = choose(vanishes(turns), 0, from_one * Complex(0, turns))
    return choose(reflect, ZETA2 - series + winding, series + logarithm * from_one)


def dilog_of_one_minus(r: Root) -> Complex:
    """Li2(1 − r), continued in ln r; for an infinite r without its −½ ln² r."""
    small = r.zero | (r.log.re < 0)
    value = ZETA2 - _inside_circle(choose(small, r.value, r.inverse), choose(small, r.log, -r.log))
    return choose(small, value, -value - r.log * r.log / 2)


def _overlap(r: Root, p: Root) -> Complex:
    """∫ ln(y + r) dy/(y + p) = −½ ln² p − Li2(1 − r/p), continued in ln r − ln p."""
    logarithm = r.log - p.log
    small = r.zero | (~p.zero & (logarithm.re < 0))
    z = choose(small, r.value, p.value) * choose(small, p.inverse, r.inverse)
    value = _inside_circle(z, choose(small, logarithm, -logarithm)) - ZETA2
    value = choose(small, value, logarithm * logarithm / 2 - value) - p.log * p.log / 2
    return choose(r.infinite | p.infinite | (r.zero & p.zero), 0, value)


def along(pole: Root, plus: Sequence[Logarithm], minus: Sequence[Logarithm] = ()) -> Complex:
    """∫₀^∞ (Σ plus − Σ minus) dy/(y + pole)."""
    lead, total = Complex(0), Complex(0)
    for sign, logarithms in ((1, plus), (-1, minus)):
        for logarithm in logarithms:
            lead += sign * logarithm.lead
            total += sign * sum((_overlap(root, pole) for root in logarithm.roots), Complex(0))
    return total - lead * pole.log


def constant(logarithm: Complex) -> Logarithm:
    return Logarithm(logarithm, [])
