"""F1 and F2 as sums of poles: the dipole exactly, and any other form factors by a fit."""

import functools
import itertools
import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from radcorr._core.constants import Constants
from radcorr._formula.evaluation import Floats
from radcorr._integrals.form_factors import DIPOLE_SCALE, FormFactors

Pole = tuple[Fraction, int]  # 1/(q² − a), or with 1 in the second place its derivative by a
_FITTED_POLES = 7
_FIT_POINTS = np.geomspace(2e-3, 12, 120)  # Q² in GeV²
_JUDGED_POINTS = np.geomspace(1e-4, 1e9, 1500)
_TAIL = 50  # GeV²
_LIGHTEST, _HEAVIEST = (0.08, 0.12, 0.18, 0.27, 0.4, 0.6), (2, 3, 4.5, 7, 10, 15)  # GeV², tried in turn


@dataclass(frozen=True)
class Poles:
    """Fₙ = Pₙ(Q²)/Π(1 + Q²/a), over the `masses` a, of which one may stand twice.

    The `numerators` list the coefficients of P1 and P2. Fₙ must fall as Q^(−2n−2).
    """

    masses: tuple[Fraction, ...]
    numerators: tuple[tuple[Fraction, ...], ...]

    def at(self, q2: Any, number: Any = float) -> list[Any]:
        """F1 and F2 at Q² = `q2`."""
        below = math.prod(1 + q2 / number(a) for a in self.masses)
        return [sum(number(c) * q2**n for n, c in enumerate(row)) / below for row in self.numerators]

    def in_unit(self, unit: Fraction) -> "Poles":
        """With this unit of mass."""
        numerators = (tuple(c * unit ** (2 * n) for n, c in enumerate(row)) for row in self.numerators)
        return Poles(tuple(a / unit**2 for a in self.masses), tuple(numerators))

    @functools.cached_property
    def basis(self) -> list[Pole]:
        """The photon's own pole comes first, and a double one last."""
        simple = sorted({Fraction(0), *self.masses}, key=lambda a: (self.masses.count(a), a))
        return [(a, order) for a in simple for order in range(max(1, self.masses.count(a)))]

    @functools.cache  # noqa: B019 (a run has few)
    def weights(self, n: int, power: int) -> list[Fraction]:
        """The partial fractions of (q²)^power Fₙ/q² in the `basis`, without a polynomial part."""
        scale = math.prod(-a for a in self.masses)
        terms = [(scale * c * (-1) ** i, i + power) for i, c in enumerate(self.numerators[n - 1])]
        found = []
        for a, order in self.basis:
            others = [b for b in (Fraction(0), *self.masses) if b != a]
            above = sum(c * a**i for c, i in terms)
            if self.masses.count(a) == 2 and not order:
                above = sum(c * i * a ** (i - 1) for c, i in terms) - above * sum(1 / (a - b) for b in others)
            found.append(Fraction(above) / math.prod(a - b for b in others))
        return found


def dipole(constants: Constants) -> Poles:
    threshold, moment = 4 * constants.m_p**2, constants.mu_p
    return Poles((DIPOLE_SCALE, DIPOLE_SCALE, threshold), ((Fraction(1), moment / threshold), (moment - 1,)))


def _sachs(dirac: Any, pauli: Any, q2: Floats, constants: Constants) -> Floats:
    return np.array([dirac - q2 / float(4 * constants.m_p**2) * pauli, dirac + pauli])


def _continued(factors: FormFactors, q2: Floats, constants: Constants) -> Floats:
    """G_E and G_M. Beyond a table they fall as the dipole does."""
    known, scale = np.minimum(q2, factors.reach), float(DIPOLE_SCALE)
    return np.array(factors.sachs(known, constants)) * ((scale + known) / (scale + q2)) ** 2


def _fitted_with(
    masses: tuple[Fraction, ...], wanted: Floats, pauli: float, constants: Constants
) -> tuple[float, Poles]:
    """Least squares in G_E and G_M, relative to their size, with F1(0) and F2(0) kept."""
    q2, count = _FIT_POINTS, len(masses)
    below = math.prod(1 + q2 / float(a) for a in masses)
    weight = 1 / (np.hypot(*wanted) + 1e-30) / (1 + q2 / 4)  # large Q² matters less, and is less known
    columns = [_sachs(q2**n / below, 0, q2, constants) for n in range(1, count - 1)]
    columns += [_sachs(0, q2**n / below, q2, constants) for n in range(1, count - 2)]
    matrix = np.array([(column * weight).ravel() for column in columns]).T
    target = ((wanted - _sachs(1 / below, pauli / below, q2, constants)) * weight).ravel()
    norms = np.linalg.norm(matrix, axis=0)
    solution = np.linalg.lstsq(matrix / norms, target)[0] / norms
    rounded = [Fraction(f"{c:.7e}") for c in solution]  # so that every machine finds the same
    numerators = (Fraction(1), *rounded[: count - 2]), (Fraction(pauli), *rounded[count - 2 :])
    return float(np.linalg.norm(matrix @ solution - target)), Poles(masses, numerators)


class Fit:
    """The `poles` that stand in for form factors inside the loop."""

    def __init__(self, factors: FormFactors, constants: Constants) -> None:
        self._factors, self._constants = factors, constants
        wanted, zero = _continued(factors, _FIT_POINTS, constants), np.zeros(1)
        pauli = float(factors.dirac_and_pauli(zero, constants)[1][0])
        choices = (
            tuple(Fraction(f"{a:.3g}") for a in np.geomspace(*ends, _FITTED_POLES))
            for ends in itertools.product(_LIGHTEST, _HEAVIEST)
        )
        fits = (_fitted_with(masses, wanted, pauli, constants) for masses in choices)
        self.poles = min(fits, key=lambda fit: fit[0])[1]

    def misfit(self, q2: Floats) -> Floats:
        """The largest relative one in (G_E, G_M) up to 2Q² + 1 GeV², where the loop's photons mostly are.

        Beyond that it counts relative to their size there, which catches form factors that do not fall.
        """
        places = np.minimum(np.searchsorted(_JUDGED_POINTS, 2 * q2 + 1), len(_JUDGED_POINTS) - 1)
        points = _JUDGED_POINTS[: max(places.max(initial=0), np.searchsorted(_JUDGED_POINTS, _TAIL)) + 1]
        wanted = _continued(self._factors, points, self._constants)
        dirac, pauli = self.poles.at(points)
        off, size = (
            np.hypot(*_sachs(dirac, pauli, points, self._constants) - wanted),
            np.hypot(*wanted) + 1e-300,
        )
        tail = np.maximum.accumulate((off * (points <= _TAIL))[::-1])[::-1] / size
        return np.maximum(np.maximum.accumulate(off / size), tail)[places]
