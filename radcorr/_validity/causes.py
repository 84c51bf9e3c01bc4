"""The reasons why a number may mean little, each with its remedy."""

import enum

import numpy as np


class Cause(enum.Enum):
    """An approximation that fails. Saved files name it in lower case; its `bit` marks it in an array."""

    CUT_ABOVE_PHOTON = (
        "the soft cut is above a fifth of the largest possible photon energy, so its photons are not soft",
        "lower the soft cut, or include hard photons with xsec (cross_section)",
    )
    CUT_ABOVE_PARTICLE = (
        "the soft cut is above a fifth of an outgoing particle's energy, so its photons are not soft",
        "lower the soft cut, or include hard photons with xsec (cross_section)",
    )
    CUT_ABOVE_TARGET = (
        "the soft cut in the lab is above 350 times the target's mass, so δ counts photons at wide angles "
        "that cannot be emitted",
        "lower the soft cut, or include hard photons with xsec (cross_section)",
    )
    COULOMB = (
        "two charges move so slowly near threshold that the Coulomb term πα/v is no small correction",
        "raise the energy, or sum that term with the Sommerfeld factor",
    )
    LARGE_LOGARITHM = (
        "the logarithm of the cut on photons is so large that O(α) is not enough",
        "raise the soft cut, or use the exponentiated δ",
    )
    NEGATIVE = (
        "1 + δ is negative, so O(α) is not enough",
        "raise the soft cut, or use the exponentiated δ",
    )
    MISSING_Z = (
        "Z exchange is left out, and may change the result by more than 2%",
        "take the result as the QED part only, or stay at |q²| below 200 GeV²",
    )
    TABLE_GAP = (
        "q² lies in a gap of the hadronic table, too wide for a straight line between its rows",
        "add rows there, closely spaced around the resonances",
    )
    FIT_REACH = (
        "the hadronic fit is good to 2% only up to |q²| = 10 GeV² (12% low at M_Z²), and q² lies beyond",
        "give a hadronic table",
    )
    LEADING_ORDER = (
        "no event without a photon passes the cuts, so the Born term is zero and the result is leading "
        "order, with no loops and no vacuum polarisation",
        "allow for missing corrections of relative order α",
    )

    def __init__(self, statement: str, remedy: str) -> None:
        self.statement, self.remedy = statement, remedy
        self.bit = 1 << len(type(self).__members__)

    def __repr__(self) -> str:
        return f"Cause.{self.name}"

    @property
    def label(self) -> str:
        return self.name.lower()


def labels(bits: np.ndarray) -> np.ndarray:
    """For each sum of bits, the labels of its causes with spaces between."""
    sums, places = np.unique(bits, return_inverse=True)
    texts = [" ".join(cause.label for cause in Cause if total & cause.bit) for total in sums.tolist()]
    return np.array(texts, dtype=object)[places.ravel()].reshape(bits.shape)
