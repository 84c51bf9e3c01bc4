"""Kernels on raw pointers, compiled by numba once and loaded afterwards without it.

Importing numba and its cache takes longer than most traces. A kernel that takes only integers and pointers to
int64, allocates nothing and raises nothing needs no runtime, so its object code can be kept and loaded alone.
With NUMBA_DISABLE_JIT=1 the same source runs in Python on arrays, whose bounds are checked.
"""

import ctypes
import functools
import os
from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar

import numpy as np

from coding.native.fingerprint import fingerprint

Pointer: TypeAlias = Any  # a contiguous int64 array in Python, its address in machine code
Integers = TypeVar("Integers", int, np.ndarray)  # one int64 in machine code
ENTRY_SYMBOL = "radcorr_kernel"
_address: Any = (ctypes.c_char * 0).from_buffer  # several times as fast as `ndarray.ctypes`


def at(array: Pointer, offset: int) -> Pointer:
    """The same memory, from `offset` on."""
    return array[offset:]


def prefetch(array: Pointer, offset: int) -> None:
    """Ask the processor to fetch a cell that will be needed soon."""


def call(kernel: Callable[..., int], *arrays: np.ndarray) -> int:
    """Run a kernel whose arguments are all pointers. It may call any annotated function of the project."""
    if os.environ.get("NUMBA_DISABLE_JIT", "0") != "0":
        with np.errstate(over="ignore"):  # hashes wrap around on purpose
            return int(kernel(*(array.reshape(-1) for array in arrays)))
    result, exception = ctypes.c_int64(), ctypes.c_void_p()
    _machine_code(kernel)(ctypes.byref(result), ctypes.byref(exception), *map(_address, arrays))
    return result.value


@functools.cache
def _machine_code(kernel: Callable[..., int]) -> Any:
    from coding.native import linker

    def compile_kernel() -> bytes:
        linker.announce_compiling()  # numba always takes seconds
        from coding.native.compiler import object_code, portable_assembly

        return object_code(portable_assembly(kernel), linker.target_machine())

    name = f"{kernel.__module__}.{kernel.__name__}"
    address = linker.load(name, fingerprint(kernel.__module__), compile_kernel, ENTRY_SYMBOL)
    # Numba's calling convention puts pointers to the result and to an exception first.
    return ctypes.CFUNCTYPE(ctypes.c_int32, *[ctypes.c_void_p] * (2 + kernel.__code__.co_argcount))(address)
