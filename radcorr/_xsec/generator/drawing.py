"""Batches of events, each named by the seed and its place in the run, so that any worker can draw it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from radcorr._kinematics.events import PHOTON, turned
from radcorr._sampling import sequences
from radcorr._sampling.unweighting import Taken, Unweighting
from radcorr._xsec.detector import hardest_first, outgoing_photons
from radcorr._xsec.generator.batch import Batch
from radcorr._xsec.resummed.exclusive import ExclusiveSource

_MOST_EVENTS, _MOST_POINTS = 1 << 15, 1 << 19  # in a batch
_SURPLUS = 1.02  # of points, so that one draw mostly fills a batch
_BLOCK_BYTES = 30 << 20


class BatchTask(NamedTuple):
    place: int
    first: int  # the number of events before it
    events: int
    drawn: int  # the last batch is drawn in full too, so that fewer events are the first of more


@dataclass(frozen=True)
class Drawing:
    source: ExclusiveSource
    unweighting: Unweighting
    seed: int
    weighted: bool

    @property
    def efficiency(self) -> float:
        return self.unweighting.efficiency(self.weighted)

    def tasks(self, events: int, done: int = 0) -> Iterator[BatchTask]:
        """After the first `done` batches."""
        size = min(_MOST_EVENTS, math.ceil(_MOST_POINTS * self.efficiency))
        return (
            BatchTask(i // size, i, min(size, events - i), size) for i in range(done * size, events, size)
        )

    def __call__(self, task: BatchTask) -> Batch:
        np.empty(_BLOCK_BYTES, dtype=np.uint8)  # once glibc has freed this, it reuses the blocks' memory
        rng = np.random.default_rng([sequences.GENERATING, self.seed, task.place])
        found: list[Taken] = []
        while (missing := task.drawn - sum(len(taken.weights) for taken in found)) > 0:
            points = math.ceil(_SURPLUS * missing / self.efficiency)
            found += self.unweighting.draw(self.source, points, self.weighted, rng)
        weights, is_copy = np.hstack([t.weights for t in found]), np.hstack([t.is_copy for t in found])
        momenta, end = np.zeros((max(len(taken.events) for taken in found), 4, len(weights))), 0
        for taken in found:
            momenta[: len(taken.events), :, end : (end := end + len(taken.weights))] = taken.events
        batch = Batch.of(self._in_laboratory(momenta, is_copy, rng), weights, is_copy)
        return batch.taken(rng.permutation(len(weights))[: task.events])

    def _in_laboratory(
        self, momenta: np.ndarray, is_copy: np.ndarray, rng: np.random.Generator
    ) -> np.ndarray:
        analysis = self.source.analysis
        collision, size = analysis.collision, momenta.shape[-1]
        if not analysis.extra_dimensions:  # nothing depends on the azimuth
            momenta[..., is_copy] = turned(momenta[..., is_copy], rng.random(is_copy.sum()))
        exchanged = np.zeros(size, dtype=bool)
        if collision.process.identical:  # they are written in an order that passes the cuts
            exchanged = rng.random(size) < analysis.shares(analysis.assignments(momenta))[1]
        momenta = hardest_first(collision.in_laboratory(momenta), outgoing_photons(collision, len(momenta)))
        momenta[2:PHOTON, :, exchanged] = momenta[3:1:-1, :, exchanged]
        return momenta
