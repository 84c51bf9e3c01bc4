"""Runs the elastic two-photon exchange: the moments at some points, and then their sum."""

import functools
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from typing import Any

import numpy as np

from radcorr._core.precision import mpmath_at
from radcorr._delta import proton
from radcorr._delta.families import family
from radcorr._delta.formulas import EXCHANGE_TOLERANCE
from radcorr._delta.inputs import Array
from radcorr._delta.request import Request
from radcorr._delta.setup import Setup
from radcorr._formula import noise
from radcorr._formula.assembly import LANES
from radcorr._formula.evaluation import Formula
from radcorr._formula.rounding import rounding_error
from radcorr._formula.values import in_order, variable
from radcorr._integrals.proton import poles
from radcorr._integrals.proton.moments import MOMENT, AtPrecision, InFloat64, moments

_POINTS_PER_BLOCK = 2048
_UNITS = tuple(map(Fraction, ("1.13", "0.83", "1.37", "0.61")))  # of mass; each gives other rounding errors
_MARGIN = 4
_MOST_GAIN = 1e-6  # a trial cannot see an error that is the same in every unit
_fit = functools.lru_cache(maxsize=16)(poles.Fit)


@functools.cache
def _invariants(setup: Setup) -> Formula:
    channel = proton.channel_of(setup.scattering)
    boxes = {"direct": channel.direct, "crossed": channel.crossed}
    return Formula({"Q2": -channel.t} | {name: pair.rapidity.cosh_minus_one for name, pair in boxes.items()})


@functools.cache
def _sum(setup: Setup) -> tuple[Formula, set[str]]:
    """With the names of the moments in it."""
    value = family(setup).finite_exchange(setup)
    variables = (step.detail for step in in_order([value]) if step.operation == "variable")
    names = {found[0] for found in map(MOMENT.match, variables) if found}
    return Formula({"exchange": value, "exchange_error": rounding_error(value)}), names


@functools.cache
def _shaken_sum(setup: Setup) -> Formula:
    (value,) = noise.shaken([_sum(setup)[0].outputs["exchange"]], variable("trial"))
    return Formula({"exchange": value})


def misfit(request: Request, q2: Array) -> Array:
    return _fit(request.options.form_factors, request.options.constants).misfit(q2)


def _with_moments(
    request: Request, arguments: Mapping[str, Any], way: Any, unit: Fraction = Fraction(1)
) -> dict[str, Any]:
    setup, constants = request.setup, request.options.constants
    factors = (
        _fit(request.options.form_factors, constants).poles if setup.fits_poles else poles.dipole(constants)
    )
    (lepton,) = set(setup.process.flavours) - {"p"}
    point = way.run(_invariants(setup), arguments)
    point |= {"m": way.number(constants.mass(lepton)), "M": way.number(constants.m_p)}
    fitted = dict(zip(("fitted_dirac", "fitted_pauli"), factors.at(point["Q2"], way.number), strict=True))
    return {**arguments, **fitted, **moments(_sum(setup)[1], factors, point, way, unit)}


def _error_by_trial(request: Request, arguments: Mapping[str, Any], value: Array) -> Array:
    """The running estimate adds up errors that cancel among the poles; this one sees their net effect."""
    formula, moved = _shaken_sum(request.setup), []
    for unit in _UNITS:
        known = _with_moments(request, arguments, InFloat64(), unit)
        plain, *shaken = formula.on_arrays(known | {"trial": [[0], [2], [3]]})["exchange"]
        moved.append(_MARGIN * abs(plain - value) + abs(shaken - plain).max(axis=0))
    return np.max(moved, axis=0)


def in_float64(request: Request, arguments: Mapping[str, Any], indices: Array) -> dict[str, Array]:
    """The variables `exchange` and `exchange_error` at the flat indices, and NaN elsewhere."""
    value, error = np.full(request.shape, np.nan), np.full(request.shape, np.nan)
    varying = {name: x for name, x in arguments.items() if np.ndim(x) or name in ("energy", "point")}

    def fill(block: Array) -> None:
        known = _with_moments(request, {**arguments, **request.at(varying, block)}, InFloat64())
        value.flat[block], error.flat[block] = _sum(request.setup)[0].on_arrays(known).values()

    def try_again(block: Array) -> None:
        found = _error_by_trial(request, {**arguments, **request.at(varying, block)}, value.flat[block])
        error.flat[block] = np.maximum(found, error.flat[block] * _MOST_GAIN)

    _in_blocks(fill, indices, request.workers)
    allowed = EXCHANGE_TOLERANCE / 2 + np.asarray(arguments.get("misfit", 0)) * arguments["alpha"] / 2
    _in_blocks(try_again, np.flatnonzero(error > allowed), request.workers)
    return {"exchange": value, "exchange_error": error}


def _in_blocks(work: Callable[[Array], None], indices: Array, threads: int) -> None:
    def run(start: int) -> None:
        block = indices[start : start + _POINTS_PER_BLOCK]
        with np.errstate(all="ignore"):
            work(np.resize(block, max(len(block), LANES)))  # so that few points need no kernels of their own

    starts, pool = range(0, len(indices), _POINTS_PER_BLOCK), ThreadPoolExecutor(threads)
    try:
        list(map(run, starts[:1]))  # it compiles the kernels
        list(pool.map(run, starts[1:]))
    finally:
        pool.shutdown(cancel_futures=True)


def at_precision(request: Request, arguments: Mapping[str, Any], bits: int) -> dict[str, Any]:
    with mpmath_at(bits) as mp:
        return _sum(request.setup)[0].at_precision(_with_moments(request, arguments, AtPrecision(mp)), bits)
