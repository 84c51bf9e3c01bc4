"""The decorator of the shower's kernels, which keeps their machine code in the project's cache."""

import functools
import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
from numba.core import config

from coding.native.cache import cache_folder

_SOURCES = ("compiled.py", "vectors.py", "emission.py", "recoil.py", "reference.py", "kernel.py")
# For what only kernels call. It allocates nothing, so it need not count references to its arrays.
_INNER: dict[str, Any] = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
step: Callable[[Callable[..., Any]], Any] = numba.njit(error_model="numpy", **_INNER)


@functools.cache
def _folder() -> str | None:
    """Named by all the sources, since numba does not notice a change of a callee in another file."""
    digest = hashlib.sha256(b"".join(Path(__file__).with_name(name).read_bytes() for name in _SOURCES))
    root = cache_folder()
    return str(root / f"shower-{digest.hexdigest()[:16]}") if root else None


def kernel(function: Callable[..., Any]) -> Any:
    settings: Any = config
    before, settings.CACHE_DIR = settings.CACHE_DIR, _folder() or ""
    try:
        return numba.njit(function, cache=bool(_folder()), error_model="numpy")
    finally:
        settings.CACHE_DIR = before
