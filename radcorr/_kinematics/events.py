"""Arrays of events, with the shape (legs, 4, n): in1, in2, out1, out2 and any photons, then E, px, py, pz.

The first beam runs along +z. Photons come in order of falling energy, and an absent one is all zeros.
"""

from collections.abc import Sequence

import numpy as np

from radcorr._kinematics.three_vectors import from_light_cone, light_cone

PHOTON = 4  # the leg of the first emitted photon


def minkowski_product(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """It cancels for nearly parallel momenta; `vectors.excess` does not."""
    return a[0] * b[0] - (a[1:] * b[1:]).sum(axis=0)


def in_own_cm_frame(events: np.ndarray, masses: Sequence[float]) -> np.ndarray:
    """Each event, boosted along z until its beams balance. `masses` are those of the first four legs."""
    squares = np.pad(np.square(masses), (0, len(events) - PHOTON))[:, None]
    plus, minus = light_cone(events[:, 0], events[:, 3], events[:, 1] ** 2 + events[:, 2] ** 2 + squares)
    balancing = np.sqrt(minus[:2].sum(axis=0) / plus[:2].sum(axis=0))
    moved = events.copy()
    moved[:, 0], moved[:, 3] = from_light_cone(plus, minus, balancing)
    return moved


def turned(events: np.ndarray, turn: np.ndarray) -> np.ndarray:
    """The events rotated about the beam, and half of them mirrored, by numbers in (0, 1)."""
    cosine, sine = np.cos(4 * np.pi * turn), np.sin(4 * np.pi * turn)
    x, y = events[2:, 1], events[2:, 2] * np.where(turn < 0.5, 1, -1)
    events[2:, 1], events[2:, 2] = cosine * x - sine * y, sine * x + cosine * y
    return events
