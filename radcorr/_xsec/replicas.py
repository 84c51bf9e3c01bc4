"""The state of a run: independent scramblings of each channel's sequence, whose scatter is the error."""

import dataclasses
from collections.abc import Iterator

import numpy as np

from radcorr._xsec.integrand import Task

REPLICAS = 32
_FIRST_POINTS = 1 << 12  # with fewer, the estimate of the error is too rough to stop on
_TASK_POINTS = 1 << 18
_GAIN = 2.6  # the expected fall of the variance when the points double; it is 2 for plain Monte Carlo
# No channel falls further behind than this, in case its variance lies in events that it has yet to see.
_LARGEST_LAG = 64


@dataclasses.dataclass
class Replicas:
    """It goes in rounds. Each is planned from the complete rounds before, and its tasks are added in
    order, so neither the workers nor an interruption changes the result."""

    sums: np.ndarray  # [channel, replica]: the number of points, then the sum of their tallies
    goals: np.ndarray  # points for each replica of a channel at the end of this round

    @classmethod
    def empty(cls, channels: int, tally_size: int) -> "Replicas":
        return cls(np.zeros((channels, REPLICAS, 1 + tally_size)), np.full(channels, _FIRST_POINTS))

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
        """What is left of this round. The replicas of a channel advance side by side."""
        for channel, (counts, goal) in enumerate(zip(self.counts, self.goals.tolist(), strict=True)):
            while (start := int(counts.min())) < goal:
                first, points = int(counts.argmin()), min(max(start, _FIRST_POINTS), _TASK_POINTS)
                replicas = range(first, min(first + _TASK_POINTS // points, REPLICAS))
                counts[replicas] += points
                yield Task(channel, replicas, start, points)

    def add(self, task: Task, rows: np.ndarray) -> None:
        self.sums[task.channel, task.replicas.start : task.replicas.stop] += rows  # one step, for Ctrl-C

    def _by_channel(self) -> tuple[np.ndarray, np.ndarray]:
        means = self.sums[..., 1:] / self.sums[..., :1]
        return means.mean(axis=1), means.var(axis=1, ddof=1) / REPLICAS

    def estimate(self) -> tuple[np.ndarray, np.ndarray]:
        """The tally, and its standard deviations."""
        means, variances = self._by_channel()
        return means.sum(axis=0), np.sqrt(variances.sum(axis=0))

    def plan(self, wanted_error: float) -> None:
        """Double the points of the channels that gain most, up to twice the points so far."""
        variances, goals = self._by_channel()[1][:, 0], self.goals.copy()
        while True:
            channel = np.argmax(variances / goals)
            goals[channel] *= 2
            variances[channel] /= _GAIN
            if variances.sum() <= wanted_error**2 or goals.sum() >= 2 * self.goals.sum():
                break
        self.goals = np.maximum(goals, goals.max() // _LARGEST_LAG)
