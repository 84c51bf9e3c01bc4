"""The numbers of a call of `delta`, kept exact, as arguments for the formulas in either precision."""

import contextlib
import functools
import math
import sys
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from coding.errors import InputError
from radcorr._core.constants import FLAVOURS, Constants, exact
from radcorr._delta.choices import Setup
from radcorr._integrals.hadrons import Hadrons
from radcorr._model.process import energy_variable

Array = NDArray[Any]
_PI = Fraction(math.pi) + Fraction(math.sin(math.pi))  # to twice float64's precision


def _exact_or_not_finite(value: Any, name: str) -> Fraction | float:
    with contextlib.suppress(TypeError, ValueError, OverflowError):
        if not math.isfinite(float(value)):
            return float(value)  # such a point is refused or marked later, with the others
    number = exact(value, name)
    return number if abs(number) < sys.float_info.max else math.inf


def as_numbers(given: Any, name: str, digits: int | None) -> Array:
    """An array of float64 if that is what was given, else an array of Fractions."""
    try:
        array = np.asarray(given)
    except ValueError:
        raise InputError(f"{name} must be a number or a rectangular array of numbers") from None
    if array.dtype.kind in "iuf" and array.itemsize <= 8:
        return array.astype(np.float64)  # a copy, as the result reads it again later
    if array.dtype.kind not in "fOU":
        raise InputError(f"{name} must be real numbers, not {given!r:.60}")
    # mpmath.pi takes the precision in force when it is read.
    mpmath = sys.modules.get("mpmath")
    with mpmath.workdps((digits or 16) + 30) if mpmath else contextlib.nullcontext():
        numbers = [_exact_or_not_finite(value, name) for value in np.asarray(given, dtype=object).flat]
    return np.array(numbers, dtype=object).reshape(array.shape)


def _split(name: str, number: Any) -> dict[str, Any]:
    """The nearest float64 and the remainder."""
    high = np.asarray(number, dtype=np.float64)
    if np.asarray(number).dtype != object:
        return {name: high, f"{name}_low": 0.0}
    low = [x - Fraction(float(x)) if isinstance(x, Fraction) else 0.0 for x in np.asarray(number).flat]
    return {name: high, f"{name}_low": np.array(low, dtype=np.float64).reshape(high.shape)}


@dataclass(frozen=True)
class Physics:
    """What is common to all points; small enough to send to a worker."""

    setup: Setup
    constants: Constants
    hadrons: Hadrons | None
    floats: frozenset[str]  # the inputs that came as float64, and so may have been rounded

    def threshold(self, flavours: tuple[str, ...]) -> Fraction:
        """The energy variable when the two leptons of these flavours are at rest."""
        beam, target = (self.constants.mass(flavour) for flavour in self.setup.process.flavours[:2])
        first, second = map(self.constants.mass, flavours)
        return energy_variable(self.setup.energy_kind, first + second, beam, target)

    @functools.cached_property
    def _fixed(self) -> dict[str, Fraction]:
        flavours = self.setup.process.flavours
        return {
            "alpha": self.constants.alpha,
            "hbarc2": self.constants.hbarc2,
            "threshold_in": self.threshold(flavours[:2]),
            "threshold_out": self.threshold(flavours[2:]),
            **{f"{name}_roundoff": Fraction(name in self.floats) / 2**53 for name in ("energy", "point")},
            **{f"m_{flavour}": self.constants.mass(flavour) for flavour in FLAVOURS},
        }

    def _all(self, given: Mapping[str, Any], pi: Fraction) -> dict[str, Any]:
        half_turn = Fraction(180) if self.setup.degrees else pi
        return {**self._fixed, "half_turn": half_turn, "quarter_turn": half_turn / 2, **given}

    def float_arguments(self, given: Mapping[str, Array]) -> dict[str, Any]:
        return {
            key: x for name, value in self._all(given, _PI).items() for key, x in _split(name, value).items()
        }

    def exact_arguments(self, point: Mapping[str, Any], bits: int) -> dict[str, Any]:
        from mpmath import libmp

        values = self._all(point, Fraction(*map(int, libmp.to_rational(libmp.mpf_pi(bits + 128)))))
        return values | {f"{name}_low": 0 for name in values}


@dataclass(frozen=True)
class Request:
    physics: Physics
    given: dict[str, Array]  # energy, point, soft_cut and photon_mass
    shape: tuple[int, ...]
    digits: int | None
    workers: int
    scheduler: Any

    def at(self, arrays: Mapping[str, Array], indices: Array) -> dict[str, Array]:
        """The broadcast arrays at flat indices."""
        return {name: np.broadcast_to(array, self.shape).flat[indices] for name, array in arrays.items()}
