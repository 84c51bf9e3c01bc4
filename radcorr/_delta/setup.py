"""The choices in a call of `delta` that change its formulas, and the reasons why a point may not exist."""

import enum
import functools
from dataclasses import dataclass

from radcorr._formula.functions import where
from radcorr._formula.values import Value, variable
from radcorr._kinematics import points
from radcorr._kinematics.scattering import BEAM, FIRST, SECOND, CmFrame, Scattering
from radcorr._model.process import Process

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
        rapidity = self.collision.in_cm(BEAM) if frame == "cm" else self.collision.approach(BEAM)
        return self.collision.mass(BEAM) * rapidity.cosh

    @property
    def soft_cut(self) -> Value:
        return _SOFT_CUT * self.first_energy(self.soft_frame) / 100 if self.soft_in_percent else _SOFT_CUT

    def unless_unphysical(self, value: Value) -> Value:
        """`value`, or minus the status of a point that does not exist."""
        collision, point = self.collision, self.point
        value = where((_SOFT_CUT > 0) & (_SOFT_CUT < _INFINITE), value, -Status.NO_SOFT_CUT)
        for leg, off_pole in ((FIRST, point.off_forward), (SECOND, point.off_backward)):
            if collision.exchanges_photon(BEAM, leg):
                value = where(off_pole, value, -Status.DIVERGES)
        value = where(point.inside & (abs(variable("point")) < _INFINITE), value, -Status.OUTSIDE)
        is_open = (collision.above_threshold(BEAM) > 0) & (collision.above_threshold(FIRST) > 0)
        return where(is_open & (variable("energy") < _INFINITE), value, -Status.BELOW_THRESHOLD)


@functools.cache
def _point(setup: Setup) -> points.Point:
    if setup.point_kind == "theta":
        return points.from_theta(setup.degrees)
    if setup.point_kind == "t":
        return points.from_t(setup.collision)
    if setup.point_kind == "recoil_energy":
        return points.from_recoil_energy(setup.collision)
    leg = LAB_ANGLES[setup.point_kind]
    return points.from_lab_angle(setup.collision, leg, setup.degrees, setup.heavier, setup.branch)
