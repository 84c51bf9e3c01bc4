"""Events with any number of photons, without the gaps that absent ones leave in an array."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from radcorr._kinematics.events import PHOTON
from radcorr._model.process import Process

PB_PER_NB = 1000
_CODES = {"e": 11, "mu": 13, "tau": 15, "gamma": 22, "p": 2212}  # of the Particle Data Group


def particle_codes(process: Process) -> list[int]:
    """Of the four legs, and last of an emitted photon."""
    return [*(_CODES[p.flavour] * (-1 if p.is_anti else 1) for p in process.particles), _CODES["gamma"]]


def padded(rows: np.ndarray, lengths: np.ndarray, legs: int) -> np.ndarray:
    """[event, leg, ...] from a row for each particle, with zeros for absent photons."""
    found = np.zeros((len(lengths) * legs, *rows.shape[1:]), rows.dtype)
    found[np.flatnonzero(np.arange(legs) < lengths[:, None])] = rows
    return found.reshape(len(lengths), legs, *rows.shape[1:])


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
        firsts = np.cumsum(self.lengths) - self.lengths
        return np.arange(len(self.particles)) - np.repeat(firsts, self.lengths)


def arrays(process: Process, most_photons: int, weight_nb: float) -> dict[str, Callable[[Batch], np.ndarray]]:
    """How to make each array that a user gets of a batch. `weight_nb` is that of the mean event."""
    legs = PHOTON + max(most_photons, 1)
    codes = np.array(particle_codes(process), dtype=np.int16).take(range(legs), mode="clip")
    return {
        "momenta": lambda batch: padded(batch.particles, batch.lengths, legs),
        "pdg": lambda batch: codes * (np.arange(legs) < batch.lengths[:, None]),
        "weight_nb": lambda batch: batch.weights * weight_nb,
    }
