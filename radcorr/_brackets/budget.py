"""A cap on the processor time of one call, for the integrands whose cost cannot be told beforehand."""

import contextlib
import math
import time
from collections.abc import Iterator
from contextvars import ContextVar

from coding.errors import LimitError

SECONDS = 40
_deadline: ContextVar[tuple[float, float]] = ContextVar("deadline", default=(math.inf, math.inf))


class OutOfTime(LimitError):
    """Unlike the other limits, this one is not met by trying another form of the integrand."""


@contextlib.contextmanager
def budget(digits: int) -> Iterator[None]:
    seconds = SECONDS * max(1, digits / 30)
    token = _deadline.set((time.thread_time() + seconds, seconds))
    try:
        yield
    finally:
        _deadline.reset(token)


def spend() -> None:
    """Called from each long loop."""
    deadline, seconds = _deadline.get()
    if time.thread_time() > deadline:
        raise OutOfTime(
            f"the method of brackets found no result within its limit of {seconds:.0f} CPU seconds"
        )
