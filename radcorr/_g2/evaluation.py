"""The value of ∫₀¹ P(x)/B(x) dx for a quadratic B.

The closed form cancels by many orders for a heavy or light boson, and at M = 2m. So it is taken in ball
arithmetic, whose precision grows until the result is certain to all the digits of a float.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from flint import arb, fmpq, fmpq_mpoly, fmpq_poly

from coding.errors import InputError
from radcorr._core.precision import settled_ball

BITS = 96
_MOST_BITS = 100_000


class HeavyLimit(NamedTuple):
    """(constant + logarithm × ln r) × r^power."""

    constant: fmpq_mpoly
    logarithm: fmpq_mpoly
    power: int

    def at(self, r: fmpq) -> arb:
        """For a limit without couplings."""
        constant, logarithm = self.constant.leading_coefficient(), self.logarithm.leading_coefficient()
        factor = r**self.power
        return _certain(lambda: (constant + (logarithm * arb(r).log() if logarithm else arb(0))) * factor)


def rational(value: Fraction) -> fmpq:
    return fmpq(value.numerator, value.denominator)


def to_float(value: arb) -> float:
    if math.isinf(number := float(value)):
        raise InputError("the result is beyond the range of floating point, 1e308")
    return number


def integral_of(top: fmpq_poly, bottom: fmpq_poly) -> arb:
    """With a pole inside the interval this is the principal value, which is the real part."""
    common = top.gcd(bottom)
    top, bottom = top // common, bottom // common
    quotient, remainder = divmod(top, bottom)
    whole = quotient.integral()(1)
    if not remainder:
        return _certain(lambda: arb(whole))
    double_root = bottom.derivative().gcd(bottom)
    if not bottom(0) or not bottom(1) or double_root(0) * double_root(1) < 0:
        raise InputError("the integral over the Feynman parameter diverges at this mass")
    return _certain(lambda: whole + _proper_integral(remainder, bottom))


def by_power_of_x(polynomial: fmpq_mpoly) -> list[fmpq_poly]:
    parts = [fmpq_poly(0) for _ in range(int(polynomial.degrees()[0]) + 1)]
    for (of_x, of_r, *_), number in polynomial.terms():
        parts[int(of_x)][int(of_r)] = number
    return parts


def _proper_integral(top: fmpq_poly, bottom: fmpq_poly) -> arb:
    c, b, a = bottom[0], bottom[1], bottom[2]
    logarithm = arb(abs(bottom(1) / c)).log()
    if not a:
        return top[0] / b * logarithm
    discriminant, middle = b * b - 4 * a * c, 2 * c + b
    root = arb(abs(discriminant)).sqrt()
    if discriminant > 0:
        # (middle + root)/(middle − root), with no difference of near numbers
        quotient = (abs(middle) + root) ** 2 / abs(middle * middle - discriminant)
        plain = (1 if middle > 0 else -1) * quotient.log() / root
    elif discriminant < 0:
        sign = 1 if c > 0 else -1
        plain = 2 * sign * arb.atan2(root, arb(sign * middle)) / root
    else:
        plain = arb(2 / middle)
    return top[1] / (2 * a) * logarithm + (top[0] - top[1] * b / (2 * a)) * plain


def _certain(compute: Callable[[], arb]) -> arb:
    if (value := compute()).rel_accuracy_bits() >= BITS:  # most are, at the precision that a scan has set
        return value
    value, _, is_settled = settled_ball(compute, BITS, _MOST_BITS)
    return value if is_settled else arb(0)  # it is zero to 30000 digits
