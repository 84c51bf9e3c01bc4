"""Sample until the error or the time is reached."""

import contextlib
import dataclasses
import itertools
import time
from collections.abc import Callable
from typing import Any

import numpy as np

from coding.errors import InputError
from radcorr._core.progress import progress_bar
from radcorr._core.workers import cluster_client, ordered_map
from radcorr._sampling.clock import Clock
from radcorr._sampling.replicas import Replicas, Task

CHECKPOINT_SECONDS = 2.0
_STARTING_WORKERS = 10.0  # seconds beyond the limit that the first estimate may wait for them
_WORTH_WORKERS = 1 << 22  # points in a round; fewer are done before a new process has started
# A run goes on until its error rests on this many events, unless it is long and far beyond its aim.
_ENOUGH_EVENTS = 40
_LONG, _FAR_BEYOND = 1 << 24, 4
# Where the training is blind, a short run may meet no large weight at all, and so look safe.
_BLIND_EVENTS, _BLIND_POINTS = 160, 1 << 20


@dataclasses.dataclass(frozen=True)
class Run:
    integrand: Callable[[Task], np.ndarray]  # rows of `Replicas.sums`
    replicas: Replicas
    offset: float  # what the result has besides the integral
    rel_error: float
    unit: str
    clock: Clock
    save: Callable[[], None]
    offset_error: float = 0.0
    blind: bool = False  # the training could not see where the integrand is rarely not zero

    def until_done(self, workers: int | None, scheduler: Any, progress: bool) -> str:
        """Why it stopped: "converged", "time_limit" or "interrupted".

        It raises TimeoutError if the time ends before a first estimate.
        """
        replicas = self.replicas
        try:
            with (
                cluster_client(scheduler) as client,
                progress_bar(None, "events", progress, initial=replicas.points) as bar,
            ):
                while True:
                    alone = workers is None and replicas.points_left < _WORTH_WORKERS
                    if not self._finish_round(1 if alone else workers, client, bar):
                        return "time_limit"
                    value, error = self._estimate()
                    whole = self.rel_error * abs(value)
                    wanted = np.sqrt(max(whole**2 - self.offset_error**2, whole**2 / 4))
                    if self._is_done(wanted):
                        hurried = np.hypot(error, self.offset_error) > whole and self.clock.limit < np.inf
                        return "time_limit" if hurried else "converged"
                    replicas.plan(wanted)
                    self._show(bar, value, error)
        except KeyboardInterrupt:
            if not replicas.has_estimate:
                raise
            return "interrupted"
        except TimeoutError:
            if not (replicas.has_estimate and self.clock.expired):
                raise
            return "time_limit"
        finally:
            self.save()

    def _is_done(self, wanted: float) -> bool:
        error = np.sqrt(self.replicas.steering_variances().sum())
        events, points = (_BLIND_EVENTS, _BLIND_POINTS) if self.blind else (_ENOUGH_EVENTS, 0)
        if self.replicas.events_behind_error >= events and self.replicas.points >= points:
            return error <= wanted
        return error <= wanted / _FAR_BEYOND and self.replicas.points >= _LONG

    def _estimate(self) -> tuple[float, float]:
        tally, errors = self.replicas.estimate()
        return self.offset + tally[0], errors[0]

    def _show(self, bar: Any, value: float, error: float) -> None:
        """The length of the bar assumes that the error falls as the points to the power −2/3."""
        ratio = error / abs(value) if value else 0.0
        forecast = self.replicas.points * (ratio / self.rel_error) ** 1.5
        bar.total = int(max(forecast, self.replicas.points + self.replicas.points_left))
        bar.set_postfix_str(f"{value:.7g} {self.unit} ± {ratio:.1e} of it", refresh=False)

    def _finish_round(self, workers: int | None, client: Any, bar: Any) -> bool:
        """False if the time runs out first."""
        replicas, saved = self.replicas, time.monotonic()
        expected, sent = itertools.tee(replicas.tasks())
        deadline = self.clock.deadline if replicas.has_estimate else self.clock.cutoff + _STARTING_WORKERS
        results = ordered_map(self.integrand, sent, workers=workers, scheduler=client, deadline=deadline)
        with contextlib.closing(results):
            for task in expected:
                if self.clock.expired and replicas.has_estimate:
                    return False
                rows = next(results)
                if not np.isfinite(rows).all():
                    raise InputError("the cuts accept events beyond the range of float64; tighten them")
                replicas.add(task, rows)
                bar.update(task.points * len(task.replicas))
                if time.monotonic() > saved + CHECKPOINT_SECONDS:
                    self.save()
                    saved = time.monotonic()
        self.save()
        return True
