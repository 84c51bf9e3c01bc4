"""What cuts and histograms may ask of an event."""

import functools
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from coding.errors import InputError
from radcorr._core.units import ANGLE, ENERGY, ENERGY_SQUARED, Kind
from radcorr._formula.evaluation import Formula
from radcorr._formula.functions import atan2, sqrt
from radcorr._formula.values import PI, ZERO, Value
from radcorr._kinematics.events import PHOTON
from radcorr._kinematics.vectors import (
    Momentum,
    Triple,
    event_arguments,
    excess,
    scalar_product,
    traced_event,
)


class Observable(NamedTuple):
    kind: Kind
    label: str  # for a plot
    formula: Callable[[list[Momentum]], Value]


def _polar_angle(p: Momentum) -> Value:
    x, y, z = p.vector
    return atan2(sqrt(x**2 + y**2), z)


def _departure_from_opposite(a: Triple, b: Triple) -> Value:
    cross = [a[i - 2] * b[i - 1] - a[i - 1] * b[i - 2] for i in range(3)]
    return atan2(sqrt(scalar_product(cross, cross)), -scalar_product(a, b))


def _transverse(p: Momentum) -> Triple:
    return (*p.vector[:2], ZERO)


def _transfer(before: Momentum, after: Momentum) -> Value:
    return (before.mass - after.mass) ** 2 - 2 * excess(before, after)


OBSERVABLES = {
    "energy_1": Observable(ENERGY, "$E_1$", lambda p: p[2].energy),
    "energy_2": Observable(ENERGY, "$E_2$", lambda p: p[3].energy),
    "theta_1": Observable(ANGLE, r"$\theta_1$", lambda p: _polar_angle(p[2])),
    "theta_2": Observable(ANGLE, r"$\theta_2$", lambda p: _polar_angle(p[3])),
    "t_1": Observable(ENERGY_SQUARED, "$t_1$", lambda p: _transfer(p[0], p[2])),
    "t_2": Observable(ENERGY_SQUARED, "$t_2$", lambda p: _transfer(p[1], p[3])),
    "acoplanarity": Observable(
        ANGLE, "acoplanarity", lambda p: _departure_from_opposite(_transverse(p[2]), _transverse(p[3]))
    ),
    "acollinearity": Observable(
        ANGLE, "acollinearity", lambda p: _departure_from_opposite(p[2].vector, p[3].vector)
    ),
    "polar_acollinearity": Observable(
        ANGLE, "polar acollinearity", lambda p: abs(_polar_angle(p[2]) + _polar_angle(p[3]) - PI)
    ),
    "pair_mass": Observable(
        ENERGY, "pair mass", lambda p: sqrt((p[2].mass + p[3].mass) ** 2 + 2 * excess(p[2], p[3]))
    ),
    "photon_energy": Observable(ENERGY, r"$E_\gamma$", lambda p: p[PHOTON].energy),
    # NaN without a photon, so that such an event fails any cut on it.
    "photon_theta": Observable(ANGLE, r"$\theta_\gamma$", lambda p: _polar_angle(p[PHOTON])),
}


@functools.cache
def _compiled(names: frozenset[str]) -> Formula:
    return Formula({name: OBSERVABLES[name].formula(traced_event()) for name in sorted(names)})


def above_rounding(limit: Any) -> Any:
    """A cut or bin edge, raised beyond the reach of rounding.

    An event without a photon may lie exactly on it, as a pair mass of √s does. It must then fall on the
    side of the events with a soft photon, which lie just below.
    """
    return limit + 1e-12 * abs(limit)


class Events:
    """A block of events, with those of their observables that are named."""

    def __init__(self, momenta: np.ndarray, masses: Sequence[float], names: frozenset[str]) -> None:
        self.momenta = momenta
        self._values = _compiled(names).on_arrays(event_arguments(momenta, masses)) if names else {}

    def __len__(self) -> int:
        return self.momenta.shape[-1]

    def __getitem__(self, name: str) -> np.ndarray:
        return self._values[name]

    def apply(self, function: Callable[[np.ndarray], Any]) -> np.ndarray:
        """A user's function of momenta[n, legs, 4]."""
        momenta = np.moveaxis(self.momenta, -1, 0)
        momenta.flags.writeable = False
        with np.errstate(divide="ignore", invalid="ignore"):  # the direction of an absent photon is 0/0
            result = np.asarray(function(momenta))
        if result.shape not in ((), (len(self),)):
            raise InputError(
                f"a function of momenta[n, {len(self.momenta)}, 4] must return n values; for n = {len(self)} "
                f"it returned the shape {result.shape}"
            )
        return np.broadcast_to(result, len(self))
