"""From weighted points to points of equal weight, with no weight ever clipped.

A point of weight w is taken ⌊w/M + u⌋ times, with u uniform in [0, 1). Below the assumed maximum M that is
hit or miss. Above it the point comes several times, so the mean is w/M whatever M is: the choice of M only
trades speed against the number of copies.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from coding.errors import InputError
from radcorr._core.progress import progress_bar
from radcorr._sampling.sequences import BLOCK

_FIRST_SURVEY, _LONGEST_SURVEY = 1 << 12, 1 << 22  # points: of each part, and of all
_SURVEYED_EVENTS, _ROUGHEST = 50_000, 4e-3  # the least that a survey needs to see the tail
_COPIES = 1e-4  # the share of the events that may be copies,
_MOST_COPIES, _SLOWER = 1e-2, 1.5  # unless that is so many times slower than with this share
_LEAST_SHARE = 1e-3  # of the points; a part in which the survey saw nothing is still tried


class WeightedSource(Protocol):
    """The mean weights of its parts add up to its integral."""

    @property
    def parts(self) -> int: ...

    @property
    def dimension(self) -> int: ...

    @property
    def events(self) -> Callable[[int, np.ndarray], tuple[np.ndarray, np.ndarray]]:
        """Of a part and points[dimension, n] in the unit cube: events[..., n], and weights ≥ 0."""


class Taken(NamedTuple):
    events: np.ndarray
    weights: np.ndarray
    is_copy: np.ndarray


def _trials(
    density: WeightedSource, part: int, points: int, rng: np.random.Generator
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    for start in range(0, points, BLOCK):
        uniform = rng.random((density.dimension, min(BLOCK, points - start))).clip(2.0**-54)
        events, weights = density.events(part, uniform)
        if not 0 <= weights.min() <= weights.max() < np.inf:
            raise InputError("the cuts accept events whose weight is negative or not finite; tighten them")
        yield events, weights


def _maxima(samples: list[np.ndarray], points: np.ndarray) -> np.ndarray:
    """Their sum, the cost, is least for a given excess above them if each is as likely to be passed."""
    chances = np.geomspace(0.5 / points.max(), 1, 400)
    maxima, excess, integral = np.empty((len(samples), len(chances))), np.zeros(len(chances)), 0.0
    for row, sample, count in zip(maxima, samples, points, strict=True):
        falling = np.sort(sample)[::-1] if len(sample) else np.zeros(1)
        above = np.minimum(chances * count, len(falling) - 1).astype(np.intp)
        row[:] = falling[above]
        excess += (np.cumsum(falling)[above] - (above + 1) * row) / count
        integral += falling.sum() / count
    safe, fast = (np.flatnonzero(excess <= share * integral)[-1] for share in (_COPIES, _MOST_COPIES))
    costs = maxima.sum(axis=0)
    chosen = maxima[:, max(safe, np.argmax(costs <= _SLOWER * costs[fast]))]
    return np.maximum(chosen, _LEAST_SHARE * chosen.sum())


@dataclass(frozen=True)
class Unweighting:
    """What a survey found of each part's weights."""

    maxima: np.ndarray
    means: np.ndarray
    errors: np.ndarray  # of the means
    hit_rates: np.ndarray  # the share of the points that have a weight

    @classmethod
    def of(
        cls, density: WeightedSource, rng: np.random.Generator, rel_error: float = 1.0, progress: bool = False
    ) -> "Unweighting":
        """The survey goes on until the integral has this relative error, unless a long tail prevents that."""
        aim, longest = min(rel_error, _ROUGHEST), max(_LONGEST_SURVEY, 2 / rel_error**2)
        samples: list[list[np.ndarray]] = [[] for _ in range(density.parts)]
        sums, points = np.zeros((3, density.parts)), np.zeros(density.parts)
        more, sampled = np.full(density.parts, _FIRST_SURVEY), points
        with progress_bar(None, "trial events", progress) as bar:
            while True:
                keeps = points.sum() < _LONGEST_SURVEY
                for part, count in enumerate(more):
                    for _, weights in _trials(density, part, count, rng):
                        sums[:, part] += np.count_nonzero(weights), weights.sum(), np.square(weights).sum()
                        samples[part] += [weights[weights > 0]] * bool(keeps)
                        bar.update(len(weights))
                points = points + more
                sampled = points if keeps else sampled
                hit_rates, means, squares = sums / points
                spreads = np.sqrt((squares - means**2).clip(0))
                errors = spreads / np.sqrt(points)
                short = (errors**2).sum() / (aim * means.sum()) ** 2 if means.any() else np.inf
                if (short <= 1 and sums[0].sum() >= _SURVEYED_EVENTS) or points.sum() >= longest:
                    break
                shares = spreads + 0.1 * means if means.any() else np.ones(density.parts)
                growth = np.clip(short - 1, 0.25, 1)
                more = np.ceil(growth * points.sum() * shares / shares.sum()).astype(int)
        return cls(_maxima([*map(np.hstack, samples)], sampled), means, errors, hit_rates)

    def efficiency(self, weighted: bool) -> float:
        """Events for each point."""
        return float((self.hit_rates @ self.maxima if weighted else self.means.sum()) / self.maxima.sum())

    def draw(
        self, density: WeightedSource, size: int, weighted: bool, rng: np.random.Generator
    ) -> Iterator[Taken]:
        """From `size` points, part by part. The weights are 1, or have the mean 1 if `weighted`."""
        scale = self.efficiency(True) / self.efficiency(False)
        for part, count in enumerate(rng.multinomial(size, self.maxima / self.maxima.sum())):
            for events, weights in _trials(density, part, count, rng):
                ratios = weights / self.maxima[part]
                times = ratios > 0 if weighted else ratios + rng.random(len(ratios))
                index = np.repeat(np.arange(len(ratios)), times.astype(np.intp))
                kept = scale * ratios[index] if weighted else np.ones(len(index))
                yield Taken(events[..., index], kept, np.diff(index, prepend=-1) == 0)
