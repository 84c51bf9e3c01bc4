"""How large a job may grow before it is refused, and the one budget that counts its terms and steps."""

import contextlib
from collections.abc import Iterator
from contextvars import ContextVar
from typing import NamedTuple

from coding.clock import check_clock
from coding.errors import LimitError
from coding.integers import whole_number

MAX_NESTING = 60
MAX_WIDTH = 500  # words of one term
WORDS_PER_TERM = 10  # longer terms count as several against the limit, which thus bounds the memory
MAX_TERMS = 100_000  # the default of `max_terms`, for jobs that Python does term by term
_STEPS_BETWEEN_LOOKS = 10_000  # reading the clock costs as much as several steps


class Limits(NamedTuple):
    terms: int = 10_000_000
    nesting: int = MAX_NESTING
    digits: int = 4000


_current = ContextVar("limits", default=Limits())  # noqa: B039 (a tuple is immutable)


def current_limits() -> Limits:
    return _current.get()


@contextlib.contextmanager
def limits(
    *, terms: int | None = None, nesting: int | None = None, digits: int | None = None
) -> Iterator[None]:
    """Change the limits on the size of a job, within a `with` block.

    Parameters
    ----------
    terms : int, optional
        The most terms of an expression, also midway through a trace.
    nesting : int, optional
        The most levels of brackets in a text.
    digits : int, optional
        The most digits of a coefficient.

    Examples
    --------
    >>> from radcorr.dirac import Symbol, limits
    >>> with limits(digits=10_000):
    ...     len((2 * Symbol("x")) ** 20_000)
    1
    """
    given = {"terms": terms, "nesting": nesting, "digits": digits}
    changes = {
        name: whole_number(value, f"the limit on {name}", 1, 10**9, text=False)
        for name, value in given.items()
        if value is not None
    }
    token = _current.set(current_limits()._replace(**changes))
    try:
        yield
    finally:
        _current.reset(token)


def _beyond(size: int, kind: str, remedy: str) -> LimitError:
    return LimitError(f"the job is beyond the limit of {size} {kind}; raise {remedy}")


class Budget:
    """Counts the terms that a job holds, and its steps, each about one product of two small numbers."""

    _remedy = "max_terms (--max-terms)"

    def __init__(self, max_terms: int = MAX_TERMS) -> None:
        self.max_terms = whole_number(max_terms, "max_terms", 1, text=False)
        self._steps = 100 * max(self.max_terms, MAX_TERMS // 10)
        self.renew()

    def renew(self) -> None:
        self.steps_left = self._next_look = self._steps

    def exceeded(self) -> LimitError:
        return _beyond(self.max_terms, "terms", self._remedy)

    def hold(self, terms: float) -> None:
        if terms > self.max_terms:
            raise self.exceeded()

    def foresee(self, steps: float) -> None:
        """Refuse at once a job that is sure to need so many more steps."""
        if steps > self.steps_left:
            raise self.exceeded()

    def spend(self, steps: int) -> None:
        self.steps_left -= steps
        if self.steps_left < self._next_look:
            self.foresee(0)
            self._next_look = max(0, self.steps_left - _STEPS_BETWEEN_LOOKS)
            check_clock()


class EngineBudget(Budget):
    """That of one operation on codewords, which `limits` sets."""

    _remedy = "it with --max-terms or limits(terms=...)"

    def __init__(self) -> None:
        self.max_terms = current_limits().terms
        self._steps = 20 * self.max_terms
        self.renew()


def check_bits(bits: float) -> None:
    """Refuse a coefficient of this many binary digits."""
    if bits * 0.30103 > (digits := current_limits().digits) + 1:
        raise _beyond(digits, "digits", "it with --max-digits or limits(digits=...)")
