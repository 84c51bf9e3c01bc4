"""A sample of weighted events for the user's own analysis."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from radcorr._sampling import sequences
from radcorr._xsec.corrections import Corrections
from radcorr._xsec.integrand import Integrand
from radcorr._xsec.sector import Weighted
from radcorr._xsec.two_body_sampled import TwoBodyEvents, angle_grid

_TWO_BODY_SHARE = 0.25
EventBlock = dict[str, np.ndarray]


@dataclass(frozen=True)
class EventSource:
    integrand: Integrand
    corrections: Corrections
    spans: np.ndarray

    def blocks(self, points: int) -> Iterator[EventBlock]:
        """The accepted events of `points` points. Those of one point share a "group", and are adjacent."""
        two_body = int(points * _TWO_BODY_SHARE) if len(self.spans) else 0
        first_group = 0
        for source, count in enumerate([*self._shared_out(points - two_body), two_body]):
            key = (sequences.EVENTS, self.integrand.seed, source)
            for uniform in sequences.blocks(key, 0, count, self.integrand.event_dimension):
                groups = first_group + np.arange(uniform.shape[1])
                first_group += len(groups)
                found = self._events(source, uniform)
                pieces = [piece for p, w in found for piece in self._accepted(p, w / count, groups)]
                block = {name: np.concatenate([piece[name] for piece in pieces]) for name in pieces[0]}
                order = np.argsort(block["group"], kind="stable")
                yield {name: column[order] for name, column in block.items()}

    def _events(self, source: int, uniform: np.ndarray) -> list[Weighted]:
        """Of a sector, or after those of no photon. The weights are NLO's and the Born term's."""
        if source < len(self.integrand.sectors):
            return [Weighted(p, np.array([w, 0 * w])) for p, w in self.integrand.events(source, uniform)]
        edges = angle_grid(self.corrections, self.spans, 0.5)
        return [TwoBodyEvents(self.corrections, edges, Corrections.rates)(uniform)]

    def _shared_out(self, points: int) -> list[int]:
        """Among the sectors, by the spread of their weights, with some for each."""
        trial = next(
            sequences.blocks((sequences.PROBING,), 0, sequences.BLOCK, self.integrand.event_dimension)
        )
        sectors = range(len(self.integrand.sectors))
        spreads = np.array([self.integrand.accepted_weights(c, trial).sum(axis=0).std() for c in sectors])
        spreads += 0.1 * spreads.max() or 1
        return np.diff(np.round(points * np.cumsum([0, *spreads]) / spreads.sum())).astype(int).tolist()

    def _accepted(self, momenta: np.ndarray, weights: np.ndarray, groups: np.ndarray) -> Iterator[EventBlock]:
        analysis = self.integrand.analysis
        assignments = analysis.assignments(momenta)
        for events, share in zip(assignments, analysis.shares(assignments), strict=True):
            keep = share > 0
            nlo, born = weights[:2, keep] * share[keep]
            kept = np.moveaxis(events.momenta, -1, 0)[keep]
            yield {"momenta": kept, "born_nb": born, "nlo_nb": nlo, "group": groups[keep]}
