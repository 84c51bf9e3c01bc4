"""Integration by parts, and what is built on it. The commands run as whole processes, with their start-up."""

import itertools
import json
import os
import subprocess
import sys
import time

from radcorr.dirac import dot, symbols, vectors
from radcorr.oneloop import Family, FamilyIntegral, reduce_by_parts

k, l, p, q, r = vectors("k l p q r")  # noqa: E741
a, b, s, t = symbols("a b s t")
KITE = "--propagator k --propagator l --propagator k+p --propagator l+p --propagator k-l --vars k,l"
BOX = "--propagator k,1 --propagator k+p,2 --propagator k+q,3 --propagator k+r,4"
COMMANDS = {
    "Two-loop g-2": ("g2 --loops 2", "two_loop_coefficient"),
    "Massless kite": (f"integrate {KITE} --where p.p=-Q2 --expand 0", "result"),
    "Box with four masses": (
        f"integrate {BOX} --where p.p=1,q.q=-2,r.r=3,p.q=1,p.r=0,q.r=1 --dimension 4",
        "value",
    ),
}


def family(lines: list, kinematics: dict) -> Family:
    return Family([dot(v, v) - square for v, square in lines], [k, l], kinematics)


def jobs() -> dict[str, list[FamilyIntegral]]:
    on_shell = family([(k, 0), (l, 0), (k + p, 1), (l + p, 1), (k + l + p, 1)], {dot(p, p): 1})
    powers = itertools.product(range(-3, 4), repeat=5)
    low = [x for x in powers if sum(n - 1 for n in x if n > 0) <= 2 and sum(n for n in x if n < 0) >= -3]
    sunrise = family([(k, a), (l, b), (k + l + p, 1)], {dot(p, p): s})
    massless = {dot(v, v): 0 for v in (p, q, r)} | {
        dot(p, q): s / 2,
        dot(q, r): t / 2,
        dot(p, r): -(s + t) / 2,
    }
    ladder = family([(v, 0) for v in (k, k + p, k + p + q, l + p + q, l - r, l, k - l)], massless)
    return {
        "On-shell propagators, up to 2 extra powers and 3 numerators": [on_shell(*x) for x in low],
        "Sunrise with three symbols, 2 extra powers and a numerator": [sunrise(2, 2, 1, -1)],
        "Massless double box with a numerator": [ladder(1, 1, 1, 1, 1, 1, 1, -1)],
    }


def main() -> None:
    print("| Reduction | Integrals | Masters | CPU time, s |\n|---|---|---|---|")
    for name, integrals in jobs().items():
        start = time.process_time()
        masters = reduce_by_parts(integrals).masters
        print(
            f"| {name} | {len(integrals)} | {len(masters)} | {time.process_time() - start:.1f} |", flush=True
        )
    print("\n| Command | Result | CPU time, s |\n|---|---|---|")
    for name, (words, key) in COMMANDS.items():
        start = sum(os.times()[2:4])
        done = subprocess.run(
            [sys.executable, "-m", "radcorr", *words.split(), "--json"], check=True, capture_output=True
        )
        print(f"| {name} | {json.loads(done.stdout)[key]} | {sum(os.times()[2:4]) - start:.1f} |", flush=True)


if __name__ == "__main__":
    main()
