"""Partial fractions and g−2.

python benchmarks/oneloop.py
"""

import time
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

import radcorr
from radcorr import oneloop
from radcorr._g2.diagrams import derive

PENTAGON = (
    "-16*I*CA*CF*e*gs^4*e_(gamma,psi,p3,p4)*((s-4)*s*k.k*mc^2+k.p3^2+k.p4^2-(s-2)*k.p3*k.p4)"
    "/(3*(D-2)*mc*(s-4)*s*k.k*(k.k+k.p3)*(4*mc^2+k.k-2*k.p4)*(2*s*mc^2+k.k-k.p3-2*k.p4)*(k.k-k.p4))"
)
# No four of these are dependent, which gives the most terms.
FORMS = ["x", "y", "z", "w", "x+y+z+w", "x+2*y+3*z+5*w", "x-y+4*z-7*w", "2*x+5*y-z+3*w"]
CONSTANTS = {
    "no constants (f = 0)": ["0"] * 8,
    "numbers": ["1", "2", "3", "5", "7", "11", "13", "17"],
    "one mass": ["m", "2", "3*m", "5", "7", "m+11", "13", "17"],
    "eight masses": [f"m{n}" for n in range(1, 9)],
}
JFEYN_SECONDS = {"photon": 13.9, "z": 68.4, "w": 95.9, "higgs": 7.1}  # Luthe 2010, table 3


def report(name: str, work: Callable[[], Any], note: Callable[[Any], str]) -> None:
    start, cpu_start = time.perf_counter(), time.process_time()
    result = work()
    seconds, cpu_seconds = time.perf_counter() - start, time.process_time() - cpu_start
    print(f"| {name} | {seconds:.3f} s | {cpu_seconds:.3f} s | {note(result)} |", flush=True)


def eight_propagators(constants: Sequence[str], powers: Sequence[int]) -> str:
    return "*".join(f"({f}+{c})^-{n}" for f, c, n in zip(FORMS, constants, powers, strict=True))


def count_terms(result: Any) -> str:
    return f"{len(result)} terms"


def main() -> None:
    radcorr.apart("1/(x*(x+a))", "x")
    oneloop.anomalous_moment(oneloop.vertex("scalar", 1, 1))  # compiles or loads the engine
    print("| Job | Time | CPU | |\n|---|---|---|---|")
    report("apart: the pentagon", partial(radcorr.apart, PENTAGON, "k"), count_terms)
    for label, powers in {"powers 1 to 3": [1, 2, 3, 1, 2, 3, 1, 2], "all powers 3": [3] * 8}.items():
        for name, constants in CONSTANTS.items():
            work = partial(radcorr.apart, eight_propagators(constants, powers), "x,y,z,w")
            report(f"apart: 8 propagators, {label}, {name}", work, count_terms)
    for name in (*JFEYN_SECONDS, "vector", "axial", "scalar", "pseudoscalar"):
        note = f"JFeyn: {JFEYN_SECONDS[name]} s" if name in JFEYN_SECONDS else ""
        report(f"g2: derive {name}", partial(derive, name), lambda _, note=note: note)
    scan = partial(radcorr.g2, boson="axial", mass=np.geomspace(1e-6, 1e6, 10_000))
    report("g2: 10000 masses", scan, lambda _: "")


if __name__ == "__main__":
    main()
