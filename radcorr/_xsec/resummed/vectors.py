"""What the shower adds to `three_vectors`. An energy always follows from a momentum and its mass."""

import math

import numpy as np

from radcorr._kinematics.three_vectors import Triple, added, cross, dot, from_light_cone, light_cone, scaled
from radcorr._xsec.resummed.compiled import step

NULL, BEAM_AXIS = (0.0, 0.0, 0.0), (0.0, 0.0, 1.0)


@step
def row(table: np.ndarray, index: int) -> Triple:
    return table[index, 0], table[index, 1], table[index, 2]


@step
def put(table: np.ndarray, index: int, a: Triple) -> None:
    table[index, 0], table[index, 1], table[index, 2] = a


@step
def unit(a: Triple) -> Triple:
    size = math.sqrt(dot(a, a))
    return scaled(1 / size, a) if size > 0 else BEAM_AXIS


@step
def energy(p: Triple, mass: float) -> float:
    return math.sqrt(dot(p, p) + mass * mass)


@step
def normals(axis: Triple) -> tuple[Triple, Triple]:
    """Two unit vectors that complete a unit vector to a basis."""
    first = unit(cross(axis, BEAM_AXIS if abs(axis[2]) < 0.7 else (1.0, 0.0, 0.0)))
    return first, cross(axis, first)


@step
def rotated(p: Triple, start: Triple, end: Triple) -> Triple:
    """By the least rotation that takes one unit vector to another, as two reflections."""
    middle = added(start, 1.0, end)
    p = added(p, -2 * dot(p, middle) / dot(middle, middle), middle)
    return added(p, 2 * -dot(p, end), end)


@step
def split_along(p: Triple, mass: float, axis: Triple) -> tuple[float, float, Triple]:
    """E ± p along a unit vector, and the rest of the momentum."""
    along = dot(p, axis)
    across = added(p, -along, axis)
    square = dot(across, across) + mass * mass
    plus, minus = light_cone(math.sqrt(square + along * along), along, square)
    return plus, minus, across


@step
def stretched(p: Triple, mass: float, axis: Triple, factor: float) -> Triple:
    """After a boost along a unit vector by the rapidity ln `factor`."""
    plus, minus, across = split_along(p, mass, axis)
    return added(across, from_light_cone(plus, minus, factor)[1], axis)
