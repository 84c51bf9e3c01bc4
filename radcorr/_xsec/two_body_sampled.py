"""The events without a photon by Monte Carlo, where the azimuth or the beams' energies matter to the cuts.

The variables are the logit of the CM angle, the turn about the beam, and two numbers for the energies.
"""

import dataclasses
import functools
import itertools
import math
import time
from collections.abc import Callable
from typing import Any

import numpy as np

from radcorr._kinematics.collision import Collision
from radcorr._kinematics.events import turned
from radcorr._sampling import grid, sequences
from radcorr._sampling.clock import Clock
from radcorr._sampling.replicas import Replicas, Task
from radcorr._sampling.run import Run
from radcorr._xsec import search
from radcorr._xsec.analysis import Analysis
from radcorr._xsec.corrections import BORN, Corrections
from radcorr._xsec.integrand import replica_sums
from radcorr._xsec.sector import Weighted
from radcorr._xsec.two_body import TwoBody, at_azimuth, refuse_peak

_SHARE_OF_ERROR = 0.2
_TRIALS = 1 << 17
_MARGIN = 0.05  # of the range of logits that was seen to pass, up to a range of 2


def angle_grid(corrections: Corrections, spans: np.ndarray, power: float, even: float = 0.0) -> np.ndarray:
    """Edges in the logit, as dense as this power of the Born term, with a share `even` spread evenly."""
    logits = np.concatenate([np.linspace(low, high, grid.BINS) for low, high in spans])
    widths = np.repeat(np.diff(spans), grid.BINS)
    density = corrections.rates(logits)[BORN] ** power * widths
    density += even * density.sum() * widths / widths.sum()
    shares = np.cumsum(density) - density[0]
    return np.interp(grid.even_edges(0, shares[-1]), shares, logits)


def _events(collision: Collision, points: np.ndarray) -> np.ndarray:
    return turned(collision.two_body_events(points[0]), points[1])


@dataclasses.dataclass(frozen=True)
class TwoBodyEvents:
    """`rates` gives the weights, or rows of them, for each unit of the logit. `edges` are an `angle_grid`."""

    corrections: Corrections
    edges: np.ndarray
    rates: Callable[[Corrections, np.ndarray], np.ndarray] = Corrections.rows

    def __call__(self, uniform: np.ndarray) -> Weighted:
        points, jacobian = grid.mapped(self.edges[None], uniform)
        drawn = Corrections(self.corrections.collision.drawn(points[2:4]), self.corrections.options)
        return Weighted(_events(drawn.collision, points), self.rates(drawn, points[0]) * jacobian)


def _sums(analysis: Analysis, events: TwoBodyEvents, seed: int, task: Task) -> np.ndarray:
    key, dimension = (sequences.TWO_BODY, seed), 1 + analysis.extra_dimensions
    return replica_sums(analysis, lambda uniform: [events(uniform)], task, key, dimension)


def _span(analysis: Analysis, corrections: Corrections) -> np.ndarray:
    """One that holds all accepted angles: from the edges at extreme energies and azimuths, and trials."""
    analysis, collision = dataclasses.replace(analysis, binnings=()), analysis.collision
    found: list[float] = []
    quantiles = [(0, 0.5, 1) if spread else (0.5,) for spread in collision.spread]
    azimuths = (0, np.pi / 2, np.pi) if analysis.sees_azimuth or analysis.has_functions else (0,)
    for *uniform, azimuth in itertools.product(*quantiles, azimuths):
        drawn = dataclasses.replace(corrections, collision=collision.drawn(uniform))
        there = dataclasses.replace(analysis, collision=drawn.collision)
        found.extend(at_azimuth(there, drawn, azimuth, search.COARSE).spans.ravel())
    for points in sequences.blocks((sequences.PROBING, sequences.TWO_BODY), 0, _TRIALS, 4):
        points[0] = search.logit_at(2 * points[0] - 1)
        found.extend(points[0, analysis.accepts(_events(collision.drawn(points[2:]), points))])
    if not found:
        return np.empty((0, 2))
    margin = _MARGIN * min(max(found) - min(found), 2) if len(found) > 1 else _MARGIN
    spans = np.clip([[min(found) - margin, max(found) + margin]], -search.REACH, search.REACH)
    refuse_peak(collision, spans)
    return spans


def sample_two_body(
    analysis: Analysis, corrections: Corrections, rel_error: float, seed: int, clock: Clock, *running: Any
) -> TwoBody:
    """`running` are the arguments of `Run.until_done`. It takes at most half of the time that is left."""
    shape = (corrections.row_count, analysis.tally_size)
    if not len(spans := _span(analysis, corrections)):
        return TwoBody(np.zeros(shape), np.zeros(shape), spans)
    events = TwoBodyEvents(corrections, angle_grid(corrections, spans, 1))
    replicas, half = Replicas.empty(1, math.prod(shape)), Clock((clock.deadline - time.monotonic()) / 2)
    sums = functools.partial(_sums, analysis, events, seed)
    run = Run(sums, replicas, 0.0, _SHARE_OF_ERROR * rel_error, "nb", half, lambda: None)
    if run.until_done(*running) == "interrupted":
        raise KeyboardInterrupt
    tallies, errors = np.reshape(replicas.estimate(), (2, *shape))
    return TwoBody(tallies, errors, spans, np.hsplit(replicas.fluctuations(), len(tallies)))
