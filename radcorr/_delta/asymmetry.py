"""The spin asymmetry, from δ at the given spins and with one of them reversed."""

import dataclasses
import math
from typing import Any

import numpy as np

from radcorr._core.precision import bits_for, exported, mpmath_at
from radcorr._delta import evaluation
from radcorr._delta.inputs import Array
from radcorr._delta.request import Request
from radcorr._delta.spins import COMPONENTS

ASYMMETRIES = ("born_asymmetry", "asymmetry", "asymmetry_correction")
_GUARD_DIGITS = 20  # for an asymmetry that is small


def _reversed(request: Request) -> Request:
    """The first beam's spin, or the second's if only that is polarised."""
    names = next(names for names in COMPONENTS if request.setup.polarised.intersection(names))
    given = {name: np.asarray(-x, x.dtype) if name in names else x for name, x in request.given.items()}
    return dataclasses.replace(request, given=given)


def _from_rates(sides: list[dict[str, Any]]) -> list[Any]:
    """The Z multiplies the QED result, so that the large logarithms, which are common to both, cancel."""
    trees = [side["born"] * (1 + side["weak"]) for side in sides]
    rates = [tree * (1 + side["total"] - side["weak"]) for tree, side in zip(trees, sides, strict=True)]
    lowest, corrected = ((a - b) / (a + b) for a, b in (trees, rates))
    # Where the lowest order is nothing but rounding, there is no relative correction.
    divisor = np.where(abs(lowest) > sides[0]["born_error"] + sides[1]["born_error"], lowest, math.nan)
    return [lowest, corrected, corrected / divisor - 1]


def asymmetries(request: Request, main: dict[str, Array]) -> dict[str, Array]:
    if not request.setup.polarised:
        return {name: np.full(request.shape, math.nan) for name in ASYMMETRIES}
    names, digits = ("born", "total", "weak", "born_error"), request.options.digits
    if digits:
        options = dataclasses.replace(request.options, digits=digits + _GUARD_DIGITS)
        request = dataclasses.replace(request, options=options)
        main = evaluation.main_values(request)[0]
    sides = [
        {name: np.ravel(side.get(name, 0)) for name in names}
        for side in (main, evaluation.main_values(_reversed(request))[0])
    ]
    if digits:
        with mpmath_at(bits_for(digits + _GUARD_DIGITS)) as mp:
            convert, export = np.frompyfunc(mp.convert, 1, 1), np.frompyfunc(exported, 1, 1)
            exact = [{name: convert(x) for name, x in side.items()} for side in sides]
            found = [export(column) for column in _from_rates(exact)]
    else:
        found = _from_rates(sides)
    return {name: column.reshape(request.shape) for name, column in zip(ASYMMETRIES, found, strict=True)}
