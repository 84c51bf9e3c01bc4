"""A process at one energy, and its events without a photon."""

import dataclasses
import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from radcorr._core.constants import Constants
from radcorr._kinematics.events import PHOTON, in_own_cm_frame
from radcorr._kinematics.three_vectors import from_light_cone, light_cone, pair_momentum
from radcorr._model.process import Process

ABOVE_THRESHOLD = 1 + 1e-9  # the least energy that is allowed, over that at threshold
SPREAD_REACH = 5  # standard deviations, at which the spread of a beam's energy ends


@dataclass(frozen=True)
class Collision:
    """Its events are in the frame where the beams run along z: the laboratory, but for a crossing angle.

    In one that was `drawn`, `sqrt_s` and all that follows from it are arrays, with a value for each event.
    """

    process: Process
    constants: Constants
    sqrt_s: Any
    fixed_target: bool
    drift: Any = 1.0  # the `boost` of unequal beams
    spread: tuple[float, float] = (0.0, 0.0)  # the standard deviation of each beam's energy, over that energy
    crossing: float = 0.0  # γv of the boost along x that makes the beams cross at an angle

    @cached_property
    def masses(self) -> tuple[float, ...]:
        return tuple(float(self.constants.mass(flavour)) for flavour in self.process.flavours)

    @property
    def threshold(self) -> float:
        """The least √s."""
        return max(sum(self.masses[:2]), sum(self.masses[2:]))

    def cm_momentum(self, leg: int) -> Any:
        return pair_momentum(self.sqrt_s, *(self.masses[:2] if leg < 2 else self.masses[2:]))

    def cm_energy(self, leg: int) -> Any:
        return np.hypot(self.cm_momentum(leg), self.masses[leg])

    @property
    def largest_photon_energy(self) -> Any:
        """In the CM frame."""
        threshold = self.masses[2] + self.masses[3]
        return (self.sqrt_s - threshold) * (self.sqrt_s + threshold) / (2 * self.sqrt_s)

    @property
    def boost(self) -> Any:
        """The factor of E + pz from the CM frame to that of the events."""
        return (self.cm_energy(1) + self.cm_momentum(1)) / self.masses[1] if self.fixed_target else self.drift

    @property
    def in_cm_frame(self) -> "Collision":
        """At the mean energy."""
        return dataclasses.replace(self, fixed_target=False, drift=1.0, spread=(0.0, 0.0), crossing=0.0)

    @cached_property
    def beams(self) -> np.ndarray:
        """The incoming momenta, with the shape (2, 4, 1), or (2, 4, n) if they were drawn."""
        p, beams = self.cm_momentum(0), np.zeros((2, 4, np.size(self.sqrt_s)))
        for leg, sign in enumerate((1, -1)):
            if self.fixed_target:
                pz = 0.0 if leg else p * self.sqrt_s / self.masses[1]
            elif np.all(self.drift == 1):
                pz = sign * p
            else:
                cone = light_cone(self.cm_energy(leg), sign * p, self.masses[leg] ** 2)
                pz = from_light_cone(*cone, self.drift)[1]
            beams[leg, 0], beams[leg, 3] = np.hypot(pz, self.masses[leg]), pz
        return beams

    def with_energies(self, first: Any, second: Any) -> "Collision":
        """The same with these energies of the two beams, in the frame of the events."""
        a, b = self.masses[:2]
        p, q = np.sqrt((first - a) * (first + a)), np.sqrt((second - b) * (second + b))
        sqrt_s = np.sqrt(a * a + b * b + 2 * (first * second + p * q))
        found = dataclasses.replace(self, sqrt_s=sqrt_s, spread=(0.0, 0.0))
        return dataclasses.replace(found, drift=(first + p) / (found.cm_energy(0) + found.cm_momentum(0)))

    def drawn(self, uniform: Any) -> "Collision":
        """With each beam's energy drawn from its Gaussian, by two numbers in [0, 1] or two rows of them."""
        if not any(self.spread):
            return self
        from scipy.special import ndtr, ndtri  # slow to import, and few runs need it

        tail = ndtr(-SPREAD_REACH)
        pulls = ndtri(tail + (1 - 2 * tail) * np.asarray(uniform))
        return self.with_energies(*(self.beams[i, 0, 0] * (1 + self.spread[i] * pulls[i]) for i in (0, 1)))

    def in_laboratory(self, events: np.ndarray) -> np.ndarray:
        """With a crossing angle both beams lean towards +x."""
        if not self.crossing:
            return events
        moved, gamma = events.copy(), math.hypot(1, self.crossing)
        moved[:, 0] = gamma * events[:, 0] + self.crossing * events[:, 1]
        moved[:, 1] = gamma * events[:, 1] + self.crossing * events[:, 0]
        return moved

    def described(self) -> dict[str, Any]:
        """For a saved file."""
        beams = self.in_laboratory(self.beams)[..., 0]
        energies = [float(f"{energy:.13g}") for energy in beams[:, 0]]
        record = {"process": str(self.process), "frame": "cm", "sqrt_s": float(self.sqrt_s)}
        if self.fixed_target or self.drift != 1:
            record |= {"frame": "lab", "beam_energy": energies[0] if self.fixed_target else energies}
        if any(self.spread):
            record["beam_spread"] = [float(f"{x:.12g}") for x in np.multiply(self.spread, energies)]
        if self.crossing:
            record["crossing_angle"] = float(f"{np.arctan2(beams[:, 1], abs(beams[:, 3])).sum():.12g}")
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
            events[leg, 0], events[leg, 3] = from_light_cone(plus + surplus, minus + surplus, self.boost)
            events[leg, 1], events[leg, 2] = sign * across * np.cos(azimuth), sign * across * np.sin(azimuth)
        return events

    def logits(self, events: np.ndarray) -> np.ndarray:
        """The inverse of `two_body_events`."""
        _, x, y, z = (in_own_cm_frame(events, self.masses) if np.any(self.boost != 1) else events)[2]
        across = x * x + y * y
        with np.errstate(divide="ignore"):
            return np.nan_to_num(np.sign(z) * np.log(across / (np.sqrt(across + z * z) + abs(z)) ** 2))
