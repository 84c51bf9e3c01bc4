"""The Born term and its virtual and soft corrections, by quadrature between the edges of cuts and bins.

The variable is the logit ln tan²(θ/2), in which the peaks at both ends are plain exponentials.
"""

import functools
import itertools
import time
from typing import Any, NamedTuple

import numpy as np

from coding.errors import InputError
from radcorr._kinematics.collision import Collision
from radcorr._sampling.estimate import Estimate
from radcorr._xsec import search
from radcorr._xsec.analysis import Analysis
from radcorr._xsec.corrections import BORN, Corrections
from radcorr._xsec.sector import peaks

_PANELS = np.linspace(-search.REACH, search.REACH, 57)
_RULES = [np.polynomial.legendre.leggauss(nodes) for nodes in (8, 5)]  # the second gives the error
_MOST_AZIMUTHS = 20_000
_OFFSET, _INSET = 6.18e-4, 1e-10  # in turns


class TwoBody(NamedTuple):
    tallies: np.ndarray  # of the `Corrections.rows`
    errors: np.ndarray
    spans: np.ndarray  # rows of the first and last logit of each stretch that the cuts accept
    fluctuations: Any = None  # of each row, if they were sampled

    def estimate(self, row: int) -> Estimate:
        sampled = {} if self.fluctuations is None else {"two_body": self.fluctuations[row]}
        return Estimate(self.tallies[row], self.errors[row], sampled)


def refuse_peak(collision: Collision, spans: np.ndarray) -> None:
    ends = {peak.backward for peak in peaks(collision.process) if peak.scatters}
    if collision.process.identical and ends:
        ends = {False, True}
    for backward, end, angle in ((False, -search.REACH, "0°"), (True, search.REACH, "180°")):
        if backward in ends and end in spans:
            raise InputError(
                f"the cross section is infinite: the cuts accept a CM angle of {angle}, where the exchanged "
                "photon is real; add a cut that keeps t from 0, such as a least angle or recoil energy"
            )


def at_azimuth(analysis: Analysis, corrections: Corrections, azimuth: float, size: int) -> TwoBody:
    events = functools.partial(analysis.collision.two_body_events, azimuth=azimuth)
    knots = np.union1d(_PANELS, search.polar_edges(analysis, azimuth, size))
    middles, halves = (knots[1:] + knots[:-1]) / 2, np.diff(knots) / 2
    accepted = analysis.accepts(events(middles))
    spans = knots[np.flatnonzero(np.diff(accepted, prepend=False, append=False))].reshape(-1, 2)
    refuse_peak(analysis.collision, spans)
    middles, halves = middles[accepted], halves[accepted]
    nodes = np.concatenate([nodes for nodes, _ in _RULES])
    logits = middles[:, None] + halves[:, None] * nodes
    values = corrections.rows(logits.ravel()).reshape(corrections.row_count, *logits.shape)
    (_, fine), (_, coarse) = _RULES
    pieces = values[..., : len(fine)] @ fine * halves
    errors = np.abs(pieces - values[..., len(fine) :] @ coarse * halves) + 1e-10 * np.abs(pieces)
    tallies, errors = np.vsplit(analysis.tally(events(middles), np.vstack([pieces, errors]))[0], 2)
    return TwoBody(tallies, errors, spans)


def _over_azimuths(analysis: Analysis, corrections: Corrections, walls: np.ndarray) -> TwoBody:
    """The mean over the azimuth, by Simpson's rule on arcs that are halved until the Born term settles."""
    spans: list[np.ndarray] = []
    calls, start, clock = 0, time.monotonic(), analysis.clock

    def at(turn: float) -> np.ndarray:
        nonlocal calls
        calls += 1
        found = at_azimuth(analysis, corrections, 2 * np.pi * turn, search.COARSE)
        spans.extend(found.spans)
        return found.tallies

    # An offset start keeps the other knots off the round angles at which users cut.
    knots = np.union1d(np.linspace(0, 1, 65)[:-1] + _OFFSET, walls)
    arcs = [
        (low, high, at(low + _INSET), at((low + high) / 2), at(high - _INSET))
        for low, high in itertools.pairwise([*knots, knots[0] + 1])
    ]
    tolerance = 2e-8 * sum((high - low) * middle[BORN, 0] for low, high, _, middle, _ in arcs)
    total, error = np.zeros((2, corrections.row_count, analysis.tally_size))
    while arcs:
        low, high, first, middle, last = arcs.pop(0)  # the widest first, in case the time runs out
        width = high - low
        second, fourth = at(low + width / 4), at(high - width / 4)
        fine = width * (first + 4 * second + 2 * middle + 4 * fourth + last) / 12
        change = np.abs(fine - width * (first + 4 * middle + last) / 6)
        unsettled = change[BORN].max() > tolerance > 0 and calls < _MOST_AZIMUTHS
        if unsettled and (not clock or clock.may_prepare(start)):
            centre = low + width / 2
            arcs += [(low, centre, first, second, middle), (centre, high, middle, fourth, last)]
        else:
            total, error = total + fine, error + change
    hull = [[np.min(spans), np.max(spans)]] if spans else []
    return TwoBody(total, error + 1e-9 * np.abs(total), np.reshape(hull, (-1, 2)))


def integrate_two_body(analysis: Analysis, corrections: Corrections) -> TwoBody:
    if (walls := search.azimuthal_walls(analysis)) is not None:
        return _over_azimuths(analysis, corrections, walls)
    return at_azimuth(analysis, corrections, 0.0, search.FINE)
