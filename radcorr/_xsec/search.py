"""Find where, among the events without a photon, a cut changes its verdict or a histogram its bin."""

from collections.abc import Callable
from typing import Any

import numpy as np

from coding.errors import LimitError
from radcorr._xsec.analysis import Analysis

REACH = 42  # of the logit: θ down to 1.5e-9; cuts that accept this are taken to accept θ = 0
FINE, COARSE = 1 << 16, 1 << 11  # polar angles to try: at one azimuth, and at each of many
_MOST_EDGES = 100_000
_GOLDEN = (5**0.5 - 1) / 2


def logit_at(place: np.ndarray) -> np.ndarray:
    """For numbers from −1 to 1. Even ones are densest at wide angles."""
    return REACH * np.sinh(3 * place) / np.sinh(3)


def _logits(size: int) -> np.ndarray:
    return logit_at(np.linspace(-1, 1, size + 1))


def _labels(analysis: Analysis, logit: np.ndarray, azimuth: Any) -> np.ndarray:
    return analysis.labels(analysis.collision.two_body_events(logit, azimuth))


def _changes(labels: Callable[[np.ndarray], np.ndarray], grid: np.ndarray) -> np.ndarray:
    """By halving every cell whose ends differ."""
    marks = labels(grid)
    low, high, left, right = grid[:-1], grid[1:], marks[:, :-1], marks[:, 1:]
    for _ in range(36):
        keep = (left != right).any(axis=0)
        if not keep.any():
            break
        if keep.sum() > _MOST_EDGES:
            raise LimitError("the cuts or bins switch too often; they must depend on the momenta alone")
        middle = (low[keep] + high[keep]) / 2
        between = labels(middle)
        low, high = np.concatenate([low[keep], middle]), np.concatenate([middle, high[keep]])
        left, right = np.hstack([left[:, keep], between]), np.hstack([between, right[:, keep]])
    return low[(left != right).any(axis=0)]


def polar_edges(analysis: Analysis, azimuth: float, size: int) -> np.ndarray:
    """As logits."""
    edges = _changes(lambda logit: _labels(analysis, logit, azimuth), _logits(size))
    if len(edges) and size == FINE:  # the least noise shows at an edge
        analysis.refuse_erratic(analysis.collision.two_body_events(edges.repeat(32), azimuth))
    return edges


def _azimuthal_edges(analysis: Analysis, logit: float) -> np.ndarray:
    turns = np.linspace(0, 1, FINE // 4 + 1) + _GOLDEN / FINE
    return _changes(lambda turn: _labels(analysis, np.full(len(turn), logit), 2 * np.pi * turn), turns)


def azimuthal_walls(analysis: Analysis) -> np.ndarray | None:
    """The azimuths, in turns, of edges that no search in θ crosses; None if the azimuth never matters."""
    if not analysis.has_functions:
        return None
    logits = _logits(FINE)
    plain, matters = _labels(analysis, logits, 0.0), np.zeros(len(logits), dtype=bool)
    for steps in np.arange(4 * len(logits)).reshape(4, -1):
        matters |= (plain != _labels(analysis, logits, 2 * np.pi * (_GOLDEN * steps % 1))).any(axis=0)
    if not matters.any():
        return None
    # Most of the Born term lies at wide angles or near an end of the cuts, so both get their rings.
    candidates = logits[matters]
    central = candidates[np.argsort(np.abs(candidates))[: len(candidates) // 4 + 1]]
    rings = np.unique([np.quantile(c, np.linspace(0, 1, 12), method="lower") for c in (candidates, central)])
    edges = [np.unique(_azimuthal_edges(analysis, logit).round(11) % 1) for logit in rings]
    turns, counts = np.unique(np.concatenate(edges), return_counts=True)
    return turns[counts > 1]
