"""The reasons why a number may mean little, each with its remedy."""

import enum

import numpy as np

_LOWER_THE_CUT = "lower the soft cut, or include hard photons with xsec (cross_section)"
_RAISE_THE_CUT = "raise the soft cut, or use the exponentiated δ"


class Cause(enum.Enum):
    """An approximation that fails. Saved files name it in lower case; its `bit` marks it in an array."""

    CUT_ABOVE_PHOTON = (
        "the soft cut is above a fifth of the largest possible photon energy",
        "its photons are not soft",
        _LOWER_THE_CUT,
    )
    CUT_ABOVE_PARTICLE = (
        "the soft cut is above a fifth of an outgoing particle's energy",
        "its photons are not soft",
        _LOWER_THE_CUT,
    )
    CUT_ABOVE_TARGET = (
        "the soft cut in the lab is above 350 times the target's mass",
        "δ is too high by 0.05 or more: it counts photons at wide angles that cannot be emitted",
        _LOWER_THE_CUT,
    )
    COULOMB = (
        "a pair of charges is close to its threshold",
        "the Coulomb term πα/v is no small correction",
        "raise the energy, or sum that term with the Sommerfeld factor",
    )
    LARGE_LOGARITHM = (
        "the logarithm of the cut on photons is too large",
        "O(α) is not enough",
        _RAISE_THE_CUT,
    )
    NEGATIVE = ("1 + δ is negative", "O(α) is not enough", _RAISE_THE_CUT)
    MISSING_Z = (
        "the Z is left out where it matters",
        "the result may be off by more than 2%",
        "add it at tree level with weak (--weak), or take the result as the QED part only",
    )
    TABLE_GAP = (
        "q² lies in a gap of the hadronic table",
        "the straight line between its rows may be far off",
        "add rows there, closely spaced around the resonances",
    )
    FIT_REACH = (
        "the hadronic fit is good to 2% only up to |q²| = 10 GeV², and is used beyond",
        "Δα_had is low (by 12% at M_Z²)",
        'use the model of R(s): hadrons = "model", or --hadronic-table model',
    )
    LEADING_ORDER = (
        "the Born term is zero, as no event without a photon passes the cuts",
        "the result is leading order, with no loops and no vacuum polarisation",
        "allow for missing corrections of relative order α",
    )
    RESONANCE = (
        "q² is on a narrow resonance, where |Δα| is above 0.14",
        "its first order is not enough, and the result changes within any beam's spread of energy",
        'use xsec with vacuum = "running" and beam_spread',
    )
    POLE_FIT = (
        "the poles that stand in for the form factors inside the loop miss them by more than 2%",
        "the elastic two-photon exchange is off by about that share",
        "give smooth form factors that fall as 1/Q⁴, or use two_photon='soft'",
    )
    PION = (
        "the cut is above the threshold for making a pion",
        "inelastic events pass it, and they are left out",
        "lower the cut to below 145 MeV (W² below 1.15 GeV²), or subtract those events",
    )
    TREE_LEVEL_Z = (
        "the Z is at tree level only, with no weak loops and no photons radiated in its terms",
        "the result may be off by more than 2%, and by a third at the pole",
        "take weak as an estimate, and use an electroweak program near the pole",
    )

    def __init__(self, fact: str, effect: str, remedy: str) -> None:
        self.fact, self.effect, self.remedy = fact, effect, remedy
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
