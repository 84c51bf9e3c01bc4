"""The speed of `radcorr generate`, and its events beside `xsec`: python benchmarks/generate.py [--histograms]

Each timed run is a whole process on one core, with its kernels already compiled.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path
from typing import Any

import numpy as np

import radcorr
from radcorr._xsec.analysis import Analysis
from radcorr._xsec.card import read_card

ROOT = Path(__file__).parents[1]
NAMES = ("bhabha_barrel", "muon_pairs", "muone")
CARDS = [ROOT / "examples" / f"{name}_resummed.toml" for name in NAMES]
EVENTS = 10**6
HISTOGRAMS = {
    "photon_energy": {"min": "0.1%", "max": "50%", "bins": 12, "log": True},
    "acoplanarity": {"min": 1e-5, "max": 1, "bins": 10, "log": True},
    "energy_2": {"min": 0, "max": "100%", "bins": 50},
}


def timed(card: Path, events: int, output: Path) -> tuple[float, float, dict[str, Any]]:
    """CPU seconds, the peak memory in MB, and the record."""
    words = ["generate", str(card), "-n", str(events), "-o", str(output), "--workers", "1", "--json"]
    process = subprocess.Popen(
        [sys.executable, "-m", "radcorr", *words], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    )
    assert process.stdout
    record = json.load(process.stdout)
    usage = os.wait4(process.pid, 0)[2]
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, record


def speeds() -> None:
    print("card, file, CPU s for 1 event, for 1e6, events per CPU s, memory/MB, file/MB, efficiency, copies")
    runs = [(CARDS[0], ending) for ending in ("npz", "hepmc", "lhe", "hepmc.gz")]
    for card, ending in [*runs, *((card, "npz") for card in CARDS[1:])]:
        with tempfile.TemporaryDirectory() as folder:
            output = Path(folder, f"events.{ending}")
            start = timed(card, 1, output)[0]
            seconds, memory, record = timed(card, EVENTS, output)
            size = output.stat().st_size / 1e6
            print(
                f"{card.stem:22} {ending:8} {start:5.1f} {seconds:5.1f} {EVENTS / seconds:8.0f} "
                f"{memory:5.0f} {size:5.0f} {record['efficiency']:6} {record['copies']:5}"
            )


def pulls(card: dict[str, Any], count: int) -> dict[str, np.ndarray]:
    """Of each histogram's bins that expect at least 25 events, in standard deviations."""
    result: Any = radcorr.cross_section(**card | {"order": "resummed"})
    analysis: Analysis = result._source.integrand.analysis
    blocks = radcorr.generate(n=count, **card | {"seed": 2, "rel_error": 1e-3})
    tally = sum(analysis.tally(np.moveaxis(b["momenta"], 0, -1), np.ones(len(b["pdg"])))[0] for b in blocks)
    assert tally[0] == count
    found, scale = {}, count / result.resummed_nb
    for (name, histogram), place in zip(result.histograms.items(), analysis.slices, strict=True):
        expected, error = scale * histogram.resummed_nb.ravel(), scale * histogram.resummed_error_nb.ravel()
        filled = expected >= 25
        found[name] = (tally[place] - expected)[filled] / np.sqrt(expected + error**2)[filled]
    return found


def histograms() -> None:
    print("card, histogram, χ², bins, largest pull")
    for path in CARDS:
        card = read_card(path) | {"rel_error": 3e-4, "progress": False}
        card["histograms"] = HISTOGRAMS
        for name, found in pulls(card, EVENTS).items():
            print(
                f"{path.stem:24} {name:20} {(found**2).sum():6.1f} {len(found):4} {np.abs(found).max():5.1f}"
            )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--histograms", action="store_true", help="compare 1e6 events with xsec's histograms")
    warnings.simplefilter("ignore", radcorr.ValidityWarning)
    histograms() if parser.parse_args().histograms else speeds()
