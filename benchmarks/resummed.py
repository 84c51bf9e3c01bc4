"""The resummed cross sections against other programs, with their cost; or the scatter of their seeds.

python benchmarks/resummed.py [--seeds CARD]

CPU time is that of one call in a process that has run once, with one worker.
"""

import argparse
import csv
import time
from pathlib import Path
from typing import Any

import numpy as np

import radcorr
from radcorr._xsec.card import read_card

ROOT = Path(__file__).parents[1]
SEEDS = 50


def timed(card: str, **changes: Any) -> tuple[radcorr.CrossSection, float]:
    start = time.process_time()
    result = radcorr.cross_section(**read_card(ROOT / "examples" / card) | changes, workers=1, progress=False)
    return result, time.process_time() - start


def references() -> None:
    print("| Card | NLO, nb | Resummed, nb | Over the reference − 1 | Theory error | CPU s | NLO alone |")
    print("|---|---|---|---|---|---|---|")
    with (ROOT / "tests" / "data" / "resummed.csv").open() as file:
        rows = list(csv.DictReader(file))
    timed("muon_pairs_resummed.toml", rel_error=0.1)
    for row in rows:
        baseline = timed(row["card"], order="nlo")[1]
        result, seconds = timed(row["card"])
        value, error = float(row["resummed_nb"]), np.hypot(float(row["error_nb"]), result.resummed_error_nb)
        print(
            f"| {row['card']} | {result.nlo_nb:.6g} | {result.resummed_nb:.6g} "
            f"| ({(result.resummed_nb / value - 1) * 1e4:.1f} ± {error / value * 1e4:.1f})e-4 "
            f"| {result.theory_error_nb / value:.1e} | {seconds:.1f} | {baseline:.1f} |",
            flush=True,
        )


def scatter(card: str) -> None:
    results = [timed(card, seed=seed, rel_error=1e-3)[0] for seed in range(SEEDS)]
    values, errors = np.array([(result.resummed_nb, result.resummed_error_nb) for result in results]).T
    ratio, pull = (
        values.std(ddof=1) / np.sqrt(np.mean(errors**2)),
        np.abs((values - values.mean()) / errors).max(),
    )
    print(f"{card}: {values.mean():.6g} nb, scatter/error {ratio:.2f}, largest pull {pull:.1f}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", metavar="CARD", help="a card in examples/")
    if card := parser.parse_args().seeds:
        scatter(card)
    else:
        references()
