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
from radcorr._xsec.integrand import Integrand
from radcorr._xsec.replicas import Replicas

CHECKPOINT_SECONDS = 2.0
_WORTH_WORKERS = 1 << 22  # points in a round; fewer are done before a new process has started


@dataclasses.dataclass(frozen=True)
class Run:
    integrand: Integrand
    replicas: Replicas
    two_body: float  # what the cross section has besides the integrand, in nb
    rel_error: float
    deadline: float  # by time.monotonic
    save: Callable[[], None]

    def until_done(self, workers: int | None, scheduler: Any, progress: bool) -> str:
        """Why it stopped: "converged", "time_limit" or "interrupted"."""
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
                    if error <= self.rel_error * abs(value):
                        return "converged"
                    replicas.plan(self.rel_error * abs(value))
                    self._show(bar, value, error)
        except KeyboardInterrupt:
            if not replicas.has_estimate:
                raise
            return "interrupted"
        finally:
            self.save()

    def _estimate(self) -> tuple[float, float]:
        tally, errors = self.replicas.estimate()
        return self.two_body + tally[0], errors[0]

    def _show(self, bar: Any, value: float, error: float) -> None:
        """The length of the bar assumes that the error falls as the points to the power −2/3."""
        ratio = error / abs(value) if value else 0.0
        forecast = self.replicas.points * (ratio / self.rel_error) ** 1.5
        bar.total = int(max(forecast, self.replicas.points + self.replicas.points_left))
        bar.set_postfix_str(f"{value:.7g} nb ± {ratio:.1e} of it", refresh=False)

    def _finish_round(self, workers: int | None, client: Any, bar: Any) -> bool:
        """False if the time runs out first."""
        replicas, saved = self.replicas, time.monotonic()
        expected, sent = itertools.tee(replicas.tasks())
        results = ordered_map(self.integrand, sent, workers=workers, scheduler=client)
        with contextlib.closing(results):
            for task in expected:
                if time.monotonic() > self.deadline and replicas.has_estimate:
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
