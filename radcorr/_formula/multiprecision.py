"""Each operation of a formula on mpmath's raw numbers, as `operation(*arguments, bits)`.

As in float64, an operation outside its domain gives NaN or infinity and does not raise.
"""

import functools
import math
from collections.abc import Callable
from typing import Any

from mpmath import libmp
from mpmath.libmp import fnan, fone, fzero, mpf_add, mpf_mul, mpf_shift, mpf_sub

Raw = tuple[int, int, int, int]  # sign, mantissa, exponent, bits of the mantissa
_GUARD_BITS = 20


def _binade(x: Raw) -> int:
    return x[2] + x[3]


def _log(x: Raw, bits: int) -> Raw:
    return fnan if x[0] else libmp.mpf_log(x, bits)


def _log1p(x: Raw, bits: int) -> Raw:
    if _binade(x) < -bits:
        return x
    return _log(mpf_add(fone, x, 2 * bits + _GUARD_BITS), bits)


def _expm1(x: Raw, bits: int) -> Raw:
    if _binade(x) < -bits:
        return x
    return mpf_sub(libmp.mpf_exp(x, bits + _GUARD_BITS + max(0, -_binade(x))), fone, bits)


@functools.lru_cache(maxsize=16)
def _coth_coefficients(bits: int) -> list[int]:
    """4ⁿ B₂ₙ/(2n + 1)! in fixed point, highest first; at |z| ≤ ½ each term gains over five bits."""
    fractions = ((n, *libmp.bernfrac(2 * n)) for n in reversed(range(bits // 5 + 2)))
    return [(top << (bits + 2 * n)) // (bottom * math.factorial(2 * n + 1)) for n, top, bottom in fractions]


def _coth_series(z: Raw, bits: int) -> Raw:
    bits += -bits % 32  # few sets of coefficients
    square = libmp.to_fixed(mpf_mul(z, z, bits), bits)
    total = 0
    for coefficient in _coth_coefficients(bits):
        total = (total * square >> bits) + coefficient
    return mpf_mul(z, libmp.from_man_exp(total, -bits), bits)


def _coth_integral(z: Raw, bits: int) -> Raw:
    """The series, or Euler's reflection Q(z) + Q(w) = π²/12 + (z² + w²)/2 − 2zw, e⁻²ᶻ + e⁻²ʷ = 1."""
    if not z[1]:
        return z
    if z[0]:
        return libmp.mpf_neg(_coth_integral(libmp.mpf_neg(z), bits))
    bits += _GUARD_BITS
    if _binade(z) < 0:
        return _coth_series(z, bits)
    decay = libmp.mpf_exp(libmp.mpf_neg(mpf_shift(z, 1)), bits)
    w = libmp.mpf_neg(mpf_shift(libmp.mpf_log(mpf_sub(fone, decay, bits), bits), -1))
    constant = libmp.mpf_div(libmp.mpf_pow_int(libmp.mpf_pi(bits), 2, bits), libmp.from_int(12), bits)
    squares = mpf_shift(mpf_add(mpf_mul(z, z), mpf_mul(w, w), bits), -1)
    polynomial = mpf_sub(mpf_add(constant, squares, bits), mpf_shift(mpf_mul(z, w), 1), bits)
    return mpf_sub(polynomial, _coth_series(w, bits), bits)


def _tanh_integral(z: Raw, bits: int) -> Raw:
    if z[1] and 2 * _binade(z) < -bits:
        return libmp.mpf_div(libmp.mpf_pow_int(z, 3, bits), libmp.from_int(3), bits)
    wider = bits + 2 * max(0, -_binade(z))  # the two terms are z each, and L is z³/3
    return mpf_sub(mpf_shift(_coth_integral(mpf_shift(z, 1), wider), -1), _coth_integral(z, wider), bits)


def _choose(condition: bool, a: Raw, b: Raw, bits: int) -> Raw:
    return a if condition else b


OPERATIONS: dict[str, Callable[..., Any]] = {
    "pi": libmp.mpf_pi,
    "epsilon": lambda bits: mpf_shift(fone, 1 - bits),  # these operations round towards zero
    "add": mpf_add,
    "multiply": mpf_mul,
    "invert": lambda x, bits: libmp.finf if x == fzero else libmp.mpf_div(fone, x, bits),
    "negate": lambda x, bits: libmp.mpf_neg(x),  # no rounding: a difference may need every bit given
    "abs": lambda x, bits: libmp.mpf_abs(x),
    "accurate": lambda x, bits: x,
    "clip": lambda x, bits: fzero if x[0] else x,
    "sqrt": lambda x, bits: fnan if x[0] else libmp.mpf_sqrt(x, bits),
    "log": _log,
    "log1p": _log1p,
    "expm1": _expm1,
    "sin": libmp.mpf_sin,
    "atan2": libmp.mpf_atan2,
    "coth_integral": _coth_integral,
    "tanh_integral": _tanh_integral,
    "less": lambda a, b, bits: libmp.mpf_lt(a, b),
    "and": lambda a, b, bits: a and b,
    "or": lambda a, b, bits: a or b,
    "not": lambda a, bits: not a,
    "where": _choose,
    "rarely": _choose,
}
