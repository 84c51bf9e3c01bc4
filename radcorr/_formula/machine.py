"""Turn LLVM assembly into a callable for this processor."""

import ctypes
import functools
import os
import platform
from collections.abc import Callable

import llvmlite.binding as llvm

from coding.native import linker

_SIGNATURE = ctypes.CFUNCTYPE(None, ctypes.c_int64, ctypes.c_int64, ctypes.c_void_p, ctypes.c_void_p)


@functools.cache
def _target_options() -> dict[str, str]:
    try:
        features = llvm.get_host_cpu_features().flatten()
    except RuntimeError:  # LLVM cannot list them on every system
        features = ""
    options = {"cpu": llvm.get_host_cpu_name(), "features": features}
    # Position-independent code reads its constants in one instruction; the loader supports it on x86-64.
    if platform.machine() == "x86_64" and os.name == "posix":
        options |= {"reloc": "pic", "codemodel": "small"}
    return options


def has_register_tables() -> bool:
    """Whether one instruction picks from 16 numbers in each lane, as with AVX-512."""
    return "+avx512f" in _target_options()["features"].split(",")


def load(source: str) -> Callable[[int, int, int, int], None]:
    """The compiled `formula` of `source`. A call releases the GIL."""

    def object_code() -> bytes:
        module = llvm.parse_assembly(source, llvm.create_context())
        return linker.target_machine(**_target_options()).emit_object(module)

    # The key is the whole formula, so a changed formula never meets old code.
    return _SIGNATURE(linker.load("formula", f"{source} {_target_options()}", object_code, "formula"))
