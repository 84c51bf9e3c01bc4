"""Li2 in float64, as vector code.

Inversion and reflection bring z into |z| ≤ 1, Re z ≤ ½. There Li2(z) = Σ Bₙ uⁿ⁺¹/(n + 1)! in
u = −ln(1 − z), with |u| ≤ π/3 and a radius of 2π: the paper's series in Bernoulli numbers.
"""

import functools
import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from radcorr._core.generated import load_generated
from radcorr._core.workers import core_count
from radcorr._formula.evaluation import Floats, Formula
from radcorr._formula.functions import atan2, horner, log, log1p, rarely, where
from radcorr._formula.values import PI, Operand, Value, as_value, variable

NEAR_ZERO = 3  # Re Li2 is fitted within this distance of its zero at 12.595, where its terms cancel
_ZETA2 = PI**2 / 6
_SHRINK = 2.0**-520  # keeps |z|² finite


class _Complex(NamedTuple):
    re: Value
    im: Value

    def times(self, other: "_Complex") -> "_Complex":
        return _Complex(self.re * other.re - self.im * other.im, self.re * other.im + self.im * other.re)

    def plus(self, other: "_Complex", weight: Operand = 1) -> "_Complex":
        return _Complex(self.re + weight * other.re, self.im + weight * other.im)


def _real(x: Operand) -> _Complex:
    return _Complex(as_value(x), as_value(0))


def _choose(condition: Value, a: _Complex, b: _Complex) -> _Complex:
    return _Complex(where(condition, a.re, b.re), where(condition, a.im, b.im))


def _series(u: _Complex) -> _Complex:
    square, odd = u.times(u), _real(0)
    for coefficient in reversed(load_generated("fits")["dilog_bernoulli"]):
        odd = odd.times(square).plus(_real(coefficient))
    return u.plus(square.times(u.times(odd).plus(_real(-0.25))))


def _log_of_one_minus(w: _Complex) -> _Complex:
    """For Re w ≤ ½; accurate for a small w."""
    angle = atan2(abs(w.im), 1 - w.re)
    return _Complex(log1p(w.re * (w.re - 2) + w.im**2) / 2, where(w.im > 0, -angle, angle))


@functools.cache
def _complex_formula() -> Formula:
    """For Im z ≥ 0."""
    x, y = variable("x"), variable("y", positive=True)
    scale = where(abs(x) + y > 2.0**500, _SHRINK, 1)
    norm = (x * scale) ** 2 + (y * scale) ** 2
    reflect = (x > 0.5) & ((x - 1) ** 2 + y**2 < 1)
    invert = ~reflect & ((x > 0.5) | (x**2 + y**2 > 1))
    inverse = _Complex(x * scale / norm * scale, -y * scale / norm * scale)
    w = _choose(reflect, _Complex(1 - x, -y), _choose(invert, inverse, _Complex(x, y)))
    logarithm = _log_of_one_minus(w)
    series = _series(_Complex(-logarithm.re, -logarithm.im))
    # ln(1 − z) to reflect and ln(−z) to invert; the tiny term gives ln z ln(1 − z) = 0 at z = 1.
    tiny = 2.0**-1000
    size = log(where(reflect, (1 - x) ** 2 + y**2 + tiny, norm)) / 2 + where(scale < 1, -math.log(_SHRINK), 0)
    other = _Complex(size, -atan2(y, where(reflect, 1 - x, -x) + tiny))
    reflected = _real(_ZETA2).plus(logarithm.times(other), -1).plus(series, -1)
    inverted = _real(-_ZETA2).plus(other.times(other), -0.5).plus(series, -1)
    value = _choose(reflect, reflected, _choose(invert, inverted, series))
    return Formula({"re": value.re, "im": value.im})


@functools.cache
def _real_formula() -> Formula:
    x, fits = variable("x"), load_generated("fits")
    reflect, invert = (x > 0.5) & (x < 2), (x < -1) | ~(x < 2)
    w = where(reflect, 1 - x, where(invert, 1 / x, x))
    logarithm = log1p(-w)
    series = where(abs(x) < 2.0**-60, x, _series(_real(-logarithm)).re)
    scale = where(abs(x) > 2.0**500, _SHRINK, 1)
    other = log(abs(where(reflect, w, x)) * scale + 2.0**-1000) + where(scale < 1, -math.log(_SHRINK), 0)
    inverted = where(x > 0, 2 * _ZETA2, -_ZETA2) - other**2 / 2 - series
    value = where(reflect, _ZETA2 - logarithm * other - series, where(invert, inverted, series))
    zero, zero_low = fits["dilog_zero"]
    offset = (x - zero) - zero_low
    near_zero = offset * horner(fits["dilog_near_zero"], offset)
    value = rarely(abs(offset) < NEAR_ZERO, near_zero, value)
    return Formula({"re": where(abs(x) > np.finfo(float).max.item(), -abs(x), value)})


def real_dilogarithms(x: Floats) -> Floats:
    return _real_formula().on_arrays({"x": x}, core_count())["re"]


def complex_dilogarithms(z: NDArray[np.complex128]) -> NDArray[np.complex128]:
    parts = _complex_formula().on_arrays({"x": z.real, "y": abs(z.imag)}, core_count())
    infinite = np.isinf(z) & ~np.isnan(z)  # Li2(z) → −½ ln²(−z)
    on_axis = (z.imag == 0) & (z.real <= 1)
    result = np.empty_like(z)
    result.real = np.where(infinite, -np.inf, parts["re"])
    # Im Li2(z) has the sign of Im z, signed zeros too.
    result.imag = np.copysign(np.where(on_axis, 0, np.where(infinite, np.inf, parts["im"])), z.imag)
    return np.where(np.maximum(abs(z.real), abs(z.imag)) < 2.0**-60, z, result)
