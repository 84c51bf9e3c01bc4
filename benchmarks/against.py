"""This checkout's CPU time over that of another, for the jobs that release 1.0 could do.

git worktree add ../released 405826a
python benchmarks/against.py ../released [--rounds 5] [WORD ...]

The two run in turn, each with a cache of its own, and the quickest run of each counts. Words choose jobs.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from brackets import EXAMPLES
from oneloop import CONSTANTS, eight_propagators
from scan import SMALL, write_points

ROOT = Path(__file__).parents[1]
GRID = "scan emu --sqrt-s 0.25:10:1000:log --theta 3:177:1000 -o out"
POWERS = [1, 2, 3, 1, 2, 3, 1, 2]
CARDS = "muone_plus muone_minus muone_plus_coplanar muon_pairs_phi bhabha_phi moller_fixed_target"
COMMANDS = {
    "--help": ["--help"],
    "small scan": SMALL.split(),
    "small scan with a plot": f"{SMALL} -o a.csv --plot a.png".split(),
    **{f"scan of 1e6 points to {ending}": f"{GRID}.{ending}".split() for ending in ("npz", "csv", "json")},
    "scan of 1e5 rows of --points": ["scan", "emu", "--points", "points.csv", "-o", "out.csv"],
    "derive": ["derive", "bhabha"],
    **{f"trace {path.stem}": ["trace", path] for path in sorted((ROOT / "benchmarks/traces").glob("*.frm"))},
    **{
        f"xsec {card}": ["xsec", ROOT / f"examples/{card}.toml", "--rel-error", "1e-4", "--workers", "1"]
        for card in CARDS.split()
    },
    "g2": ["g2"],
    **{f"integrate {name}": ["integrate", *words] for name, words in EXAMPLES.items()},
}
CALLS = {  # without start-up
    **{
        f"delta at 1e6 points, {name}": f"radcorr.delta({name!r}, sqrt_s=roots, theta=angles, workers=1)"
        for name in ("emu", "annihilation", "bhabha", "moller")
    },
    "delta at one point": "for _ in range(300): radcorr.delta('emu', sqrt_s=1, theta=1)",
    "delta to 30 digits": "radcorr.delta('emu', sqrt_s=roots[:50], theta=angles[:50], digits=30, workers=1)",
    **{
        f"apart, {name}": f"radcorr.apart({eight_propagators(constants, POWERS)!r}, 'x,y,z,w')"
        for name, constants in CONSTANTS.items()
    },
    **{
        f"g2 derived, {kind}": f"radcorr.oneloop.anomalous_moment(radcorr.oneloop.vertex({kind!r}))"
        for kind in ("photon", "vector", "scalar", "charged")
    },
    "g2 of 10000 masses": "radcorr.g2(boson='axial', mass=np.geomspace(1e-6, 1e6, 10_000))",
}
TIMED_CALL = """
import sys, time, timeit, numpy as np, radcorr
draw = np.random.default_rng(0).uniform
roots, angles = 0.25 * 40 ** draw(size=10**6), draw(0.05, 3.09, 10**6)
print(min(timeit.repeat(sys.argv[1], timer=time.process_time, repeat=6, number=1, globals=globals())))
"""


def cpu_seconds(job: str, checkout: Path, folder: Path) -> float:
    words = ["-m", "radcorr", *COMMANDS[job]] if job in COMMANDS else ["-c", TIMED_CALL, CALLS[job]]
    cache = folder / ("own" if checkout == ROOT else "other")
    places = {"PYTHONPATH": checkout, "RADCORR_CACHE_DIR": cache, "PYTHONPYCACHEPREFIX": folder / "bytecode"}
    with subprocess.Popen(
        [sys.executable, *words],
        cwd=folder,
        env={**os.environ, **places, "PYTHONDONTWRITEBYTECODE": ""},  # an installed package has its bytecode
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT if job in COMMANDS else subprocess.DEVNULL,
    ) as process:
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{job} failed in {checkout}: {output[-500:].decode()}")
    return usage.ru_utime + usage.ru_stime if job in COMMANDS else float(output)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("other", type=Path)
    parser.add_argument("words", nargs="*", default=[""])
    parser.add_argument("--rounds", type=int, default=5)
    arguments = parser.parse_intermixed_args()
    if not (arguments.other / "radcorr").is_dir():
        parser.error(f"{arguments.other} is no checkout of radcorr")
    print("| Job | The other, s | This, s | Ratio |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as name:
        write_points(Path(name, "points.csv"), 10**5)
        for job in (job for job in COMMANDS | CALLS if any(word in job for word in arguments.words)):
            checkouts = (arguments.other.resolve(), ROOT) * arguments.rounds
            times = [cpu_seconds(job, checkout, Path(name)) for checkout in checkouts]
            other, own = min(times[::2]), min(times[1::2])
            print(f"| {job} | {other:.3f} | {own:.3f} | {own / other:.2f} |", flush=True)


if __name__ == "__main__":
    main()
