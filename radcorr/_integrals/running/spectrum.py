"""The model of R(s) = σ(e⁺e⁻ → hadrons)/σ(e⁺e⁻ → μ⁺μ⁻), without the vacuum polarisation. Energies are in GeV.

`fitting/fit_r_ratio.py` fits its parameters. The masses and widths here are the Particle Data Group's.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from radcorr._formula.evaluation import Floats
from radcorr._integrals.running.pairs import pair_correction, pair_ratio

PION_PAIR, CHARM, BOTTOM = 0.27914, 3.7297, 10.5587  # thresholds
_PERTURBATIVE = 11.2  # where QCD takes over
# Mass, width, and the width to e⁺e⁻.
NARROW = {
    "J/psi": (3.096900, 92.6e-6, 5.53e-6),
    "psi(2S)": (3.686097, 294e-6, 2.33e-6),
    "Upsilon(1S)": (9.46030, 54.0e-6, 1.340e-6),
    "Upsilon(2S)": (10.02326, 32.0e-6, 0.612e-6),
    "Upsilon(3S)": (10.3552, 20.3e-6, 0.443e-6),
}
BROAD_UPSILONS = ((10.5794, 0.0205, 0.272e-6), (10.8852, 0.037, 0.31e-6), (11.000, 0.024, 0.13e-6))
_ALPHA = 1 / 137.036
_STRONG_SCALE, _STRONG_COUPLING = 91.1876, 0.118
_HEAVY_QUARKS = ((1.5, 4 / 3), (4.8, 1 / 3))  # pole mass, and three times the squared charge


def _strong_coupling(energy: Floats) -> Floats:
    """α_s/π at two loops, with five flavours."""
    start, first, second = _STRONG_COUPLING / np.pi, 23 / 12, 29 / 12
    growth = 1 + 2 * first * start * np.log(np.maximum(energy, BOTTOM) / _STRONG_SCALE)
    return np.asarray(start / (growth + second / first * start * np.log(growth)))


def _perturbative(energy: Floats, heavy: int) -> Floats:
    """u, d and s to order α_s², and so many heavy quarks with their masses to order α_s."""
    a = _strong_coupling(energy)
    ratio = 2 * (1 + a + 1.5 * a**2)
    for mass, weight in _HEAVY_QUARKS[:heavy]:
        s = np.maximum((energy / (2 * mass)) ** 2, 1.001)
        ratio = ratio + weight * (pair_ratio(s) + 4 / 3 * a * pair_correction(s) + 1.5 * a**2)
    return np.asarray(ratio)


def _peaks(energy: Floats, peaks: Sequence[Sequence[float]]) -> Floats:
    """Breit-Wigner shapes: mass, width, height, and the odd part that interference with the rest gives."""
    total = np.zeros_like(energy)
    for mass, width, height, odd in peaks:
        x = (energy**2 - mass**2) / (mass * width)
        total += (height + odd * x) / (1 + x**2)
    return total


def _fitted(energy: Floats, region: Mapping[str, Any]) -> Floats:
    """Resonances on a continuum that is linear between its knots."""
    return np.asarray(
        _peaks(energy, region["peaks"]) + np.interp(energy, region["knots"], region["continuum"])
    )


def is_on_phi(energy: Floats) -> NDArray[np.bool_]:
    return (energy > 0.99) & (energy < 1.06)


def _onset(energy: Floats, threshold: float, width: float) -> Floats:
    return np.asarray((((energy - threshold) / width).clip(0, 1)) ** 1.5)


def r_ratio(energy: Floats, parameters: Mapping[str, Any]) -> Floats:
    """R without the narrow states."""
    light = _fitted(energy, parameters["light"]) * (1 - (PION_PAIR / energy) ** 2).clip(0) ** 1.5
    upsilons = [
        (mass, width, 9 * leptonic / (width * _ALPHA**2), 0) for mass, width, leptonic in BROAD_UPSILONS
    ]
    four, five = _perturbative(energy, 1), _perturbative(energy, 2)
    ratio = light + _fitted(energy, parameters["charm"]) * _onset(energy, CHARM, 0.03)
    ratio += _peaks(energy, upsilons) * _onset(energy, BOTTOM, 0.012) + (five - four) * _onset(
        energy, BOTTOM, 0.6
    )
    return np.asarray(ratio + (five - ratio) * ((energy - _PERTURBATIVE) / 0.1).clip(0, 1)).clip(0)


def nodes(parameters: Mapping[str, Any]) -> Floats:
    """Energies between which R is close to linear: dense at the thresholds and on each resonance."""
    fine = np.unique(np.concatenate([np.geomspace(PION_PAIR, 12, 100_000), np.geomspace(12, 1e5, 1000)]))
    density = 90 / fine * np.where(fine < 12, 1, 0.1)
    peaks = [*parameters["light"]["peaks"], *parameters["charm"]["peaks"], *BROAD_UPSILONS]
    for centre, width, *_ in [*peaks, (PION_PAIR, 0.02), (CHARM, 0.02), (BOTTOM, 0.01)]:
        density += 10 * width**0.25 / np.hypot(fine - centre, width / 2) ** 1.25
    count = np.concatenate([[0], np.cumsum(np.diff(fine) * density[1:])])
    return np.asarray(np.interp(np.arange(count[-1]), count, fine))
