"""`radcorr scan`: its options. `scan_request` turns them into a scan."""

import argparse

from radcorr._cli import options

SUMMARY = "δ over a grid of energies and angles, or at the points in a file"
EXAMPLES = """\
radcorr scan emu --energy 100me,200me,500me --theta 10:170:81 -o delta.csv --plot delta.png
radcorr scan "e- e+ -> tau- tau+" --sqrt-s 3.7:10.58:20:log --theta 90 --soft-cut 20MeV
radcorr scan muone --beam-energy 150GeV --theta-lab-2 1mrad:30mrad:30 --soft-cut 10MeV --vacuum all
radcorr scan moller --beam-energy 11GeV --theta 90 --soft-cut 10MeV --digits 30 --columns born,total
radcorr scan muone --points points.csv --soft-cut 10MeV --mark-invalid -o delta.json
"""

_ENERGIES = {
    "--sqrt-s": "the total CM energy",
    "--energy": "the first particle's total CM energy",
    "--beam-energy": "the first particle's total energy, with the second at rest",
}
_POINTS = {
    "--theta": "the CM angle between the first incoming and the first outgoing particle",
    "--t": "the squared momentum transfer between those two",
    "--Q2": "minus that",
    "--recoil-energy": "the total lab energy of the second outgoing particle",
    "--theta-lab-1": "the lab angle of the first outgoing particle",
    "--theta-lab-2": "the lab angle of the second outgoing particle",
}
_VALUES = """\
VALUES is a comma-separated list of values and ranges: A:B:N is N even steps,
and A:B:N:log is logarithmic. A bare number is in GeV, GeV^2 or degrees. Units:
eV, keV, MeV, GeV, TeV, me, mmu, mtau, their squares, deg, rad, mrad, urad."""


def _add_where(parser: argparse.ArgumentParser) -> None:
    for title, note, flags in (
        ("energy (give one)", _VALUES, _ENERGIES),
        ("point (give one)", None, _POINTS),
    ):
        group = parser.add_argument_group(title, note)
        for flag, meaning in flags.items():
            group.add_argument(
                *dict.fromkeys((flag, flag.lower())), action="append", metavar="VALUES", help=meaning
            )
    group.add_argument(
        "--branch",
        choices=("forward", "backward"),
        help="where a lab angle has two solutions, the smaller or the larger CM angle",
    )
    add = parser.add_argument_group("points from a file").add_argument
    add(
        "--points",
        metavar="FILE",
        help="a CSV, TSV or whitespace table with named columns; - is standard input",
    )
    add("--use", metavar="NAMES", help="read only these columns, each as NAME or NAME=HEADING")


def _add_physics(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("physics")
    add = group.add_argument
    add("--soft-cut", metavar="CUT", help="an energy, or a percentage of the first particle's (default: 1%%)")
    add(
        "--soft-frame",
        choices=("cm", "lab", "recoil"),
        help="the cut's frame (default: lab with --beam-energy, else cm)",
    )
    add("--energy-loss-cut", metavar="CUT", help="or a spectrometer's cut ΔE′, or a percentage of E′")
    add("--w2-cut", metavar="W2", help="or the largest W² of all but the first outgoing particle")
    add("--photon-mass", metavar="MASS", help="changes the parts, never the total (default: 1me)")
    add(
        "--vacuum",
        choices=("leptons", "all", "off", "running"),
        help="vacuum polarisation (default: leptons)",
    )
    add("--hadronic-k", metavar="K", help="K of the spacelike hadronic form, in 1/GeV^2")
    add("--hadronic-m", metavar="M", help="M of the spacelike hadronic form, in GeV^2")
    add("--hadronic-table", metavar="FILE", help="a table of q2 and delta_alpha, or of R; or 'model'")
    for beam in "12":
        add(f"--polarisation-{beam}", metavar="P", help=f"the mean helicity of beam {beam}, from -1 to 1")
        add(f"--transverse-{beam}", metavar="X,Y", help="its transverse polarisation; x is in the plane")
    add("--weak", action="store_true", help="add the Z at tree level, for four leptons")
    add("--form-factors", metavar="NAME", help="the proton's: dipole (default), kelly, point, or a file")
    add(
        "--two-photon",
        choices=("elastic", "soft"),
        default="elastic",
        help="a proton's box (default: elastic)",
    )
    options.add_constants(group)
    group = parser.add_argument_group("running")
    add = group.add_argument
    add("--digits", type=options.digits, metavar="N", help="work to N digits in place of float64")
    add("--mark-invalid", action="store_true", help="keep points that cannot be computed, as marked rows")
    add("--only-sound", action="store_true", help="leave out points at which an approximation fails")
    options.add_workers(group)
    add("--no-progress", action="store_true", help="show no progress bar")


def _add_output(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("output").add_argument
    add(
        "-o",
        "--output",
        action="append",
        metavar="FILE",
        help="save as .csv, .json, .npz or .txt; may be repeated",
    )
    add(
        "--format",
        choices=("table", "csv", "json", "npz"),
        help="of standard output, or of a file named otherwise",
    )
    add("--columns", metavar="NAMES", help="the columns to write, such as theta,total,sound, or all")
    add("--plot", metavar="FILE", help="draw the scan as .png, .pdf or .svg")
    add("--plot-kind", choices=("energy", "parts", "map"), help="curves by energy or by part, or a map")
    add("--plot-value", metavar="NAME", help="the column to draw by energy or as a map (default: total)")
    options.add_look(parser.add_argument_group("the look of the plot"))


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s PROCESS (ENERGY POINT | --points FILE) [options]"
    parser.add_argument(
        "process",
        metavar="PROCESS",
        help='such as "e- mu- > e- mu-", or emu, annihilation, bhabha, moller, muone, compton, diphoton, ep',
    )
    _add_where(parser)
    _add_physics(parser)
    _add_output(parser)


def run(arguments: argparse.Namespace) -> None:
    from radcorr._cli.scan_request import run_request

    run_request(arguments)
