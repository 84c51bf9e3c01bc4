"""Variables of the formulas that are computed outside them: functions of q² that have no closed form."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from radcorr._delta import formulas
from radcorr._delta.inputs import Array
from radcorr._delta.request import Request
from radcorr._delta.setup import Status
from radcorr._integrals.running.pairs import leptons

BITS = np.int16  # one for each `Cause`


def are_needed(request: Request) -> bool:
    return request.options.hadrons is not None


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


def in_float64(request: Request, arguments: dict[str, Any]) -> tuple[Array, Array]:
    """Add them to `arguments`. Returns the `Status` of every point or 0, and the bits of their causes."""
    hadrons, bits = request.options.hadrons, np.zeros(request.shape, BITS)
    facts = formulas.existence(request.setup).on_arrays(arguments, request.workers)
    statuses = np.broadcast_to(-facts["status"], request.shape).astype(np.int8)
    transfers = _transfers(request, facts)
    if hadrons is not None:
        for q2 in transfers:
            statuses[(statuses == 0) & ~hadrons._covers(q2)] = Status.NO_HADRONS
            if request.options.vacuum != "running" or hadrons._cause.label != "resonance":
                bits |= hadrons._doubtful(q2) * BITS(hadrons._cause.bit)
        for number, q2 in enumerate(np.where(statuses == 0, q2, np.nan) for q2 in transfers):
            arguments |= _without_digits(request, number, q2)
            if request.options.vacuum == "all":
                arguments[f"hadrons_{number}"] = hadrons._in_float64(q2)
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
    return found
