"""Start-up, streaming speed and memory of `radcorr scan`, as whole processes.

python benchmarks/scan.py           # up to 1e7 points
python benchmarks/scan.py --full    # also 1e8 points, which needs 15 GB of disk under TMPDIR
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

SMALL = "scan emu --energy 100me,200me,500me --theta 10:170:81"


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float
    messages: str


def measure(command: str, folder: Path, repeats: int = 1) -> Cost:
    """The quickest of several runs, with the kernel cache and all output in `folder`."""
    costs = []
    for _ in range(repeats):
        start = time.perf_counter()
        with subprocess.Popen(
            [sys.executable, "-m", "radcorr", *command.split()],
            cwd=folder,
            env={**os.environ, "RADCORR_CACHE_DIR": str(folder / "cache")},
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            text=True,
        ) as process:
            messages = process.stderr.read()
            _, status, usage = os.wait4(process.pid, 0)
        if status:
            sys.exit(f"radcorr {command} failed: {messages}")
        peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
        costs.append(Cost(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, peak, messages))
    return min(costs)


def report(name: str, cost: Cost) -> None:
    figures = f"{cost.seconds:.2f} s | {cost.cpu_seconds:.2f} s | {cost.megabytes:.0f} MB"
    print(f"| {name} | {figures} |", flush=True)


def stream(folder: Path, power: int, ending: str, options: str = "") -> None:
    grid = f"--sqrt-s 0.25:10:1e{power - 3}:log --theta 3:177:1000"
    cost = measure(f"scan emu {grid} -o out.{ending} {options}", folder, repeats=3 if power == 6 else 1)
    output = folder / f"out.{ending}"
    name = f"1e{power} points to {ending.upper()}{' and a map' * bool(options)}"
    report(f"{name} ({output.stat().st_size / 1e9:.2f} GB)", cost)
    output.unlink()


def write_points(path: Path, size: int) -> None:
    with path.open("w") as file:
        file.write("sqrt_s,theta,label\n")
        file.writelines(f"{0.25 + 9.75 * i / size},{3 + i * 0.618034 % 174},run {i}\n" for i in range(size))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--full", action="store_true", help="also stream 1e8 points")
    full = parser.parse_args().full
    print("| Run | Wall time | CPU time | Peak memory |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        report("`radcorr --help`", measure("--help", folder, 5))
        first = measure(SMALL, folder)
        announced = "says that it compiles" if "compiling" in first.messages else "no word of compiling"
        report(f"First small scan ({announced})", first)
        report("Later small scan", measure(SMALL, folder, 5))
        report("The same with a CSV and a plot", measure(f"{SMALL} -o a.csv --plot a.png", folder, 3))
        stream(folder, 6, "npz")
        stream(folder, 6, "csv")
        stream(folder, 6, "json")
        write_points(folder / "points.csv", 10**6)
        report("1e6 rows of `--points` to CSV", measure("scan emu --points points.csv -o a.csv", folder, 2))
        stream(folder, 7, "csv")
        stream(folder, 7, "npz", "--plot map.png")
        if full:
            stream(folder, 8, "npz")


if __name__ == "__main__":
    main()
