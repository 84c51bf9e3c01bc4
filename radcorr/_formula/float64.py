"""The float64 functions without branches, from +, ×, ÷ and bit moves. Each is good to 1e-15 relative."""

import math
from collections.abc import Callable

from radcorr._core.generated import load_generated
from radcorr._formula.complex import Complex
from radcorr._formula.functions import expm1, horner, where
from radcorr._formula.values import PI, Value, as_value, node

SERIES_LIMIT = 1.25  # Q and L are power series in z up to here, and series in exp(−2z) beyond
FIRST_PIECE = 0.375  # with tables they are piecewise instead; the width doubles after every 4 pieces
_SMALLEST_NORMAL = 2.0**-1022
_ROUNDER = 1.5 * 2.0**52  # adding it leaves the nearest integer in the lowest bits
_LN2_HIGH = float.fromhex("0x1.62e42fee00000p-1")  # ends in zeros, so that k·high is exact
_LN2_LOW = float.fromhex("0x1.a39ef35793c76p-33")
_NAN = node("nan")


def _fitted(name: str, x: Value) -> Value:
    return horner(load_generated("fits")[name], x)


def _logarithm(x: Value, offset: int) -> Value:
    """ln(x + offset) = k ln 2 + 2 atanh(f/(2 + f)), where x + offset = 2ᵏ(1 + f) and √½ ≤ 1 + f < √2."""
    shifted = x + offset
    k = node("binade", shifted) - (2**52 + 1023)
    scale = node("power_of_two", (_ROUNDER + 1023) - k)
    f = x * scale + (offset * scale - 1)
    s = node("divide", f, 2 + f)
    logarithm = k * math.log(2) + s * (2 + s**2 * _fitted("atanh", s**2))
    return where(shifted > _SMALLEST_NORMAL, logarithm, _NAN)


def _expm1(x: Value) -> Value:
    """2ᵏ(eʳ − 1) + (2ᵏ − 1), where x = k ln 2 + r."""
    x = where(x < -700, -700, x)
    biased = x * (1 / math.log(2)) + (_ROUNDER + 1023)
    k = biased - (_ROUNDER + 1023)
    r = x - k * _LN2_HIGH - k * _LN2_LOW
    scale = node("power_of_two", biased)
    return scale * (r + r**2 * _fitted("expm1", r)) + (scale - 1)


def _sin(x: Value) -> Value:
    return x + x**3 * _fitted("sin", x**2)


def _atan2(y: Value, x: Value) -> Value:
    steep = y > abs(x)
    short, long = where(steep, abs(x), y), where(steep, y, abs(x))
    past_eighth = short > long * (math.sqrt(2) - 1)
    t = node("divide", where(past_eighth, short - long, short), where(past_eighth, short + long, long))
    angle = where(past_eighth, PI / 4, 0) + (t + t**3 * _fitted("atan", t**2))
    angle = where(steep, PI / 2 - angle, angle)
    return where(x < 0, PI - angle, angle)


def _hyperbolic_integral(name: str, z: Value, leading: Value, constant: float) -> Value:
    """Beyond the series: z²/2 + constant + z ln(1 ∓ y) − ½ Li2(±y), with y = exp(−2z)."""
    size = abs(z)
    y = 1 + expm1(-2 * size)
    decaying = size * _fitted(f"{name}_tail_log", y) + _fitted(f"{name}_tail_dilog", y)
    tail = y * decaying + (z**2 / 2 + constant)
    signed_tail = tail * z.sign if z.sign else node("copysign", tail, z)
    return where(size < SERIES_LIMIT, leading * _fitted(f"{name}_series", z**2), signed_tail)


def _piecewise(name: str, z: Value) -> Value:
    """One polynomial on each of 16 pieces, whose number is in the leading bits of 2 + |z|/(2 FIRST_PIECE)."""
    size = abs(z)
    position = size * (1 / (2 * FIRST_PIECE)) + 2
    piece = node("sixteenth", where(position < 31, position, 31))
    origins, *coefficients = (node("pick", piece, detail=tuple(row)) for row in load_generated("fits")[name])
    value = horner(coefficients, size - origins)
    return value * z.sign if z.sign else node("copysign", value, z)


def _dilog_series(x: Value, y: Value) -> Complex:
    u, odd = Complex(x, y), Complex(0)
    square = u * u
    for coefficient in reversed(load_generated("fits")["dilog_bernoulli"]):
        odd = odd * square + coefficient
    return u + square * (u * odd - 0.25)


EXPANSIONS: dict[str, Callable[..., Value]] = {
    "pi": lambda: as_value(math.pi),
    "epsilon": lambda: as_value(2.0**-53),
    "accurate": lambda x: x,
    "with_error": lambda x: x,
    "clip": lambda x: where(x < 0, 0, x),
    "invert": lambda x: node("divide", as_value(1), x),
    "log": lambda x: _logarithm(x, 0),
    "log1p": lambda x: _logarithm(x, 1),
    "expm1": _expm1,
    "sin": _sin,
    "atan2": _atan2,
    "dilog_series_re": lambda x, y: _dilog_series(x, y).re,
    "dilog_series_im": lambda x, y: _dilog_series(x, y).im,
    "coth_integral": lambda z: _hyperbolic_integral("coth", z, z, math.pi**2 / 12),
    "tanh_integral": lambda z: _hyperbolic_integral("tanh", z, z**3, -(math.pi**2) / 24),
}
# Twice as fast, on a processor that looks tables up in its registers.
EXPANSIONS_WITH_TABLES = EXPANSIONS | {
    "coth_integral": lambda z: _piecewise("coth_pieces", z),
    "tanh_integral": lambda z: _piecewise("tanh_pieces", z),
}
