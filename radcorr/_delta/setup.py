"""The choices in a call of `delta` that change its formulas, and the reasons why a point may not exist."""

import enum
import functools
from dataclasses import dataclass

from radcorr._delta.spins import Spin, traced_spins
from radcorr._formula.functions import not_below_zero, where
from radcorr._formula.values import Value, variable
from radcorr._kinematics import points
from radcorr._kinematics.scattering import BEAM, FIRST, SECOND, CmFrame, Scattering, difference
from radcorr._model.process import Process

CORRECTIONS = ("box", "vertex", "vacuum", "soft", "weak", "virtual", "total", "exponentiated")
LAB_ANGLES = {"theta_lab_1": FIRST, "theta_lab_2": SECOND}
_INFINITE = 2.0**1023
_SOFT_CUT = variable("soft_cut", positive=True)


class Status(enum.IntEnum):
    """Why a point has no float64 result. The kernel reports it as a negative `error`."""

    IMPRECISE = 1
    BELOW_THRESHOLD = 2
    OUTSIDE = 3
    DIVERGES = 4
    NO_SOFT_CUT = 5
    NO_HADRONS = 6
    NO_FORM_FACTORS = 7


@dataclass(frozen=True)
class Setup:
    """All that changes the formulas, and none of the numbers."""

    process: Process
    energy_kind: str
    point_kind: str
    degrees: bool
    heavier: int  # for a lab angle: the sign of that lepton's mass minus the target's
    branch: str | None
    soft_frame: str
    soft_in_percent: bool
    vacuum: str
    cut_kind: str = "soft_cut"
    polarised: frozenset[str] = frozenset()  # the components of the spins that are not zero everywhere
    weak: bool = False
    form_factors: str | None = None  # `FormFactors.name`
    two_photon: str = "elastic"

    @property
    def spins(self) -> tuple[Spin, ...]:
        return traced_spins(self.polarised)

    @property
    def sums_poles(self) -> bool:
        """Whether `box` has form factors inside the loop."""
        return self.form_factors not in (None, "point") and self.two_photon == "elastic"

    @property
    def fits_poles(self) -> bool:
        return self.sums_poles and self.form_factors != "dipole"

    @property
    def parts(self) -> tuple[str, ...]:
        """What `total` is the sum of."""
        return ("box", "vertex", "vacuum", "soft", *["weak"] * self.weak)

    @property
    def collision(self) -> CmFrame:
        return CmFrame(self.process, self.energy_kind)

    @property
    def point(self) -> points.Point:
        return _point(self)

    @property
    def scattering(self) -> Scattering:
        return Scattering(self.collision, self.point.sin2, self.point.cos2)

    def first_energy(self, frame: str) -> Value:
        return self.scattering.energy(frame, BEAM)

    def _recoil_factor(self) -> Value:
        """|dW²/dE′|/2M at a fixed lab angle. It is E/E′ for a light beam."""
        beam, scattered = self.collision.approach(BEAM), self.scattering.in_lab(FIRST)
        recoil = self.scattering.in_lab(SECOND).cosh_minus_one
        excess = beam.cosh_minus_one * scattered.cosh + scattered.cosh_minus_one
        return abs(excess - recoil) / scattered.sinh**2

    @property
    def soft_cut(self) -> Value:
        """The largest energy of an unseen photon in `soft_frame`."""
        if self.cut_kind == "w2_cut":
            return not_below_zero(_above_elastic()) / (2 * self.collision.mass(SECOND))
        if self.cut_kind == "energy_loss_cut":
            unit = self.scattering.energy("lab", FIRST) / 100 if self.soft_in_percent else 1
            return _SOFT_CUT * unit * self._recoil_factor()
        return _SOFT_CUT * self.first_energy(self.soft_frame) / 100 if self.soft_in_percent else _SOFT_CUT

    def unless_unphysical(self, value: Value) -> Value:
        """`value`, or minus the status of a point that does not exist."""
        collision, point = self.collision, self.point
        room = _above_elastic() if self.cut_kind == "w2_cut" else _SOFT_CUT
        value = where((room > 0) & (_SOFT_CUT < _INFINITE), value, -Status.NO_SOFT_CUT)
        for leg, off_pole in ((FIRST, point.off_forward), (SECOND, point.off_backward)):
            if collision.exchanges_photon(BEAM, leg):
                value = where(off_pole, value, -Status.DIVERGES)
        value = where(point.inside & (abs(variable("point")) < _INFINITE), value, -Status.OUTSIDE)
        is_open = (collision.above_threshold(BEAM) > 0) & (collision.above_threshold(FIRST) > 0)
        return where(is_open & (variable("energy") < _INFINITE), value, -Status.BELOW_THRESHOLD)


def _above_elastic() -> Value:
    """W² − M²."""
    return difference("soft_cut", "elastic_w2")


@functools.cache
def _point(setup: Setup) -> points.Point:
    if setup.point_kind == "theta":
        return points.from_theta(setup.degrees)
    if setup.point_kind == "t":
        return points.from_t(setup.collision)
    if setup.point_kind == "Q2":
        return points.from_q2(setup.collision)
    if setup.point_kind == "recoil_energy":
        return points.from_recoil_energy(setup.collision)
    leg = LAB_ANGLES[setup.point_kind]
    return points.from_lab_angle(setup.collision, leg, setup.degrees, setup.heavier, setup.branch)
