"""A detector, its cuts and its histograms: from weighted events to a tally.

Events come bare and in the frame of the collision, with their photons in any order.
A tally is an array whose first entry is the total and whose others are the bins of each histogram in turn.
"""

import itertools
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from coding.errors import InputError
from radcorr._kinematics.collision import Collision
from radcorr._sampling.clock import Clock
from radcorr._xsec.binning import Binning
from radcorr._xsec.cuts import Cuts
from radcorr._xsec.detector import Detector
from radcorr._xsec.observables import AZIMUTHS, OBSERVABLES, Events

_PLAIN = Detector()  # bare leptons, in the frame of the events


@dataclass(frozen=True)
class Analysis:
    collision: Collision
    cuts: Cuts
    binnings: tuple[Binning, ...] = ()
    clock: Clock | None = None  # stops users' functions, which may take any time
    detector: Detector = _PLAIN

    @cached_property
    def slices(self) -> list[slice]:
        """Where each histogram is in a tally."""
        starts = np.cumsum([1, *map(len, self.binnings)]).tolist()
        return [slice(start, stop) for start, stop in itertools.pairwise(starts)]

    @property
    def tally_size(self) -> int:
        return 1 + sum(map(len, self.binnings))

    @property
    def _axes(self) -> list[Binning]:
        return [axis for binning in self.binnings for axis in binning.axes]

    @property
    def has_functions(self) -> bool:
        return bool(self.cuts.functions) or any(callable(axis.observable) for axis in self._axes)

    @cached_property
    def _needed(self) -> tuple[frozenset[str], dict[str, Any]]:
        """The listed observables, and the derived ones in the order in which they follow."""
        names = {bound.observable for bound in self.cuts.bounds}
        names |= {axis.observable for axis in self._axes if isinstance(axis.observable, str)}
        if any(binning.photon_energy_min is not None for binning in self.binnings):
            names.add("photon_energy")
        for name, rule in reversed(list(self.detector.derived.items())):
            names |= rule.uses if name in names else set()
        derived = {name: rule for name, rule in self.detector.derived.items() if name in names}
        return frozenset(names & OBSERVABLES.keys()), derived

    @property
    def sees_azimuth(self) -> bool:
        """Whether the bounds or bins can tell one turn about the beam from another. Functions may too."""
        tilted = self.collision.crossing and self.detector.frame == "lab"
        return bool(tilted or self._needed[0] & AZIMUTHS)

    @property
    def extra_dimensions(self) -> int:
        """What a point needs beyond the process's own variables: the turn, and then two for the beams."""
        return 3 if any(self.collision.spread) else int(self.sees_azimuth or self.has_functions)

    def described(self) -> dict[str, Any]:
        """For a saved file, in GeV and radians."""
        binnings = {binning.name: binning.described() for binning in self.binnings}
        setting = self.collision.described() | self.detector.described()
        return setting | {"cuts": self.cuts.described(), "binnings": binnings}

    def assignments(self, momenta: np.ndarray) -> list[Events]:
        """The events as the detector sees them and, for identical particles, with out1 and out2 exchanged."""
        if self.clock and self.has_functions:
            self.clock.check()
        momenta, masses = self.detector.seen(self.collision, momenta)
        orders = [(momenta, masses)]
        if self.collision.process.identical:
            orders.append(
                (momenta[[0, 1, 3, 2, *range(4, len(momenta))]], [*masses[:2], masses[3], masses[2]])
            )
        return [Events(*order, *self._needed) for order in orders]

    def shares(self, assignments: list[Events]) -> list[np.ndarray]:
        """Each assignment's part of the event's weight. Where both pass, each gets half."""
        passed = [self.cuts.passes(events) for events in assignments]
        if len(passed) == 1:
            return passed
        return [mine * (1 - 0.5 * other) for mine, other in (passed, passed[::-1])]

    def accepts(self, momenta: np.ndarray) -> np.ndarray:
        return np.logical_or.reduce([self.cuts.passes(events) for events in self.assignments(momenta)])

    def labels(self, momenta: np.ndarray) -> np.ndarray:
        """One row for each cut and histogram. Events with equal columns are tallied alike."""
        rows = [np.zeros(momenta.shape[-1], dtype=np.int16)]
        for events in self.assignments(momenta):
            rows += self.cuts.verdicts(events)
            rows += [axis.own_bins(events).astype(np.int16) for axis in self._axes]
        return np.array(rows)

    def refuse_erratic(self, momenta: np.ndarray, order: slice = slice(None)) -> None:
        """An event and its counter-event cancel only if like events get like answers, whenever they come."""
        if self.has_functions and (self.labels(momenta)[:, order] != self.labels(momenta[..., order])).any():
            raise InputError(
                "a cut or observable function answers differently for the same events; it must depend on "
                "each event's momenta alone. To smear, save the events and draw once for each group"
            )

    def tally(self, momenta: np.ndarray, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The tally, and what each event adds to its total. Rows of weights give rows of both."""
        result, accepted = np.zeros((*weights.shape[:-1], self.tally_size)), np.zeros(weights.shape)
        assignments = self.assignments(momenta)
        for events, share in zip(assignments, self.shares(assignments), strict=True):
            counted = np.where(share, share * weights, 0)  # a rejected weight may be anything
            accepted += counted
            for binning, place in zip(self.binnings, self.slices, strict=True):
                bins = binning.bins(events) + 1
                for row, values in zip(np.atleast_2d(result), np.atleast_2d(counted), strict=True):
                    row[place] += np.bincount(bins, values, len(binning) + 1)[1:]
        result[..., 0] = accepted.sum(axis=-1)
        return result, accepted
