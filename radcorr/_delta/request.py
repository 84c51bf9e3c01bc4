"""One call of δ: its options and exact numbers, as arguments for the formulas in either precision."""

import dataclasses
import functools
import math
import sys
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import numpy as np

from coding.errors import InputError
from radcorr._core.arrays import broadcast
from radcorr._core.constants import FLAVOURS
from radcorr._core.precision import as_fraction
from radcorr._core.units import ANGLE, ENERGY, ENERGY_SQUARED, NUMBER, Kind
from radcorr._core.workers import worker_count
from radcorr._delta.inputs import Array, Numbers, as_numbers, has_units, without_percent
from radcorr._delta.options import CUTS, Options
from radcorr._delta.setup import LAB_ANGLES, Setup
from radcorr._delta.spins import read_spins
from radcorr._kinematics.scattering import SECOND, TARGET
from radcorr._model.process import energy_variable

ENERGIES: dict[str, Kind] = {"sqrt_s": ENERGY, "energy": ENERGY, "beam_energy": ENERGY}
POINTS: dict[str, Kind] = {
    "theta": ANGLE,
    "t": ENERGY_SQUARED,
    "Q2": ENERGY_SQUARED,
    "recoil_energy": ENERGY,
    "theta_lab_1": ANGLE,
    "theta_lab_2": ANGLE,
}
_IN_THE_LAB = ("beam_energy", "recoil_energy", *LAB_ANGLES, "energy_loss_cut")
_CONSTANTS = ("alpha", "hbarc2", "m_z", "gamma_z", "g_fermi", "sin2_theta_w", "mu_p")
_PI = Fraction(math.pi) + Fraction(math.sin(math.pi))  # to twice float64's precision


