"""The integrals with a photon, ready to sample: their channels, and a trained grid for each."""

import dataclasses
import math
from typing import NamedTuple

import numpy as np

from radcorr._kinematics.collision import Collision
from radcorr._sampling import grid, sequences
from radcorr._xsec.analysis import Analysis
from radcorr._xsec.channel import VARIABLES, Channel, Peak, Weighted, peaks

_TRAINING_POINTS = (1 << 13, 1 << 13, 1 << 14, 1 << 15, 1 << 16)
_LONGEST_SEARCH = 1 << 20  # points that a channel tries when the cuts accept nearly nothing
_BLOCK_BYTES = 24 << 20
_WIDE = -12  # ln sin²(θ/2) at 5 mrad
_LOWEST_SHARE = 1e-22  # of Q², against the scale at which a photon can be hard


class Task(NamedTuple):
    """The same stretch of points from several replicas of one channel."""

    channel: int
    replicas: range
    start: int
    points: int


@dataclasses.dataclass(frozen=True)
class Integrand:
    analysis: Analysis
    channels: tuple[Channel, ...]
    grids: np.ndarray  # [channel, variable, edge]
    seed: int

    @property
    def dimension(self) -> int:
        return len(VARIABLES) + self.analysis.has_functions

    def events(self, channel: int, uniform: np.ndarray) -> list[Weighted]:
        """The events and counter-events of points in the unit cube."""
        points, jacobian = grid.mapped(self.grids[channel], uniform)
        return [Weighted(momenta, w * jacobian) for momenta, w in self.channels[channel].events(points)]

    def __call__(self, task: Task) -> np.ndarray:
        """For each replica: the number of points, then the sum of their tallies."""
        # Once glibc has freed an array this large, it reuses a block's memory and spares the page faults.
        np.empty(_BLOCK_BYTES, dtype=np.uint8)
        rows = np.zeros((len(task.replicas), 1 + self.analysis.tally_size))
        rows[:, 0] = task.points
        for row, replica in zip(rows, task.replicas, strict=True):
            key = (sequences.INTEGRATION, self.seed, task.channel, replica)
            for uniform in sequences.blocks(key, task.start, task.points, self.dimension):
                for momenta, weights in self.events(task.channel, uniform):
                    row[1:] += self.analysis.tally(momenta, weights)
        return rows

    def accepted_weights(self, channel: int, uniform: np.ndarray) -> np.ndarray:
        """Two rows: of the events and of the counter-events, with zero where the cuts reject them."""
        return np.array([np.where(self.analysis.accepts(p), w, 0) for p, w in self.events(channel, uniform)])


def _angles(peak: Peak, logits: np.ndarray) -> np.ndarray:
    """A channel's angle variable for two-body events."""
    log_share = -np.logaddexp(0, logits if peak.backward else -logits)
    return log_share if peak.scatters else np.exp(log_share)


def _angle_range(collision: Collision, peak: Peak) -> tuple[float, float]:
    if not peak.scatters:
        return 0.0, 1.0
    emitter, other = collision.masses[min(peak.line)], collision.masses[1 - min(peak.line)]
    hard_scale = emitter**2 * other / (2 * collision.cm_momentum(0) ** 2 * collision.sqrt_s)
    return math.log(_LOWEST_SHARE * min(1, hard_scale**2)), 0.0


def _first_guess(collision: Collision, peak: Peak, spans: np.ndarray) -> np.ndarray:
    """Equal shares of angles: anywhere, wide, where the cuts accept, and near the ends of that."""
    low, high = _angle_range(collision, peak)
    size = 4 * grid.BINS
    samples = [np.linspace(start, high, size * max(len(spans), 1)) for start in (low, max(low, _WIDE))]
    offsets = np.geomspace(1e-3, 8, size // 4) * np.array([[-1], [1]])
    for span in spans:
        first, last = _angles(peak, span)
        samples += [np.linspace(first, last, size), _angles(peak, span[:, None, None] + offsets)]
    angles = grid.edges_like(np.concatenate([sample.ravel() for sample in samples]), low, high)
    return np.array([angles, *(grid.even_edges() for _ in VARIABLES[1:])])


def untrained(analysis: Analysis, spans: np.ndarray, soft_cut: float, seed: int) -> Integrand:
    """`spans` are those of the two-body events that pass the cuts."""
    collision, channels = analysis.collision, []
    for peak in peaks(collision.process):
        share = math.exp(_angles(peak, spans).min()) if peak.scatters and len(spans) else 0.0
        channels.append(Channel(collision, peak, soft_cut, share))
    grids = np.array([_first_guess(collision, channel.peak, spans) for channel in channels])
    return Integrand(analysis, tuple(channels), grids, seed)


def trained(first: Integrand) -> Integrand:
    """The grids adapt to the total alone. Their training points are not used again."""
    grids = first.grids.copy()
    current = dataclasses.replace(first, grids=grids)
    for channel in range(len(grids)):
        for step, points in enumerate(_TRAINING_POINTS):
            key, drawn, uniforms, weights = (sequences.TRAINING, first.seed, channel, step), 0, [], []
            for uniform in sequences.blocks(key, 0, _LONGEST_SEARCH, current.dimension):
                weight = current.accepted_weights(channel, uniform).sum(axis=0)
                uniforms.append(uniform[:, weight != 0])
                weights.append(weight[weight != 0])
                drawn += uniform.shape[1]
                if drawn >= points and sum(map(len, weights)) >= grid.BINS:
                    break
            if not any(map(len, weights)):
                break
            grids[channel] = grid.adapted(
                grids[channel], first.grids[channel], np.hstack(uniforms), np.concatenate(weights)
            )
    return current
