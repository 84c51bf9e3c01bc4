"""Binary floating point of any length, as pairs of Python integers. Each operation takes its own precision.

Results are cut towards zero. As in float64, an operation outside its domain gives NaN or an infinity,
which are kept as Python floats, and does not raise.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import mpmath
import numpy as np

from radcorr._core.precision import one_thread

Big = Any  # (mantissa, exponent) for mantissa × 2^exponent, or a float that is not finite
ZERO, ONE = (0, 0), (1, 0)


def from_number(number: Any, bits: int) -> Big:
    """Exact for integers and floats; a Fraction or an mpmath number may be cut to `bits`."""
    if isinstance(number, int | Fraction):
        top, bottom = int(number.numerator), int(number.denominator)
        if bottom.bit_count() == 1:
            return top, 1 - bottom.bit_length()
        shift = max(0, bits + bottom.bit_length() - top.bit_length())
        return (top << shift) // bottom if top > 0 else -((-top << shift) // bottom), -shift
    if isinstance(number, float | np.generic):
        return from_number(Fraction(float(number)), bits) if math.isfinite(number) else float(number)
    if not (number and mpmath.isfinite(number)):
        return float(number) or ZERO
    size = int(mpmath.mag(number))
    mantissa = int(mpmath.ldexp(number, bits - size))
    zeros = (mantissa & -mantissa).bit_length() - 1
    return mantissa >> zeros, size - bits + zeros


def to_mpmath(x: Big) -> Any:
    return mpmath.mpmathify(x) if isinstance(x, float) else mpmath.ldexp(*x)


def _sign_or_special(x: Big) -> float:
    return x if isinstance(x, float) else float((x[0] > 0) - (x[0] < 0))


def binade(x: Big) -> int:
    """The k with 2ᵏ⁻¹ ≤ |x| < 2ᵏ; 0 for zero and for what is not finite."""
    return 0 if isinstance(x, float) or not x[0] else x[1] + x[0].bit_length()


def shifted(x: Big, power: int) -> Big:
    return x if isinstance(x, float) else (x[0], x[1] + power)


def negate(x: Big) -> Big:
    return -x if isinstance(x, float) else (-x[0], x[1])


def is_negative(x: Big) -> bool:
    return (x if isinstance(x, float) else x[0]) < 0


def add(x: Big, y: Big, bits: int) -> Big:
    try:
        (a, low), (b, high) = x, y
    except TypeError:
        return _sign_or_special(x) + _sign_or_special(y)
    if low > high:
        a, low, b, high = b, high, a, low
    if not a or (b and high - low > 2 * bits + a.bit_length()):
        a, low = b, high
    elif b:
        a += b << (high - low)
    extra = a.bit_length() - bits
    if extra <= 0:
        return (a, low) if a else ZERO
    return a >> extra if a > 0 else -(-a >> extra), low + extra


def multiply(x: Big, y: Big, bits: int) -> Big:
    try:
        product = x[0] * y[0]
    except TypeError:
        return _sign_or_special(x) * _sign_or_special(y)
    extra = product.bit_length() - bits
    if extra <= 0:
        return (product, x[1] + y[1]) if product else ZERO
    return product >> extra if product > 0 else -(-product >> extra), x[1] + y[1] + extra


def less(x: Big, y: Big) -> bool:
    return is_negative(add(x, negate(y), 8))


def invert(x: Big, bits: int) -> Big:
    if isinstance(x, float):
        return x if math.isnan(x) else ZERO
    if not x[0]:
        return math.inf
    shift = bits + x[0].bit_length() - 1
    quotient = (1 << shift) // abs(x[0])
    return quotient if x[0] > 0 else -quotient, -shift - x[1]


def sqrt(x: Big, bits: int) -> Big:
    if is_negative(x):
        return math.nan
    if isinstance(x, float) or not x[0]:
        return x
    shift = max(0, 2 * bits - x[0].bit_length())
    shift += (x[1] - shift) % 2
    return math.isqrt(x[0] << shift), (x[1] - shift) // 2


def to_fixed(x: Big, bits: int) -> int:
    """x × 2^bits, for a finite x."""
    shift = x[1] + bits
    return int(x[0] << shift if shift >= 0 else x[0] >> -shift)


def through_mpmath(function: Callable[..., Any], x: Big, bits: int) -> Big:
    """One of mpmath's elementary functions, whose `prec` keyword overrides the global precision."""
    with one_thread():  # mpmath's tables of constants are shared
        return from_number(function(to_mpmath(x), prec=bits), bits)