@functools.lru_cache(maxsize=64)
def _pi(bits: int) -> Fraction:
    import mpmath

    return as_fraction(mpmath.pi, bits // 3 + 40)


@functools.lru_cache(maxsize=256)
def _remainder(numerator: int, denominator: int) -> float:
    """Of a constant, which every call needs again."""
    return float(Fraction(numerator, denominator) - Fraction(numerator / denominator))


def _split(name: str, number: Any) -> dict[str, Any]:
    """The nearest float64 and the remainder."""
    if isinstance(number, Fraction):
        return {name: float(number), f"{name}_low": _remainder(number.numerator, number.denominator)}
    high = np.asarray(number, dtype=np.float64)
    if np.asarray(number).dtype != object:
        return {name: high, f"{name}_low": 0.0}
    low = [x - Fraction(float(x)) if isinstance(x, Fraction) else 0.0 for x in np.asarray(number).flat]
    return {name: high, f"{name}_low": np.array(low, dtype=np.float64).reshape(high.shape)}


@dataclasses.dataclass(frozen=True)
class Request:
    options: Options
    setup: Setup
    given: dict[str, Array]  # energy, point, soft_cut, photon_mass and the components of the spins
    shape: tuple[int, ...]
    floats: frozenset[str]  # those that came as float64, and so may have been rounded

    @property
    def workers(self) -> int:
        """A limit set by `numba.set_num_threads` holds here too."""
        layer = sys.modules.get("numba.np.ufunc.parallel")
        if self.options.workers is None and layer is not None and getattr(layer, "_is_initialized", False):
            return min(worker_count(None), layer.get_num_threads())
        return worker_count(self.options.workers)

    def without_points(self) -> "Request":
        """Small enough to send to a worker."""
        return dataclasses.replace(self, options=dataclasses.replace(self.options, scheduler=None), given={})

    def at(self, arrays: Mapping[str, Array], indices: Array) -> dict[str, Array]:
        """The broadcast arrays at flat indices."""
        return {name: np.broadcast_to(array, self.shape).flat[indices] for name, array in arrays.items()}

    def threshold(self, flavours: tuple[str, ...]) -> Fraction:
        """The energy variable when the two particles of these flavours are at rest."""
        beam, target = map(self.options.constants.mass, self.setup.process.flavours[:2])
        first, second = map(self.options.constants.mass, flavours)
        return energy_variable(self.setup.energy_kind, first + second, beam, target)

    @property
    def elastic_w2(self) -> Fraction:
        return self.options.constants.mass(self.setup.process.flavours[SECOND]) ** 2

    @functools.cached_property
    def _fixed(self) -> dict[str, Fraction]:
        flavours, constants = self.setup.process.flavours, self.options.constants
        return {
            **{name: getattr(constants, name) for name in _CONSTANTS},
            "threshold_in": self.threshold(flavours[:2]),
            "threshold_out": self.threshold(flavours[2:]),
            **{f"{name}_roundoff": Fraction(name in self.floats) / 2**53 for name in ("energy", "point")},
            **{f"m_{flavour}": constants.mass(flavour) for flavour in (*FLAVOURS, "p", "gamma")},
            "elastic_w2": self.elastic_w2,
        }

    def _all(self, given: Mapping[str, Any], pi: Fraction) -> dict[str, Any]:
        half_turn = Fraction(180) if self.setup.degrees else pi
        return {**self._fixed, "half_turn": half_turn, "quarter_turn": half_turn / 2, **given}

    def float_arguments(self, given: Mapping[str, Array]) -> dict[str, Any]:
        return {
            key: x for name, value in self._all(given, _PI).items() for key, x in _split(name, value).items()
        }

    def exact_arguments(self, point: Mapping[str, Any], bits: int) -> dict[str, Any]:
        values = self._all(point, _pi(bits))
        return values | {f"{name}_low": 0 for name in values}


def _only_one(names: Mapping[str, Kind], numbers: Mapping[str, Numbers | None]) -> tuple[str, Numbers]:
    chosen = {name: value for name in names if (value := numbers.get(name)) is not None}
    if len(chosen) != 1:
        raise InputError(f"give exactly one of {', '.join(names)}; got {' and '.join(chosen) or 'none'}")
    return chosen.popitem()


def _lab_solutions(options: Options, point_kind: str) -> tuple[int, str | None]:
    """A lepton heavier than the target reaches each lab angle twice."""
    if point_kind not in LAB_ANGLES:
        return 0, None
    lepton, target = (
        options.constants.mass(options.process.flavours[n]) for n in (LAB_ANGLES[point_kind], 1)
    )
    if lepton > target and options.branch is None:
        raise InputError(
            f"each {point_kind} of {options.process} has two solutions; "
            "choose branch 'forward' (the smaller CM angle) or 'backward'"
        )
    return (lepton > target) - (lepton < target), options.branch if lepton > target else None


def read_request(options: Options, numbers: Mapping[str, Any]) -> Request:
    """`numbers` has the energy and the point under their names, and may replace the cut, λ and spins."""
    (energy_kind, energies), (point_kind, points) = _only_one(ENERGIES, numbers), _only_one(POINTS, numbers)
    for name in {energy_kind, point_kind, options.cut_kind}.intersection(_IN_THE_LAB):
        options.need_rest_frame(TARGET, name)
    cuts, in_percent = without_percent(numbers.get(options.cut_kind, options.soft_cut))
    if in_percent and options.cut_kind == "w2_cut":
        raise InputError("w2_cut is a squared mass, and cannot be a percentage")
    spins = read_spins(options, numbers)
    mass = numbers.get("photon_mass", options.photon_mass)
    # Angles with units are worked in degrees, in which "180 deg" is exact.
    to_degrees = POINTS[point_kind] is ANGLE and not options.degrees and has_units(points)
    given = {
        "energy": as_numbers(energies, ENERGY, energy_kind, options),
        "point": as_numbers(points, POINTS[point_kind], point_kind, options, "rad" if to_degrees else ""),
        "soft_cut": as_numbers(
            cuts, NUMBER if in_percent else CUTS[options.cut_kind], options.cut_kind, options
        ),
        "photon_mass": as_numbers(
            options.constants.m_e if mass is None else mass, ENERGY, "photon_mass", options
        ),
        **spins,
    }
    if not np.all((given["photon_mass"].astype(float) > 0) & np.isfinite(given["photon_mass"].astype(float))):
        raise InputError(f"photon_mass must be a finite number above 0, not {mass!r:.60}")
    setup = Setup(
        options.process,
        energy_kind,
        point_kind,
        options.degrees or to_degrees,
        *_lab_solutions(options, point_kind),
        options.frame_for(energy_kind),
        in_percent,
        options.vacuum,
        options.cut_kind,
        frozenset(name for name, component in spins.items() if (component != 0).any()),
        bool(options.weak),
        options.form_factors and options.form_factors.name,
        options.two_photon,
    )
    floats = (name for name, array in given.items() if array.dtype != object and options.digits is None)
    shape = broadcast(given, advice="; for a grid, give energy[:, None]")[0].shape
    return Request(options, setup, given, shape, frozenset(floats))
