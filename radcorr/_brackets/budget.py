"""A cap on the processor time of one call, for the integrands whose cost cannot be told beforehand."""

import contextlib
import math
import signal
import threading
import time
from collections.abc import Iterator
from contextvars import ContextVar

from coding.errors import LimitError

SECONDS = 40
_deadline: ContextVar[tuple[float, float]] = ContextVar("deadline", default=(math.inf, math.inf))


class OutOfTime(LimitError):
    """Unlike the other limits, this one is not met by trying another form of the integrand."""


class _Overdue(BaseException):
    """Not an Exception, which SymPy might catch and take for an answer."""


@contextlib.contextmanager
def budget(digits: int) -> Iterator[None]:
    seconds = SECONDS * max(1, digits / 30)
    token = _deadline.set((time.thread_time() + seconds, seconds))
    try:
        with _watchdog(seconds):
            yield
    except _Overdue:
        raise _out_of_time() from None
    finally:
        _deadline.reset(token)


@contextlib.contextmanager
def _watchdog(seconds: float) -> Iterator[None]:
    """Interrupts one long call into SymPy, where a CPU timer can be had and nobody else is using it."""
    usable = hasattr(signal, "setitimer") and threading.current_thread() is threading.main_thread()
    if not usable or signal.getsignal(signal.SIGVTALRM) != signal.SIG_DFL:
        yield
        return

    def interrupt(*_: object) -> None:
        if time.thread_time() > _deadline.get()[0]:
            raise _Overdue

    signal.signal(signal.SIGVTALRM, interrupt)
    signal.setitimer(signal.ITIMER_VIRTUAL, seconds + 1, 1)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, signal.SIG_DFL)


def spend() -> None:
    """Called from each long loop."""
    if time.thread_time() > _deadline.get()[0]:
        raise _out_of_time()


def _out_of_time() -> OutOfTime:
    seconds = _deadline.get()[1]
    return OutOfTime(f"the method of brackets found no result within its limit of {seconds:.0f} CPU seconds")
