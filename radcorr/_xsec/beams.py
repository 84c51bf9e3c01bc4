"""The collision that a card's energies, spread and crossing angle describe."""

import dataclasses
import math
from typing import Any

import numpy as np

from coding.errors import InputError
from radcorr._core import arguments
from radcorr._core.constants import Constants
from radcorr._core.units import ANGLE, ENERGY
from radcorr._kinematics.collision import ABOVE_THRESHOLD, SPREAD_REACH, Collision
from radcorr._model.process import Process, energy_variable

_WIDEST_SPREAD = 0.15
_LARGEST_SQRT_S = 1e4


def _is_pair(given: Any, name: str) -> bool:
    listed = isinstance(given, list | tuple) or (isinstance(given, np.ndarray) and given.ndim == 1)
    if listed and len(given) != 2:
        raise InputError(f"{name} must be one value, or a list with one for each beam, not {given!r:.60}")
    return listed


def _check_energy(blank: Collision, kind: str, value: float, rule: str) -> None:
    """`kind` says which energy `value` is: "sqrt_s", "energy" or "beam_energy"."""
    lowest, highest = (
        energy_variable(kind, x, *blank.masses[:2]) for x in (blank.threshold, _LARGEST_SQRT_S)
    )
    if not lowest * ABOVE_THRESHOLD < value <= highest:
        raise InputError(
            f"{rule} above the threshold of {blank.process}, {lowest:.9g} GeV, "
            f"and at most {highest:.6g} GeV, not {value:.9g} GeV"
        )


def _at_one_energy(blank: Collision, kind: str, value: float) -> Collision:
    a, b = blank.masses[:2]
    if kind == "beam_energy" and not b:
        raise InputError(
            f"one beam_energy needs the second incoming particle of {blank.process} at rest, and a photon "
            "has no rest frame; give the energies of both beams"
        )
    _check_energy(blank, kind, value, f"{kind} must be")
    if kind == "beam_energy":
        return dataclasses.replace(blank, sqrt_s=math.sqrt(a * a + b * b + 2 * b * value), fixed_target=True)
    sqrt_s = value + math.sqrt(value * value - a * a + b * b) if kind == "energy" else value
    return dataclasses.replace(blank, sqrt_s=sqrt_s)


def _colliding(blank: Collision, energies: np.ndarray, angle: float) -> Collision:
    """Two beams with these energies in the laboratory."""
    masses = blank.masses
    for particle, energy, mass in zip(blank.process.particles, energies, masses, strict=False):
        if not energy > mass:
            raise InputError(
                f"beam_energy must be above the mass of {particle}, {mass:.9g} GeV, not {energy:.9g} GeV; "
                "for a target at rest give only the beam's"
            )
    first, second = np.sqrt(1 - (masses[:2] / energies) ** 2)
    # Both beams have the same velocity along x, and the frame of the events moves with it.
    speed = first * math.sin(math.atan2(second * math.sin(angle), first + second * math.cos(angle)))
    gamma = 1 / math.sqrt(1 - speed**2)
    with np.errstate(over="ignore", invalid="ignore"):
        collision = blank.with_energies(*np.maximum(energies / gamma, masses[:2]))
    _check_energy(blank, "sqrt_s", collision.sqrt_s, "beam_energy must give a √s")
    return dataclasses.replace(collision, crossing=gamma * speed)


def _crossed(collision: Collision, angle: float) -> Collision:
    """The boost u = γv along x tilts a beam by arctan(u/β)."""
    if collision.fixed_target:
        raise InputError("crossing_angle must be 0 with a target at rest; give beam_energy for both beams")
    first, second = (collision.cm_momentum(0) / collision.cm_energy(leg) for leg in (0, 1))
    total, product = first + second, 2 * first * second * math.tan(angle)
    return dataclasses.replace(
        collision, crossing=product / (total + math.sqrt(total**2 + 2 * product * math.tan(angle)))
    )


def _with_spread(collision: Collision, given: Any) -> Collision:
    texts = given if _is_pair(given, "beam_spread") else (given, 0 if collision.fixed_target else given)
    energies = collision.in_laboratory(collision.beams)[:, 0, 0]
    spread = np.array(
        [
            arguments.number_or_share(text, ENERGY, "beam_spread", collision.constants, energy) / energy
            for text, energy in zip(texts, energies, strict=True)
        ]
    )
    if collision.fixed_target and spread[1]:
        raise InputError("beam_spread must be 0 for a target at rest; give one value, which is the beam's")
    if not all(0 <= share <= _WIDEST_SPREAD for share in spread):
        raise InputError(
            f"beam_spread must be from 0 to {_WIDEST_SPREAD:.0%} of the beam's energy, not {given!r:.60}"
        )

    def fits(scale: float) -> bool:
        lowest = collision.beams[:, 0, 0] * (1 - SPREAD_REACH * scale * spread)
        threshold = collision.threshold * ABOVE_THRESHOLD
        return all(lowest >= collision.masses[:2]) and collision.with_energies(*lowest).sqrt_s > threshold

    if not fits(1):
        scale = next((scale for scale in 0.97 ** np.arange(1000) if fits(scale)), 0)
        raise InputError(
            f"beam_spread must be from 0 to {100 * scale * spread.max():.2g}% here, not {given!r:.60}: "
            f"each beam must keep moving, and √s stay above threshold, for {SPREAD_REACH} standard deviations"
        )
    return dataclasses.replace(collision, spread=tuple(spread.tolist()))


def collision_of(
    process: Process,
    constants: Constants,
    beam_spread: Any = None,
    crossing_angle: Any = None,
    **energies: Any,
) -> Collision:
    """`energies` are sqrt_s, energy and beam_energy, of which one is not None."""
    given = {name: value for name, value in energies.items() if value is not None}
    if len(given) != 1:
        raise InputError("give exactly one of sqrt_s, energy and beam_energy")
    [(name, value)] = given.items()
    angle = 0.0 if crossing_angle is None else arguments.number(crossing_angle, ANGLE, "crossing_angle")
    if not 0 <= angle < math.pi / 2:
        raise InputError(f"crossing_angle must be from 0 to below 90 deg, not {math.degrees(angle):.6g} deg")
    blank = Collision(process, constants, math.nan, fixed_target=False)
    if name == "beam_energy" and _is_pair(value, name):
        collision = _colliding(
            blank, np.array([arguments.number(e, ENERGY, name, constants) for e in value]), angle
        )
    else:
        collision = _at_one_energy(blank, name, arguments.number(value, ENERGY, name, constants))
        collision = _crossed(collision, angle) if angle else collision
    return collision if beam_spread is None else _with_spread(collision, beam_spread)
