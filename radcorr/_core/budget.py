"""The one budget of work: counted steps where they can be counted, and processor time where they cannot."""

import contextlib
import math
import signal
import threading
import time
from collections.abc import Iterator
from contextvars import ContextVar

from coding.errors import LimitError
from radcorr._core.integers import whole_number

MAX_TERMS = 100_000
STEPS_PER_TERM = 100
_STEPS_BETWEEN_LOOKS = 10_000  # reading the clock costs as much as several steps
_clock: ContextVar[tuple[float, str]] = ContextVar("deadline and message", default=(math.inf, ""))


class OutOfTime(LimitError):
    """Unlike the other limits, this one is not met by trying another form of the job."""


class _Overdue(BaseException):
    """Not an Exception, which SymPy might catch and take for an answer."""


class Budget:
    """Counts steps, each about one product of two small numbers. `max_terms` sets how many are allowed."""

    def __init__(self, max_terms: int = MAX_TERMS) -> None:
        self.max_terms = whole_number(max_terms, "max_terms", 1, text=False)
        self.renew()

    def renew(self) -> None:
        self.steps_left = self._next_look = STEPS_PER_TERM * max(self.max_terms, MAX_TERMS // 10)

    def exceeded(self) -> LimitError:
        return LimitError(
            f"the job is beyond the limit of {self.max_terms} terms; raise max_terms (--max-terms)"
        )

    def hold(self, terms: int) -> None:
        if terms > self.max_terms:
            raise self.exceeded()

    def spend(self, steps: int) -> None:
        self.steps_left -= steps
        if self.steps_left < self._next_look:
            if self.steps_left < 0:
                raise self.exceeded()
            self._next_look = max(0, self.steps_left - _STEPS_BETWEEN_LOOKS)
            check_clock()


def check_clock() -> None:
    """Called from each long loop."""
    deadline, message = _clock.get()
    if time.thread_time() > deadline:
        raise OutOfTime(message)


@contextlib.contextmanager
def cpu_limit(seconds: float, job: str) -> Iterator[None]:
    """Stops the block once this thread has worked so long on it."""
    message = f"{job} found no result within its limit of {seconds:.0f} CPU seconds"
    token = _clock.set((time.thread_time() + seconds, message))
    try:
        with _watchdog(seconds):
            yield
    except _Overdue:
        raise OutOfTime(message) from None
    finally:
        _clock.reset(token)


@contextlib.contextmanager
def _watchdog(seconds: float) -> Iterator[None]:
    """Interrupts one long call into SymPy, where a CPU timer can be had and nobody else is using it."""
    usable = hasattr(signal, "setitimer") and threading.current_thread() is threading.main_thread()
    if not usable or signal.getsignal(signal.SIGVTALRM) != signal.SIG_DFL:
        yield
        return

    def interrupt(*_: object) -> None:
        if time.thread_time() > _clock.get()[0]:
            raise _Overdue

    signal.signal(signal.SIGVTALRM, interrupt)
    signal.setitimer(signal.ITIMER_VIRTUAL, seconds + 1, 1)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, signal.SIG_DFL)
