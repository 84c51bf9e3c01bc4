"""A process at one energy, and its events without a photon."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from coding.errors import InputError
from radcorr._core.constants import Constants
from radcorr._kinematics.events import PHOTON, boosted
from radcorr._model.process import Process, energy_variable

_LARGEST_SQRT_S = 1e4


@dataclass(frozen=True)
class Collision:
    """With `fixed_target` the events are in the lab frame; otherwise in the CM frame."""

    process: Process
    constants: Constants
    sqrt_s: float
    fixed_target: bool

    @cached_property
    def masses(self) -> tuple[float, ...]:
        return tuple(float(self.constants.mass(flavour)) for flavour in self.process.flavours)

    def cm_momentum(self, leg: int) -> float:
        a, b = self.masses[:2] if leg < 2 else self.masses[2:]
        w = self.sqrt_s
        return math.sqrt((w - a - b) * (w + a + b) * (w - a + b) * (w + a - b)) / (2 * w)

    def cm_energy(self, leg: int) -> float:
        return math.hypot(self.cm_momentum(leg), self.masses[leg])

    @property
    def largest_photon_energy(self) -> float:
        """In the CM frame."""
        threshold = self.masses[2] + self.masses[3]
        return (self.sqrt_s - threshold) * (self.sqrt_s + threshold) / (2 * self.sqrt_s)

    @property
    def boost(self) -> float:
        """The factor of E + pz from the CM frame to that of the events."""
        return (self.cm_energy(1) + self.cm_momentum(1)) / self.masses[1] if self.fixed_target else 1.0

    @cached_property
    def beams(self) -> np.ndarray:
        """The incoming momenta, with the shape (2, 4, 1)."""
        p = self.cm_momentum(0)
        first, second = (p * self.sqrt_s / self.masses[1], 0.0) if self.fixed_target else (p, -p)
        rows = [[math.hypot(pz, m), 0, 0, pz] for pz, m in zip((first, second), self.masses, strict=False)]
        return np.array(rows)[..., None]

    def described(self) -> dict[str, Any]:
        """For a saved file."""
        record = {"process": str(self.process), "frame": "cm", "sqrt_s": self.sqrt_s}
        if self.fixed_target:
            record |= {"frame": "lab", "beam_energy": float(f"{self.beams[0, 0, 0]:.13g}")}
        return record

    def blank_events(self, size: int, photons: int = 1) -> np.ndarray:
        """Events with the beams filled in and all else zero."""
        events = np.zeros((PHOTON + photons, 4, size))
        events[:2] = self.beams
        return events

    def two_body_events(self, logit: np.ndarray, azimuth: Any = 0.0) -> np.ndarray:
        """Events without a photon, at the CM angle θ given by logit = ln tan²(θ/2)."""
        tangent = np.exp(logit / 2)
        p = self.cm_momentum(2)
        forward, backward = 2 * p / (1 + tangent**2), 2 * p / (1 + tangent**-2)  # p(1 ± cos θ)
        across = forward * tangent
        events = self.blank_events(len(logit))
        for leg, sign, plus, minus in ((2, 1, forward, backward), (3, -1, backward, forward)):
            surplus = self.masses[leg] ** 2 / (self.cm_energy(leg) + p)  # E − p
            events[leg, 0], events[leg, 3] = boosted(plus + surplus, minus + surplus, self.boost)
            events[leg, 1], events[leg, 2] = sign * across * np.cos(azimuth), sign * across * np.sin(azimuth)
        return events


def collision_at(process: Process, constants: Constants, name: str, value: float) -> Collision:
    """`name` says which energy `value` is: "sqrt_s", "energy" or "beam_energy"."""
    a, b, c, d = (float(constants.mass(flavour)) for flavour in process.flavours)
    threshold = max(a + b, c + d)
    lowest, highest = (energy_variable(name, sqrt_s, a, b) for sqrt_s in (threshold, _LARGEST_SQRT_S))
    if not lowest * (1 + 1e-9) < value <= highest:
        raise InputError(
            f"{name} must be above the threshold of {process}, {lowest:.9g} GeV, "
            f"and at most {highest:.6g} GeV, not {value:.9g} GeV"
        )
    if name == "energy":
        sqrt_s = value + math.sqrt(value * value - a * a + b * b)
    elif name == "beam_energy":
        sqrt_s = math.sqrt(a * a + b * b + 2 * b * value)
    else:
        sqrt_s = value
    return Collision(process, constants, sqrt_s, name == "beam_energy")
