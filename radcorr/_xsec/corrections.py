"""δ as a cross section uses it: at the logit ln tan²(θ/2), and with the technical cut as its soft cut."""

import dataclasses
import functools
import math
from typing import Any, NamedTuple

import numpy as np

from coding.errors import InputError
from radcorr._delta.delta import compute_delta
from radcorr._delta.evaluation import PointError
from radcorr._delta.options import Options
from radcorr._delta.result import Delta
from radcorr._kinematics.collision import Collision
from radcorr._xsec.dynamics import Dynamics

VIRTUAL, BORN = 0, 1  # rows of the rates; the first steers a run


class TwoBodyFactors(NamedTuple):
    """Over the Born term."""

    born: np.ndarray  # dσ/dΩ itself
    weak: np.ndarray
    tree: np.ndarray  # with the vacuum polarisation and the Z
    carried: np.ndarray  # the part of `tree` that events with a photon have at NLO
    exponent: np.ndarray  # vertex, box and soft part
    soft: np.ndarray

    @property
    def nlo(self) -> np.ndarray:
        return self.tree + self.carried * self.exponent


@dataclasses.dataclass(frozen=True)
class Corrections:
    collision: Collision
    options: Options

    @property
    def soft_cut(self) -> float:
        """In GeV, in the CM frame."""
        return float(self.options.soft_cut)

    @functools.cached_property
    def dynamics(self) -> Dynamics:
        """What the events with a photon share with those without."""
        return Dynamics(self.options)

    def described(self) -> dict[str, Any]:
        """For a saved file."""
        options = self.options
        shared = {"vacuum": options.vacuum, "photon_mass": options.photon_mass}
        return shared | {"hadrons": options.hadrons and options.hadrons.record()} | options.additions()

    def changed(self, **options: Any) -> "Corrections":
        return Corrections(self.collision, dataclasses.replace(self.options, **options))

    @property
    def without_box(self) -> "Corrections":
        """For what needs no box, since a proton's is slow."""
        return self.changed(two_photon="soft") if self.collision.process.family == "proton" else self

    def at_energy(self, sqrt_s: Any) -> "Corrections":
        return Corrections(dataclasses.replace(self.collision.in_cm_frame, sqrt_s=sqrt_s), self.options)

    def delta(self, logit: np.ndarray) -> Delta:
        """It does not warn, since its soft cut is technical."""
        try:
            theta = 2 * np.arctan(np.exp(logit / 2))
            return compute_delta(self.options, sqrt_s=self.collision.sqrt_s, theta=theta)
        except PointError as error:  # the points are none of the user's
            raise InputError(error.cause) from None

    def factors(self, logit: np.ndarray) -> TwoBodyFactors:
        delta = self.delta(logit)
        weak, exponent = delta.weak, delta.box + delta.vertex + delta.soft
        carried = 1 + delta.vacuum * (self.options.vacuum == "running")
        return TwoBodyFactors(delta.born, weak, 1 + delta.vacuum + weak, carried, exponent, delta.soft)

    def slope(self, logit: np.ndarray, soft: np.ndarray) -> np.ndarray:
        """B, the number of soft photons for each unit of ln k, from the `soft` part at the technical cut."""
        lower = self.without_box.changed(soft_cut=self.soft_cut / math.e, vacuum="off", hadrons=None)
        return soft - lower.delta(logit).soft

    def rates(self, logit: np.ndarray) -> np.ndarray:
        """dσ/d(logit) in nb, in three rows: with the virtual and soft corrections, Born, and the Z's part."""
        factors, identical = self.factors(logit), self.collision.process.identical
        born = factors.born * np.pi / np.cosh(logit / 2) ** 2 / (2 if identical else 1)
        return np.array([born * factors.nlo, born, born * factors.weak])

    def rows(self, logit: np.ndarray) -> np.ndarray:
        """The first two `rates`. With helicities all three, and then the same with the first one reversed."""
        for beam, helicity in enumerate(self.dynamics.helicities, start=1):
            if helicity:
                opposite = self.changed(**{f"polarisation_{beam}": -helicity})
                return np.vstack([self.rates(logit), opposite.rates(logit)])
        return self.rates(logit)[:2]

    @property
    def row_count(self) -> int:
        return 6 if any(self.dynamics.helicities) else 2

    def born_sample(self, spans: np.ndarray, size: int) -> tuple[np.ndarray, np.ndarray]:
        """So many even logits in each span, and weights in proportion to their Born terms."""
        logits = (spans[:, :1] + np.diff(spans) * (np.arange(size) + 0.5) / size).ravel()
        return logits, self.rates(logits)[BORN] * np.repeat(np.diff(spans), size)


def corrections_for(collision: Collision, soft_cut: float, **given: Any) -> Corrections:
    """`given` are arguments of `radcorr.delta`."""
    options = Options(collision.process, collision.constants, soft_cut, soft_frame="cm", workers=1, **given)
    for beam, (x, y, _) in enumerate(options.spins, start=1):
        if x or y:
            raise InputError(
                f"transverse_{beam} is not covered in cross sections; "
                "use radcorr.delta, or polarisation_1 and polarisation_2"
            )
    return Corrections(collision, options)
