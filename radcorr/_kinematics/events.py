"""Arrays of events, with the shape (legs, 4, n): in1, in2, out1, out2 and any photons, then E, px, py, pz.

The first beam runs along +z. Photons come in order of falling energy, and an absent one is all zeros.
"""

from typing import TypeVar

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


def turned(events: np.ndarray, turn: np.ndarray) -> np.ndarray:
    """The events rotated about the beam, and half of them mirrored, by numbers in (0, 1)."""
    cosine, sine = np.cos(4 * np.pi * turn), np.sin(4 * np.pi * turn)
    x, y = events[2:, 1], events[2:, 2] * np.where(turn < 0.5, 1, -1)
    events[2:, 1], events[2:, 2] = cosine * x - sine * y, sine * x + cosine * y
    return events
