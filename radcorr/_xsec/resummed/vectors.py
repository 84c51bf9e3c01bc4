"""Three-vectors as tuples, for compiled code. An energy always follows from a momentum and its mass."""

import math

import numpy as np

from radcorr._xsec.resummed.compiled import step

Vector = tuple[float, float, float]
NULL, BEAM_AXIS = (0.0, 0.0, 0.0), (0.0, 0.0, 1.0)


@step
def row(table: np.ndarray, index: int) -> Vector:
    return table[index, 0], table[index, 1], table[index, 2]


@step
def put(table: np.ndarray, index: int, a: Vector) -> None:
    table[index, 0], table[index, 1], table[index, 2] = a


@step
def dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@step
def cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@step
def scaled(factor: float, a: Vector) -> Vector:
    return factor * a[0], factor * a[1], factor * a[2]


@step
def added(a: Vector, factor: float, b: Vector) -> Vector:
    """a + factor × b."""
    return a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]


@step
def unit(a: Vector) -> Vector:
    size = math.sqrt(dot(a, a))
    return scaled(1 / size, a) if size > 0 else BEAM_AXIS


@step
def chord(a: Vector, b: Vector) -> float:
    """|a − b|², which for unit vectors is 2(1 − cos θ) without the cancellation."""
    gap = added(a, -1.0, b)
    return dot(gap, gap)


@step
def energy(p: Vector, mass: float) -> float:
    return math.sqrt(dot(p, p) + mass * mass)


@step
def normals(axis: Vector) -> tuple[Vector, Vector]:
    """Two unit vectors that complete a unit vector to a basis."""
    first = unit(cross(axis, BEAM_AXIS if abs(axis[2]) < 0.7 else (1.0, 0.0, 0.0)))
    return first, cross(axis, first)


@step
def rotated(p: Vector, start: Vector, end: Vector) -> Vector:
    """By the least rotation that takes one unit vector to another, as two reflections."""
    middle = added(start, 1.0, end)
    p = added(p, -2 * dot(p, middle) / dot(middle, middle), middle)
    return added(p, 2 * -dot(p, end), end)


@step
def boosted(p: Vector, p0: float, velocity: Vector, gamma: float) -> Vector:
    """The momentum, of energy `p0`, from the rest frame of a body whose four-velocity is (γ, `velocity`)."""
    return added(p, p0 + dot(velocity, p) / (1 + gamma), velocity)


@step
def light_cone(p: Vector, mass: float, axis: Vector) -> tuple[float, float, Vector]:
    """E ± p along a unit vector, and the rest of the momentum."""
    along = dot(p, axis)
    across = added(p, -along, axis)
    square = dot(across, across) + mass * mass
    large = math.sqrt(square + along * along) + abs(along)
    small = square / large if large > 0 else 0.0
    return (large, small, across) if along > 0 else (small, large, across)


@step
def stretched(p: Vector, mass: float, axis: Vector, factor: float) -> Vector:
    """After a boost along a unit vector by the rapidity ln `factor`."""
    plus, minus, across = light_cone(p, mass, axis)
    return added(across, (plus * factor - minus / factor) / 2, axis)


@step
def pair_momentum(total: float, a: float, b: float) -> float:
    """Of two masses in their CM frame, or 0 below their threshold."""
    if not total > a + b:
        return 0.0
    return math.sqrt((total - a - b) * (total + a + b) * (total - a + b) * (total + a - b)) / (2 * total)
