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
    times = f"{form:.3f} | {whole:.3f} | {whole / form:.2f} | {warm:.3f} | {warm / form:.2f}"
    return f"| {script.stem} | {times} | {memory:.0f} |"


def pasted_sum(folder: Path) -> Path:
    """A script that only reads a long sum, as FORM has printed it."""
    head = "Off statistics; Symbols m; Vectors p1,...,p12; Local F = "
    product = "*".join(f"(g_(1,p{n}) + {n}*m/7*gi_(1))" for n in range(1, 13))
    (script := folder / "pasted_sum.frm").write_text(f"{head}{product}; trace4,1; Print;\n.end\n")
    printed = subprocess.run(
        ["form", "-q", script], cwd=folder, capture_output=True, text=True, check=True
    ).stdout
    script.write_text(f"{head}{printed.partition('F =')[2].partition(';')[0]};\n.end\n")
    return script


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scripts", nargs="*", type=Path, default=[])
    parser.add_argument("--cpu", action="store_true", help="measure CPU time, for a busy machine")
    arguments = parser.parse_args()
    if shutil.which("form") is None:
        raise SystemExit("this benchmark needs FORM, as the command `form`")
    print("| Script | FORM, s | Whole process, s | Ratio | Without start-up (warm), s | Ratio | MB |")
    print("|---|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for script in arguments.scripts or [*sorted(FOLDER.glob("*.frm")), pasted_sum(Path(folder))]:
            print(row(script.resolve(), arguments.cpu), flush=True)


if __name__ == "__main__":
    main()
