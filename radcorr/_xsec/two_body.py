"""The Born term and its virtual and soft corrections, by quadrature between the edges of cuts and bins.

The variable is the logit ln tan²(θ/2), in which the peaks at both ends are plain exponentials.
"""

import dataclasses
import functools
import itertools
import math
import time
from typing import Any, NamedTuple

import numpy as np

from coding.errors import InputError
from radcorr._delta.delta import compute_delta
from radcorr._delta.evaluation import PointError
from radcorr._delta.options import Options
from radcorr._delta.result import Delta
from radcorr._kinematics.collision import Collision
from radcorr._xsec import search
from radcorr._xsec.analysis import Analysis
from radcorr._xsec.dynamics import Dynamics
from radcorr._xsec.sector import peaks

_PANELS = np.linspace(-search.REACH, search.REACH, 57)
_RULES = [np.polynomial.legendre.leggauss(nodes) for nodes in (8, 5)]  # the second gives the error
_MOST_AZIMUTHS = 20_000
_OFFSET, _INSET = 6.18e-4, 1e-10  # in turns


@dataclasses.dataclass(frozen=True)
class Corrections:
    """The arguments of `radcorr.delta` that a run fixes."""

    collision: Collision
    soft_cut: float
    options: dict[str, Any]

    def _options(self, **changes: Any) -> Options:
        collision, given = self.collision, {"soft_cut": self.soft_cut, **self.options, **changes}
        return Options(collision.process, collision.constants, soft_frame="cm", workers=1, **given)

    def described(self) -> dict[str, Any]:
        """For a saved file."""
        options = self._options()
        shared = {name: self.options[name] for name in ("vacuum", "photon_mass") if name in self.options}
        return shared | {"hadrons": options.hadrons and options.hadrons.record()} | options.additions()

    @functools.cached_property
    def dynamics(self) -> Dynamics:
        """What the events with a photon share with these."""
        return Dynamics.of(self._options())

    def delta(self, logit: np.ndarray, **changes: Any) -> Delta:
        """It does not warn, since its soft cut is technical."""
        theta = 2 * np.arctan(np.exp(logit / 2))
        return compute_delta(self._options(**changes), sqrt_s=self.collision.sqrt_s, theta=theta)

    def slope(self, logit: np.ndarray) -> np.ndarray:
        """B, the number of soft photons for each unit of ln k."""
        cuts = (self.soft_cut, self.soft_cut / math.e)
        return np.subtract(
            *(self.delta(logit, soft_cut=cut, vacuum="off", hadrons=None).soft for cut in cuts)
        )

    def _rates(self, logit: np.ndarray, **changes: Any) -> np.ndarray:
        result = self.delta(logit, **changes)
        born = result.born * np.pi / np.cosh(logit / 2) ** 2 / (2 if self.collision.process.identical else 1)
        total = result.total
        if self.options.get("vacuum") == "running":  # as in the events whose soft part this cancels
            total = total + result.vacuum * (result.box + result.vertex + result.soft)
        return np.array([born, born * (1 + total), born * result.weak])

    def at(self, logit: np.ndarray) -> np.ndarray:
        """dσ/d(logit) in nb, in two rows: Born, and Born with the virtual and soft corrections."""
        return self._rates(logit)[:2]

    def rows(self, logit: np.ndarray) -> np.ndarray:
        """The same. With helicities the Z's part follows, and then all three with the first one reversed."""
        for beam, helicity in enumerate(self.dynamics.helicities, start=1):
            if helicity:
                return np.vstack(
                    [self._rates(logit), self._rates(logit, **{f"polarisation_{beam}": -helicity})]
                )
        return self.at(logit)

    @property
    def row_count(self) -> int:
        return 6 if any(self.dynamics.helicities) else 2


def corrections_for(collision: Collision, soft_cut: float, **given: Any) -> Corrections:
    """With the options checked, and any table read once. An unpolarised beam is left out of them."""
    options = Options(collision.process, collision.constants, **given)
    for beam, (x, y, helicity) in enumerate(options.spins, start=1):
        if x or y:
            raise InputError(
                f"transverse_{beam} is not covered in cross sections; "
                "use radcorr.delta, or polarisation_1 and polarisation_2"
            )
        given |= {f"transverse_{beam}": None, f"polarisation_{beam}": helicity or None}
    return Corrections(collision, soft_cut, given | {"form_factors": options.form_factors})


class TwoBody(NamedTuple):
    tallies: np.ndarray  # of the `Corrections.rows`
    errors: np.ndarray
    spans: np.ndarray  # rows of the first and last logit of each stretch that the cuts accept
    fluctuations: Any = None  # of each row, if they were sampled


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
    count = corrections.row_count
    if not accepted.any():
        return TwoBody(np.zeros((count, analysis.tally_size)), np.zeros((count, analysis.tally_size)), spans)
    middles, halves = middles[accepted], halves[accepted]
    nodes = np.concatenate([nodes for nodes, _ in _RULES])
    values = corrections.rows((middles[:, None] + halves[:, None] * nodes).ravel()).reshape(
        count, -1, len(nodes)
    )
    (_, fine), (_, coarse) = _RULES
    pieces = values[..., : len(fine)] @ fine * halves
    errors = np.abs(pieces - values[..., len(fine) :] @ coarse * halves) + 1e-10 * np.abs(pieces)
    tallies = np.array([analysis.tally(events(middles), row)[0] for row in (*pieces, *errors)])
    return TwoBody(tallies[:count], tallies[count:], spans)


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
    tolerance = 2e-8 * sum((high - low) * middle[0, 0] for low, high, _, middle, _ in arcs)
    total, error = np.zeros((2, corrections.row_count, analysis.tally_size))
    while arcs:
        low, high, first, middle, last = arcs.pop(0)  # the widest first, in case the time runs out
        width = high - low
        second, fourth = at(low + width / 4), at(high - width / 4)
        fine = width * (first + 4 * second + 2 * middle + 4 * fourth + last) / 12
        change = np.abs(fine - width * (first + 4 * middle + last) / 6)
        unsettled = change[0].max() > tolerance > 0 and calls < _MOST_AZIMUTHS
        if unsettled and (not clock or clock.may_prepare(start)):
            centre = low + width / 2
            arcs += [(low, centre, first, second, middle), (centre, high, middle, fourth, last)]
        else:
            total, error = total + fine, error + change
    return TwoBody(
        total,
        error + 1e-9 * np.abs(total),
        np.array([[np.min(spans), np.max(spans)]] if spans else np.empty((0, 2))),
    )


def integrate_two_body(analysis: Analysis, corrections: Corrections) -> TwoBody:
    corrections.at(np.empty(0))  # checks its options, even if the cuts leave it nothing to do
    try:
        if (walls := search.azimuthal_walls(analysis)) is not None:
            return _over_azimuths(analysis, corrections, walls)
        return at_azimuth(analysis, corrections, 0.0, search.FINE)
    except PointError as error:  # the nodes of the quadrature are no points of the user's
        raise InputError(error.cause) from None
