"""A sample of weighted events for the user's own analysis."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from radcorr._sampling import sequences
from radcorr._xsec.integrand import Integrand
from radcorr._xsec.sector import VARIABLES, Weighted
from radcorr._xsec.two_body import Corrections
from radcorr._xsec.two_body_sampled import angle_grid, two_body_events

_TWO_BODY_SHARE = 0.25
Block = dict[str, np.ndarray]


@dataclass(frozen=True)
class EventSource:
    integrand: Integrand
    corrections: Corrections
    spans: np.ndarray

    @property
    def _dimension(self) -> int:
        return max(self.integrand.dimension, len(VARIABLES) + 1)  # always with a turn about the beam

    def blocks(self, points: int) -> Iterator[Block]:
        """The accepted events of `points` points. Those of one point share a "group", and are adjacent."""
        two_body = int(points * _TWO_BODY_SHARE) if len(self.spans) else 0
        first_group = 0
        for source, count in enumerate([*self._shared_out(points - two_body), two_body]):
            key = (sequences.EVENTS, self.integrand.seed, source)
            for uniform in sequences.blocks(key, 0, count, self._dimension):
                groups = first_group + np.arange(uniform.shape[1])
                first_group += len(groups)
                if source < len(self.integrand.sectors):
                    found = [
                        Weighted(momenta, np.array([0 * weights, weights]))
                        for momenta, weights in self.integrand.events(source, uniform)
                    ]
                else:
                    found = [
                        two_body_events(
                            self.corrections, angle_grid(self.corrections, self.spans, 0.5), uniform
                        )
                    ]
                pieces = [
                    piece for p, weights in found for piece in self._accepted(p, weights / count, groups)
                ]
                block = {name: np.concatenate([piece[name] for piece in pieces]) for name in pieces[0]}
                order = np.argsort(block["group"], kind="stable")
                yield {name: column[order] for name, column in block.items()}

    def _shared_out(self, points: int) -> list[int]:
        """Among the sectors, by the spread of their weights, with some for each."""
        trial = next(sequences.blocks((sequences.PROBING,), 0, sequences.BLOCK, self._dimension))
        sectors = range(len(self.integrand.sectors))
        spreads = np.array([self.integrand.accepted_weights(c, trial).sum(axis=0).std() for c in sectors])
        spreads += 0.1 * spreads.max() or 1
        return np.diff(np.round(points * np.cumsum([0, *spreads]) / spreads.sum())).astype(int).tolist()

    def _accepted(self, momenta: np.ndarray, weights: np.ndarray, groups: np.ndarray) -> Iterator[Block]:
        analysis = self.integrand.analysis
        assignments = analysis.assignments(momenta)
        for events, share in zip(assignments, analysis.shares(assignments), strict=True):
            keep = share > 0
            born, nlo = weights[:, keep] * share[keep]
            kept = np.moveaxis(events.momenta, -1, 0)[keep]
            yield {"momenta": kept, "born_nb": born, "nlo_nb": nlo, "group": groups[keep]}
