"""The cost of `radcorr.delta` and of deriving its formula: python benchmarks/delta.py

The unit is the time per element of scipy.special.spence on 10⁶ uniform values in (0, 2), in the same run.
"""

import functools
import os
import time
import warnings
from collections.abc import Callable

os.environ.setdefault("MPMATH_NOGMPY", "1")  # as after a plain install

import numpy as np
import scipy.special

import radcorr
from radcorr._symbolic.derivation import SUMS, derive_template
from radcorr._symbolic.diagrams import INTERFERENCES

POINTS = 10**6
REQUIRED = {"emu": 15, "annihilation": 15, "bhabha": 25, "moller": 25}


def seconds(work: Callable[[], object], repeats: int = 15) -> float:
    """The best of several runs, after one that compiles."""
    work()
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def main() -> None:
    warnings.simplefilter("ignore", radcorr.RadcorrWarning)
    rng = np.random.default_rng(1)
    sqrt_s = np.exp(rng.uniform(np.log(0.25), np.log(10), POINTS))
    theta = rng.uniform(0.05, 3.09, POINTS)
    unit = seconds(functools.partial(scipy.special.spence, rng.uniform(0, 2, POINTS)))
    print(f"One unit is {unit / POINTS * 1e9:.1f} ns.\n")
    print("| Process | Scattered points | Required | Aim | 1000 × 1000 grid | Two threads | 30 digits |")
    print("|---|---|---|---|---|---|---|")
    for process, required in REQUIRED.items():
        scan = functools.partial(radcorr.delta, process, sqrt_s=sqrt_s, theta=theta, workers=1)
        one, two = seconds(scan), seconds(functools.partial(scan, workers=2))
        grid = seconds(functools.partial(scan, sqrt_s=sqrt_s[:1000, None], theta=theta[:1000]))
        precise = seconds(functools.partial(scan, sqrt_s=sqrt_s[:50], theta=theta[:50], digits=30), 3) / 50
        print(
            f"| {process} | {one / unit:.1f} units, {one / POINTS * 1e9:.0f} ns | {required} | 5 "
            f"| {grid / unit:.1f} units | {one / two:.2f} × one | {precise * 1e3:.1f} ms |"
        )
    box = seconds(functools.partial(derive_template, "box", "direct"), 3)
    everything = seconds(lambda: [derive_template(part, kind) for part in SUMS for kind in INTERFERENCES], 3)
    print(f"\nDeriving the box takes {box:.3f} s, and all six templates {everything:.3f} s (target: 1 s).")
    values = rng.uniform(-5, 5, (2, POINTS))
    real, complex_ = (seconds(functools.partial(radcorr.spence, z)) for z in (values[0], [1, 1j] @ values))
    print(
        f"`radcorr.spence` on all cores takes {real / unit:.2f} units, or {complex_ / unit:.1f} if complex."
    )


if __name__ == "__main__":
    main()
