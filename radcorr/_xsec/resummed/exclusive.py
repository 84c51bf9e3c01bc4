"""Events with any number of photons and positive weights, whose sum is the resummed cross section."""

import dataclasses
import math

import numpy as np

from radcorr._kinematics.events import turned
from radcorr._sampling import grid, refinement, training
from radcorr._sampling.clock import Clock
from radcorr._xsec.analysis import Analysis
from radcorr._xsec.events import EventSource
from radcorr._xsec.integrand import untrained
from radcorr._xsec.resummed.difference import FLOOR
from radcorr._xsec.resummed.weights import ResummedSector, photonless
from radcorr._xsec.sector import VARIABLES, Weighted
from radcorr._xsec.two_body import Corrections
from radcorr._xsec.two_body_sampled import angle_grid

_EVEN = 0.25  # or one bin would hold the whole tail of a steep Born term, with weights far apart


@dataclasses.dataclass(frozen=True)
class ExclusiveSource:
    """Its parts are the sectors of the hardest photon and, if any pass the cuts, the events without one."""

    analysis: Analysis
    corrections: Corrections
    sectors: tuple[ResummedSector, ...]
    grids: np.ndarray
    refinements: np.ndarray
    angles: np.ndarray | None  # the grid of the events without a photon

    @property
    def parts(self) -> int:
        return len(self.sectors) + (self.angles is not None)

    @property
    def dimension(self) -> int:
        return len(VARIABLES) + max(self.analysis.extra_dimensions, 1)  # always with a turn about the beam

    def events(self, part: int, uniform: np.ndarray) -> Weighted:
        """Of uniform[dimension, n], with weights in nb. They are 0 where the cuts reject."""
        if part == len(self.sectors):
            return self._without_photons(uniform)
        points, jacobian = refinement.through(self.refinements[part], self.grids[part], uniform)
        momenta, weights = _above_floor(self.sectors[part], points)
        return Weighted(momenta, weights * jacobian)

    def _without_photons(self, uniform: np.ndarray) -> Weighted:
        assert self.angles is not None
        points, jacobian = grid.mapped(self.angles[None], uniform)
        corrections, (turn, *beams) = self.corrections, points[len(VARIABLES) :]
        if beams:
            corrections = dataclasses.replace(corrections, collision=corrections.collision.drawn(beams))
        momenta = turned(corrections.collision.two_body_events(points[0]), turn)
        weights = corrections.at(points[0])[0] * photonless(corrections, points[0], FLOOR) * jacobian
        return Weighted(momenta, np.where(self.analysis.accepts(momenta), weights, 0))


def _above_floor(sector: ResummedSector, points: np.ndarray) -> Weighted:
    (momenta, weights), share, *_ = sector.sample(points)
    return Weighted(momenta, np.where(share > sector.floor, weights, 0))


def exclusive_source(run: EventSource, seed: int) -> ExclusiveSource:
    """For the process and cuts of a finished run, with grids that are trained on these weights."""
    analysis, corrections, nlo = run.integrand.analysis, run.corrections, run.integrand
    sectors = tuple(ResummedSector(sector, analysis, corrections, FLOOR) for sector in nlo.sectors)
    angles = angle_grid(corrections, run.spans, 1, _EVEN) if len(run.spans) else None
    source = ExclusiveSource(analysis, corrections, sectors, nlo.grids, nlo.grids, angles)

    def squares(part: int, points: np.ndarray) -> np.ndarray:
        return np.array(2 * [_above_floor(sectors[part], points).weights ** 2])

    guesses = untrained(analysis, run.spans, corrections.soft_cut, seed).grids
    grids, refinements = training.trained(squares, guesses, seed, source.dimension, Clock(math.inf))
    return dataclasses.replace(source, grids=grids, refinements=refinements)
