"""What one call may spend, for the integrands whose cost cannot be told beforehand."""

import contextlib
from collections.abc import Iterator

from coding.clock import OutOfTime, cpu_limit
from coding.errors import InputError, LimitError
from radcorr._brackets.symbolic.algebra import Unsolved
from radcorr._core.precision import flint_at

SECONDS = 40


@contextlib.contextmanager
def budget(digits: int) -> Iterator[None]:
    """Also keeps out the user's precision, and our other threads, which SymPy's `evalf` would disturb."""
    with flint_at(53), cpu_limit(SECONDS * max(1, digits / 30), "the method of brackets"):
        yield


@contextlib.contextmanager
def attempt(failures: list[InputError], kind: type[InputError] = Unsolved) -> Iterator[None]:
    """A block that fails is noted and left, so that another way can be tried, unless the time is up."""
    try:
        yield
    except OutOfTime:
        raise
    except (kind, LimitError) as error:
        failures.append(error)
