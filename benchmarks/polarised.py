"""The cost of `radcorr.delta` with spins and the Z, in the units of delta.py: python benchmarks/polarised.py"""

import functools
import warnings

import numpy as np
import scipy.special
from delta import POINTS, REQUIRED, seconds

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


def main() -> None:
    warnings.simplefilter("ignore", radcorr.RadcorrWarning)
    rng = np.random.default_rng(1)
    sqrt_s = np.exp(rng.uniform(np.log(0.25), np.log(10), POINTS))
    theta = rng.uniform(0.05, 3.09, POINTS)
    baseline = functools.partial(scipy.special.spence, rng.uniform(0, 2, POINTS))
    print(f"| Process | Unpolarised | {' | '.join(CASES)} |\n|---|---|{'---|' * len(CASES)}")
    for process in REQUIRED:
        scan = functools.partial(radcorr.delta, process, sqrt_s=sqrt_s, theta=theta, workers=1)
        jobs = (functools.partial(scan, **case) for case in CASES.values())
        unit, *times = seconds(baseline, scan, *jobs, repeats=6)
        print(f"| {process} | {' | '.join(f'{time / unit:.1f}' for time in times)} |")


if __name__ == "__main__":
    main()
