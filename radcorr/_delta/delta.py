"""`radcorr.delta`: check the arguments, and compute."""

import sys
import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np

from coding.errors import InputError, RadcorrWarning
from radcorr._core.constants import Constants, as_constants, checked_digits
from radcorr._core.workers import worker_count
from radcorr._delta.choices import LAB_ANGLES, Setup
from radcorr._delta.request import Array, Physics, Request, as_numbers
from radcorr._delta.result import Delta
from radcorr._integrals.hadrons import HadronicFit, HadronicTable, Hadrons
from radcorr._model.process import Process, parse_process


def delta(
    process: str | Process,
    *,
    sqrt_s: Any = None,
    energy: Any = None,
    beam_energy: Any = None,
    theta: Any = None,
    t: Any = None,
    recoil_energy: Any = None,
    theta_lab_1: Any = None,
    theta_lab_2: Any = None,
    branch: str | None = None,
    degrees: bool = False,
    soft_cut: Any = "1%",
    soft_frame: str | None = None,
    photon_mass: Any = None,
    vacuum: str = "leptons",
    hadrons: Hadrons | None = None,
    constants: Constants | dict[str, Any] | None = None,
    digits: int | None = None,
    invalid: str = "raise",
    workers: int | None = None,
    scheduler: Any = None,
) -> Delta:
    """The O(α) corrections to a 2 → 2 lepton process, with exact masses. Units are GeV and radians.

    Every number may be an array, and all broadcast; `energy[:, None]` with `theta[None, :]` is the fast
    layout of a grid. Decimal strings, Fractions and mpmath numbers are taken exactly.

    process: such as "e- mu- > e- mu-", or "emu", "annihilation", "bhabha", "moller" or "muone".
    sqrt_s, energy, beam_energy: one of √s, the first particle's total CM energy, and its total energy
        with the second at rest.
    theta, t, recoil_energy, theta_lab_1, theta_lab_2: one of the CM angle, (in1 − out1)², the total lab
        energy of the second outgoing particle, and the lab angle of either.
    branch: "forward" (the smaller `theta`) or "backward", where a lab angle has two solutions.
    degrees: the angles given are in degrees.
    soft_cut: the largest energy of an unseen photon, or a percentage of the first particle's energy.
    soft_frame: "cm" or "lab"; the default is "lab" with `beam_energy`.
    photon_mass: λ, m_e by default. It changes the parts and never the total.
    vacuum: "leptons", "off", or "all" to add `hadrons`: a `HadronicFit` (the default) or a `HadronicTable`.
    constants: a `Constants`, or a dict of overrides.
    digits: compute in mpmath, with this many right digits in each part.
    invalid: "raise" refuses a point that does not exist; "mark" gives it NaN and a `problem`.
    workers: the number of cores to use, all by default.
    scheduler: the address or client of a Dask cluster, for a scan with `digits`.
    """
    parsed, constants = parse_process(process), as_constants(constants)
    digits = None if digits is None else checked_digits(digits)
    energy_kind, energies = _only_one(sqrt_s=sqrt_s, energy=energy, beam_energy=beam_energy)
    point_kind, points = _only_one(
        theta=theta, t=t, recoil_energy=recoil_energy, theta_lab_1=theta_lab_1, theta_lab_2=theta_lab_2
    )
    soft_frame = soft_frame or ("lab" if energy_kind == "beam_energy" else "cm")
    _check_choice("soft_frame", soft_frame, ("cm", "lab"))
    _check_choice("vacuum", vacuum, ("leptons", "all", "off"))
    _check_choice("invalid", invalid, ("raise", "mark"))
    if scheduler is not None and digits is None:
        raise InputError("a scheduler serves scans with digits; float64 is faster on the local cores")
    cuts, in_percent = _without_percent(soft_cut)
    given = {
        "energy": as_numbers(energies, energy_kind, digits),
        "point": as_numbers(points, point_kind, digits),
        "soft_cut": as_numbers(cuts, "soft_cut", digits),
        "photon_mass": as_numbers(
            constants.m_e if photon_mass is None else photon_mass, "photon_mass", digits
        ),
    }
    if not np.all((given["photon_mass"].astype(float) > 0) & np.isfinite(given["photon_mass"].astype(float))):
        raise InputError(f"photon_mass must be a finite number above 0, not {photon_mass!r:.60}")
    heavier, branch = _lab_solutions(parsed, constants, point_kind, branch)
    setup = Setup(
        parsed, energy_kind, point_kind, bool(degrees), heavier, branch, soft_frame, in_percent, vacuum
    )
    floats = frozenset(name for name, array in given.items() if array.dtype != object and digits is None)
    physics = Physics(setup, constants, _hadrons(vacuum, hadrons), floats)
    result = Delta(
        Request(physics, given, _shape(given), digits, _workers(workers), scheduler), invalid == "mark"
    )
    _warn_of_large_corrections(result, given["soft_cut"], 100 if in_percent else given["energy"])
    return result


