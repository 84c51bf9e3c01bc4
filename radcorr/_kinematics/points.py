"""The ways to name a point at one energy: each gives the CM angle, and says whether the point exists."""

from typing import NamedTuple

from radcorr._formula.functions import atan2, not_below_zero, sin, sqrt, where
from radcorr._formula.rounding import rounding_error
from radcorr._formula.values import ONE, PI, ZERO, Value, variable
from radcorr._kinematics.scattering import BEAM, FIRST, SECOND, TARGET, CmFrame, difference

# An end of the range may be missed by the rounding of a float64 input, at any working precision.
_SLACK = 2.0**-49
_POINT = variable("point")


class Point(NamedTuple):
    sin2: Value  # of half the CM angle
    cos2: Value
    inside: Value  # conditions, all false for NaN
    off_forward: Value
    off_backward: Value
    lowest: Value  # the allowed range of the variable `point`, with angles in radians
    highest: Value


class _Angle(NamedTuple):
    """The variable `point` and its distances from π and π/2, in radians."""

    value: Value
    supplement: Value
    complement: Value
    inside: Value


def _angle(degrees: bool) -> _Angle:
    unit = PI / 180 if degrees else ONE
    supplement = difference("half_turn", "point") * unit
    inside = ~(_POINT < 0) & (supplement > -_SLACK)
    complement = difference("quarter_turn", "point") * unit
    return _Angle(not_below_zero(_POINT * unit), not_below_zero(supplement), complement, inside)


def from_theta(degrees: bool) -> Point:
    angle = _angle(degrees)
    sin2, cos2 = sin(angle.value / 2) ** 2, sin(angle.supplement / 2) ** 2
    return Point(sin2, cos2, angle.inside, _POINT > 0, angle.supplement > _SLACK, ZERO, PI)


def _settled(x: Value) -> Value:
    """max(x, 0), where a zero beyond doubt counts as exact."""
    return where(x + rounding_error(x) < 2.0**-400, 0, not_below_zero(x))


def _from_linear(distance: Value, start: Value, width: Value, ends: tuple[Value, Value]) -> Point:
    """For a variable whose `distance` from its origin is start + width sin² ½θ."""
    sin2 = (distance - start) / width
    slack = _SLACK * (1 + (abs(start) + abs(_POINT)) / width)
    if start is ZERO:
        inside, off_forward, settled = ~(distance < 0), distance > 0, not_below_zero(sin2)
    else:
        inside, off_forward, settled = sin2 > -slack, sin2 > slack, _settled(sin2)
    return Point(
        settled, _settled(1 - sin2), inside & (sin2 < 1 + slack), off_forward, sin2 < 1 - slack, *ends
    )


def from_t(collision: CmFrame) -> Point:
    top, width = collision.forward_t, 4 * collision.momentum(BEAM) * collision.momentum(FIRST)
    return _from_linear(-_POINT, -top, width, (top - width, top))


def from_q2(collision: CmFrame) -> Point:
    """Q² = −t."""
    top, width = collision.forward_t, 4 * collision.momentum(BEAM) * collision.momentum(FIRST)
    return _from_linear(_POINT, -top, width, (-top, width - top))


def from_recoil_energy(collision: CmFrame) -> Point:
    """The second outgoing lepton has the lab energy m cosh χ, with χ its rapidity to the target."""
    mass, (least, width) = collision.mass(SECOND), collision.span(TARGET, SECOND)
    kinetic = difference("point", f"m_{collision.process.flavours[SECOND]}")
    return _from_linear(kinetic / mass, least, width, (mass * (1 + least), mass * (1 + least + width)))


def from_lab_angle(collision: CmFrame, leg: int, degrees: bool, heavier: int, branch: str | None) -> Point:
    """`heavier` is the sign of the lepton's mass minus the target's; if +1, `branch` picks a solution.

    With T the tangent of half the lepton's CM angle, and ρ, ρt its and the target's CM rapidities,
    sin ψ [sinh(ρt + ρ) + T² sinh(ρt − ρ)] = 2T sinh ρ cos ψ.
    """
    angle = _angle(degrees)
    sine = sin(where(angle.complement > 0, angle.value, angle.supplement))
    cosine = sin(angle.complement)
    lepton, target = collision.in_cm(leg), collision.in_cm(TARGET)
    ahead = target.sinh * lepton.cosh + target.cosh * lepton.sinh
    behind = abs(collision.sinh_of_difference(TARGET, leg))
    along, across = lepton.sinh * abs(cosine), ahead * behind * sine**2
    inside, off_start, off_end = angle.inside, _POINT > 0, _POINT > -1
    if heavier > 0:
        discriminant = along**2 - across
        root = along + sqrt(not_below_zero(discriminant))
        inside = inside & (cosine > 0) & (discriminant > -4 * _SLACK * along**2)
        highest = atan2(lepton.sinh, sqrt(ahead * behind))
        top, bottom = ahead * sine, root
        if (branch == "forward") != (leg == FIRST):  # the lepton goes backward in the CM frame
            top, bottom, off_start, off_end = root, behind * sine, off_end, off_start
    elif heavier < 0:
        root, highest, off_end = along + sqrt(along**2 + across), PI, angle.supplement > _SLACK
        top, bottom = where(cosine > 0, ahead * sine, root), where(cosine > 0, root, behind * sine)
    else:
        top, bottom, highest = ahead * sine, 2 * lepton.sinh * not_below_zero(cosine), PI / 2
        inside, off_end = inside & (cosine > -_SLACK), cosine > _SLACK
    sin2, cos2 = top**2 / (top**2 + bottom**2), bottom**2 / (top**2 + bottom**2)
    if leg == FIRST:
        return Point(sin2, cos2, inside, off_start, off_end, ZERO, highest)
    return Point(cos2, sin2, inside, off_end, off_start, ZERO, highest)
