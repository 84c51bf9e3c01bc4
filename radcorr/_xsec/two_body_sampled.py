"""The events without a photon by Monte Carlo, where the azimuth or the beams' energies matter to the cuts.

The variables are the logit of the CM angle, the turn about the beam, and two numbers for the energies.
"""

import dataclasses
import itertools
import time
from typing import Any

import numpy as np

from coding.errors import InputError
from radcorr._delta.evaluation import PointError
from radcorr._kinematics.events import turned
from radcorr._sampling import grid, sequences
from radcorr._sampling.clock import Clock
from radcorr._sampling.replicas import Replicas, Task, summed
from radcorr._sampling.run import Run
from radcorr._xsec import search
from radcorr._xsec.analysis import Analysis
from radcorr._xsec.sector import Weighted
from radcorr._xsec.two_body import Corrections, TwoBody, at_azimuth, refuse_peak

_SHARE_OF_ERROR = 0.2
_TRIALS = 1 << 17
_MARGIN = 0.05  # of the range of logits that was seen to pass, up to a range of 2


def angle_grid(corrections: Corrections, spans: np.ndarray, power: float, even: float = 0.0) -> np.ndarray:
    """Edges in the logit, as dense as this power of the Born term, with a share `even` spread evenly."""
    logits = np.concatenate([np.linspace(low, high, grid.BINS) for low, high in spans])
    density = corrections.at(logits)[0] ** power * np.repeat(np.diff(spans), grid.BINS)
    density += (
        even * density.sum() * np.repeat(np.diff(spans), grid.BINS) / (grid.BINS * np.diff(spans).sum())
    )
    shares = np.cumsum(density) - density[0]
    return np.interp(grid.even_edges(0, shares[-1]), shares, logits)


def _events(corrections: Corrections, points: np.ndarray) -> tuple[Corrections, np.ndarray]:
    if any(corrections.collision.spread):
        corrections = dataclasses.replace(corrections, collision=corrections.collision.drawn(points[2:4]))
    return corrections, turned(corrections.collision.two_body_events(points[0]), points[1])


def two_body_events(
    corrections: Corrections, edges: np.ndarray, uniform: np.ndarray, all_rows: bool = False
) -> Weighted:
    """The weights are the two rows of `Corrections.at`, or all its `rows`."""
    points, jacobian = grid.mapped(edges[None], uniform)
    corrections, momenta = _events(corrections, points)
    return Weighted(momenta, (corrections.rows if all_rows else corrections.at)(points[0]) * jacobian)


def _corrected_first(corrections: Corrections) -> list[int]:
    return [1, 0, *range(2, corrections.row_count)]


@dataclasses.dataclass(frozen=True)
class _Integrand:
    analysis: Analysis
    corrections: Corrections
    edges: np.ndarray
    seed: int

    def __call__(self, task: Task) -> np.ndarray:
        """A tally has the corrected values first, since they steer the run, and then the Born term's."""
        order = _corrected_first(self.corrections)
        rows = np.zeros((len(task.replicas), 3 + len(order) * self.analysis.tally_size))
        for row, replica in zip(rows, task.replicas, strict=True):
            key = (sequences.TWO_BODY, self.seed, replica)
            for uniform in sequences.blocks(key, task.start, task.points, 1 + self.analysis.extra_dimensions):
                tallies, accepted = self.analysis.tally(
                    *two_body_events(self.corrections, self.edges, uniform, all_rows=True)
                )
                row += summed(accepted[1], tallies[order].ravel())
        return rows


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
        found.extend(points[0, analysis.accepts(_events(corrections, points)[1])])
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
    corrections.at(np.empty(0))  # checks its options, even if the cuts leave it nothing to do
    size, order = analysis.tally_size, _corrected_first(corrections)
    try:
        if not len(spans := _span(analysis, corrections)):
            return TwoBody(np.zeros((len(order), size)), np.zeros((len(order), size)), spans)
        integrand = _Integrand(analysis, corrections, angle_grid(corrections, spans, 1), seed)
        replicas, half = Replicas.empty(1, len(order) * size), Clock((clock.deadline - time.monotonic()) / 2)
        run = Run(integrand, replicas, 0.0, _SHARE_OF_ERROR * rel_error, "nb", half, lambda: None)
        status = run.until_done(*running)
    except PointError as error:  # the sampled points are none of the user's
        raise InputError(error.cause) from None
    if status == "interrupted":
        raise KeyboardInterrupt
    tallies, errors = (array.reshape(-1, size)[order] for array in replicas.estimate())
    fluctuations = np.hsplit(replicas.fluctuations(), len(order))
    return TwoBody(tallies, errors, spans, [fluctuations[row] for row in order])
