"""Complex traced values. Each is a pair of real ones, so both evaluators and the error estimates serve it.

There is no signed zero: a point on a cut lies above it. Squares of the parts must not overflow.
"""

from __future__ import annotations

from radcorr._formula import functions as real
from radcorr._formula.functions import where
from radcorr._formula.values import PI, ZERO, Operand, Value, as_value, node

ZETA2 = PI**2 / 6


class Complex:
    """re + i im. A part that is known to be zero costs nothing."""

    __slots__ = ("im", "re")

    def __init__(self, re: Operand, im: Operand = 0) -> None:
        self.re, self.im = as_value(re), as_value(im)

    def __add__(self, other: ComplexLike) -> Complex:
        other = as_complex(other)
        return Complex(self.re + other.re, self.im + other.im)

    def __sub__(self, other: ComplexLike) -> Complex:
        return self + -as_complex(other)

    def __rsub__(self, other: Operand) -> Complex:
        return -self + other

    def __mul__(self, other: ComplexLike) -> Complex:
        other = as_complex(other)
        if other is self:
            return Complex(self.re**2 - self.im**2, 2 * (self.re * self.im))
        return Complex(self.re * other.re - self.im * other.im, self.re * other.im + self.im * other.re)

    def __truediv__(self, other: ComplexLike) -> Complex:
        other = as_complex(other)
        if other.im is ZERO:
            return Complex(self.re / other.re, self.im / other.re)
        return self * (other.conjugate() / other.norm())

    def __rtruediv__(self, other: Operand) -> Complex:
        return Complex(other) / self

    def __neg__(self) -> Complex:
        return Complex(-self.re, -self.im)

    def __abs__(self) -> Value:
        return abs(self.re) if self.im is ZERO else real.sqrt(self.norm())

    __radd__, __rmul__ = __add__, __mul__

    def conjugate(self) -> Complex:
        return Complex(self.re, -self.im)

    def norm(self) -> Value:
        """|z|²."""
        return self.re**2 + self.im**2


ComplexLike = Complex | Operand


def as_complex(z: ComplexLike) -> Complex:
    return z if isinstance(z, Complex) else Complex(z)


def choose(condition: Value, if_true: ComplexLike, if_false: ComplexLike) -> Complex:
    """`where` for complex values."""
    a, b = as_complex(if_true), as_complex(if_false)
    return Complex(where(condition, a.re, b.re), where(condition, a.im, b.im))


def sqrt(z: ComplexLike) -> Complex:
    """The root with Re ≥ 0."""
    z = as_complex(z)
    if z.im is ZERO:
        root = real.sqrt(abs(z.re))
        return choose(z.re < 0, Complex(0, root), root)
    large = real.sqrt((abs(z) + abs(z.re)) / 2)
    small = where(large > 0, abs(z.im) / (2 * large), large)
    height = where(z.re < 0, large, small)
    return Complex(where(z.re < 0, small, large), where(z.im < 0, -height, height))


def phase(z: Complex) -> Value:
    """The angle of z, in (−π, π]."""
    if z.im is ZERO:
        return ZERO if z.re.sign > 0 else where(z.re < 0, PI, 0)
    angle = real.atan2(abs(z.im), z.re)
    return where(z.im < 0, -angle, angle)


def log(z: ComplexLike) -> Complex:
    """The principal logarithm. That of x − i0 is `log(x).conjugate()`."""
    z = as_complex(z)
    return Complex(real.log(abs(z.re)) if z.im is ZERO else real.log(z.norm()) / 2, phase(z))


def log1p(z: Complex) -> Complex:
    """ln(1 + z) for Re z ≥ −½; accurate for a small z."""
    return Complex(real.log1p(z.re * (z.re + 2) + z.im**2) / 2, phase(1 + z))


def dilog_series(u: Complex) -> Complex:
    """Li2(1 − e⁻ᵘ) = Σ Bₙ uⁿ⁺¹/(n + 1)!, for |u| ≤ π/3 only. The radius of convergence is 2π."""
    imaginary = ZERO if u.im is ZERO else node("dilog_series_im", u.re, u.im)
    return Complex(node("dilog_series_re", u.re, u.im), imaginary)


def dilog(z: ComplexLike) -> Complex:
    """Li2(z), for any finite z. Inversion and reflection bring it into |z| ≤ 1, Re z ≤ ½."""
    z = as_complex(z)
    x, y = z.re, abs(z.im)
    upper = Complex(x, y)
    large = abs(x) + y > 2.0**500
    scale = where(large, 2.0**-520, 1)  # keeps |z|² finite
    norm = (upper * scale).norm()
    from_one = (1 - upper).norm()
    reflect = (x > 0.5) & (from_one < 1)
    invert = ~reflect & ((x > 0.5) | (upper.norm() > 1))
    inverse = (upper * scale).conjugate() / norm * scale
    logarithm = log1p(-choose(reflect, 1 - upper, choose(invert, inverse, upper)))
    series = dilog_series(-logarithm)
    # ln(1 − z) to reflect and ln(−z) to invert. Near z = 1 it is scaled up, and ln z ln(1 − z) = 0 there.
    close = from_one < 2.0**-1000
    square = where(close, ((1 - upper) * 2.0**520).norm(), where(reflect, from_one, norm))
    rescaled = where(large, 520, where(close, -520, 0)) * real.log(as_value(2))
    angle = real.atan2(y, where(reflect, 1 - x, -x))
    other = choose(square > 0, Complex(real.log(square) / 2 + rescaled, -angle), 0)
    reflected = ZETA2 - logarithm * other - series
    value = choose(reflect, reflected, choose(invert, -ZETA2 - other * other / 2 - series, series))
    return choose(z.im < 0, value.conjugate(), value)
