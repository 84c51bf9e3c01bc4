"""Points in mpmath: raise the precision until the error estimate allows the digits asked for."""

import functools
import math
from collections.abc import Mapping
from typing import Any

import mpmath
import numpy as np

from coding.errors import InputError
from radcorr._core.precision import GUARD_BITS, bits_for, exported, mpmath_at, until_settled
from radcorr._core.workers import ordered_map
from radcorr._delta import formulas, supplied
from radcorr._delta.inputs import Array
from radcorr._delta.request import Request
from radcorr._delta.setup import CORRECTIONS, LAB_ANGLES

_MOST_EXTRA_BITS = 8000
_SMALLEST_PART = 1e-60  # a smaller part of δ, as an exact zero, is right to `digits` digits of this
_ABSOLUTE = {*CORRECTIONS, "t", "Q2", "theta", *LAB_ANGLES}
_POINTS_PER_TASK = 16
_FEWEST_FOR_WORKERS = 128  # starting them costs as much as this many points


def _evaluate(
    outputs: formulas.Outputs, request: Request, point: Mapping[str, Any], bits: int
) -> dict[str, Any]:
    arguments = request.exact_arguments(point, bits)
    if supplied.are_needed(request) and outputs is formulas.main_outputs:
        arguments |= supplied.at_precision(request, arguments, bits)
    return formulas.with_errors(outputs, request.setup).at_precision(arguments, bits)


def _missing_bits(mp: mpmath.MPContext, name: str, values: Mapping[str, Any], needed: int) -> float:
    value, error = abs(values[name]), values[f"{name} error"]
    scale = max(value, _SMALLEST_PART) if name in _ABSOLUTE else value
    if error == 0 and mp.isfinite(value):
        return 0
    if not (mp.isfinite(error) and error < scale):
        return math.inf
    return needed + mp.mag(error / scale)


def _point(
    outputs: formulas.Outputs, request: Request, digits: int, point: Mapping[str, Any]
) -> dict[str, Any]:
    names, needed = list(outputs(request.setup)), bits_for(digits)
    with mpmath_at(needed) as mp:

        def attempt(bits: int) -> tuple[dict[str, Any], float]:
            values = {name: mp.convert(x) for name, x in _evaluate(outputs, request, point, bits).items()}
            return values, max(_missing_bits(mp, name, values, needed) for name in names)

        values, _, settled = until_settled(attempt, needed + GUARD_BITS, 3 * needed + _MOST_EXTRA_BITS)
        if not settled and outputs is formulas.main_outputs:
            where = f"energy {float(point['energy'])!r}, {request.setup.point_kind} {float(point['point'])!r}"
            raise InputError(f"no precision gives δ at {where}; move the point slightly")
        # What no precision resolves is a pole, as dΩ/dΩ_lab at the largest lab angle, or an exact zero.
        result = {
            name: +values[name] if values[f"{name} error"] < abs(values[name]) else mp.zero for name in names
        }
        result |= {
            name: mp.inf * values[name]
            for name in names
            if not settled and _missing_bits(mp, name, values, needed) > 0 and not abs(values[name]) < 1
        }
        if outputs is formulas.main_outputs:
            last_place = mp.ldexp(2, -needed)
            result["error"] = (
                values["total error"]
                + values["input error"]
                + last_place * sum(abs(values[p]) for p in request.setup.parts)
            )
            result["born_error"] = values["input born_error"] + last_place
        return {name: exported(value) for name, value in result.items()}


def _points(
    outputs: formulas.Outputs, request: Request, digits: int, columns: dict[str, Array]
) -> list[dict[str, Any]]:
    rows = zip(*(column.tolist() for column in columns.values()), strict=True)
    return [_point(outputs, request, digits, dict(zip(columns, row, strict=True))) for row in rows]


def in_mpmath(
    outputs: formulas.Outputs, request: Request, given: Mapping[str, Array], indices: Array, digits: int
) -> dict[str, Array]:
    """Object arrays of the outputs at flat indices, of which there is at least one."""
    starts = range(0, len(indices), _POINTS_PER_TASK)
    tasks = (request.at(given, indices[start : start + _POINTS_PER_TASK]) for start in starts)
    work = functools.partial(_points, outputs, request.without_points(), digits)
    scheduler = request.options.scheduler
    few = len(indices) * max(1, digits // 50) < _FEWEST_FOR_WORKERS and scheduler is None
    done = ordered_map(work, tasks, workers=1 if few else request.workers, scheduler=scheduler)
    rows = [row for chunk in done for row in chunk]
    return {name: np.array([row[name] for row in rows], dtype=object) for name in rows[0]}
