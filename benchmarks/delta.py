"""The cost of `radcorr.delta` and of deriving its formula: python benchmarks/delta.py

The unit is the time per element of scipy.special.spence on 10⁶ uniform values in (0, 2), in the same run.
"""

import functools
import math
import os
import time
import warnings
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

os.environ.setdefault("MPMATH_NOGMPY", "1")  # as after a plain install

import numpy as np
import scipy.special

import radcorr
from radcorr._derive.synakh.derivation import SUMS, derive_template
from radcorr._derive.synakh.diagrams import INTERFERENCES

POINTS = 10**6
PROCESSES = ("emu", "annihilation", "bhabha", "moller", "compton", "diphoton", "gamma gamma > e- e+")


def seconds(*jobs: Callable[[], object], repeats: int = 12) -> list[float]:
    """The best time of each job. They take turns, so that a busy moment slows them alike."""
    best = [math.inf] * len(jobs)
    for _ in range(repeats):
        for number, job in enumerate(jobs):
            start = time.perf_counter()
            job()
            best[number] = min(best[number], time.perf_counter() - start)
    return best


def main() -> None:
    warnings.simplefilter("ignore", radcorr.RadcorrWarning)
    rng = np.random.default_rng(1)
    sqrt_s = np.exp(rng.uniform(np.log(0.25), np.log(10), POINTS))
    theta = rng.uniform(0.05, 3.09, POINTS)
    arguments = rng.uniform(0, 2, POINTS)
    baseline = functools.partial(scipy.special.spence, arguments)

    def baseline_on_two_threads() -> None:
        """As long as a scan, and shows what the machine itself gains from a second thread."""
        with ThreadPoolExecutor(2) as pool:
            list(pool.map(scipy.special.spence, [arguments] * 6))

    print("| Process | Unit | Scattered points | 1000² grid | Two threads (SciPy) | 30 digits |")
    print("|---|---|---|---|---|---|")
    for process in PROCESSES:
        scan = functools.partial(radcorr.delta, process, sqrt_s=sqrt_s, theta=theta, workers=1)
        unit, six_units, one, two, grid, precise = seconds(
            baseline,
            baseline_on_two_threads,
            scan,
            functools.partial(scan, workers=2),
            functools.partial(scan, sqrt_s=sqrt_s[:1000, None], theta=theta[:1000]),
            functools.partial(scan, sqrt_s=sqrt_s[:20], theta=theta[:20], digits=30),
        )
        print(
            f"| {process} | {unit / POINTS * 1e9:.1f} ns | {one / unit:.1f} units, {one * 1e3:.0f} ms "
            f"| {grid / unit:.1f} units | {one / two:.2f} ({6 * unit / six_units:.2f}) "
            f"| {precise / 20 * 1e3:.1f} ms |"
        )
    box, everything = seconds(
        functools.partial(derive_template, "box", "direct"),
        lambda: [derive_template(part, kind) for part in SUMS for kind in INTERFERENCES],
        repeats=4,
    )
    print(f"\nDeriving the box takes {box:.2f} s, and all six templates {everything:.2f} s.")


if __name__ == "__main__":
    main()
