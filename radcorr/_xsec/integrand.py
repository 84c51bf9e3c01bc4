"""The integrals with a photon, ready to sample: their sectors, and a trained grid for each."""

import dataclasses
import math
from collections.abc import Iterator

import numpy as np

from radcorr._kinematics.collision import Collision
from radcorr._sampling import grid, refinement, sequences
from radcorr._sampling.replicas import Task, summed
from radcorr._xsec import search
from radcorr._xsec.analysis import Analysis
from radcorr._xsec.dynamics import Dynamics
from radcorr._xsec.sector import VARIABLES, Peak, Sector, Weighted, peaks

_BLOCK_BYTES = 24 << 20
_WIDE = -12  # ln sin²(θ/2) at 5 mrad
_LOWEST_SHARE = 1e-22  # of Q², against the scale at which a photon can be hard
# On the chance to pass. Below 1 it gives rare events more points than the least variance would, and so
# pins down the error sooner.
_RARITY = 0.6


@dataclasses.dataclass(frozen=True)
class Integrand:
    analysis: Analysis
    sectors: tuple[Sector, ...]
    grids: np.ndarray  # [sector, variable, edge]
    seed: int
    refinements: np.ndarray | None = None  # [sector, cell, edge]

    @property
    def dimension(self) -> int:
        return len(VARIABLES) + self.analysis.extra_dimensions

    @property
    def is_polarised(self) -> bool:
        """Then a second tally follows the first, with one helicity reversed."""
        return any(sector.dynamics and any(sector.dynamics.helicities) for sector in self.sectors)

    @property
    def tally_size(self) -> int:
        return self.analysis.tally_size * (1 + self.is_polarised)

    def points(self, sector: int, uniform: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """A sector's variables and their Jacobian, from points in the unit cube."""
        table = None if self.refinements is None else self.refinements[sector]
        return refinement.through(table, self.grids[sector], uniform)

    def events(self, sector: int, uniform: np.ndarray) -> list[Weighted]:
        """The events and counter-events of points in the unit cube."""
        points, jacobian = self.points(sector, uniform)
        return [Weighted(momenta, w * jacobian) for momenta, w in self.sectors[sector].events(points)]

    def __call__(self, task: Task) -> np.ndarray:
        """A row of `Replicas.sums` for each replica."""
        # Once glibc has freed an array this large, it reuses a block's memory and spares the page faults.
        np.empty(_BLOCK_BYTES, dtype=np.uint8)
        return np.array([sum(self._rows(task, replica)) for replica in task.replicas])

    def _rows(self, task: Task, replica: int) -> Iterator[np.ndarray]:
        key = (sequences.INTEGRATION, self.seed, task.part, replica)
        for uniform in sequences.blocks(key, task.start, task.points, self.dimension):
            points, jacobian = self.points(task.part, uniform)
            events = self.sectors[task.part].with_depth(points, self.is_polarised)[:2]
            real, counter = (self.analysis.tally(momenta, w * jacobian) for momenta, w in events)
            yield summed(np.atleast_2d(real[1] + counter[1])[0], (real[0] + counter[0]).ravel())

    def squares(self, sector: int, points: np.ndarray) -> np.ndarray:
        """Two rows of squared weights: as they are, and their mean where the cuts are blurred."""
        real, counter = self.sectors[sector].events(points)
        cuts = self.analysis.cuts
        events, bare = (self.analysis.assignments(weighted.momenta) for weighted in (real, counter))
        chances = np.max([*map(cuts.blurred, events, bare)], axis=0) ** _RARITY
        alone = np.where(np.logical_or.reduce([cuts.passes(e) for e in bare]), counter.weights, 0)
        together = np.where(chances.any(axis=0), real.weights + alone, 0)
        return chances * together**2 + (1 - chances) * alone**2

    def accepted_weights(self, sector: int, uniform: np.ndarray) -> np.ndarray:
        """Two rows: of the events and of the counter-events, with zero where the cuts reject them."""
        return np.array([np.where(self.analysis.accepts(p), w, 0) for p, w in self.events(sector, uniform)])


def _angles(peak: Peak, logits: np.ndarray) -> np.ndarray:
    """A sector's angle variable for two-body events."""
    if peak.with_photons:
        return logits
    log_share = -np.logaddexp(0, logits if peak.backward else -logits)
    return log_share if peak.scatters else np.exp(log_share)


def _angle_range(collision: Collision, peak: Peak) -> tuple[float, float]:
    if peak.with_photons:
        return -search.REACH, search.REACH
    if not peak.scatters:
        return 0.0, 1.0
    emitter, other = collision.masses[min(peak.line)], collision.masses[1 - min(peak.line)]
    hard_scale = emitter**2 * other / (2 * collision.cm_momentum(0) ** 2 * collision.sqrt_s)
    return math.log(_LOWEST_SHARE * min(1, hard_scale**2)), 0.0


def _first_guess(collision: Collision, peak: Peak, spans: np.ndarray) -> np.ndarray:
    """Equal shares of angles: anywhere, wide, where the cuts accept, and near the ends of that."""
    low, high = _angle_range(collision, peak)
    size = 4 * grid.BINS
    ranges = [(low, high), (max(low, _WIDE), min(high, -_WIDE))]
    samples = [np.linspace(start, end, size * max(len(spans), 1)) for start, end in ranges]
    offsets = np.geomspace(1e-3, 8, size // 4) * np.array([[-1], [1]])
    for span in spans:
        first, last = _angles(peak, span)
        samples += [np.linspace(first, last, size), _angles(peak, span[:, None, None] + offsets)]
    angles = grid.edges_like(np.concatenate([sample.ravel() for sample in samples]), low, high)
    return np.array([angles, *(grid.even_edges() for _ in VARIABLES[1:])])


def untrained(
    analysis: Analysis, spans: np.ndarray, soft_cut: float, seed: int, dynamics: Dynamics | None = None
) -> Integrand:
    """`spans` are those of the two-body events that pass the cuts."""
    collision, sectors = analysis.collision, []
    for peak in peaks(collision.process):
        share = math.exp(_angles(peak, spans).min()) if peak.scatters and len(spans) else 0.0
        sectors.append(
            Sector(collision, peak, soft_cut, share, None if not dynamics or dynamics.plain else dynamics)
        )
    grids = np.array([_first_guess(collision, sector.peak, spans) for sector in sectors])
    return Integrand(analysis, tuple(sectors), grids, seed)
