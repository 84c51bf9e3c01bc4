"""Variables of the formulas that are computed outside them: functions of q² that have no closed form,
and the elastic two-photon exchange."""

import importlib
from collections.abc import Mapping
from types import ModuleType
from typing import Any

import numpy as np

from radcorr._delta import formulas
from radcorr._delta.inputs import Array
from radcorr._delta.request import Request
from radcorr._delta.setup import Status
from radcorr._integrals.form_factors import BUILT_IN
from radcorr._integrals.running.pairs import leptons
from radcorr._validity import rules
from radcorr._validity.causes import Cause

BITS = np.int16  # one for each `Cause`


def are_needed(request: Request) -> bool:
    setup = request.setup
    return (
        request.options.hadrons is not None or setup.sums_poles or setup.form_factors not in (None, *BUILT_IN)
    )


def _exchange() -> ModuleType:
    """It brings the general loop integrals and FLINT, which only a proton needs."""
    return importlib.import_module("radcorr._delta.exchange")


def _transfers(request: Request, facts: Mapping[str, Any]) -> list[Any]:
    return [facts[f"q2_{number}"] for number in range(len(request.setup.process.channels))]


def _without_digits(request: Request, number: int, q2: Array) -> dict[str, Array]:
    """What is known only in float64: Im Δα_had, or with vacuum="running" the whole Δα."""
    options, running = request.options, request.options.vacuum == "running"
    if not (running or request.setup.polarised):
        return {}
    assert options.hadrons is not None
    known, shift = ~np.isnan(q2), np.full(q2.shape, np.nan, complex)
    shift[known] = options.hadrons._complex(q2[known])
    if not running:
        return {f"hadrons_im_{number}": shift.imag}
    shift[known] += leptons(q2[known], options.constants)
    return {f"running_{number}": shift.real, f"running_im_{number}": shift.imag}


def _form_factors(request: Request, q2: Array) -> dict[str, Array]:
    """The user's G_E and G_M at Q² = `q2`, and the misfit of the poles that stand in for any."""
    factors, found = request.options.form_factors, {}
    if factors.name not in BUILT_IN:
        found["electric"], found["magnetic"] = factors.sachs(q2, request.options.constants)
    if request.setup.fits_poles:
        found["misfit"] = _exchange().misfit(request, np.nan_to_num(q2))
    return found


def in_float64(request: Request, arguments: dict[str, Any]) -> tuple[Array, Array]:
    """Add them to `arguments`. Returns the `Status` of every point or 0, and the bits of their causes."""
    hadrons, bits = request.options.hadrons, np.zeros(request.shape, BITS)
    facts = formulas.existence(request.setup).on_arrays(arguments, request.workers)
    statuses = np.broadcast_to(-facts["status"], request.shape).astype(np.int8)
    transfers = _transfers(request, facts)
    if hadrons is not None:
        for q2 in transfers:
            statuses[(statuses == 0) & ~hadrons._covers(q2)] = Status.NO_HADRONS
            if request.options.vacuum != "running" or hadrons._cause is not Cause.RESONANCE:
                bits |= hadrons._doubtful(q2) * BITS(hadrons._cause.bit)
        for number, q2 in enumerate(np.where(statuses == 0, q2, np.nan) for q2 in transfers):
            arguments |= _without_digits(request, number, q2)
            if request.options.vacuum == "all":
                arguments[f"hadrons_{number}"] = hadrons._in_float64(q2)
    if (factors := request.options.form_factors) is not None:
        statuses[(statuses == 0) & ~factors.covers(-transfers[0])] = Status.NO_FORM_FACTORS
        arguments |= _form_factors(request, np.where(statuses == 0, -transfers[0], np.nan))
        if request.setup.fits_poles:
            bits |= rules.poles_misfit(arguments["misfit"]) * BITS(Cause.POLE_FIT.bit)
        if request.setup.sums_poles and not request.options.digits:
            arguments |= _exchange().in_float64(request, arguments, np.flatnonzero(statuses == 0))
    return statuses, bits


def at_precision(request: Request, arguments: Mapping[str, Any], bits: int) -> dict[str, Any]:
    """At one point that exists."""
    found: dict[str, Any] = {}
    facts = formulas.existence(request.setup).at_precision(arguments, bits)
    if (hadrons := request.options.hadrons) is not None:
        for number, q2 in enumerate(_transfers(request, facts)):
            floats = _without_digits(request, number, np.array([float(q2)]))
            found |= {name: float(x[0]) for name, x in floats.items()}
            found[f"hadrons_{number}"] = hadrons._at_precision(q2, bits)
    if request.options.form_factors is not None:
        floats = _form_factors(request, np.array([-float(facts["q2_0"])]))
        found |= {name: float(x[0]) for name, x in floats.items()}
    return found | (_exchange().at_precision(request, arguments, bits) if request.setup.sums_poles else {})
