"""The numbers that a caller gives, as arrays: float64 if they came so, and else exact."""

import contextlib
import math
import sys
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any, SupportsFloat

import numpy as np
from numpy.typing import ArrayLike, NDArray

from coding.errors import InputError
from radcorr._core import units
from radcorr._core.constants import exact
from radcorr._core.precision import as_fraction

if TYPE_CHECKING:
    from radcorr._delta.options import Options

Array = NDArray[Any]
RealLike = float | str | Fraction | Decimal | SupportsFloat  # the last stands for mpmath's
Numbers = RealLike | Sequence[RealLike] | ArrayLike


def _cells(given: Numbers) -> Array:
    """The items that may be text; an array of plain numbers has none."""
    if isinstance(given, np.ndarray) and given.dtype.kind not in "OU":
        return np.empty(0)
    return np.array(given, dtype=object)


def has_units(given: Numbers) -> bool:
    return any(map(units.has_unit, _cells(given).flat))


def without_percent(soft_cut: Numbers) -> tuple[Numbers, bool]:
    """The cut, and whether it is in percent."""
    cells = _cells(soft_cut)
    marked = [isinstance(cell, str) and cell.rstrip().endswith("%") for cell in cells.flat]
    if not any(marked):
        return soft_cut, False
    if not all(marked):
        raise InputError("soft_cut mixes percentages and energies; give all in one form")
    return np.array([cell.rstrip()[:-1] for cell in cells.flat], dtype=object).reshape(cells.shape), True


def as_numbers(given: Numbers, kind: units.Kind, name: str, options: "Options", bare_unit: str = "") -> Array:
    """An array of float64 if that is what was given, else an array of Fractions.

    Text with a unit comes out in GeV, GeV² or degrees, and so does a bare number in `bare_unit`.
    """
    try:
        array = np.asarray(given)
    except ValueError:
        raise InputError(f"{name} must be a number or a rectangular array of numbers") from None
    if array.dtype.kind in "iuf" and array.itemsize <= 8:
        return array.astype(np.float64)  # a copy, as the result reads it again later
    if array.dtype.kind not in "fOU":
        raise InputError(f"{name} must be real numbers, not {given!r:.60}")
    size = units.unit_size(bare_unit, kind, name, digits=options.digits)
    mpmath = sys.modules.get("mpmath")

    def read(value: Any) -> Fraction | float:
        if units.has_unit(value):
            return units.quantity(value, kind, name, options.constants, options.digits)
        if mpmath and isinstance(value, type(mpmath.pi)):  # a constant has no precision of its own
            value = as_fraction(value, (options.digits or 16) + 30)
        with contextlib.suppress(TypeError, ValueError, OverflowError):
            if not math.isfinite(float(value)):
                return float(value)  # such a point is refused or marked later, with the others
        number = exact(value, name) * size
        return number if abs(number) < sys.float_info.max else math.inf

    numbers = [read(value) for value in np.asarray(given, dtype=object).flat]
    return np.array(numbers, dtype=object).reshape(array.shape)
