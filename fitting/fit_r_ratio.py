"""Fit the model of R(s), and rewrite radcorr/_integrals/running/parameters.json.

    python fitting/fit_r_ratio.py FILE

FILE has √s in GeV and R in its first two columns, and comments behind a `*`. The shipped parameters are from
the Particle Data Group's 2020 compilation of measured R, which is not a part of radcorr.
"""

import json
import sys
from typing import Any

import numpy as np
from scipy.optimize import least_squares

from radcorr._core.constants import Constants
from radcorr._integrals.running import spectrum
from radcorr._integrals.running.hadrons import PARAMETERS, HadronicSpectrum
from radcorr._integrals.running.pairs import leptons

# Starting values: ρ, ω, φ and ρ′; ψ(3770), ψ(4040), ψ(4160) and ψ(4415).
PEAKS = {
    "light": [[0.765, 0.145, 11, 0], [0.7827, 0.0085, 14, 0], [1.0195, 0.00425, 55, 0], [1.65, 0.2, 0.5, 0]],
    "charm": [[3.7737, 0.0272, 1.6, 0], [4.04, 0.08, 1.2, 0], [4.17, 0.1, 1, 0], [4.42, 0.06, 0.6, 0]],
}
KNOTS = {
    "light": [0.28, *np.arange(0.4, 1.01, 0.075), *np.arange(1.05, 1.86, 0.1), 1.9, 1.95, 2.1, 2.5, 3, 3.7],
    "charm": [3.73, 3.81, 3.87, 3.92, 3.97, 4.1, 4.2, 4.26, 4.35, 4.5, 4.7, 5.5, 7.5, 10.5],
}
RANGES = {"light": (spectrum.PION_PAIR, 3.67), "charm": (spectrum.CHARM, spectrum.BOTTOM)}
SCATTER = {"light": 0.02, "charm": 0.05}  # relative; the compilation has no errors


def fitted(name: str, energy: np.ndarray, ratio: np.ndarray, start: dict[str, Any]) -> dict[str, Any]:
    chosen = (energy > RANGES[name][0]) & (energy < RANGES[name][1])
    energy, ratio, count = energy[chosen], ratio[chosen], 4 * len(PEAKS[name])

    def region(values: np.ndarray) -> dict[str, Any]:
        return {
            **start[name],
            "peaks": values[:count].reshape(-1, 4).tolist(),
            "continuum": values[count:].tolist(),
        }

    def residuals(values: np.ndarray) -> np.ndarray:
        model = spectrum.r_ratio(energy, {**start, name: region(values)})
        return (model - ratio) / (SCATTER[name] * (model + 0.1))

    first = np.concatenate([np.ravel(start[name]["peaks"]), start[name]["continuum"]])
    room = np.ravel([[width / 3, width / 2, height / 2, height] for _, width, height, _ in PEAKS[name]])
    if (
        name == "charm"
    ):  # the experiments' energy scales differ by more than the ψ(3770)'s mass and width are known
        room[:2] = 0.001
    centre = np.concatenate([np.ravel(PEAKS[name]), np.zeros(len(KNOTS[name]))])
    room = np.concatenate([room, np.full(len(KNOTS[name]), 10)])
    bounds = centre - room, centre + room
    result = least_squares(residuals, first.clip(*bounds), bounds=bounds, x_scale=room, loss="soft_l1")
    print(f"{name}: {len(energy)} points, median deviation {np.median(abs(result.fun)) * SCATTER[name]:.1%}")
    return region(result.x.round(6))


def main(path: str) -> None:
    energy, measured = np.loadtxt(path, comments="*", usecols=(0, 1), unpack=True)
    parameters = {
        name: {"peaks": PEAKS[name], "knots": np.round(knots, 3).tolist(), "continuum": [1.0] * len(knots)}
        for name, knots in KNOTS.items()
    }
    # The φ has its physical mass and height in the data, so the vacuum polarisation is still in it.
    is_dressed, bare = spectrum.is_on_phi(energy), measured
    for _ in range(4):  # R = R_measured |1 − Δα|², and Δα depends on R
        parameters = {name: fitted(name, energy, bare, parameters) for name in parameters}
        nodes = spectrum.nodes(parameters)
        shift = HadronicSpectrum(nodes, spectrum.r_ratio(nodes, parameters))._complex(energy**2)
        bare = np.where(
            is_dressed, measured * abs(1 - shift - leptons(energy**2, Constants())) ** 2, measured
        )
    notice = "Written by fitting/fit_r_ratio.py, from the Particle Data Group's 2020 compilation of R."
    PARAMETERS.write_text(
        json.dumps({"notice": notice, **parameters}).replace(' "', '\n "') + "\n", encoding="utf-8"
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
