"""Each operation of a formula at any precision, as `operation(*arguments, bits)`."""

import functools
import math
from collections.abc import Callable
from typing import Any

import flint
import mpmath

from radcorr._core.precision import mpmath_at
from radcorr._formula import bigfloat
from radcorr._formula.bigfloat import ONE, ZERO, Big, add, binade, is_negative, multiply, negate, shifted

_GUARD_BITS = 20
_exp = functools.partial(bigfloat.through_mpmath, mpmath.exp)


@functools.lru_cache(maxsize=64)
def _pi(bits: int) -> Big:
    with mpmath_at(bits) as mp:
        return bigfloat.from_number(+mp.pi, bits)


def _divide(x: Big, y: Big, bits: int) -> Big:
    return multiply(x, bigfloat.invert(y, bits + _GUARD_BITS), bits)


def _log(x: Big, bits: int) -> Big:
    return math.nan if is_negative(x) else bigfloat.through_mpmath(mpmath.ln, x, bits)


def _log1p(x: Big, bits: int) -> Big:
    return x if binade(x) < -bits else _log(add(ONE, x, 2 * bits + _GUARD_BITS), bits)


def _expm1(x: Big, bits: int) -> Big:
    if binade(x) < -bits:
        return x
    return add(_exp(x, bits + _GUARD_BITS + max(0, -binade(x))), negate(ONE), bits)


def _atan2(y: Big, x: Big, bits: int) -> Big:
    """For y ≥ 0."""
    if not (isinstance(x, float) or isinstance(y, float) or y[0]):
        return _pi(bits) if is_negative(x) else ZERO
    wider = bits + _GUARD_BITS
    angle = bigfloat.through_mpmath(mpmath.atan, _divide(y, x, wider), wider)
    return add(angle, _pi(wider) if is_negative(x) else ZERO, bits)


@functools.lru_cache(maxsize=32)
def _coth_coefficients(bits: int) -> list[int]:
    """4ⁿ B₂ₙ/(2n + 1)! in fixed point, highest first; at |z| ≤ π/6 each term gains over five bits."""
    fractions = ((n, flint.fmpq.bernoulli(2 * n)) for n in reversed(range(bits // 5 + 2)))
    return [(int(b.p) << (bits + 2 * n)) // (int(b.q) * math.factorial(2 * n + 1)) for n, b in fractions]


def _coth_series(z: Big, bits: int) -> Big:
    bits += -bits % 32  # few sets of coefficients
    square = bigfloat.to_fixed(multiply(z, z, bits), bits)
    total = 0
    for coefficient in _coth_coefficients(bits):
        total = (total * square >> bits) + coefficient
    return multiply(z, (total, -bits), bits)


def _coth_integral(z: Big, bits: int) -> Big:
    """The series, or Euler's reflection Q(z) + Q(w) = π²/12 + (z² + w²)/2 − 2zw, e⁻²ᶻ + e⁻²ʷ = 1."""
    if isinstance(z, float) or not z[0]:
        return z
    if is_negative(z):
        return negate(_coth_integral(negate(z), bits))
    bits += _GUARD_BITS
    if binade(z) < 0:
        return _coth_series(z, bits)
    w = negate(shifted(_log(add(ONE, negate(_exp(negate(shifted(z, 1)), bits)), bits), bits), -1))
    constant = _divide(multiply(_pi(bits), _pi(bits), bits), (12, 0), bits)
    squares = shifted(add(multiply(z, z, bits), multiply(w, w, bits), bits), -1)
    polynomial = add(add(constant, squares, bits), negate(shifted(multiply(z, w, bits), 1)), bits)
    return add(polynomial, negate(_coth_series(w, bits)), bits)


def _tanh_integral(z: Big, bits: int) -> Big:
    if 2 * binade(z) < -bits:
        return _divide(multiply(multiply(z, z, 2 * bits), z, 2 * bits), (3, 0), bits)
    wider = bits + 2 * max(0, -binade(z))  # the two terms are z each, and L is z³/3
    return add(shifted(_coth_integral(shifted(z, 1), wider), -1), negate(_coth_integral(z, wider)), bits)


@functools.lru_cache(maxsize=16)  # the two parts are asked for one after the other
def _dilog_series(x: Big, y: Big, bits: int) -> tuple[Big, Big]:
    """Li2(1 − e⁻ᵘ) = u [Q(u/2)/(u/2) − u/4] at u = x + iy."""
    if isinstance(x, float) or isinstance(y, float) or max(binade(x), binade(y)) > 1:
        return math.nan, math.nan
    bits += _GUARD_BITS
    bits += -bits % 32
    a, b = bigfloat.to_fixed(x, bits - 1), bigfloat.to_fixed(y, bits - 1)
    square_re, square_im = (a * a - b * b) >> bits, a * b >> (bits - 1)
    re = im = 0
    for coefficient in _coth_coefficients(bits):
        re, im = (
            ((re * square_re - im * square_im) >> bits) + coefficient,
            (re * square_im + im * square_re) >> bits,
        )
    real, imaginary = (re - (a >> 1), -bits), (im - (b >> 1), -bits)
    return (
        add(multiply(x, real, bits), negate(multiply(y, imaginary, bits)), bits),
        add(multiply(x, imaginary, bits), multiply(y, real, bits), bits),
    )


def _choose(condition: bool, a: Big, b: Big, bits: int) -> Big:
    return a if condition else b


OPERATIONS: dict[str, Callable[..., Any]] = {
    "pi": _pi,
    "epsilon": lambda bits: (1, 1 - bits),  # these operations round towards zero
    "add": add,
    "multiply": multiply,
    "invert": bigfloat.invert,
    "negate": lambda x, bits: negate(x),  # no rounding: a difference may need every bit given
    "abs": lambda x, bits: negate(x) if is_negative(x) else x,
    "accurate": lambda x, bits: x,
    "with_error": lambda x, bits: x,
    "clip": lambda x, bits: ZERO if is_negative(x) else x,
    "sqrt": bigfloat.sqrt,
    "log": _log,
    "log1p": _log1p,
    "expm1": _expm1,
    "sin": functools.partial(bigfloat.through_mpmath, mpmath.sin),
    "atan2": _atan2,
    "coth_integral": _coth_integral,
    "tanh_integral": _tanh_integral,
    "dilog_series_re": lambda x, y, bits: _dilog_series(x, y, bits)[0],
    "dilog_series_im": lambda x, y, bits: _dilog_series(x, y, bits)[1],
    "less": lambda a, b, bits: bigfloat.less(a, b),
    "and": lambda a, b, bits: a and b,
    "or": lambda a, b, bits: a or b,
    "not": lambda a, bits: not a,
    "where": _choose,
    "rarely": _choose,
}
