"""NLO's integrals and, as further parts of the same run, the difference of the resummed rate from them."""

import dataclasses
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from radcorr._sampling import sequences
from radcorr._sampling.replicas import Replicas, Task, summed
from radcorr._xsec.integrand import Integrand
from radcorr._xsec.resummed.weights import ResummedSector
from radcorr._xsec.two_body import Corrections

FLOOR = 1e-6  # the least x of a shower photon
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

    def _rows(self, task: Task, replica: int) -> Iterator[np.ndarray]:
        if task.part < self._half:
            yield from super()._rows(task, replica)
            return
        key = (sequences.INTEGRATION, self.seed, task.part, replica)
        for uniform in sequences.blocks(key, task.start, task.points, self.dimension):
            points, jacobian = self.points(task.part, uniform)
            resummed, _, real, counter, change = self._resummed[task.part].sample(points)
            terms = resummed, (real.momenta, -real.weights), (counter.momenta, change)
            tallies, weights = zip(*(self.analysis.tally(p, w * jacobian) for p, w in terms), strict=True)
            reversed_helicity = (0, self.tally_size - self.analysis.tally_size)  # it is not resummed
            yield summed(sum(weights), np.pad(sum(tallies), reversed_helicity))

    def squares(self, sector: int, points: np.ndarray) -> np.ndarray:
        of_nlo = super().squares(sector, points)
        if sector < self._half:
            return of_nlo
        resummed, _, real, _, change = self._resummed[sector].sample(points)
        return (resummed.weights - real.weights + change) ** 2 + _LIKE_NLO * of_nlo
