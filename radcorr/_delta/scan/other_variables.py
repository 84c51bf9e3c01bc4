"""Columns that give the energy or the point in a variable that `delta` does not take, such as cos θ."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from coding.errors import InputError
from radcorr._core.constants import exact
from radcorr._core.precision import bits_for, mpmath_at
from radcorr._core.units import ENERGY_SQUARED, NUMBER
from radcorr._io.headings import TableField


class Conversion(NamedTuple):
    gives: str
    field: TableField
    exactly: Callable[[Fraction, int], Fraction]  # to so many digits
    in_float64: Callable[[np.ndarray], np.ndarray]  # NaN where `exactly` raises


def _decimal(function: Callable[[Any], object], digits: int) -> Fraction:
    """Rounded as a decimal, so that cos θ = −1 is exactly 180°."""
    with mpmath_at(bits_for(2 * digits + 60)) as mp:
        return exact(mp.nstr(function(mp), digits + 40), "the value")


def _angle(cosine: Fraction, digits: int) -> Fraction:
    if abs(cosine) > 1:
        raise InputError(f"a cosine must be from -1 to 1, not {float(cosine)!r}")
    return _decimal(lambda mp: mp.degrees(mp.acos(mp.fdiv(cosine.numerator, cosine.denominator))), digits)


def _root(s: Fraction, digits: int) -> Fraction:
    if s < 0:
        raise InputError(f"s must be above 0, not {float(s)!r}")
    return _decimal(lambda mp: mp.sqrt(mp.fdiv(s.numerator, s.denominator)), digits)


def _cosine(angle: str, *aliases: str) -> Conversion:
    return Conversion(
        angle, TableField(NUMBER, (f"cos_{angle}", *aliases)), _angle, lambda c: np.degrees(np.arccos(c))
    )


CONVERSIONS = {
    "s": Conversion("sqrt_s", TableField(ENERGY_SQUARED), _root, np.sqrt),
    "cos_theta": _cosine("theta", "cos_theta_cm", "cos_th"),
    "cos_theta_lab_1": _cosine("theta_lab_1"),
    "cos_theta_lab_2": _cosine("theta_lab_2"),
    "minus_t": Conversion(
        "t", TableField(ENERGY_SQUARED, ("minus_t", "-t", "-q2")), lambda x, _: -x, np.negative
    ),
    # Q² = −t and q² = t differ only in letter case, and both mean a spacelike transfer.
    "q2": Conversion(
        "t",
        TableField(ENERGY_SQUARED, ("q2", "qsq", "q_squared", "|t|", "abs_t")),
        lambda x, _: -abs(x),
        lambda x: -abs(x),
    ),
}
