"""Short runs that the tests share."""

from pathlib import Path

import numpy as np

import radcorr
from radcorr._xsec.card import read_card

EXAMPLES = Path(__file__).parents[2] / "examples"
DATA = Path(__file__).parents[1] / "data"
QUIET = {"workers": 1, "progress": False}


def run(process, **options):
    return radcorr.cross_section(process, **QUIET | {"vacuum": "off"} | options)


def run_card(name, **options):
    return radcorr.cross_section(**read_card(EXAMPLES / f"{name}.toml") | QUIET | options)


def muon_pairs(**options):
    """The cheapest process, with two channels."""
    return run_card("muon_pairs_phi", **options)


def deviations(first, second):
    return np.abs(first.nlo_nb - second.nlo_nb) / np.hypot(first.nlo_error_nb, second.nlo_error_nb)


def outcome(result):
    return result.nlo_nb, result.nlo_error_nb, result.points
