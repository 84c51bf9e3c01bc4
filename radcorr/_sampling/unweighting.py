"""From weighted points to points of equal weight, with no weight ever clipped.

A point of weight w is taken ⌊w/M + u⌋ times, with u uniform in [0, 1). Below the assumed maximum M that is
hit or miss. Above it the point comes several times, so the mean is w/M whatever M is: the choice of M only
trades speed against the number of copies.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from radcorr._sampling import grid, sequences

# Of a part and points[dimension, n] in the unit cube: the events[..., m] that have a weight, the places of
# their points, and those weights. The parts' mean weights add up to the integral.
Density = Callable[[int, np.ndarray], tuple[Any, np.ndarray, np.ndarray]]

_STEPS = (1 << 13, 1 << 13, 1 << 14, 1 << 15)  # points of a part in each step of the training
_LONGEST_STEP = 1 << 19  # where the density is nearly always zero
_FIRST_SURVEY, _LONGEST_SURVEY = 1 << 13, 1 << 22
_SURVEYED_EVENTS = 50_000  # the survey goes on until it is worth so many of equal weight
_COPIES = 1e-4  # the share of the events that may be copies,
_MOST_COPIES, _SLOWER = 3e-3, 3  # unless that is so many times slower than with this share


class Taken(NamedTuple):
    """What was taken of the events of one part."""

    events: Any
    index: np.ndarray
    weights: np.ndarray
    is_copy: np.ndarray


def _weighted(
    density: Density, part: int, edges: np.ndarray, size: int, rng: np.random.Generator
) -> tuple[Any, np.ndarray, np.ndarray]:
    """Events, the numbers that went into the grid for them, and their weights."""
    uniform = rng.random((len(edges), size)).clip(2.0**-54)
    points, jacobian = grid.mapped(edges, uniform)
    events, places, weights = density(part, points)
    return events, uniform[:, places], weights * jacobian[places]


def _sizes(points: int) -> list[int]:
    return [min(sequences.BLOCK, points - start) for start in range(0, points, sequences.BLOCK)]


def _trained(density: Density, part: int, dimension: int, rng: np.random.Generator) -> np.ndarray:
    edges = even = np.tile(grid.even_edges(), (dimension, 1))
    for points in _STEPS:
        found, hits = [], 0
        for block, size in enumerate([_STEPS[0]] * (_LONGEST_STEP // _STEPS[0]), start=1):
            found.append(_weighted(density, part, edges, size, rng)[1:])
            hits += len(found[-1][1])
            if block * size >= points and hits >= points // 16:
                break
        if not hits:
            break
        uniform, weights = map(np.hstack, zip(*found, strict=True))
        edges = grid.adapted(edges, even, uniform, np.tile((weights / weights.max()) ** 2, (2, 1)))
    return edges


def _maxima(samples: list[np.ndarray], points: np.ndarray, copies: float) -> np.ndarray:
    """The least sum of maxima with this share of the integral above them: each is as likely to be passed."""
    falling = [np.append(np.sort(sample)[::-1], 0) for sample in samples]
    chances = np.geomspace(0.5 / points.max(), 1, 400)
    maxima, excess = np.empty((len(samples), len(chances))), np.zeros(len(chances))
    for row, weights, count in zip(maxima, falling, points, strict=True):
        above = np.minimum(chances * count, max(len(weights) - 2, 0)).astype(np.intp)
        row[:] = weights[above]
        excess += (np.cumsum(weights)[above] - (above + 1) * row) / count
    integral = sum(sample.sum() / count for sample, count in zip(samples, points, strict=True))
    return maxima[:, np.flatnonzero(excess <= max(copies * integral, excess[0]))[-1]]


@dataclass(frozen=True)
class Unweighting:
    """Trained grids, and what a survey with them found. All arrays run over the parts."""

    grids: np.ndarray
    maxima: np.ndarray
    means: np.ndarray
    errors: np.ndarray  # of the means
    hit_rates: np.ndarray  # the share of the points that have a weight

    @classmethod
    def blank(cls, parts: int, dimension: int) -> "Unweighting":
        return cls(np.zeros((parts, dimension, grid.BINS + 1)), *np.zeros((4, parts)))

    @classmethod
    def of(cls, density: Density, parts: int, dimension: int, rng: np.random.Generator) -> "Unweighting":
        grids = np.array([_trained(density, part, dimension, rng) for part in range(parts)])
        samples, points = [np.empty(0)] * parts, np.zeros(parts)
        more = np.full(parts, _FIRST_SURVEY)
        while True:
            for part, edges in enumerate(grids):
                new = (_weighted(density, part, edges, size, rng)[2] for size in _sizes(more[part]))
                samples[part] = np.hstack([samples[part], *new])
            points += more
            means, squares = (np.array([(s**power).sum() for s in samples]) / points for power in (1, 2))
            if (
                means.sum() ** 2 > _SURVEYED_EVENTS * (squares / points).sum()
                or points.sum() > _LONGEST_SURVEY
            ):
                break
            spreads = np.sqrt(squares) if squares.any() else np.ones(parts)
            more = (points.sum() * spreads / spreads.sum()).astype(int)
        safe, fast = (_maxima(samples, points, share) for share in (_COPIES, _MOST_COPIES))
        maxima = safe if safe.sum() <= _SLOWER * fast.sum() else np.minimum(safe, _SLOWER * fast)
        maxima = np.maximum(maxima, 1e-3 * maxima.sum())  # a part in which nothing was seen is still tried
        errors = np.sqrt((squares - means**2).clip(0) / points)
        return cls(grids, maxima, means, errors, np.array([*map(len, samples)]) / points)

    def efficiency(self, weighted: bool) -> float:
        """Events for each point."""
        return float((self.hit_rates @ self.maxima if weighted else self.means.sum()) / self.maxima.sum())

    def draw(self, density: Density, size: int, weighted: bool, rng: np.random.Generator) -> Iterator[Taken]:
        """From `size` points, part by part. The weights are 1, or have the mean 1 if `weighted`."""
        for part, count in enumerate(rng.multinomial(size, self.maxima / self.maxima.sum())):
            if not count:
                continue
            events, _, weights = _weighted(density, part, self.grids[part], count, rng)
            weights /= self.maxima[part]
            times = np.ones(len(weights)) if weighted else weights + rng.random(len(weights))
            index = np.repeat(np.arange(len(weights)), times.astype(np.intp))
            kept = (
                weights * (self.efficiency(True) / self.efficiency(False))
                if weighted
                else np.ones(len(weights))
            )
            yield Taken(events, index, kept[index], np.diff(index, prepend=-1) == 0)
