"""`radcorr.radiative_m2`."""

import functools
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from coding.errors import InputError
from radcorr._core.constants import Constants, as_constants
from radcorr._delta.options import Options
from radcorr._formula.evaluation import Formula
from radcorr._formula.functions import where
from radcorr._formula.rounding import rounding_error
from radcorr._formula.values import variable
from radcorr._integrals.form_factors import FormFactorsLike
from radcorr._kinematics.three_vectors import added, dot
from radcorr._kinematics.vectors import Momentum, combination, event_arguments, traced_event, vector_arguments
from radcorr._model.process import Process, parse_process
from radcorr._xsec.amplitude import squared_amplitude
from radcorr._xsec.dynamics import Dynamics

_LEGS = ("in1", "in2", "out1", "out2", "the photon")
_ACCURACY = 3e-9  # an estimate from above; where float64 may miss it, mpmath takes over
_ROUNDING = 2e-15  # of the total energy: a larger imbalance is repaired
_LARGEST_IMBALANCE = 1e-6  # and one larger than this is refused
_BITS = 256
_BLOCK = 1 << 14


def _balanced(event: list[Momentum]) -> list[Momentum]:
    """The event with out1 and out2 moved the least that conserves energy and momentum."""
    in1, in2, out1, out2, photon = event
    missing = combination(*zip((1, 1, -1, -1, -1), (p.vector for p in event), strict=True))
    pair_energy = out1.energy + out2.energy
    out1, out2 = (Momentum(added(p.vector, p.energy / pair_energy, missing), p.mass) for p in (out1, out2))
    for _ in range(3):  # Newton's method along the relative velocity
        velocity = combination((1 / out1.energy, out1.vector), (-1 / out2.energy, out2.vector))
        slope = dot(velocity, velocity)
        deficit = in1.energy + in2.energy - out1.energy - out2.energy - photon.energy
        step = where(slope > 0, deficit / slope, 0)
        out1, out2 = (
            Momentum(added(p.vector, x, velocity), p.mass) for p, x in ((out1, step), (out2, -step))
        )
    return [in1, in2, out1, out2, photon]


@functools.cache
def _balancing() -> Formula:
    event = _balanced(traced_event())
    return Formula(vector_arguments(2, event[2].vector) | vector_arguments(3, event[3].vector))


@functools.cache
def _formula(process: Process, polarised: bool, with_error: bool) -> Formula:
    value, _, spin = squared_amplitude(process, traced_event(), polarised=polarised)
    value += spin * variable("spin_product")
    return Formula({"value": value, "error": rounding_error(value)} if with_error else {"value": value})


def _imbalance(events: np.ndarray, masses: Sequence[float], first_index: int) -> np.ndarray:
    """How far each event is from conserving momentum, over its energy. Refuses what is not physical."""

    def refuse(wrong: np.ndarray, reason: str) -> None:
        if wrong.any():
            raise InputError(f"in event {first_index + wrong.argmax()} of momenta, {reason}")

    refuse(~(np.abs(events) < 1e20).all(axis=(0, 1)), "a component is NaN or beyond 1e20 GeV")
    on_shell = events.copy()
    on_shell[:, 0] = np.sqrt((events[:, 1:] ** 2).sum(axis=1) + np.array([*masses, 0])[:, None] ** 2)
    scale = on_shell[0, 0] + on_shell[1, 0]
    for name, given, needed, mass in zip(_LEGS, events[:, 0], on_shell[:, 0], [*masses, 0], strict=True):
        reason = f"{name} is off its mass shell of {mass:.9g} GeV; each row is E, px, py, pz in GeV"
        refuse(np.abs(given - needed) > _LARGEST_IMBALANCE * scale, reason)
    refuse(on_shell[:, 0].min(axis=0) < 1e-60, "a photon has no energy, and there |M|² is infinite")
    imbalance = np.abs(on_shell[:2].sum(axis=0) - on_shell[2:].sum(axis=0)).max(axis=0) / scale
    refuse(imbalance > _LARGEST_IMBALANCE, "in1 + in2 is not out1 + out2 + photon to 1e-6")
    return imbalance


