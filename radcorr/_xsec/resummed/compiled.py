"""The decorator of the shower's kernels, which keeps their machine code in the project's cache."""

import inspect
from collections.abc import Callable
from typing import Any

import numba
from numba.core import config
from numba.extending import register_jitable

from coding.native.cache import cache_folder
from coding.native.fingerprint import fingerprint
from radcorr._kinematics import three_vectors

# For what only kernels call. It allocates nothing, so it need not count references to its arrays.
_INNER: dict[str, Any] = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
step: Callable[[Callable[..., Any]], Any] = numba.njit(error_model="numpy", **_INNER)
for _, shared in inspect.getmembers(three_vectors, inspect.isfunction):
    register_jitable(error_model="numpy", **_INNER)(shared)


def kernel(function: Callable[..., Any]) -> Any:
    """Its folder is named by all its sources, since numba does not notice a change in another file."""
    root, sources = cache_folder(), fingerprint(function.__module__)
    folder = str(root / f"shower-{sources[:16]}") if root and sources else ""
    settings: Any = config
    before, settings.CACHE_DIR = settings.CACHE_DIR, folder
    try:
        return numba.njit(function, cache=bool(folder), error_model="numpy")
    finally:
        settings.CACHE_DIR = before
