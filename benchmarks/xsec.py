"""The cost and the errors of `radcorr xsec`: python benchmarks/xsec.py [--seeds]

Each run is a whole process, with its kernels already compiled. CPU time includes start-up and workers.
"""

import argparse
import csv
import json
import math
import os
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np

import radcorr
from radcorr._xsec.card import read_card

ROOT = Path(__file__).parents[1]
with (ROOT / "tests" / "data" / "cross_sections.csv").open() as file:
    REFERENCE = {row["card"]: row for row in csv.DictReader(file)}
CARDS = [*REFERENCE, "moller_fixed_target.toml"]
SEEDS = 50


def command(card: str, rel_error: float, workers: int) -> tuple[dict[str, Any], float, float]:
    """The result, the CPU seconds and the elapsed seconds."""
    words = ["xsec", str(ROOT / "examples" / card), "--rel-error", str(rel_error), "--workers", str(workers)]
    before, start = os.times(), time.perf_counter()
    done = subprocess.run(
        [sys.executable, "-m", "radcorr", *words, "--json"], capture_output=True, check=True
    )
    elapsed, after = time.perf_counter() - start, os.times()
    cpu = after.children_user + after.children_system - before.children_user - before.children_system
    return json.loads(done.stdout), cpu, elapsed


def speed() -> None:
    print("| Card | CPU time to 1e-4 | Target | 1e-5 on two cores | Aim | NLO, nb | Reference, nb | Pull |")
    print("|---|---|---|---|---|---|---|---|")
    for card in CARDS:
        command(card, 1, workers=1)  # compiles
        cpu = command(card, 1e-4, workers=1)[1]
        muone = card.startswith("muone")
        result, _, elapsed = command(card, 1e-5, workers=2)
        value, error = result["nlo_nb"], result["nlo_error_nb"]
        comparison = "| |"
        if row := REFERENCE.get(card):
            pull = (value - float(row["nlo_nb"])) / math.hypot(error, float(row["nlo_error_nb"]))
            comparison = f"{row['nlo_nb']} ± {row['nlo_error_nb']} ({row['source']}) | {pull:+.1f} σ |"
        print(
            f"| {card} | {cpu:.1f} s | {'30 s' * muone} | {elapsed:.1f} s | {'300 s' * muone} "
            f"| {value:.7g} ± {error:.2g} | {comparison}",
            flush=True,
        )
    (result, _, one), (_, _, two) = (command(CARDS[0], 2e-6, workers) for workers in (1, 2))
    print(
        f"\n{CARDS[0]} reaches 2e-6 in {one:.1f} s on one core "
        f"({one / result['points'] * 1e9:.0f} ns a point) and {two:.1f} s on two."
        " MESMER needs about 1800 CPU seconds for 1e-4."
    )


def scatter() -> None:
    print(f"| Card | Scatter of {SEEDS} seeds over the quoted error (1 ± 0.1 expected) | Largest pull |")
    print("|---|---|---|")
    for card in CARDS:
        arguments = read_card(ROOT / "examples" / card) | {"histograms": None, "progress": False}
        results = [radcorr.cross_section(**arguments | {"seed": seed}) for seed in range(SEEDS)]
        values, errors = np.array([(result.nlo_nb, result.nlo_error_nb) for result in results]).T
        ratio = values.std(ddof=1) / np.sqrt(np.mean(errors**2))
        print(
            f"| {card} | {ratio:.2f} | {np.abs((values - values.mean()) / errors).max():.1f} σ |", flush=True
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", action="store_true", help="compare the scatter of seeds with the errors")
    scatter() if parser.parse_args().seeds else speed()