def _only_one(**options: Any) -> tuple[str, Any]:
    chosen = [name for name, value in options.items() if value is not None]
    if len(chosen) != 1:
        raise InputError(f"give exactly one of {', '.join(options)}; got {' and '.join(chosen) or 'none'}")
    return chosen[0], options[chosen[0]]


def _check_choice(name: str, value: Any, allowed: Sequence[str]) -> None:
    if not isinstance(value, str) or value not in allowed:
        raise InputError(f"{name} must be one of {', '.join(map(repr, allowed))}, not {value!r:.60}")


def _without_percent(soft_cut: Any) -> tuple[Any, bool]:
    if isinstance(soft_cut, np.ndarray) and soft_cut.dtype.kind not in "OU":
        return soft_cut, False
    cells = np.array(soft_cut, dtype=object)
    marked = [isinstance(cell, str) and cell.rstrip().endswith("%") for cell in cells.flat]
    if not any(marked):
        return soft_cut, False
    if not all(marked):
        raise InputError("soft_cut mixes percentages and energies; give all in one form")
    return np.array([cell.rstrip()[:-1] for cell in cells.flat], dtype=object).reshape(cells.shape), True


def _lab_solutions(
    process: Process, constants: Constants, point_kind: str, branch: str | None
) -> tuple[int, str | None]:
    """A lepton heavier than the target reaches each lab angle twice."""
    if branch is not None:
        _check_choice("branch", branch, ("forward", "backward"))
    if point_kind not in LAB_ANGLES:
        return 0, None
    lepton, target = (constants.mass(process.flavours[leg]) for leg in (LAB_ANGLES[point_kind], 1))
    if lepton > target and branch is None:
        raise InputError(
            f"each {point_kind} of {process} has two solutions; "
            "choose branch 'forward' (the smaller CM angle) or 'backward'"
        )
    return (lepton > target) - (lepton < target), branch if lepton > target else None


def _hadrons(vacuum: str, hadrons: Any) -> Hadrons | None:
    if not isinstance(hadrons, HadronicFit | HadronicTable | None):
        raise InputError(f"hadrons must be a HadronicFit or a HadronicTable, not {hadrons!r:.60}")
    if vacuum != "all" and hadrons is not None:
        raise InputError(f"hadrons count only with vacuum='all', not {vacuum!r}")
    return hadrons or HadronicFit() if vacuum == "all" else None


def _shape(given: dict[str, Array]) -> tuple[int, ...]:
    try:
        return np.broadcast_shapes(*(array.shape for array in given.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in given.items() if array.shape)
        raise InputError(f"the shapes do not broadcast: {shapes}; for a grid, give energy[:, None]") from None


def _workers(workers: int | None) -> int:
    """A limit set by `numba.set_num_threads` holds here too."""
    threading_layer = sys.modules.get("numba.np.ufunc.parallel")
    if workers is None and threading_layer is not None and getattr(threading_layer, "_is_initialized", False):
        return min(worker_count(None), threading_layer.get_num_threads())
    return worker_count(workers)


def _warn_of_large_corrections(result: Delta, soft_cut: Array, energy: Any) -> None:
    if np.any(np.asarray(result.total, dtype=float) < -1):
        warnings.warn(
            "1 + δ is negative at some points, so O(α) is not enough there; "
            "raise the soft cut or use the exponentiated δ",
            RadcorrWarning,
            stacklevel=3,
        )
    too_hard = np.asarray(soft_cut, dtype=float) > np.asarray(energy, dtype=float)
    if too_hard.any() and np.any(too_hard & result.valid):
        warnings.warn(
            "the soft cut is above the whole energy, so its photons are not soft",
            RadcorrWarning,
            stacklevel=3,
        )
