"""Δα(q²) = −(α q²/3π) ∫ ds R(s) / (s (s − q² − i0)), for an R that is linear in s between its nodes."""

import functools
from typing import Any

import numpy as np
from numpy.typing import NDArray

from radcorr._formula.evaluation import Floats

_SMALLEST = 1e-5  # of the threshold; nearer to q² = 0, Δα is linear in q²
_CELLS = 1 << 20


class Dispersion:
    """In units of α/3π. R is zero below the first node, and stays constant beyond the last."""

    def __init__(self, s: Floats, r: Floats) -> None:
        self._s, self._r = s, r

    def real_part(self, q2: Floats) -> Floats:
        """Exactly, at a cost of one logarithm for each node. No q² may be a node."""
        s, r = self._s, self._r
        widths = np.diff(s)
        slopes = np.diff(r) / widths
        at_zero = (r[:-1] - slopes * s[:-1]) @ np.log1p(widths / s[:-1])
        parts = []
        for block in np.array_split(q2, 1 + q2.size * s.size // _CELLS):
            gaps = s[:-1] - block[:, None]
            ratios = widths / gaps
            logs = np.log1p(np.where(ratios < -1, -2 - ratios, ratios))  # ln|1 + ratio|
            tail = r[-1] * np.log(abs(1 - block / s[-1]))
            parts.append(at_zero - ((r[:-1] - slopes * gaps) * logs).sum(axis=1) + tail)
        return np.concatenate(parts)

    def _spline(self, q2: Floats) -> Any:
        from scipy.interpolate import CubicSpline

        return CubicSpline(np.log(abs(q2)), self.real_part(q2) * (1 + self._s[0] / abs(q2)))

    @functools.cached_property
    def _spacelike(self) -> Any:
        return self._spline(-np.exp(np.arange(np.log(_SMALLEST * self._s[0]), np.log(self._s[-1]) + 10, 0.1)))

    @functools.cached_property
    def _timelike(self) -> Any:
        """Through the middle of each interval, and closing in on the threshold from below."""
        s = self._s
        below = np.concatenate([np.geomspace(_SMALLEST, 0.7, 100), 1 - np.geomspace(0.28, 1e-7, 70)]) * s[0]
        return self._spline(
            np.concatenate([below, (s[1:] + s[:-1]) / 2, s[-1] * np.exp(np.arange(0.1, 10, 0.2))])
        )

    def __call__(self, q2: Floats) -> NDArray[np.complex128]:
        """From splines through `real_part`, which are made on first use."""
        size, value = abs(q2), np.zeros(q2.shape, complex)
        for side, name in ((q2 < 0, "_spacelike"), (q2 > 0, "_timelike")):
            if side.any():
                spline = getattr(self, name)
                logarithm = np.log(size[side])
                within = logarithm.clip(spline.x[0], spline.x[-1])
                real = spline(within) + self._r[-1] * np.maximum(logarithm - within, 0)
                value[side] = real * size[side] / (size[side] + self._s[0])
        value.imag = -np.pi * np.interp(q2, self._s, self._r, left=0)
        return np.where(np.isnan(q2), np.nan, value)
