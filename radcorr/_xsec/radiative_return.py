"""Extra points where a photon from the beams leaves the mass of a narrow resonance, for the running α."""

from typing import Any

import numpy as np

from radcorr._integrals.running.spectrum import NARROW

_SHARE = 0.4  # of the points, for all the resonances


def towards_resonances(uniform: np.ndarray, sqrt_s: Any, threshold: float) -> tuple[np.ndarray, Any]:
    """A sector's energy variable e, with ln(s/s′) = e⁴ ln(s/threshold²), and its Jacobian.

    It is drawn from a flat density and a Cauchy peak for each state.
    """
    states = [(mass, width) for mass, width, _ in NARROW.values() if threshold < mass < np.max(sqrt_s)]
    if not states:
        return uniform, 1.0
    masses, widths = np.array(states).T[..., None]
    span = 2 * np.log(sqrt_s / threshold) + 0 * uniform
    centres = (2 * np.log(sqrt_s / masses).clip(widths / masses) / span) ** 0.25
    halves = widths / masses / (4 * span * centres**3)
    first, last = np.arctan(-centres / halves), np.arctan((1 - centres) / halves)
    place = ((uniform - 1 + _SHARE) / _SHARE * len(states)).clip(0, len(states) * (1 - 1e-15))
    peaked = centres + halves * np.tan(first + (last - first) * (place % 1))
    chosen = np.take_along_axis(peaked, place.astype(np.intp)[None], axis=0)[0].clip(1e-9, 1)
    energy = np.where(uniform < 1 - _SHARE, uniform / (1 - _SHARE), chosen)
    peaks = halves / ((energy - centres) ** 2 + halves**2) / (last - first)
    return energy, 1 / (1 - _SHARE + _SHARE * peaks.mean(axis=0))
