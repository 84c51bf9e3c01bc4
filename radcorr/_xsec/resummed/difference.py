"""NLO's integrals and, as further parts of the same run, the difference of the resummed rate from them."""

import dataclasses
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from radcorr._sampling import sequences
from radcorr._sampling.replicas import Replicas, Task, summed
from radcorr._xsec.integrand import Integrand
from radcorr._xsec.resummed.weights import ResummedSector
from radcorr._xsec.two_body import Corrections

FLOOR = 1e-6  # the least x of a shower photon
_BLOCK = 1 << 15
_LIKE_NLO = 0.02  # of NLO's blurred squares, which show where a narrow cut may yet accept an event


@dataclasses.dataclass(frozen=True)
class WithDifference(Integrand):
    """Each sector stands twice: the first half of the parts is NLO, and the second the difference."""

    corrections: Corrections = dataclasses.field(kw_only=True)

    @classmethod
    def of(cls, nlo: Integrand, corrections: Corrections) -> "WithDifference":
        doubled: dict[str, Any] = {"sectors": 2 * nlo.sectors, "grids": np.concatenate(2 * [nlo.grids])}
        own = {field.name: getattr(nlo, field.name) for field in dataclasses.fields(nlo)}
        return cls(**(own | doubled), corrections=corrections)

    @property
    def _half(self) -> int:
        return len(self.sectors) // 2

    @property
    def nlo(self) -> Integrand:
        own = {field.name: getattr(self, field.name) for field in dataclasses.fields(Integrand)}
        halved = {
            key: own[key][: self._half] for key in ("sectors", "grids", "refinements") if own[key] is not None
        }
        return Integrand(**(own | halved))

    def split(self, replicas: Replicas) -> list[Replicas]:
        """Those of NLO, and those of the difference."""
        halves = slice(self._half), slice(self._half, None)
        return [Replicas(replicas.sums[half], replicas.goals[half]) for half in halves]

    @cached_property
    def _resummed(self) -> list[ResummedSector]:
        return [ResummedSector(sector, self.analysis, self.corrections, FLOOR) for sector in self.sectors]

    def __call__(self, task: Task) -> np.ndarray:
        """Short stretches of several replicas share one sample, which has a large fixed cost."""
        if task.part < self._half:
            return super().__call__(task)
        rows, together = np.zeros((len(task.replicas), 3 + self.tally_size)), max(1, _BLOCK // task.points)
        for first in range(0, len(rows), together):
            keys = [
                (sequences.INTEGRATION, self.seed, task.part, r) for r in task.replicas[first:][:together]
            ]
            streams = (sequences.blocks(key, task.start, task.points, self.dimension, _BLOCK) for key in keys)
            for blocks in zip(*streams, strict=True):
                rows[first : first + together] += self._sums(task.part, blocks)
        return rows

    def _sums(self, part: int, blocks: Sequence[np.ndarray]) -> list[np.ndarray]:
        """A row for each of these blocks of equal size."""
        points, jacobian = self.points(part, np.hstack(blocks))
        resummed, _, real, counter, change = self._resummed[part].sample(points)
        terms = resummed, (real.momenta, -real.weights), (counter.momenta, change)
        reversed_helicity = (0, self.tally_size - self.analysis.tally_size)  # it is not resummed
        size, rows = blocks[0].shape[1], []
        for at in (slice(start, start + size) for start in range(0, len(jacobian), size)):
            found = [self.analysis.tally(p[..., at], w[at] * jacobian[at]) for p, w in terms]
            tallies, weights = np.sum([t for t, _ in found], axis=0), np.sum([w for _, w in found], axis=0)
            rows.append(summed(weights, np.pad(tallies, reversed_helicity)))
        return rows

    def squares(self, sector: int, points: np.ndarray) -> np.ndarray:
        of_nlo = super().squares(sector, points)
        if sector < self._half:
            return of_nlo
        resummed, _, real, _, change = self._resummed[sector].sample(points)
        return (resummed.weights - real.weights + change) ** 2 + _LIKE_NLO * of_nlo
