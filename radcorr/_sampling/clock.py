"""The time limit of a run, as each of its phases sees it."""

import time
from typing import Any

# A limit of a millisecond still gives an estimate, if these suffice for one.
_LEAST_PREPARATION = 2.0
_LEAST_RUN = 5.0
_OVERRUN = 1.0


class Clock:
    """Starts when it is made. All times are seconds by `time.monotonic`."""

    def __init__(self, limit: float) -> None:
        self.limit, self._start = limit, time.monotonic()
        self.deadline = self._start + limit
        self.cutoff = max(self.deadline + _OVERRUN, self._start + _LEAST_RUN)
        self.hurried = False  # whether some preparation was cut short

    def __reduce__(self) -> tuple[Any, ...]:
        """Another machine has another clock, so it is told how long is left."""
        return Clock, (self.deadline - time.monotonic(),)

    @property
    def expired(self) -> bool:
        return time.monotonic() > self.deadline

    def may_prepare(self, since: float) -> bool:
        """A phase that refines something may take half of the time that was left when it began."""
        in_time = time.monotonic() < max((since + self.deadline) / 2, since + _LEAST_PREPARATION)
        self.hurried |= not in_time
        return in_time

    def check(self) -> None:
        """For work of unknown length, which has no result until it ends."""
        if time.monotonic() > self.cutoff:
            raise TimeoutError
