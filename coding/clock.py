"""A limit on processor time, for work whose steps cannot be counted."""

import contextlib
import math
import signal
import threading
import time
from collections.abc import Iterator
from contextvars import ContextVar

from coding.errors import LimitError

_clock: ContextVar[tuple[float, str]] = ContextVar("deadline and message", default=(math.inf, ""))


class OutOfTime(LimitError):
    """Unlike the other limits, this one is not met by trying another form of the job."""


class _Overdue(BaseException):
    """Not an Exception, which SymPy might catch and take for an answer."""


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
