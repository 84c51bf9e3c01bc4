"""Fill the arrays of a result: float64 where it can deliver, and mpmath for the rest."""

import warnings
from typing import Any

import numpy as np

from coding.errors import InputError, RadcorrWarning
from radcorr._delta import formulas, problems, supplied
from radcorr._delta.inputs import Array
from radcorr._delta.request import Request
from radcorr._delta.setup import Status

_FLOAT_DIGITS = 17
_NONE = np.empty(0, dtype=np.intp)


class PointError(InputError):
    """A point does not exist; `index` is its place in the flattened inputs, and `count` how many do not."""

    def __init__(self, cause: str, index: int = 0, count: int = 1) -> None:
        super().__init__(cause + (f" ({count} points have no result)" if count > 1 else ""))
        self.cause, self.index = cause, index


def _fill_from_mpmath(
    values: dict[str, Array],
    outputs: formulas.Outputs,
    request: Request,
    given: dict[str, Array],
    indices: Array,
) -> None:
    if not indices.size:
        return
    from radcorr._delta.precise import in_mpmath

    found = in_mpmath(outputs, request, given, indices, request.options.digits or _FLOAT_DIGITS)
    for name, column in values.items():
        column.flat[indices] = found[name].astype(column.dtype)
    if "born" in values and not request.options.digits:
        born = values["born"].flat[indices]
        if np.any(((born < np.finfo(float).tiny) & (found["born"] != 0)) | np.isinf(born)):
            message = "the Born term is beyond the range of float64 at some points; ask for digits"
            warnings.warn(message, RadcorrWarning, stacklevel=6)


def _blank(names: Any, request: Request) -> dict[str, Array]:
    import mpmath

    return {name: np.full(request.shape, mpmath.nan, dtype=object) for name in names}


def main_values(request: Request) -> tuple[dict[str, Array], Array, Array]:
    """The Born term, δ, their errors and "causes"; then the flat indices and statuses of points with none."""
    options, arguments = request.options, request.float_arguments(request.given)
    supplied_bits: Array | int = 0
    if options.digits or supplied.are_needed(request):
        statuses, supplied_bits = supplied.in_float64(request, arguments)
    if options.digits:
        values = _blank([*formulas.main_outputs(request.setup), "error", "born_error"], request)
        redo = np.flatnonzero(statuses == 0)
    else:
        values = formulas.main_in_float64(request.setup).on_arrays(arguments, request.workers)
        causes = values.pop("causes")
        if not values["error"].size or values["error"].min() >= 0:
            return values | {"causes": _as_bits(causes, supplied_bits)}, _NONE, _NONE
        if not supplied.are_needed(request):
            statuses = np.where(values["error"] < -Status.IMPRECISE, -values["error"], 0).astype(np.int8)
        redo = np.flatnonzero((statuses == 0) & ~(values["error"] >= 0))
    missing = np.flatnonzero(statuses)
    if missing.size and options.invalid == "raise":
        cause = next(problems.describe(request, missing[:1], statuses.flat[missing[:1]]))
        raise PointError(cause, int(missing[0]), missing.size)
    _fill_from_mpmath(values, formulas.main_outputs, request, request.given, redo)
    if options.digits or redo.size:
        causes = _causes_from_total(request, arguments, values["total"])
    if not options.digits:
        _round_into_errors(values, request.setup.parts, redo)
        for column in values.values():
            column.flat[missing] = np.nan
    return values | {"causes": _as_bits(causes, supplied_bits, missing)}, missing, statuses.flat[missing]


def _causes_from_total(request: Request, arguments: dict[str, Any], total: Array) -> Array:
    formula = formulas.causes_from_total(request.setup)
    return formula.on_arrays(arguments | {"total": total.astype(float)}, request.workers)["causes"]


def _as_bits(causes: Array, supplied_bits: Array | int, missing: Array = _NONE) -> Array:
    bits = causes.astype(supplied.BITS)
    bits |= supplied_bits
    bits.flat[missing] = 0
    return bits


def causes_afterwards(request: Request, total: Array, missing: Array) -> Array:
    """For a result that was pickled without its causes."""
    arguments = request.float_arguments(request.given)
    supplied_bits = supplied.in_float64(request, arguments)[1]
    return _as_bits(_causes_from_total(request, arguments, total), supplied_bits, missing)


def _round_into_errors(values: dict[str, Array], parts: tuple[str, ...], indices: Array) -> None:
    """mpmath's results lose half a last place on their way to float64."""
    roundoff = np.finfo(float).eps
    values["error"].flat[indices] += roundoff * sum(abs(values[part].flat[indices]) for part in parts)
    values["born_error"].flat[indices] += roundoff


def other_values(request: Request, main: dict[str, Array], valid: Array) -> dict[str, Array]:
    given = request.given | {"born": main["born"], "total": main["total"]}
    if request.options.digits:
        values, redo = _blank(formulas.other_outputs(request.setup), request), np.flatnonzero(valid)
    else:
        formula = formulas.others_in_float64(request.setup)
        values = formula.on_arrays(request.float_arguments(given), request.workers)
        redo = np.flatnonzero(valid & (values.pop("precise") == 0))
        if not valid.all():
            for column in values.values():
                column[~valid] = np.nan
    _fill_from_mpmath(values, formulas.other_outputs, request, given, redo)
    return values
