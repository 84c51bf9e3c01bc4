"""The asymmetry of a cross section when a beam's helicity is reversed, from the same events."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from radcorr._sampling.estimate import Estimate
from radcorr._xsec.orders import Measured

if TYPE_CHECKING:
    from radcorr._xsec.two_body import TwoBody

_STEP = 1e-30  # an imaginary one gives a derivative with no subtraction


class SpinAsymmetry(NamedTuple):
    """A = (σ − σ′)/(σ + σ′), where σ′ has the first polarised beam's helicity reversed.

    Attributes
    ----------
    born, nlo : Measured
        At tree level, with the Z if `weak`; and with the corrections of O(α).
    correction : Measured
        nlo/born − 1. It is NaN where the tree level has no asymmetry.
    """

    born: Measured
    nlo: Measured
    correction: Measured


def _asymmetries(rates: np.ndarray) -> np.ndarray:
    """As in `radcorr.delta`, the Z multiplies the QED result, whose logarithms are common to both."""
    nlo, born, weak = np.moveaxis(rates.reshape(*rates.shape[:-2], 2, 3, -1), (-2, -3), (0, 1))
    corrected = (nlo - weak) * (1 + weak / np.where(born.real, born, 1))
    lowest, highest = ((a - b) / (a + b) for a, b in (born + weak, corrected))
    return np.array([lowest, highest, highest / np.where(abs(lowest) > 1e-13, lowest, np.nan) - 1])


def spin_asymmetries(two_body: "TwoBody", photon: Estimate) -> np.ndarray:
    """[field of `SpinAsymmetry`, value or error, tally], from the six `Corrections.rows` and both signs."""
    tallies, errors, _, fluctuations = two_body

    def with_photon(halves: np.ndarray) -> np.ndarray:
        rates = np.zeros((*halves.shape[:-1], *tallies.shape))
        rates[..., ::3, :] = halves.reshape(*halves.shape[:-1], 2, -1)
        return rates

    rates = tallies + with_photon(photon.values)
    shifts = [np.stack(fluctuations, axis=1) if fluctuations else np.eye(len(errors))[..., None] * errors]
    shifts += map(with_photon, photon.fluctuations.values())
    with np.errstate(all="ignore"):  # an empty bin has no asymmetry
        slopes = _asymmetries(rates + 1j * _STEP * np.concatenate(shifts)).imag / _STEP
        values = _asymmetries(rates)
    return np.stack([values, np.sqrt((slopes**2).sum(axis=1)) + 0 * values], axis=1)