def _evaluate(dynamics: Dynamics, events: np.ndarray, first_index: int) -> np.ndarray:
    process, constants, polarised = dynamics.process, dynamics.constants, bool(dynamics.spin_product)
    exact_masses = [constants.mass(flavour) for flavour in process.flavours]
    masses = [float(mass) for mass in exact_masses]
    unbalanced = _imbalance(events, masses, first_index) > _ROUNDING
    arguments = event_arguments(events, masses)
    if unbalanced.any():
        moved = _balancing().on_arrays(arguments)
        arguments |= {name: np.where(unbalanced, value, arguments[name]) for name, value in moved.items()}
    transfers = dynamics.transfers(arguments) if dynamics.form_factors else {}
    couplings: dict[str, Any] = dynamics.couplings(transfers) | {"spin_product": dynamics.spin_product}
    result = _formula(process, polarised, True).on_arrays(arguments | couplings)
    values = result["value"]
    for index in np.flatnonzero(~(result["error"] < _ACCURACY * values)):
        point = {name: x[index] if np.ndim(x) else x for name, x in couplings.items()}
        point |= event_arguments(events[..., index], exact_masses) | {"alpha": constants.alpha}
        point |= _balancing().at_precision(point, _BITS)
        values[index] = _formula(process, polarised, False).at_precision(point, _BITS)["value"]
    return values


def radiative_m2(
    process: str,
    momenta: ArrayLike,
    *,
    constants: Constants | dict[str, float | str] | None = None,
    polarisation_1: float | None = None,
    polarisation_2: float | None = None,
    form_factors: FormFactorsLike = "dipole",
) -> NDArray[np.float64] | np.float64:
    """|M|² of `process` with one more photon, at tree level and with exact masses.

    It is ¼ Σ|M|² over all spins and polarisations, with e⁶ and no factor for identical particles, so
    dσ = |M|² dΦ₃ / (4 √((p1·p2)² − m1² m2²)).

    Parameters
    ----------
    process : str
        The process without the photon, such as "e- mu- > e- mu-", or an alias.
    momenta : array_like, shape (..., 5, 4)
        in1, in2, out1, out2 and the photon as (E, px, py, pz), in GeV and in any frame. An event that is
        off its mass shells or out of balance by over 1e-6 of its energy is refused.
    constants : Constants or dict, optional
        In place of the default masses and α.
    polarisation_1, polarisation_2 : float, optional
        Each beam's mean helicity in the CM frame, which weighs the average over its spin.
    form_factors : optional
        A proton's, as in `radcorr.delta`. The real photon couples through F1(0) and F2(0), and the exchanged
        one through F1 and F2 at its own q².

    Returns
    -------
    ndarray or float
        In GeV⁻², with the leading shape of `momenta`. It is good to 1e-8, for soft and collinear photons too.

    Examples
    --------
    >>> import radcorr
    >>> momenta = [
    ...     [0.51, 0, 0, 0.5099997440],
    ...     [0.51, 0, 0, -0.5099997440],
    ...     [0.4031875552, -0.1005021151, -0.2110483591, -0.3110537371],
    ...     [0.4978685875, 0.1259285937, 0.1974613221, 0.4264509979],
    ...     [0.1189438573, -0.0254264786, 0.0135870370, -0.1153972608],
    ... ]
    >>> print(f"{radcorr.radiative_m2('annihilation', momenta):.5f}")
    8.79076
    """
    spins: dict[str, Any] = {"polarisation_1": polarisation_1, "polarisation_2": polarisation_2}
    options = Options(parse_process(process), as_constants(constants), form_factors=form_factors, **spins)
    dynamics = Dynamics(options)
    try:
        array = np.asarray(momenta)
        if np.iscomplexobj(array):
            raise TypeError
        array = array.astype(float, copy=False)
    except (TypeError, ValueError, OverflowError):
        raise InputError("momenta must be an array of real numbers with the shape (..., 5, 4)") from None
    if array.shape[-2:] != (5, 4):
        raise InputError(f"momenta must have the shape (..., 5, 4), not {array.shape}")
    rows = array.reshape(-1, 5, 4)
    values = np.empty(len(rows))
    for start in range(0, len(rows), _BLOCK):
        events = np.ascontiguousarray(np.moveaxis(rows[start : start + _BLOCK], 0, -1))
        values[start : start + _BLOCK] = _evaluate(dynamics, events, start)
    return values.reshape(array.shape[:-2])[()]
