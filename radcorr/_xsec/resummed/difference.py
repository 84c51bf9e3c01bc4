"""NLO's integrals and, as further parts of the same run, the difference of the resummed rate from them."""

import dataclasses
import functools

import numpy as np

from radcorr._sampling import sequences
from radcorr._sampling.replicas import Replicas, Task
from radcorr._xsec.corrections import Corrections
from radcorr._xsec.integrand import Integrand, replica_sums
from radcorr._xsec.resummed.weights import resummed_events
from radcorr._xsec.sector import Weighted

_BLOCK = 1 << 15  # a call of the shower has a large fixed cost
_LIKE_NLO = 0.02  # of NLO's blurred squares, which show where a narrow cut may yet accept an event


@dataclasses.dataclass(frozen=True)
class WithDifference(Integrand):
    """Each sector stands twice: the first half of the parts is NLO, and the second the difference."""

    corrections: Corrections

    @classmethod
    def of(cls, nlo: Integrand, corrections: Corrections) -> "WithDifference":
        grids, refinements = (np.concatenate([maps, maps]) for maps in (nlo.grids, nlo.refinements))
        return cls(nlo.analysis, 2 * nlo.sectors, grids, nlo.seed, refinements, corrections)

    @property
    def _half(self) -> int:
        return len(self.sectors) // 2

    @property
    def nlo(self) -> Integrand:
        n = self._half
        return Integrand(self.analysis, self.sectors[:n], self.grids[:n], self.seed, self.refinements[:n])

    def split(self, replicas: Replicas) -> list[Replicas]:
        """Those of NLO, and those of the difference."""
        halves = slice(self._half), slice(self._half, None)
        return [Replicas(replicas.sums[half], replicas.goals[half]) for half in halves]

    def __call__(self, task: Task) -> np.ndarray:
        if task.part < self._half:
            return super().__call__(task)
        terms, key = functools.partial(self._terms, task.part), (sequences.INTEGRATION, self.seed, task.part)
        return replica_sums(self.analysis, terms, task, key, self.dimension, _BLOCK)

    def _difference(self, part: int, points: np.ndarray) -> tuple[Weighted, ...]:
        return resummed_events(self.sectors[part], self.analysis, self.corrections, points)[:3]

    def _terms(self, part: int, uniform: np.ndarray) -> list[Weighted]:
        points, jacobian = self.points(part, uniform)
        if self.is_polarised:  # the rate with a helicity reversed is not resummed
            jacobian = np.array([jacobian, 0 * jacobian])
        return [Weighted(momenta, w * jacobian) for momenta, w in self._difference(part, points)]

    def squares(self, sector: int, points: np.ndarray) -> np.ndarray:
        of_nlo = super().squares(sector, points)
        if sector < self._half:
            return of_nlo
        return sum(term.weights for term in self._difference(sector, points)) ** 2 + _LIKE_NLO * of_nlo
