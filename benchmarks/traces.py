"""`radcorr trace` beside FORM on the scripts in traces/, as whole processes with warm caches.

python benchmarks/traces.py [--cpu] [SCRIPT ...]
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

FOLDER = Path(__file__).parent / "traces"
REPEATS = 5
SECONDS_FOR_REPEATS = 4
# Whole-process time over FORM's. Any other script that takes FORM over 2 s has 0.5.
TARGETS = {"distinct16": 1.0, "crossed": 0.1}
# Prints the time of a second run, in a process that has started up already.
WARM_RUN = """
import sys, time
from radcorr._cli.main import main
main(["trace", sys.argv[1]])
start = time.{clock}()
main(["trace", sys.argv[2]])
print(time.{clock}() - start, file=sys.stderr)
"""


def measure(command: list[str], cpu: bool, self_timed: bool = False) -> tuple[float, float]:
    """The least time of a few runs in seconds, and the peak memory in MB."""
    times: list[float] = []
    with tempfile.TemporaryDirectory() as scratch:
        while len(times) < REPEATS and sum(times) < SECONDS_FOR_REPEATS:
            start = time.perf_counter()
            process = subprocess.Popen(
                command, cwd=scratch, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE
            )
            with process:
                messages = process.stderr.read().decode()
                _, status, usage = os.wait4(process.pid, 0)
                process.returncode = status
            if status:
                raise SystemExit(f"{command[-1]} failed: {messages}")
            whole = usage.ru_utime + usage.ru_stime if cpu else time.perf_counter() - start
            times.append(float(messages.split()[-1]) if self_timed else whole)
    return min(times), usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def row(script: Path, cpu: bool) -> str:
    form, _ = measure(["form", "-q", str(script)], cpu)
    whole, memory = measure([sys.executable, "-m", "radcorr", "trace", str(script)], cpu)
    code = WARM_RUN.format(clock="thread_time" if cpu else "perf_counter")
    warm, _ = measure(
        [sys.executable, "-c", code, str(FOLDER.resolve() / "chiral.frm"), str(script)], cpu, True
    )
    targets = {}
    if ratio := TARGETS.get(script.stem, 0.5 if form > 2 else None):
        targets[f"whole ≤ {ratio}"] = whole <= ratio * form
    if form > 0.05:
        targets["warm < 1"] = warm < form
    if script.stem == "distinct16":
        targets["under 1 GB"] = memory < 1000
    verdict = ", ".join(f"{target}: {'met' if met else 'MISSED'}" for target, met in targets.items())
    times = f"{form:.3f} | {whole:.3f} | {whole / form:.2f} | {warm:.3f} | {warm / form:.2f}"
    return f"| {script.stem} | {times} | {memory:.0f} | {verdict} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scripts", nargs="*", type=Path, default=sorted(FOLDER.glob("*.frm")))
    parser.add_argument("--cpu", action="store_true", help="measure CPU time, for a busy machine")
    arguments = parser.parse_args()
    if shutil.which("form") is None:
        raise SystemExit("this benchmark needs FORM, as the command `form`")
    print(
        "| Script | FORM, s | Whole process, s | Ratio | Without start-up (warm), s | Ratio | MB | Targets |"
    )
    print("|---|---|---|---|---|---|---|---|")
    for script in arguments.scripts:
        print(row(script.resolve(), arguments.cpu), flush=True)


if __name__ == "__main__":
    main()
