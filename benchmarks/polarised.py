"""The cost of `radcorr.delta` with spins and the Z, in delta.py's units: python benchmarks/polarised.py"""

import functools
import warnings
from typing import Any

import numpy as np
import scipy.special
from delta import POINTS, seconds

import radcorr

CASES = {
    "Helicities": {"polarisation_1": 1, "polarisation_2": 1},
    "Both tilted": {
        "polarisation_1": 0.64,
        "transverse_1": (0.48, -0.6),
        "polarisation_2": -0.6,
        "transverse_2": (0.64, 0.48),
    },
    "The Z": {"weak": True},
}
CASES["Tilted, with the Z"] = CASES["Both tilted"] | CASES["The Z"]


def _covered(process: str, case: dict[str, Any]) -> dict[str, Any]:
    """A photon has only its helicity, and no Z is exchanged beside it."""
    if process in ("compton", "diphoton") and "weak" in case:
        return {}
    return {key: value for key, value in case.items() if (process, key) != ("compton", "transverse_1")}


def main() -> None:
    warnings.simplefilter("ignore", radcorr.RadcorrWarning)
    rng = np.random.default_rng(1)
    sqrt_s = np.exp(rng.uniform(np.log(0.25), np.log(10), POINTS))
    theta = rng.uniform(0.05, 3.09, POINTS)
    baseline = functools.partial(scipy.special.spence, rng.uniform(0, 2, POINTS))
    print(f"| Process | Unpolarised | {' | '.join(CASES)} |\n|---|---|{'---|' * len(CASES)}")
    for process in ("emu", "annihilation", "bhabha", "moller", "compton", "diphoton"):
        scan = functools.partial(radcorr.delta, process, sqrt_s=sqrt_s, theta=theta, workers=1)
        cases = [_covered(process, case) for case in CASES.values()]
        unit, *times = seconds(baseline, scan, *(functools.partial(scan, **c) for c in cases if c), repeats=6)
        cells = [f"{time / unit:.1f}" for time in times] + [""] * cases.count({})
        print(f"| {process} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
