"""δ for e⁻p against the published corrections of SLAC's Rosenbluth data: python benchmarks/slac.py FOLDER

FOLDER holds slac_input.csv and slac_results.csv, from the repository gramolin/rosenbluth: table I of
A. V. Gramolin and D. M. Nikolenko, Phys. Rev. C 93, 055201. Their d_MTj has the soft two-photon exchange
and the electron's loop alone, for a cut on W².
"""

import sys
from pathlib import Path

import numpy as np

import radcorr


def main(folder: Path) -> None:
    points, published = (
        np.genfromtxt(folder / f"slac_{name}.csv", delimiter=",", names=True) for name in ("input", "results")
    )
    found = radcorr.delta(
        "ep",
        beam_energy=points["E1"],
        theta_lab_1=points["theta"],
        degrees=True,
        w2_cut=points["WW_cut"],
        two_photon="soft",
        constants={"m_mu": 1e6, "m_tau": 1e6},  # which takes their loops out
    )
    off = abs(found.total - published["d_MTj"])
    agree = np.count_nonzero(off <= 5e-5)
    print(f"{agree} of {len(off)} agree to four decimals; the largest difference is {off.max():.2e}")
    sys.exit(int(agree != len(off)))


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
