"""Momenta on the mass shell as traced values, with scalar products that do not cancel."""

import functools
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from radcorr._formula.functions import sqrt, where
from radcorr._formula.values import ZERO, Value, variable
from radcorr._kinematics.events import PHOTON

Triple = Sequence[Value]
MASSES = (*(variable(f"mass{leg}", positive=True) for leg in range(PHOTON)), ZERO)


def scalar_product(a: Triple, b: Triple) -> Value:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


def combination(*terms: tuple[Any, Triple]) -> Triple:
    """Σ factor × vector."""
    return tuple(sum((factor * vector[axis] for factor, vector in terms), ZERO) for axis in range(3))


class Momentum(NamedTuple):
    """The energy always follows from the mass: one that was stored would have lost E − |p|."""

    vector: Triple
    mass: Value

    @property
    def size(self) -> Value:
        return sqrt(scalar_product(self.vector, self.vector))

    @property
    def energy(self) -> Value:
        return sqrt(scalar_product(self.vector, self.vector) + self.mass**2)

    @property
    def direction(self) -> Triple:
        return combination((where(self.size > 0, 1 / self.size, 0), self.vector))


@functools.cache  # an amplitude asks for each pair hundreds of times
def excess(a: Momentum, b: Momentum) -> Value:
    """a·b − m m′, as a sum of two positive terms: one from the angle, and one from the speeds."""
    gap = combination((1, a.direction), (-1, b.direction))
    mismatch = a.size * b.mass - b.size * a.mass
    sizes = a.size * b.size
    return sizes * scalar_product(gap, gap) / 2 + mismatch**2 / (
        a.energy * b.energy + sizes + a.mass * b.mass
    )


def traced_event(photons: int = 1) -> list[Momentum]:
    """The momenta as variables, to be filled by `event_arguments`."""
    legs = range(PHOTON + photons)
    return [Momentum(tuple(variable(f"{x}{leg}") for x in "xyz"), MASSES[min(leg, PHOTON)]) for leg in legs]


def mass_arguments(masses: Sequence[Any]) -> dict[str, Any]:
    return {f"mass{leg}": mass for leg, mass in enumerate(masses)}


def event_arguments(events: np.ndarray, masses: Sequence[Any]) -> dict[str, Any]:
    components = {
        f"{axis}{leg}": p[i] for leg, p in enumerate(events) for i, axis in enumerate("xyz", start=1)
    }
    return components | mass_arguments(masses)
