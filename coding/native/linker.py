"""Loads object code into the process with llvmlite alone, and keeps it between runs."""

import contextlib
import functools
import logging
import threading
import time
from collections.abc import Callable, Iterator
from typing import Any

import llvmlite
from llvmlite import binding

from coding.native import store
from coding.native.cache import cache_folder

_NOTICEABLE_SECONDS = 2
_lock = threading.RLock()
_linkers: list[Any] = []  # each owns its machine code, so it must outlive every call
_waits: list[float] = []


@functools.cache
def announce_compiling() -> None:
    """Say once per process why the run is slow. The command line shows this logger on standard error."""
    outlook = (
        "later runs reuse them"
        if cache_folder()
        else "set RADCORR_CACHE_DIR to a private folder to keep them"
    )
    logging.getLogger("radcorr.compiling").info("compiling kernels for this machine; %s", outlook)


@contextlib.contextmanager
def _announced_if_slow() -> Iterator[None]:
    """Most formulas compile in a blink, which needs no word; their waits add up, though."""
    timer, start = threading.Timer(_NOTICEABLE_SECONDS - sum(_waits), announce_compiling), time.monotonic()
    timer.daemon = True
    timer.start()
    try:
        yield
    finally:
        timer.cancel()
        _waits.append(time.monotonic() - start)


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
            with _announced_if_slow():
                code = make_object_code()
            if key is not None:
                store.save(name, full_key, code)
        empty = binding.parse_assembly("", binding.create_context())
        linker = binding.create_mcjit_compiler(empty, target_machine())
        linker.add_object_file(binding.ObjectFileRef.from_data(code))
        linker.finalize_object()
        _linkers.append(linker)
        return linker.get_function_address(symbol)
