"""Li2 in float64, as vector code.

Inversion and reflection bring z into |z| ≤ 1, Re z ≤ ½. There Li2(z) = Σ Bₙ uⁿ⁺¹/(n + 1)! in
u = −ln(1 − z), with |u| ≤ π/3 and a radius of 2π: the series in Bernoulli numbers.
"""

import functools
import math

import numpy as np
from numpy.typing import NDArray

from radcorr._core.generated import load_generated
from radcorr._core.workers import core_count
from radcorr._formula.complex import ZETA2, Complex, dilog, dilog_series
from radcorr._formula.evaluation import Floats, Formula
from radcorr._formula.functions import horner, log, log1p, rarely, where
from radcorr._formula.values import variable

NEAR_ZERO = 3  # Re Li2 is fitted within this distance of its zero at 12.595, where its terms cancel
_SHRINK = 2.0**-520  # keeps the logarithm's argument in range


@functools.cache
def _complex_formula() -> Formula:
    """For Im z ≥ 0."""
    value = dilog(Complex(variable("x"), variable("y", positive=True)))
    return Formula({"re": value.re, "im": value.im})


@functools.cache
def _real_formula() -> Formula:
    x, fits = variable("x"), load_generated("fits")
    reflect, invert = (x > 0.5) & (x < 2), (x < -1) | ~(x < 2)
    w = where(reflect, 1 - x, where(invert, 1 / x, x))
    logarithm = log1p(-w)
    series = where(abs(x) < 2.0**-60, x, dilog_series(Complex(-logarithm)).re)
    scale = where(abs(x) > 2.0**500, _SHRINK, 1)
    other = log(abs(where(reflect, w, x)) * scale + 2.0**-1000) + where(scale < 1, -math.log(_SHRINK), 0)
    inverted = where(x > 0, 2 * ZETA2, -ZETA2) - other**2 / 2 - series
    value = where(reflect, ZETA2 - logarithm * other - series, where(invert, inverted, series))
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
