"""The cost of δ on a proton, in the units of delta.py and in CPU time: python benchmarks/protons.py"""

import functools
import time
import warnings
from collections.abc import Callable

import numpy as np
import scipy.special

import radcorr

CASES = {
    "Soft exchange": (10**6, {"two_photon": "soft"}),
    "Elastic exchange, dipole": (20_000, {}),
    "Elastic exchange, Kelly's fit": (4000, {"form_factors": "kelly"}),
}


def cpu_seconds(work: Callable[[], object]) -> float:
    times = []
    for _ in range(3):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def main() -> None:
    warnings.simplefilter("ignore", radcorr.RadcorrWarning)
    rng = np.random.default_rng(1)
    unit = cpu_seconds(functools.partial(scipy.special.spence, rng.uniform(0, 2, 10**6))) / 10**6
    print(f"The unit is {unit * 1e9:.1f} ns.\n\n| Beams of 0.2 to 10 GeV | e⁻p | μ⁺p |\n|---|---|---|")
    for name, (size, options) in CASES.items():
        points = {"beam_energy": 0.2 * 50 ** rng.random(size), "theta": rng.uniform(0.05, 3.09, size)}
        costs = (
            cpu_seconds(functools.partial(radcorr.delta, process, workers=1, **points, **options))
            / size
            / unit
            for process in ("ep", "mu+ p > mu+ p")
        )
        print(f"| {name} | {' | '.join(f'{cost:.0f}' for cost in costs)} |", flush=True)


if __name__ == "__main__":
    main()
