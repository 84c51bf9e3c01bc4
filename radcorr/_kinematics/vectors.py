"""Momenta on the mass shell as traced values, with scalar products that do not cancel."""

import functools
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from radcorr._formula.evaluation import Formula
from radcorr._formula.functions import sqrt, where
from radcorr._formula.values import ZERO, Value, variable
from radcorr._kinematics.events import PHOTON
from radcorr._kinematics.three_vectors import Triple, added, chord, dot, scaled

MASSES = (*(variable(f"mass{leg}", positive=True) for leg in range(PHOTON)), ZERO)


def combination(*terms: tuple[Any, Triple]) -> Triple:
    """Σ factor × vector."""
    return functools.reduce(lambda total, term: added(total, *term), terms, (ZERO, ZERO, ZERO))


class Momentum(NamedTuple):
    """The energy always follows from the mass: one that was stored would have lost E − |p|."""

    vector: Triple
    mass: Value

    @property
    def size(self) -> Value:
        return sqrt(dot(self.vector, self.vector))

    @property
    def energy(self) -> Value:
        return sqrt(dot(self.vector, self.vector) + self.mass**2)

    @property
    def direction(self) -> Triple:
        return scaled(where(self.size > 0, 1 / self.size, 0), self.vector)


@functools.cache  # an amplitude asks for each pair hundreds of times
def excess(a: Momentum, b: Momentum) -> Value:
    """a·b − m m′, as a sum of two positive terms: one from the angle, and one from the speeds."""
    mismatch = a.size * b.mass - b.size * a.mass
    sizes = a.size * b.size
    from_speeds = mismatch**2 / (a.energy * b.energy + sizes + a.mass * b.mass)
    return sizes * chord(a.direction, b.direction) / 2 + from_speeds


def invariant_mass(a: Momentum, b: Momentum) -> Value:
    return sqrt((a.mass + b.mass) ** 2 + 2 * excess(a, b))


def traced_vector(name: int | str) -> Triple:
    return variable(f"x{name}"), variable(f"y{name}"), variable(f"z{name}")


def vector_arguments(name: int | str, vector: Any) -> dict[str, Any]:
    """For the variables of `traced_vector`."""
    return {f"{axis}{name}": x for axis, x in zip("xyz", vector, strict=True)}


def traced_event() -> list[Momentum]:
    """With one photon, to be filled by `event_arguments`."""
    return [Momentum(traced_vector(leg), mass) for leg, mass in enumerate(MASSES)]


def mass_arguments(masses: Sequence[Any]) -> dict[str, Any]:
    return {f"mass{leg}": mass for leg, mass in enumerate(masses)}


def event_arguments(events: np.ndarray, masses: Sequence[Any]) -> dict[str, Any]:
    arguments = mass_arguments(masses)
    for leg, p in enumerate(events[: PHOTON + 1]):
        arguments |= vector_arguments(leg, p[1:])
    return arguments


@functools.cache
def _mass_with_photon() -> Formula:
    event = traced_event()
    return Formula({"mass": invariant_mass(event[0], event[PHOTON])})


def with_photons(momentum: np.ndarray, mass: Any, photons: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The sum of a momentum[4, n] and photons[k, 4, n], and its mass."""
    total, mass = momentum.copy(), np.full(momentum.shape[1], mass, dtype=float)
    for photon in photons:
        at = np.flatnonzero(photon[0])
        arguments = vector_arguments(0, total[1:, at]) | vector_arguments(PHOTON, photon[1:, at])
        mass[at] = _mass_with_photon().on_arrays(arguments | mass_arguments([mass[at]]))["mass"]
        total += photon
    return total, mass
