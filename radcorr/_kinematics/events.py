"""Arrays of events, with the shape (legs, 4, n): in1, in2, out1, out2 and any photons, then E, px, py, pz.

The first beam runs along +z. Photons come in order of falling energy, and an absent one is all zeros.
"""

from collections.abc import Sequence
from typing import Any, TypeVar

import numpy as np

from radcorr._formula.values import Value

PHOTON = 4  # the leg of the first emitted photon
_Number = TypeVar("_Number", np.ndarray, Value)


def minkowski_product(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """It cancels for nearly parallel momenta; `vectors.excess` does not."""
    return a[0] * b[0] - (a[1:] * b[1:]).sum(axis=0)


def boosted(plus: _Number, minus: _Number, factor: _Number | float) -> tuple[_Number, _Number]:
    """E and pz from E ± pz, after a boost along z by the rapidity ln `factor`. Nothing cancels in E ± pz."""
    plus, minus = plus * factor, minus / factor
    return (plus + minus) / 2, (plus - minus) / 2


def in_own_cm_frame(events: np.ndarray, masses: Sequence[float]) -> np.ndarray:
    """Each event, boosted along z until its beams balance. `masses` are those of the first four legs."""
    squares = np.pad(np.square(masses), (0, len(events) - PHOTON))[:, None]
    large = events[:, 0] + np.abs(events[:, 3])
    small = (events[:, 1] ** 2 + events[:, 2] ** 2 + squares) / np.where(large > 0, large, 1)
    plus, minus = np.where(events[:, 3] > 0, (large, small), (small, large))
    moved = events.copy()
    moved[:, 0], moved[:, 3] = boosted(plus, minus, np.sqrt(minus[:2].sum(axis=0) / plus[:2].sum(axis=0)))
    return moved


def with_photons(momentum: np.ndarray, mass: Any, photons: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The sum of a momentum[4, n] and photons[k, 4, n], and its mass, from terms that are all positive."""
    total, square = momentum.copy(), np.full(momentum.shape[1], np.square(mass), dtype=float)
    for photon in photons:
        at = np.flatnonzero(photon[0])
        p, k = total[:, at], photon[:, at]
        size = np.linalg.norm(p[1:], axis=0)
        gap = p[1:] / np.where(size > 0, size, 1) - k[1:] / k[0]
        slowness = square[at] / np.where(p[0] > 0, p[0] + size, 1)  # E − |p|
        square[at] += k[0] * (2 * slowness + size * (gap * gap).sum(axis=0))
        total += photon
    return total, np.sqrt(square)


def turned(events: np.ndarray, turn: np.ndarray) -> np.ndarray:
    """The events rotated about the beam, and half of them mirrored, by numbers in (0, 1)."""
    cosine, sine = np.cos(4 * np.pi * turn), np.sin(4 * np.pi * turn)
    x, y = events[2:, 1], events[2:, 2] * np.where(turn < 0.5, 1, -1)
    events[2:, 1], events[2:, 2] = cosine * x - sine * y, sine * x + cosine * y
    return events
