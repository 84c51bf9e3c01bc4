"""The integrals with a photon, ready to sample: their sectors, and a trained grid for each."""

import dataclasses
import functools
import math
from collections.abc import Callable
from typing import Any, Self

import numpy as np

from radcorr._kinematics.collision import Collision
from radcorr._sampling import grid, refinement, sequences, training
from radcorr._sampling.clock import Clock
from radcorr._sampling.replicas import Task, summed
from radcorr._xsec import search
from radcorr._xsec.analysis import Analysis
from radcorr._xsec.corrections import Corrections
from radcorr._xsec.sector import VARIABLES, Peak, Sector, Weighted, peaks

_BLOCK_BYTES = 24 << 20
_WIDE = -12  # ln sin²(θ/2) at 5 mrad
_LOWEST_SHARE = 1e-22  # of Q², against the scale at which a photon can be hard
# On the chance to pass. Below 1 it gives rare events more points than the least variance would, and so
# pins down the error sooner.
_RARITY = 0.6
_NO_SPANS = np.empty((0, 2))


def replica_sums(
    analysis: Analysis,
    terms: Callable[[np.ndarray], list[Weighted]],
    task: Task,
    key: tuple[int, ...],
    dimension: int,
    block: int = sequences.BLOCK,
) -> np.ndarray:
    """A row of `Replicas.sums` for each replica. `terms` gives the events of points in the unit cube.

    Rows of weights give their tallies in turn. Short stretches of several replicas share one call.
    """
    # Once glibc has freed an array this large, it reuses a block's memory and spares the page faults.
    np.empty(_BLOCK_BYTES, dtype=np.uint8)
    streams = [sequences.blocks((*key, r), task.start, task.points, dimension, block) for r in task.replicas]
    sums: list[Any] = [0] * len(streams)
    together = max(1, block // task.points)
    for first in range(0, len(streams), together):
        for blocks in zip(*streams[first : first + together], strict=True):
            found, size = terms(np.hstack(blocks)), blocks[0].shape[1]
            for i in range(len(blocks)):
                at = slice(i * size, (i + 1) * size)
                tallied = (analysis.tally(p[..., at], w[..., at]) for p, w in found)
                tally, weights = map(np.add.reduce, zip(*tallied, strict=True))
                sums[first + i] += summed(np.atleast_2d(weights)[0], tally.ravel())
    return np.array(sums)


@dataclasses.dataclass(frozen=True)
class Integrand:
    analysis: Analysis
    sectors: tuple[Sector, ...]
    grids: np.ndarray  # [sector, variable, edge]
    seed: int
    refinements: np.ndarray  # [sector, cell, edge]

    @property
    def dimension(self) -> int:
        return len(VARIABLES) + self.analysis.extra_dimensions

    @property
    def event_dimension(self) -> int:
        """Events that a user gets always have a turn about the beam."""
        return max(self.dimension, len(VARIABLES) + 1)

    @property
    def is_polarised(self) -> bool:
        """Then a second tally follows the first, with one helicity reversed."""
        return any(sector.dynamics and any(sector.dynamics.helicities) for sector in self.sectors)

    @property
    def tally_size(self) -> int:
        return self.analysis.tally_size * (1 + self.is_polarised)

    def points(self, sector: int, uniform: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """A sector's variables and their Jacobian, from points in the unit cube."""
        return refinement.through(self.refinements[sector], self.grids[sector], uniform)

    def events(self, sector: int, uniform: np.ndarray, both_signs: bool = False) -> list[Weighted]:
        """The events and counter-events of points in the unit cube."""
        points, jacobian = self.points(sector, uniform)
        return [Weighted(p, w * jacobian) for p, w in self.sectors[sector].events(points, both_signs)[:2]]

    def __call__(self, task: Task) -> np.ndarray:
        """A row of `Replicas.sums` for each replica."""
        terms = functools.partial(self.events, task.part, both_signs=self.is_polarised)
        key = (sequences.INTEGRATION, self.seed, task.part)
        return replica_sums(self.analysis, terms, task, key, self.dimension)

    def trained(self, squares: training.Squares, clock: Clock) -> Self:
        grids, refinements = training.trained(squares, self.grids, self.seed, self.dimension, clock)
        return dataclasses.replace(self, grids=grids, refinements=refinements)

    def squares(self, sector: int, points: np.ndarray) -> np.ndarray:
        """Two rows of squared weights: as they are, and their mean where the cuts are blurred."""
        real, counter, _ = self.sectors[sector].events(points)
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
    analysis: Analysis, corrections: Corrections, spans: np.ndarray = _NO_SPANS, seed: int = 0
) -> Integrand:
    """`spans` are those of the two-body events that pass the cuts."""
    collision, sectors = analysis.collision, []
    dynamics = None if corrections.dynamics.plain else corrections.dynamics
    for peak in peaks(collision.process):
        share = math.exp(_angles(peak, spans).min()) if peak.scatters and len(spans) else 0.0
        sectors.append(Sector(collision, peak, corrections.soft_cut, share, dynamics))
    grids = np.array([_first_guess(collision, sector.peak, spans) for sector in sectors])
    return Integrand(analysis, tuple(sectors), grids, seed, refinement.identities(len(sectors)))
