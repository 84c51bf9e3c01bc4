"""How far an event lies from the curve that elastic scattering draws in the plane of θ1 and θ2."""

import functools
from dataclasses import dataclass
from typing import Any

import numpy as np

from radcorr._kinematics.collision import Collision
from radcorr._xsec.observables import Events

_LOGITS = np.linspace(-32, 32, (1 << 15) + 1)  # the chords stay within 1e-7 of the angles from the curve
_STRIDE = 32  # the search starts from the nearest of every so many corners


@functools.lru_cache(maxsize=4)
def _curve(collision: Collision) -> tuple[np.ndarray, np.ndarray, Any]:
    """Its corners and chords as θ1 + iθ2, and a search tree of some corners."""
    from scipy.spatial import cKDTree

    p = collision.two_body_events(_LOGITS)[2:4]
    angles = np.arctan2(np.abs(p[:, 1]), p[:, 3])
    corners = angles[0] + 1j * angles[1]
    return corners, np.diff(corners), cKDTree(angles.T[::_STRIDE])


@dataclass(frozen=True)
class ElasticDistance:
    """The curve is that of the mean energies, with no crossing angle."""

    collision: Collision
    uses = frozenset({"theta_1", "theta_2"})

    def __call__(self, events: Events) -> np.ndarray:
        corners, chords, tree = _curve(self.collision)
        points = events["theta_1"] + 1j * events["theta_2"]
        start = _STRIDE * tree.query(np.nan_to_num(points).view(float).reshape(-1, 2))[1]
        low, high = (start - _STRIDE).clip(0), (start + _STRIDE).clip(max=len(chords))
        for _ in range(_STRIDE.bit_length()):  # halve, until one chord is left
            middle = (low + high) // 2
            beyond = ((points - corners[middle]) * chords[middle].conj()).real > 0
            low, high = np.where(beyond, middle, low), np.where(beyond, high, middle)
        gap, chord = points - corners[low], chords[low]
        with np.errstate(all="ignore"):  # the ends of the curve have chords of no length
            return np.abs(gap - np.nan_to_num((gap / chord).real).clip(0, 1) * chord)
