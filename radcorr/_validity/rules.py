"""Where each approximation fails. docs/validity.md has the table of limits.

A rule is true where the term that is left out matters. It takes numbers or arrays, in GeV. All but
`table_gap` use only arithmetic and comparisons, so they take traced formulas too and run inside a kernel.
"""

import functools
import math
import operator
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Operands = Any  # a float, an array or a traced `Value`; a rule returns booleans of the same kind

_TOLERANCE = 0.02  # of the cross section
_SOFT_FRACTION = 0.2
_FIT_REACH = 10  # GeV²
_PION_MASS = 0.135  # GeV
_WEAK_LOOPS = 0.06  # their relative size, as that of Δα(M_Z²)
_Z_WIDTH = 0.0274  # Γ/M
_RESONANCE_REGION = (0.078, 125.0)  # GeV², from two pions to the last Υ
_NARROW_RESONANCES = np.array([0.7827, 1.0195, 3.0969, 3.6861, 9.4604, 10.0234, 10.3551]) ** 2  # ω, φ, ψ, Υ


def cut_not_soft(cut: Operands, energy: Operands) -> Operands:
    """The eikonal approximation drops about B Δ/E, where the slope B of δ in ln Δ is near 0.1.

    `energy` is that of the largest possible photon, or of an outgoing particle, in the frame of the cut.
    """
    return cut > _SOFT_FRACTION * energy


def cut_above_target(cut: Operands, mass: Operands) -> Operands:
    """With the target at rest, a photon has ω (1 − cos θ) < m, but the eikonal integral takes every angle.

    The excess is (α/2π) ln²(2Δ/m). It reaches 5% at this limit, as the neglected second order does.
    """
    return cut > 350 * mass


def above_pion(cut: Operands, mass: Operands) -> Operands:
    """W² = M² + 2MΔ passes (M + m_π)²."""
    return cut > _PION_MASS + _PION_MASS**2 / (2 * mass)


def poles_misfit(misfit: Operands) -> Operands:
    """The two-photon exchange has the relative error of the form factors in its loop."""
    return misfit > _TOLERANCE


def coulomb(velocity: Operands, alpha: Operands) -> Operands:
    """Sommerfeld's factor is 1 ± X + X²/3 + …, with X = πα/v.

    `velocity` is that of one charge in the rest frame of the other, both incoming or both outgoing.
    """
    return math.pi / math.sqrt(3 * _TOLERANCE) * alpha > velocity


def large_logarithm(exponent: Operands, first_order: Operands) -> Operands:
    """The next term of exp(−L), L²/2, exceeds the result itself.

    `exponent` is L = B ln(E/Δ), and `first_order` the O(α) result over the Born term: 1 + δ, or about 1 − L.
    """
    return exponent * exponent > 2 * first_order


def missing_z(transfers: Sequence[Operands], m_z: Operands, g_fermi: Operands, alpha: Operands) -> Operands:
    """The interference with the Z is up to 2 g_A² = ½ times the ratio of the two exchanges.

    `transfers` has the q² of each Born diagram. The strongest Z is compared with the strongest photon.
    """
    mass2 = m_z * m_z
    strength = math.sqrt(2) / (8 * math.pi * _TOLERANCE) * g_fermi * mass2 / alpha
    photons = [(strength * q2) ** 2 for q2 in transfers]
    bosons = [(q2 - mass2) ** 2 + (_Z_WIDTH * mass2) ** 2 for q2 in transfers]
    outweighs = (functools.reduce(operator.and_, (photon > z for photon in photons)) for z in bosons)
    return functools.reduce(operator.or_, outweighs)


def tree_level_z(
    transfers: Sequence[Operands], m_z: Operands, g_fermi: Operands, alpha: Operands, exponent: Operands
) -> Operands:
    """The Z's terms lack their weak loops, and the factor exp(−L) of the cut, with L = `exponent`."""
    return missing_z(transfers, m_z, g_fermi * (abs(exponent) + _WEAK_LOOPS), alpha)


def beyond_fit(q2: Operands) -> Operands:
    """MUonE's form of Δα_had is fitted at small spacelike q²."""
    return q2 < -_FIT_REACH


def on_resonance(size: Operands) -> Operands:
    """|Δα|² is above 2%."""
    return size > 0.14


def table_gap(q2: ArrayLike, rows: ArrayLike) -> NDArray[np.bool_]:
    """Between two of the rising q² in `rows` that a straight line cannot join. A row itself is sound."""
    q2, rows = np.asarray(q2, dtype=float), np.asarray(rows, dtype=float)
    low, high = rows[:-1], rows[1:]
    # Away from resonances Δα_had goes as ln(1 + |q²|/GeV²).
    nearest = np.where(low * high < 0, 0, np.minimum(abs(low), abs(high)))
    wide = 1 + np.maximum(abs(low), abs(high)) > 3 * (1 + nearest)
    start, end = _RESONANCE_REGION
    wide |= (low < end) & (high > 1.1**2 * np.maximum(low, start))
    straddles = np.searchsorted(_NARROW_RESONANCES, low) < np.searchsorted(_NARROW_RESONANCES, high)
    wide |= straddles & (high > 1.03**2 * low)
    if not wide.any():
        return np.zeros(q2.shape, dtype=bool)
    step = np.clip(np.searchsorted(rows, q2) - 1, 0, len(low) - 1)
    return wide[step] & (np.minimum(q2 - low[step], high[step] - q2) > 1e-4 * abs(q2))
