"""What one call may spend, for the integrands whose cost cannot be told beforehand."""

import contextlib
from collections.abc import Iterator

from radcorr._core.budget import cpu_limit
from radcorr._core.precision import flint_at

SECONDS = 40


@contextlib.contextmanager
def budget(digits: int) -> Iterator[None]:
    """Also keeps out the user's precision, and our other threads, which SymPy's `evalf` would disturb."""
    with flint_at(53), cpu_limit(SECONDS * max(1, digits / 30), "the method of brackets"):
        yield
