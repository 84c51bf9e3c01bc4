"""Cuts and histograms together: from weighted events to a tally.

A tally is an array whose first entry is the total and whose others are the bins of each histogram in turn.
"""

import itertools
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from coding.errors import InputError
from radcorr._kinematics.collision import Collision
from radcorr._sampling.clock import Clock
from radcorr._xsec.binning import Binning
from radcorr._xsec.cuts import Cuts
from radcorr._xsec.observables import Events


@dataclass(frozen=True)
class Analysis:
    collision: Collision
    cuts: Cuts
    binnings: tuple[Binning, ...] = ()
    clock: Clock | None = None  # stops users' functions, which may take any time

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
        if self.clock and self.has_functions:
            self.clock.check()
        orders = [momenta]
        if self.collision.process.identical:
            orders.append(momenta[[0, 1, 3, 2, *range(4, len(momenta))]])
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

    def refuse_erratic(self, momenta: np.ndarray, order: slice = slice(None)) -> None:
        """An event and its counter-event cancel only if like events get like answers, whenever they come."""
        if self.has_functions and (self.labels(momenta)[:, order] != self.labels(momenta[..., order])).any():
            raise InputError(
                "a cut or observable function answers differently for the same events; it must depend on "
                "each event's momenta alone. To smear, save the events and draw once for each group"
            )

    def tally(self, momenta: np.ndarray, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The tally, and what each event adds to its total."""
        result, accepted = np.zeros(self.tally_size), np.zeros(len(weights))
        assignments = self.assignments(momenta)
        for events, share in zip(assignments, self.shares(assignments), strict=True):
            counted = np.where(share, share * weights, 0)  # a rejected weight may be anything
            accepted += counted
            for binning, place in zip(self.binnings, self.slices, strict=True):
                result[place] += np.bincount(binning.bins(events) + 1, counted, len(binning) + 1)[1:]
        result[0] = accepted.sum()
        return result, accepted
