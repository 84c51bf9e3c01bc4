"""The cost and the errors of `radcorr xsec`.

python benchmarks/xsec.py [--jobs | --seeds [CASE ...] | --correlations]

Each run is a whole process, with its kernels already compiled. CPU time includes start-up and workers.
"""

import argparse
import csv
import dataclasses
import json
import math
import os
import subprocess
import sys
import time
import warnings
from pathlib import Path
from typing import Any

import numpy as np

import radcorr
from radcorr._validity.verdict import ValidityWarning
from radcorr._xsec.card import read_card
from radcorr._xsec.notation import with_error

ROOT = Path(__file__).parents[1]
with (ROOT / "tests" / "data" / "cross_sections.csv").open() as file:
    REFERENCE = {row["card"]: row for row in csv.DictReader(file)}
CARDS = [*REFERENCE, "moller_fixed_target.toml"]
JOBS = ["muone_detector.toml", "moller_normalisation.toml", "luminosity_bhabha.toml", "forward_backward.toml"]
JOBS += ["prad.toml", "luminosity_diphoton.toml", "moller_polarimeter.toml", "compton_polarimeter.toml"]
SEEDS = 60


def even(low: float, high: float, bins: int = 6) -> list[float]:
    return np.linspace(low, high, bins + 1).tolist()


def narrow(
    process: str, cuts: Any, rel_error: float, energy: dict[str, float], **bins: Any
) -> dict[str, Any]:
    return {"process": process, "cuts": cuts, "rel_error": rel_error, "histograms": bins, **energy}


def in_a_ring(momenta: np.ndarray) -> np.ndarray:
    return np.abs(np.hypot(momenta[:, 2, 1], momenta[:, 2, 2]) - 0.4) < 0.002


MUONE, PHI = {"beam_energy": 150}, {"sqrt_s": 1.02}
WIDE = dict.fromkeys(("theta_1", "theta_2"), ("20 deg", "160 deg"))
PHOTONS = {"min": 1e-3, "max": 0.4, "bins": 6, "log": True}
COPLANAR = read_card(ROOT / "examples" / "muone_plus_coplanar.toml")["cuts"]
NARROW = {
    "coplanar": narrow("mu- e- > mu- e-", COPLANAR, 3e-5, MUONE, theta_2=even(0, 0.03)),
    "recoil_angle": narrow(
        "muone",
        {"energy_2.min": 1, "theta_2": (0.02, 0.0201), "acoplanarity.max": 1e-3},
        2e-3,
        MUONE,
        energy_2=even(1, 2.8),
    ),
    "recoil_energy": narrow("muone", {"energy_2": (10, 10.05)}, 3e-3, MUONE, theta_2=even(0, 0.018)),
    "angle": narrow("annihilation", {"theta_1": (1, 1.001)}, 1e-2, PHI, photon_energy=PHOTONS),
    "t": narrow("bhabha", WIDE | {"t_1": (-0.2, -0.199)}, 4e-3, PHI, photon_energy=PHOTONS),
    "pair_mass": narrow(
        "annihilation", WIDE | {"pair_mass": (3.09, 3.1)}, 2e-3, {"sqrt_s": 10.58}, theta_1=even(0.35, 2.79)
    ),
    "acoplanarity": narrow(
        "annihilation", WIDE | {"acoplanarity": (0.02, 0.0202)}, 3e-2, {"sqrt_s": 3}, theta_1=even(0.35, 2.79)
    ),
    "acollinearity": narrow(
        "e- e+ > tau- tau+", {"acollinearity": (0.1, 0.101)}, 2e-2, {"sqrt_s": 10.58}, theta_1=even(0, 3.15)
    ),
    "moller_energy": narrow(
        "moller",
        {"energy_1": (5, 5.02), "theta_1": (0.005, 0.021)},
        5e-3,
        {"beam_energy": 11},
        theta_1=even(0.005, 0.017),
    ),
    "function": narrow("annihilation", in_a_ring, 1e-2, PHI, photon_energy=PHOTONS),
    "photon_pairs": narrow(
        "diphoton", WIDE | {"acoplanarity.max": 2e-3}, 1e-3, PHI, theta_1=even(0.35, 2.79)
    ),
    "compton": narrow("compton", {"energy_1": (0.2, 0.201)}, 1e-2, {"beam_energy": 5}, photon_energy=PHOTONS),
    "pair_creation": narrow("gamma gamma > e- e+", None, 1e-3, {"sqrt_s": 10}, theta_1=even(0, 3.15)),
    "radiative_return": narrow("annihilation", {"pair_mass": (3, 3.8)}, 3e-3, {"sqrt_s": 10.58})
    | {"vacuum": "running"},
}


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
    print("| Card | CPU time to 1e-4 | 1e-5 on two cores | NLO, nb | Reference, nb | Pull |")
    print("|---|---|---|---|---|---|")
    for card in CARDS:
        command(card, 1, workers=1)  # compiles
        cpu = command(card, 1e-4, workers=1)[1]
        result, _, elapsed = command(card, 1e-5, workers=2)
        value, error = result["nlo_nb"], result["nlo_error_nb"]
        comparison = "| |"
        if row := REFERENCE.get(card):
            pull = (value - float(row["nlo_nb"])) / math.hypot(error, float(row["nlo_error_nb"]))
            comparison = f"{row['nlo_nb']} ± {row['nlo_error_nb']} ({row['source']}) | {pull:+.1f} σ |"
        print(
            f"| {card} | {cpu:.1f} s | {elapsed:.1f} s | {value:.7g} ± {error:.2g} | {comparison}",
            flush=True,
        )
    (result, _, one), (_, _, two) = (command(CARDS[0], 2e-6, workers) for workers in (1, 2))
    print(
        f"\n{CARDS[0]} reaches 2e-6 in {one:.1f} s on one core "
        f"({one / result['points'] * 1e9:.0f} ns a point) and {two:.1f} s on two."
        " MESMER needs about 1800 CPU seconds for 1e-4."
    )


