"""Loads object code into the process with llvmlite alone, and keeps it between runs."""

import threading
from collections.abc import Callable
from typing import Any

import llvmlite
from llvmlite import binding

from coding.native import store
from coding.native.cache import announce_compiling

_lock = threading.RLock()
_linkers: list[Any] = []  # each owns its machine code, so it must outlive every call


def target_machine(**options: Any) -> Any:
    """An LLVM target for this system; without options, for any processor of its family."""
    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    target = binding.Target.from_triple(binding.get_process_triple())
    return target.create_target_machine(opt=2, jit=True, **options)


def load(name: str, key: str | None, make_object_code: Callable[[], bytes], symbol: str) -> int:
    """The address of `symbol`. `key` holds all that the code depends on; with None it is never kept."""
    full_key = f"{key} {binding.get_process_triple()} {llvmlite.__version__}"
    with _lock:
        code = None if key is None else store.load(name, full_key)
        if code is None:
            announce_compiling()
            code = make_object_code()
            if key is not None:
                store.save(name, full_key, code)
        empty = binding.parse_assembly("", binding.create_context())
        linker = binding.create_mcjit_compiler(empty, target_machine())
        linker.add_object_file(binding.ObjectFileRef.from_data(code))
        linker.finalize_object()
        _linkers.append(linker)
        return linker.get_function_address(symbol)
