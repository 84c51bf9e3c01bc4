"""Events with any number of photons, without the gaps that absent ones leave in an array."""

from typing import NamedTuple

import numpy as np

from radcorr._kinematics.events import PHOTON
from radcorr._model.process import Process

_CODES = {"e": 11, "mu": 13, "tau": 15, "gamma": 22, "p": 2212}  # of the Particle Data Group


def particle_codes(process: Process) -> list[int]:
    """Of the four legs, and last of an emitted photon."""
    return [*(_CODES[p.flavour] * (-1 if p.is_anti else 1) for p in process.particles), _CODES["gamma"]]


class Batch(NamedTuple):
    particles: np.ndarray  # [particle, 4]: those of each event in turn, in the laboratory
    lengths: np.ndarray  # the number of particles in each event, with the beams
    weights: np.ndarray  # with the mean 1
    is_copy: np.ndarray  # whether an event is a further copy of one whose weight was above the maximum

    @classmethod
    def of(cls, momenta: np.ndarray, weights: np.ndarray, is_copy: np.ndarray) -> "Batch":
        """From momenta[4 + k, 4, n], with the absent photons last."""
        lengths = PHOTON + np.count_nonzero(momenta[PHOTON:, 0], axis=0)
        present = np.arange(len(momenta)) < lengths[:, None]
        return cls(np.moveaxis(momenta, -1, 0)[present], lengths, weights, is_copy)

    def taken(self, index: np.ndarray) -> "Batch":
        """The events at these places."""
        lengths = self.lengths[index]
        shifts = np.cumsum(self.lengths)[index] - np.cumsum(lengths)
        particles = self.particles.take(np.arange(lengths.sum()) + np.repeat(shifts, lengths), axis=0)
        return Batch(particles, lengths, self.weights[index], self.is_copy[index])

    @property
    def legs(self) -> np.ndarray:
        """The place of each particle in its event."""
        return np.arange(len(self.particles)) - np.repeat(
            np.cumsum(self.lengths) - self.lengths, self.lengths
        )

    def present(self, legs: int) -> np.ndarray:
        return np.arange(legs) < self.lengths[:, None]

    def momenta(self, legs: int) -> np.ndarray:
        """[event, leg, 4], with zeros for absent photons."""
        found = np.zeros((len(self.lengths) * legs, 4))
        found[np.flatnonzero(self.present(legs))] = self.particles
        return found.reshape(-1, legs, 4)

    def codes(self, process: Process, legs: int) -> np.ndarray:
        """[event, leg], with 0 for absent photons."""
        return np.array(particle_codes(process), dtype=np.int16).take(
            range(legs), mode="clip"
        ) * self.present(legs)
