"""Three-vectors and boosts in plain arithmetic, so that they serve arrays, traced values and numba alike."""

from typing import Any

import numpy as np

Triple = tuple[Any, Any, Any]


def dot(a: Triple, b: Triple) -> Any:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


def cross(a: Triple, b: Triple) -> Triple:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


def scaled(factor: Any, a: Triple) -> Triple:
    return factor * a[0], factor * a[1], factor * a[2]


def added(a: Triple, factor: Any, b: Triple) -> Triple:
    """a + factor × b."""
    return a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]


def chord(a: Triple, b: Triple) -> Any:
    """|a − b|², which for unit vectors is 2(1 − cos θ) without the cancellation."""
    gap = added(a, -1, b)
    return dot(gap, gap)


def boosted(p: Triple, energy: Any, velocity: Triple, gamma: Any) -> Triple:
    """A momentum from the rest frame of a body whose four-velocity is (γ, `velocity`)."""
    return added(p, energy + dot(velocity, p) / (1 + gamma), velocity)


def light_cone(energy: Any, along: Any, transverse_mass2: Any) -> tuple[Any, Any]:
    """E ± p along an axis, with nothing that cancels. Both are 0 for an absent photon."""
    smaller = transverse_mass2 / (energy + abs(along) + 1e-300)
    return smaller + (abs(along) + along), smaller + (abs(along) - along)


def from_light_cone(plus: Any, minus: Any, factor: Any) -> tuple[Any, Any]:
    """E and p from E ± p, after a boost along their axis by the rapidity ln `factor`."""
    plus, minus = plus * factor, minus / factor
    return (plus + minus) / 2, (plus - minus) / 2


def pair_momentum(total: Any, a: Any, b: Any) -> Any:
    """Of two masses in their CM frame, or 0 below their threshold. It is not for traced values."""
    above = np.maximum(total - a - b, 0.0)
    return np.sqrt(above * (total + a + b) * (total - a + b) * (total + a - b)) / (2 * total)
