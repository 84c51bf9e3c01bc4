"""How large a job may grow before it is refused."""

import contextlib
from collections.abc import Iterator
from contextvars import ContextVar
from typing import NamedTuple

from coding.errors import InputError, LimitError

MAX_NESTING = 60
MAX_WIDTH = 500  # words of one term
WORDS_PER_TERM = 10  # longer terms count as several against the limit, which thus bounds the memory
PRODUCTS_PER_TERM = 20  # a product may form this many times more terms than it may keep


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
    changes = {name: value for name, value in given.items() if value is not None}
    for name, value in changes.items():
        if not isinstance(value, int) or not 0 < value <= 10**9:
            raise InputError(
                f"the limit on {name} must be a whole number from 1 to 1000000000, not {value!r}"
            )
    token = _current.set(current_limits()._replace(**changes))
    try:
        yield
    finally:
        _current.reset(token)


def beyond(limit: str) -> LimitError:
    """The error for a job that passes one of the limits."""
    return LimitError(
        f"the job is beyond the limit of {getattr(current_limits(), limit)} {limit}; "
        f"raise it with --max-{limit} or limits({limit}=...)"
    )


def check_bits(bits: float) -> None:
    """Refuse a coefficient of this many binary digits."""
    if bits * 0.30103 > current_limits().digits + 1:
        raise beyond("digits")