def jobs() -> None:
    print("| Card | CPU time to 1e-4 | Born, nb | NLO, nb |\n|---|---|---|---|")
    for card in JOBS:
        command(card, 1, workers=1)  # compiles
        result, cpu, _ = command(card, 1e-4, workers=1)
        born, nlo = (
            with_error(result[f"{order}_nb"], result[f"{order}_error_nb"]) for order in ("born", "nlo")
        )
        print(f"| {card} | {cpu:.1f} s | {born} | {nlo} |", flush=True)


def correlations() -> None:
    """The same for numbers that combine bins, beside what uncorrelated errors would give."""
    print(f"| Card | Number | Scatter of {SEEDS} seeds / error | With no covariance |\n|---|---|---|---|")
    for card, name in (("forward_backward.toml", "cos_theta_1"), ("luminosity_bhabha.toml", "mean_theta")):
        arguments = read_card(ROOT / "examples" / card) | {"rel_error": 1e-3, "workers": 1, "progress": False}
        rows = []
        for seed in range(101, 101 + SEEDS):
            result = radcorr.cross_section(**arguments | {"seed": seed, "vacuum": "off"})
            h = result.histograms[name]
            numbers = []
            for part in (h, dataclasses.replace(h, _fluctuations={})):
                sum_of_bins = h.nlo_nb.sum(), math.sqrt(part.covariance().sum())
                middle = h.edges[len(h.edges) // 2]
                numbers.append(np.column_stack([part.asymmetry(middle), sum_of_bins, part.ratio_to_born()]))
            rows.append(numbers)
        values, errors = np.moveaxis(rows, 2, 0)
        ratios = values.std(axis=0, ddof=1) / np.sqrt(np.mean(errors**2, axis=0))
        for title, columns in (
            ("Asymmetry", [0]),
            ("Sum of the bins", [1]),
            ("NLO/Born, mean of the bins", slice(2, None)),
        ):
            right, naive = ratios[:, columns].mean(axis=1)
            print(f"| {card} | {title} | {right:.2f} | {naive:.2f} |", flush=True)


def scatter(cases: list[str]) -> None:
    """The scatter over the root mean square of the quoted errors; 1 ± 0.09 is expected of each."""
    warnings.simplefilter("ignore", ValidityWarning)  # some are of leading order
    print(f"| Case | NLO, nb | Scatter of {SEEDS} seeds / error | Largest pull | In the bins | CPU s a run |")
    print("|---|---|---|---|---|---|")
    for case in cases or [*NARROW, *CARDS]:
        arguments = NARROW.get(case) or read_card(ROOT / "examples" / case)
        start, rows = time.process_time(), []
        for seed in range(101, 101 + SEEDS):
            result = radcorr.cross_section(
                **{"vacuum": "off"} | arguments | {"seed": seed, "workers": 1, "progress": False}
            )
            parts = (result, *result.histograms.values())
            rows.append([np.hstack([p.nlo_nb for p in parts]), np.hstack([p.nlo_error_nb for p in parts])])
            if "polarisation_1" in arguments:  # the correction of the asymmetry joins the bins
                rows[-1] = np.column_stack([rows[-1], result.spin_asymmetry().correction])
        values, errors = np.swapaxes(rows, 0, 1)
        values, errors = values[:, errors.any(axis=0)], errors[:, errors.any(axis=0)]
        total, *bins = values.std(axis=0, ddof=1) / np.sqrt(np.mean(errors**2, axis=0))
        mean, spread = values[:, 0].mean(), values[:, 0].std(ddof=1)
        print(
            f"| {case} | {with_error(mean, spread / math.sqrt(SEEDS))} | {total:.2f} "
            f"| {np.abs((values[:, 0] - mean) / errors[:, 0]).max():.1f} σ "
            f"| {f'{min(bins):.2f} to {max(bins):.2f}' if bins else ''} "
            f"| {(time.process_time() - start) / SEEDS:.1f} |",
            flush=True,
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--seeds",
        nargs="*",
        metavar="CASE",
        help=f"compare the scatter of seeds with the errors, for {', '.join([*NARROW, *CARDS, *JOBS])}",
    )
    parser.add_argument("--jobs", action="store_true", help="time only the cards with beams and detectors")
    parser.add_argument("--correlations", action="store_true", help="check asymmetries and ratios over seeds")
    chosen = parser.parse_args()
    if chosen.seeds is not None:
        scatter(chosen.seeds)
    elif chosen.correlations:
        correlations()
    else:
        if not chosen.jobs:
            speed()
        jobs()
