"""Runs the elastic two-photon exchange: the moments at some points, and then their sum."""

import functools
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np

from radcorr._core.precision import mpmath_at
from radcorr._delta import families, proton
from radcorr._delta.inputs import Array
from radcorr._delta.request import Request
from radcorr._delta.setup import Setup
from radcorr._formula.assembly import LANES
from radcorr._formula.evaluation import Formula
from radcorr._formula.rounding import rounding_error
from radcorr._formula.values import in_order
from radcorr._integrals.proton import poles
from radcorr._integrals.proton.moments import MOMENT, AtPrecision, InFloat64, moments

_POINTS_PER_BLOCK = 2048
_fit = functools.lru_cache(maxsize=16)(poles.Fit)


@functools.cache
def _invariants(setup: Setup) -> Formula:
    channel = proton.channel_of(setup.scattering)
    boxes = {"direct": channel.direct, "crossed": channel.crossed}
    return Formula({"Q2": -channel.t} | {name: pair.rapidity.cosh_minus_one for name, pair in boxes.items()})


@functools.cache
def _sum(setup: Setup) -> tuple[Formula, set[str]]:
    """With the names of the moments in it."""
    value = families.EXCHANGES[bool(setup.polarised)](setup)
    variables = (step.detail for step in in_order([value]) if step.operation == "variable")
    names = {found[0] for found in map(MOMENT.match, variables) if found}
    return Formula({"exchange": value, "exchange_error": rounding_error(value)}), names


def misfit(request: Request, q2: Array) -> Array:
    return _fit(request.options.form_factors, request.options.constants).misfit(q2)


def _evaluated(request: Request, arguments: Mapping[str, Any], way: Any) -> dict[str, Any]:
    setup, constants = request.setup, request.options.constants
    factors = (
        _fit(request.options.form_factors, constants).poles if setup.fits_poles else poles.dipole(constants)
    )
    (lepton,) = set(setup.process.flavours) - {"p"}
    point = way.run(_invariants(setup), arguments)
    point |= {"m": way.number(constants.mass(lepton)), "M": way.number(constants.m_p)}
    formula, names = _sum(setup)
    fitted = dict(zip(("fitted_dirac", "fitted_pauli"), factors.at(point["Q2"], way.number), strict=True))
    return way.run(formula, {**arguments, **fitted, **moments(names, factors, point, way)})


def in_float64(request: Request, arguments: Mapping[str, Any], indices: Array) -> dict[str, Array]:
    """ "exchange" and "exchange_error" at the flat indices, and NaN elsewhere."""
    found = {name: np.full(request.shape, np.nan) for name in ("exchange", "exchange_error")}
    varying = {name: x for name, x in arguments.items() if np.ndim(x) or name in ("energy", "point")}

    def fill(block: Array) -> None:
        block = np.resize(block, max(len(block), LANES))  # so that few points need no kernels of their own
        with np.errstate(all="ignore"):
            for name, x in _evaluated(
                request, {**arguments, **request.at(varying, block)}, InFloat64()
            ).items():
                found[name].flat[block] = x

    blocks = [
        indices[start : start + _POINTS_PER_BLOCK] for start in range(0, len(indices), _POINTS_PER_BLOCK)
    ]
    for block in blocks[:1]:  # it compiles the kernels
        fill(block)
    pool = ThreadPoolExecutor(request.workers)
    try:
        list(pool.map(fill, blocks[1:]))
    finally:
        pool.shutdown(cancel_futures=True)
    return found


def at_precision(request: Request, arguments: Mapping[str, Any], bits: int) -> dict[str, Any]:
    with mpmath_at(bits) as mp:
        return _evaluated(request, arguments, AtPrecision(mp))
