"""Kernels on raw pointers, compiled by numba once and loaded afterwards without it.

Importing numba and its cache takes longer than most traces. A kernel that takes only integers and pointers to
int64, allocates nothing and raises nothing needs no runtime, so its object code can be kept and loaded alone.
With NUMBA_DISABLE_JIT=1 the same source runs in Python on arrays, whose bounds are checked.
"""

import ctypes
import functools
import os
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from coding import store
from coding.fingerprint import fingerprint

Pointer: TypeAlias = Any  # a contiguous int64 array in Python, its address in machine code
ENTRY_SYMBOL = "radcorr_kernel"


def at(array: Pointer, offset: int) -> Pointer:
    """The same memory, from `offset` on."""
    return array[offset:]


def call(kernel: Callable[..., int], *arrays: np.ndarray) -> int:
    """Run a kernel whose arguments are all pointers. It may call any annotated function of the project."""
    if os.environ.get("NUMBA_DISABLE_JIT", "0") != "0":
        with np.errstate(over="ignore"):  # hashes wrap around on purpose
            return int(kernel(*(array.reshape(-1) for array in arrays)))
    result, exception = ctypes.c_int64(), ctypes.c_void_p()
    _load(kernel)[0](ctypes.byref(result), ctypes.byref(exception), *[a.ctypes.data for a in arrays])
    return result.value


@functools.cache
def _load(kernel: Callable[..., int]) -> tuple[Any, Any]:
    """The machine code as a function, and the linker that owns its memory."""
    import llvmlite
    from llvmlite import binding

    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    triple = binding.get_process_triple()
    machine = binding.Target.from_triple(triple).create_target_machine(opt=2, jit=True)
    source = fingerprint(kernel.__module__)
    name, key = f"{kernel.__module__}.{kernel.__name__}", f"{source} {triple} {llvmlite.__version__}"
    code = store.load(name, key) if source else None
    if code is None:
        from coding.compiler import object_code

        code = object_code(kernel, machine)
        store.save(name, key, code)
    linker = binding.create_mcjit_compiler(binding.parse_assembly(""), machine)
    linker.add_object_file(binding.ObjectFileRef.from_data(code))
    linker.finalize_object()
    # Numba's calling convention puts pointers to the result and to an exception first.
    prototype = ctypes.CFUNCTYPE(ctypes.c_int32, *[ctypes.c_void_p] * (2 + kernel.__code__.co_argcount))
    return prototype(linker.get_function_address(ENTRY_SYMBOL)), linker
