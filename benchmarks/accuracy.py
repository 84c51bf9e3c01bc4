"""The error of `radcorr.delta` in float64 over its whole domain: python benchmarks/accuracy.py

√s is log-uniform from 1e-4 above threshold to 10 TeV, and the angle to the beam axis is log-uniform from
0.001° to 90°, forwards or backwards. The truth is the same point with 20 digits.
"""

import warnings
from fractions import Fraction
from unittest import mock

import numpy as np

import radcorr
from radcorr._delta import precise
from radcorr._model.process import parse_process

PROCESSES = ("emu", "muone", "e- tau- > e- tau-", "annihilation", "tau- tau+ > e- e+", "bhabha", "moller")
PARTS = ("box", "vertex", "vacuum", "soft", "total")
POINTS = 2000  # for each process and frame


def compare(process: str, frame: str, rng: np.random.Generator) -> np.ndarray:
    masses = [float(radcorr.Constants().mass(flavour)) for flavour in parse_process(process).flavours]
    threshold = max(sum(masses[:2]), sum(masses[2:]))
    sqrt_s = threshold * (1 + np.exp(rng.uniform(np.log(1e-4), np.log(1e4 / threshold), POINTS)))
    from_axis = np.radians(np.exp(rng.uniform(np.log(1e-3), np.log(90), POINTS)))
    theta = np.where(rng.random(POINTS) < 0.5, from_axis, np.pi - from_axis)
    exact = radcorr.delta(process, sqrt_s=sqrt_s, theta=theta, soft_frame=frame, digits=20)
    # As Fractions the inputs count as exact, so the estimate is of the arithmetic alone.
    given = {"sqrt_s": list(map(Fraction, sqrt_s)), "theta": list(map(Fraction, theta))}
    with mock.patch.object(precise, "in_mpmath", wraps=precise.in_mpmath) as fallback:
        fast = radcorr.delta(process, soft_frame=frame, **given)
    redone = sum(len(call.args[3]) for call in fallback.call_args_list)
    error = np.max([abs(getattr(fast, part) - getattr(exact, part)).astype(float) for part in PARTS], axis=0)
    born = abs(fast.born / exact.born - 1).astype(float)
    covered = max((error / fast.error).max(), (born / fast.born_error).max())
    return np.array([error.max(), born.max(), covered, redone])


def main() -> None:
    warnings.simplefilter("ignore", radcorr.RadcorrWarning)
    rng = np.random.default_rng(1)
    print(
        "| Process | Largest error of a part | Of Born, relative | Error over estimate | Redone in mpmath |"
    )
    print("|---|---|---|---|---|")
    for process in PROCESSES:
        results = np.array([compare(process, frame, rng) for frame in ("cm", "lab")])
        error, born, covered, _ = results.max(axis=0)
        print(f"| {process} | {error:.0e} | {born:.0e} | ≤ {covered:.2f} | {results[:, 3].sum():.0f} |")


if __name__ == "__main__":
    main()
