"""What a detector makes of an event: its frame, its dressed leptons, and the observables that it knows."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from coding.errors import InputError
from radcorr._core import arguments
from radcorr._core.constants import Constants
from radcorr._core.units import ANGLE, ENERGY, Kind
from radcorr._kinematics.collision import Collision
from radcorr._kinematics.events import PHOTON, in_own_cm_frame
from radcorr._kinematics.vectors import with_photons
from radcorr._model.particles import LEPTONS
from radcorr._xsec.definitions import Definition, as_definitions
from radcorr._xsec.elastic_curve import ElasticDistance
from radcorr._xsec.observables import OBSERVABLES, unit_of

_NARROWEST_CONE = 1e-9

_TIE = 1 + 1e-13  # photons whose energies differ by rounding keep their order


def _dressed(
    momenta: np.ndarray, masses: list[Any], leptons: list[int], photons: list[int], cone: float
) -> None:
    """In place. The cones are about the bare leptons, so the order of the photons does not matter."""
    with np.errstate(invalid="ignore"):  # an absent photon has no direction
        ours, theirs = (
            momenta[legs, 1:] / np.linalg.norm(momenta[legs, 1:], axis=1, keepdims=True)
            for legs in (leptons, photons)
        )
    chords = ((ours[:, None] - theirs) ** 2).sum(axis=2)  # squared; [lepton, photon, event]
    nearest = np.fmin(chords[0], chords[-1])
    free = nearest < (2 * math.sin(cone / 2)) ** 2
    for leg, chord in zip(leptons, chords, strict=True):
        taken = free & (chord == nearest)
        joining = momenta[photons] * taken[:, None]
        momenta[leg], masses[leg] = with_photons(momenta[leg], masses[leg], joining)
        momenta[photons] -= joining
        free &= ~taken


def hardest_first(momenta: np.ndarray, photons: list[int]) -> np.ndarray:
    energies = momenta[photons, 0]
    at = np.flatnonzero((energies[1:] > energies[:-1] * _TIE).any(axis=0))
    if not len(at):
        return momenta
    legs, found = np.array(photons), momenta.copy()
    order = legs[np.argsort(-energies[:, at], axis=0, kind="stable")]
    found[legs[:, None], :, at] = momenta[order, :, at]
    return found


@dataclass(frozen=True)
class Detector:
    """`frame` is "lab", or "cm" for each event's own. `beam_energy` is the first beam's mean one there."""

    constants: Constants = field(default_factory=Constants)
    beam_energy: float = 1.0
    frame: str = "lab"
    dress: float = 0.0
    derived: Mapping[str, Definition | ElasticDistance] = field(default_factory=dict, hash=False)
    spread: float = 0.0  # the larger of the beams'

    def kind(self, name: Any) -> Kind:
        """Of an observable. An unknown one is refused."""
        known: dict[str, Any] = {**self.derived, **OBSERVABLES}
        return known[arguments.known_key(str(name), known, "observable")].kind

    def number(self, given: Any, kind: Kind, name: str) -> float:
        """A bound or an edge. An energy may be a percentage of the beam's."""
        if kind is ENERGY:
            return arguments.number_or_share(given, kind, name, self.constants, self.beam_energy)
        return arguments.number(given, kind, name, self.constants)

    def seen(self, collision: Collision, momenta: np.ndarray) -> tuple[np.ndarray, list[Any]]:
        """The events as cuts see them, and their masses. All photons are in order of falling energy."""
        masses: list[Any] = list(collision.masses)
        if self.frame == "lab":
            momenta = collision.in_laboratory(momenta)
        elif collision.boost != 1 or any(collision.spread):
            momenta = in_own_cm_frame(momenta, masses)
        photons = outgoing_photons(collision, len(momenta))
        if self.dress and momenta[photons, 0].any():
            momenta = momenta.copy()
            _dressed(momenta, masses, _outgoing_leptons(collision), photons, self.dress)
        return hardest_first(momenta, photons) if len(photons) > 1 else momenta, masses

    def described(self) -> dict[str, Any]:
        """For a saved file."""
        formulas = {
            name: {"formula": rule.text, "unit": unit_of(rule.kind)}
            for name, rule in self.derived.items()
            if isinstance(rule, Definition)
        }
        chosen = {"frame": self.frame, "dress": self.dress, "observables": formulas}
        return {key: value for key, value in chosen.items() if value}


def outgoing_photons(collision: Collision, legs: int) -> list[int]:
    return [leg for leg in range(2, legs) if leg >= PHOTON or collision.process.flavours[leg] == "gamma"]


def _outgoing_leptons(collision: Collision) -> list[int]:
    return [leg for leg in (2, 3) if collision.process.flavours[leg] in LEPTONS]


def detector_of(
    collision: Collision, frame: Any = None, dress: Any = None, observables: Any = None
) -> Detector:
    if frame is None:
        frame = "cm" if collision == collision.in_cm_frame else "lab"
    if not isinstance(frame, str) or frame.lower() not in ("lab", "cm"):
        raise InputError(f"frame must be 'lab' or 'cm', not {frame!r:.60}")
    cone = 0.0 if dress is None else arguments.number(dress, ANGLE, "dress")
    if cone and not _NARROWEST_CONE <= cone <= math.pi:
        raise InputError(
            f"dress must be 0, or an angle from {_NARROWEST_CONE:g} rad to 180 deg, not {cone:.6g} rad"
        )
    if cone and not _outgoing_leptons(collision):
        raise InputError(f"dress must be 0 for {collision.process}, in which no lepton comes out")
    mean = collision if frame.lower() == "lab" else collision.in_cm_frame
    beam_energy = float(mean.in_laboratory(mean.beams)[0, 0, 0])
    energies = {"sqrt_s": float(collision.sqrt_s), "beam_energy": beam_energy}
    energies |= {
        name: mass for name, mass in collision.constants.as_floats().items() if name.startswith("m_")
    }
    derived: dict[str, Any] = {"elastic_distance": ElasticDistance(mean)}
    derived |= as_definitions(observables, energies)
    return Detector(collision.constants, beam_energy, frame.lower(), cone, derived, max(collision.spread))
