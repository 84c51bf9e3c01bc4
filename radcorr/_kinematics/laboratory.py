"""The outgoing leptons with the target at rest."""

from typing import NamedTuple

from radcorr._formula.functions import atan2, sqrt
from radcorr._formula.values import ZERO, Value
from radcorr._kinematics.scattering import FIRST, TARGET, Scattering


class InLab(NamedTuple):
    energy: Value
    theta: Value
    solid_angle_ratio: Value  # dΩ in the CM frame over dΩ in the lab


def in_laboratory(scattering: Scattering, leg: int) -> InLab:
    """Boost along the beam by the target's CM rapidity; momenta are in units of the lepton's mass."""
    collision = scattering.collision
    sin2, cos2 = (scattering.sin2, scattering.cos2) if leg == FIRST else (scattering.cos2, scattering.sin2)
    lepton, target, moving = collision.in_cm(leg), collision.in_cm(TARGET), scattering.in_lab(leg)
    energy = collision.mass(leg) * moving.cosh
    behind = collision.sinh_of_difference(TARGET, leg)  # the lab momentum of a lepton that goes backward
    if behind is ZERO:  # cos ½θ divides out, which keeps the limit in which the lepton stops
        along = target.cosh * sqrt(cos2)
        ratio = 4 * sqrt(cos2) * sqrt(sin2 + along**2) ** 3 / target.cosh
        return InLab(energy, atan2(sqrt(sin2), along), ratio)
    across, along = 2 * lepton.sinh * sqrt(sin2 * cos2), behind + 2 * target.cosh * lepton.sinh * cos2
    ratio = moving.sinh**3 / (lepton.sinh**2 * abs(2 * target.sinh * lepton.cosh * cos2 - behind))
    return InLab(energy, atan2(across, along), ratio)
