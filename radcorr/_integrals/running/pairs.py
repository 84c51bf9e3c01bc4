"""R of one fermion pair, and the leptons' Δα to two loops."""

import functools

import numpy as np
from numpy.typing import NDArray

from radcorr._core.constants import FLAVOURS, Constants
from radcorr._formula.evaluation import Floats, Formula
from radcorr._formula.values import ONE, variable
from radcorr._integrals.running.dispersion import Dispersion
from radcorr._integrals.spence import spence
from radcorr._integrals.vacuum import lepton_loop


def pair_ratio(s: Floats) -> Floats:
    """β(3 − β²)/2 for a unit charge, with s in units of 4m²."""
    square = 1 - 1 / np.maximum(s, 1)
    return np.asarray(np.sqrt(square) * (3 - square) / 2)


def pair_correction(s: Floats) -> Floats:
    """The coefficient of α/π in R, for s > 1: Schwinger's, from 3π²/4 at threshold to 3/4."""
    square = 1 - 1 / s
    beta = np.sqrt(square)
    p = 1 / (s * (1 + beta) ** 2)  # (1 − β)/(1 + β)
    logs = 4 * spence(p) + 2 * spence(-p) + np.log(p) * (3 * np.log(2 / (1 + beta)) + np.log(square))
    braces = (1 + square) * logs - beta * (3 * np.log(4 * s) + 2 * np.log(square))
    rest = 3 * beta * (5 - 3 * square) / 8 - (33 + 22 * square - 7 * square**2) / 16 * np.log(p)
    return np.asarray((3 - square) / 2 * braces + rest)


@functools.cache
def _second_loop() -> Dispersion:
    s = 1 + np.concatenate([np.geomspace(1e-9, 1e-2, 100)[:-1], np.geomspace(1e-2, 1e6, 500)])
    return Dispersion(s, pair_correction(s))


@functools.cache
def _first_loop(sign: int) -> Formula:
    return Formula({"value": lepton_loop(sign * variable("size", positive=True), ONE)})


def leptons(q2: Floats, constants: Constants, second_loop: bool = True) -> NDArray[np.complex128]:
    """Δα from e, μ and τ."""
    coupling, total = float(constants.alpha) / np.pi, np.zeros(q2.shape, complex)
    for flavour in FLAVOURS:
        ratio = q2 / float(constants.mass(flavour)) ** 2
        first = -1j * np.pi / 3 * pair_ratio(ratio / 4)
        for sign in (-1, 1):
            if (side := sign * ratio > 0).any():
                first[side] += _first_loop(sign).on_arrays({"size": abs(ratio[side])})["value"]
        total += coupling * (first + coupling / 3 * _second_loop()(ratio / 4) if second_loop else first)
    return total
