"""Events with any number of photons and positive weights, whose sum is the resummed cross section."""

import dataclasses
import math

import numpy as np

from radcorr._sampling.clock import Clock
from radcorr._xsec.analysis import Analysis
from radcorr._xsec.corrections import Corrections
from radcorr._xsec.events import EventSource
from radcorr._xsec.integrand import Integrand, untrained
from radcorr._xsec.resummed.weights import FLOOR, photonless, resummed_events
from radcorr._xsec.sector import Weighted
from radcorr._xsec.two_body_sampled import TwoBodyEvents, angle_grid

_EVEN = 0.25  # or one bin would hold the whole tail of a steep Born term, with weights far apart


@dataclasses.dataclass(frozen=True)
class ExclusiveSource:
    """Its parts are the sectors of the hardest photon and, if any pass the cuts, the events without one."""

    integrand: Integrand
    corrections: Corrections
    no_photon: TwoBodyEvents | None

    @property
    def analysis(self) -> Analysis:
        return self.integrand.analysis

    @property
    def parts(self) -> int:
        return len(self.integrand.sectors) + (self.no_photon is not None)

    @property
    def dimension(self) -> int:
        return self.integrand.event_dimension

    def events(self, part: int, uniform: np.ndarray) -> Weighted:
        """Of uniform[dimension, n], with weights in nb. They are 0 where the cuts reject."""
        if self.no_photon and part == len(self.integrand.sectors):
            momenta, weights = self.no_photon(uniform)
            return Weighted(momenta, np.where(self.analysis.accepts(momenta), weights, 0))
        points, jacobian = self.integrand.points(part, uniform)
        momenta, weights = self._above_floor(part, points)
        return Weighted(momenta, weights * jacobian)

    def _above_floor(self, part: int, points: np.ndarray) -> Weighted:
        found = resummed_events(self.integrand.sectors[part], self.analysis, self.corrections, points)
        return Weighted(found.resummed.momenta, np.where(found.share > FLOOR, found.resummed.weights, 0))

    def squares(self, part: int, points: np.ndarray) -> np.ndarray:
        return np.array(2 * [self._above_floor(part, points).weights ** 2])


def exclusive_source(run: EventSource, seed: int) -> ExclusiveSource:
    """For the process and cuts of a finished run, with grids that are trained on these weights."""
    corrections, no_photon = run.corrections, None
    if len(run.spans):
        no_photon = TwoBodyEvents(corrections, angle_grid(corrections, run.spans, 1, _EVEN), photonless)
    first = untrained(run.integrand.analysis, corrections, run.spans, seed)
    squares = ExclusiveSource(first, corrections, no_photon).squares
    return ExclusiveSource(first.trained(squares, Clock(math.inf)), corrections, no_photon)
