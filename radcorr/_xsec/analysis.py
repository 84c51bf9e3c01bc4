"""Cuts and histograms together: from weighted events to a tally.

A tally is an array whose first entry is the total and whose others are the bins of each histogram in turn.
"""

import itertools
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from radcorr._kinematics.collision import Collision
from radcorr._xsec.binning import Binning
from radcorr._xsec.cuts import Cuts
from radcorr._xsec.observables import Events

_EXCHANGED = [0, 1, 3, 2, 4]


@dataclass(frozen=True)
class Analysis:
    collision: Collision
    cuts: Cuts
    binnings: tuple[Binning, ...] = ()

    @cached_property
    def slices(self) -> list[slice]:
        """Where each histogram is in a tally."""
        starts = np.cumsum([1, *map(len, self.binnings)]).tolist()
        return [slice(start, stop) for start, stop in itertools.pairwise(starts)]

    @property
    def tally_size(self) -> int:
        return 1 + sum(map(len, self.binnings))

    @property
    def has_functions(self) -> bool:
        """Only a user's function can tell one azimuth about the beam from another."""
        return bool(self.cuts.functions) or any(callable(binning.observable) for binning in self.binnings)

    @cached_property
    def _observables(self) -> frozenset[str]:
        names = {bound.observable for bound in self.cuts.bounds}
        names |= {binning.observable for binning in self.binnings if isinstance(binning.observable, str)}
        if any(binning.photon_energy_min is not None for binning in self.binnings):
            names.add("photon_energy")
        return frozenset(names)

    def assignments(self, momenta: np.ndarray) -> list[Events]:
        """The events as they are and, for identical particles, with out1 and out2 exchanged."""
        orders = [momenta, momenta[_EXCHANGED]] if self.collision.process.identical else [momenta]
        return [Events(order, self.collision.masses, self._observables) for order in orders]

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
            rows += [binning.bins(events).astype(np.int16) for binning in self.binnings]
        return np.array(rows)

    def tally(self, momenta: np.ndarray, weights: np.ndarray) -> np.ndarray:
        result = np.zeros(self.tally_size)
        assignments = self.assignments(momenta)
        for events, share in zip(assignments, self.shares(assignments), strict=True):
            counted = np.where(share, share * weights, 0)  # a rejected weight may be anything
            result[0] += counted.sum()
            for binning, place in zip(self.binnings, self.slices, strict=True):
                result[place] += np.bincount(binning.bins(events) + 1, counted, len(binning) + 1)[1:]
        return result
