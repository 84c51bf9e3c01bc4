"""Turn LLVM assembly into a callable for this processor, and keep the machine code between runs."""

import ctypes
import functools
import os
import threading
from collections.abc import Callable

import llvmlite
import llvmlite.binding as llvm

from coding import store
from coding.cache import announce_compiling

_SIGNATURE = ctypes.CFUNCTYPE(None, ctypes.c_int64, ctypes.c_int64, ctypes.c_void_p, ctypes.c_void_p)
_LOCK = threading.Lock()
_ENGINES = []  # an engine owns its machine code, so it must outlive every call


@functools.cache
def _processor() -> tuple[str, str]:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    try:
        features = llvm.get_host_cpu_features().flatten()
    except RuntimeError:  # LLVM cannot list them on every system
        features = ""
    return llvm.get_host_cpu_name(), features


def _target() -> llvm.TargetMachine:
    name, features = _processor()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    # Position-independent code reads its constants in one instruction; the loader supports it on x86-64.
    near = target.name == "x86-64" and os.name == "posix"
    model = {"reloc": "pic", "codemodel": "small"} if near else {"codemodel": "jitdefault"}
    return target.create_target_machine(cpu=name, features=features, opt=2, jit=True, **model)


def has_register_tables() -> bool:
    """Whether one instruction picks from 16 numbers in each lane, as with AVX-512."""
    return "+avx512f" in _processor()[1].split(",")


def _machine_code(source: str) -> bytes:
    key = repr((source, _processor(), llvmlite.__version__))  # a changed formula never meets old code
    code = store.load("formula", key)
    if code is None:
        announce_compiling()
        code = _target().emit_object(llvm.parse_assembly(source, llvm.create_context()))
        store.save("formula", key, code)
    return code


def load(source: str) -> Callable[[int, int, int, int], None]:
    """The compiled `formula` of `source`. A call releases the GIL."""
    with _LOCK:
        code = _machine_code(source)
        engine = llvm.create_mcjit_compiler(llvm.parse_assembly("", llvm.create_context()), _target())
        engine.add_object_file(llvm.ObjectFileRef.from_data(code))
        engine.finalize_object()
        _ENGINES.append(engine)
        return _SIGNATURE(engine.get_function_address("formula"))
