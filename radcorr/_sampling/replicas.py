"""The state of a run: independent scramblings of each part's sequence, whose scatter is the error."""

import dataclasses
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

REPLICAS = 32
_FIRST_POINTS = 1 << 12  # with fewer, the estimate of the error is too rough to stop on
_TASK_POINTS = 1 << 18
_GAIN = 2.6  # the expected fall of the variance when the points double; it is 2 for plain Monte Carlo
# No part falls further behind than this, in case its variance lies in events that it has yet to see.
_LARGEST_LAG = 64
# Sobol' points cancel most of the variance of the common weights, and none of that of the rare ones.
_SOBOL_GAIN = 10


class Task(NamedTuple):
    """The same stretch of points from several replicas of one part of the integral."""

    part: int
    replicas: range
    start: int
    points: int


def summed(weights: np.ndarray, tally: np.ndarray) -> np.ndarray:
    """A block of points as a row of `Replicas.sums`."""
    squares = weights * weights
    return np.concatenate([[len(weights)], tally, [squares.sum(), (squares * squares).sum()]])


@dataclasses.dataclass
class Replicas:
    """It goes in rounds. Each is planned from the complete rounds before, and its tasks are added in
    order, so neither the workers nor an interruption changes the result."""

    sums: np.ndarray  # [part, replica]: the number of points, the sum of their tallies, Σw² and Σw⁴
    goals: np.ndarray  # points for each replica of a part at the end of this round

    @classmethod
    def empty(cls, parts: int, tally_size: int) -> "Replicas":
        return cls(np.zeros((parts, REPLICAS, 3 + tally_size)), np.full(parts, _FIRST_POINTS))

    def spare(self, minor: np.ndarray) -> None:
        """Start with fewer points in the parts that add next to nothing to the error."""
        if not minor.all():
            self.goals[minor] //= 8

    @property
    def counts(self) -> np.ndarray:
        return self.sums[..., 0].astype(np.int64)

    @property
    def points(self) -> int:
        return int(self.counts.sum())

    @property
    def points_left(self) -> int:
        """In this round."""
        return int(self.goals.sum()) * REPLICAS - self.points

    @property
    def has_estimate(self) -> bool:
        return bool(self.counts.all())

    def tasks(self) -> Iterator[Task]:
        """What is left of this round. The replicas of a part advance side by side."""
        for part, (counts, goal) in enumerate(zip(self.counts, self.goals.tolist(), strict=True)):
            while (start := int(counts.min())) < goal:
                first, points = int(counts.argmin()), min(start or goal, _TASK_POINTS)
                replicas = range(first, min(first + _TASK_POINTS // points, REPLICAS))
                counts[replicas] += points
                yield Task(part, replicas, start, points)

    def add(self, task: Task, rows: np.ndarray) -> None:
        self.sums[task.part, task.replicas.start : task.replicas.stop] += rows  # one step, for Ctrl-C

    def _by_part(self) -> tuple[np.ndarray, np.ndarray]:
        means = self.sums[..., 1:-2] / self.sums[..., :1]
        return means.mean(axis=1), means.var(axis=1, ddof=1) / REPLICAS

    def estimate(self) -> tuple[np.ndarray, np.ndarray]:
        """The tally, and its standard deviations."""
        means, variances = self._by_part()
        return means.sum(axis=0), np.sqrt(variances.sum(axis=0))

    def fluctuations(self) -> np.ndarray:
        """A row F for each replica of each part, such that FᵀF is the covariance of the tally."""
        means = self.sums[..., 1:-2] / self.sums[..., :1]
        return np.vstack(means - means.mean(axis=1, keepdims=True)) / np.sqrt(REPLICAS * (REPLICAS - 1))

    def _moments(self) -> tuple[np.ndarray, np.ndarray]:
        """Σw² and Σw⁴ of each part, with the weights as they enter the total."""
        points, squares, fourths = self.sums[..., [0, -2, -1]].sum(axis=1).T
        return squares / points**2, fourths / points**4

    @property
    def events_behind_error(self) -> float:
        """The variance of the total is known as well as from this many events of equal weight.

        If they are few, it is likely that others as large have not been met, and the error is too small.
        """
        squares, fourths = self._moments()
        variance = max(self._by_part()[1][:, 0].sum(), squares.sum() / _SOBOL_GAIN)
        return variance**2 / fourths.sum() if fourths.any() else np.inf

    def steering_variances(self) -> np.ndarray:
        """Of each part, for the decisions of a run; never below those that it reports.

        The scatter of the replicas is itself uncertain by 13%, so a run that stopped on it alone would favour
        errors that are small by chance. Where Sobol' points gain little, Σw² is the steadier measure.
        """
        (means, scatter), squares = self._by_part(), self._moments()[0]
        plain = squares - means[:, 0] ** 2 / self.counts.sum(axis=1)
        return np.maximum(scatter[:, 0], np.where(plain < 2 * scatter[:, 0], plain, 0))

    def plan(self, wanted_error: float) -> None:
        """Double the points of the parts that gain most, up to twice the points so far."""
        variances, goals = self.steering_variances(), self.goals.copy()
        if variances.sum() <= wanted_error**2:  # the error is small, but rests on few events
            fourths = self._moments()[1]
            goals[fourths >= fourths.max() / 4] *= 2
        while variances.sum() > wanted_error**2 and goals.sum() < 2 * self.goals.sum():
            part = np.argmax(variances / goals)
            goals[part] *= 2
            variances[part] /= _GAIN
        self.goals = np.maximum(goals, goals.max() // _LARGEST_LAG)
