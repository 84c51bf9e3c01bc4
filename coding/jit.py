"""The project's one numba decorator.

Numba's own cache looks only at the file of the decorated function, and writes beside it. This one is keyed
on every project module that the function's module imports, and lives in `coding.cache.cache_folder()`.
"""

import functools
import hashlib
import pickle
import sys
from collections.abc import Callable
from types import FunctionType
from typing import Any

import numba
import numpy as np
from numba.core import caching, compiler, serialize

from coding import store
from coding.cache import announce_compiling, cache_folder
from coding.fingerprint import fingerprint


def jit(function: Callable[..., Any] | None = None, /, *, key: str = "", **options: Any) -> Any:
    """`@jit` or `@jit(inline="always", ...)`: numba's `njit`, without the GIL and with IEEE division.

    `key` stands for whatever else the code depends on: a data file's text, or the source of a generated
    function, which without it is compiled in every run.
    """
    if function is None:
        return functools.partial(jit, key=key, **options)
    if numba.config.DISABLE_JIT:  # type: ignore[attr-defined]
        return function
    options = {"nogil": True, "error_model": "numpy", **options}
    identity = _identity(function, key)
    if identity is not None:
        identity += repr(sorted((name, _describe(value)) for name, value in options.items()))
        # Numba links by name, so two closures of one function, cached by different runs, must not share one.
        function.__qualname__ += "_" + hashlib.sha256(identity.encode()).hexdigest()[:8]
    dispatcher: Any = numba.njit(**options)(function)
    dispatcher._cache = _KernelCache(f"{function.__module__}.{function.__name__}", identity)
    return dispatcher


def _identity(function: Any, key: str) -> str | None:
    """Text that changes whenever the function's machine code may; None if there is no such text."""
    source = fingerprint(function.__module__)
    if not key and (source is None or function.__code__.co_filename.startswith("<")):
        return None
    try:
        captured = [_describe(cell.cell_contents) for cell in function.__closure__ or ()]
    except (ValueError, RecursionError):  # a closure that refers to itself
        return None
    if None in captured:
        return None
    return repr((source, key, function.__qualname__, function.__code__.co_firstlineno, captured))


def _describe(value: Any) -> str | None:
    """A captured value, as text that is the same in every run."""
    if isinstance(cache := getattr(value, "_cache", None), _KernelCache):
        return cache.identity
    if isinstance(value, FunctionType):
        return _identity(value, "")
    if isinstance(value, np.ndarray):
        return f"{value.dtype}{value.shape}{hashlib.sha256(value.tobytes()).hexdigest()}"
    if isinstance(value, tuple | set):
        parts = [_describe(item) for item in (sorted(value) if isinstance(value, set) else value)]
        return None if None in parts else f"{type(value).__name__}{getattr(value, '_fields', '')}{parts}"
    return repr(value) if isinstance(value, int | float | complex | str | dict | np.generic | None) else None


class _KernelCache(caching.NullCache):
    def __init__(self, name: str, identity: str | None) -> None:
        self.name, self.identity = name, identity

    @property
    def cache_path(self) -> str:
        return str(cache_folder())

    def _key(self, signature: Any, codegen: Any) -> str:
        versions = sys.version, numba.__version__, np.__version__
        switches = numba.config.BOUNDSCHECK, numba.config.OPT  # type: ignore[attr-defined]
        arguments = [str(argument) for argument in getattr(signature, "args", signature)]
        return repr((self.identity, arguments, codegen.magic_tuple(), versions, switches))

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        target_context.refresh()
        stored = self.identity and store.load(self.name, self._key(sig, target_context.codegen()))
        if stored:
            return compiler.CompileResult._rebuild(target_context, *pickle.loads(stored))
        announce_compiling()
        return None

    def save_overload(self, sig: Any, cres: Any) -> None:
        if self.identity and not cres.lifted and not cres.library.has_dynamic_globals:
            store.save(self.name, self._key(sig, cres.codegen), serialize.dumps(cres._reduce()))
