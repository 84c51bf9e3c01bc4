"""Turns a pointer kernel and all that it calls into self-contained object code."""

from collections.abc import Callable
from types import FunctionType
from typing import Any

import numba
from llvmlite import binding, ir
from numba import types
from numba.core import cgutils, config
from numba.core.compiler_lock import global_compiler_lock
from numba.extending import intrinsic

from coding.errors import InputError
from coding.native import pointers as native

_TYPES: dict[Any, Any] = {
    native.Pointer: types.CPointer(types.int64),
    native.Integers: types.int64,
    int: types.int64,
    bool: types.boolean,
}
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "no_cpython_wrapper": True, "no_cfunc_wrapper": True}


@intrinsic
def _at(context: Any, pointer: Any, offset: Any) -> Any:
    return pointer(pointer, types.int64), lambda _, builder, __, values: builder.gep(values[0], values[1:])


@intrinsic
def _prefetch(context: Any, pointer: Any, offset: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        address, integer = builder.gep(values[0], values[1:]), ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [address.type, integer, integer, integer])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [address, integer(1), integer(3), integer(1)])  # to write, in all caches, data
        return context.get_dummy_value()

    return types.none(pointer, types.int64), generate


def _compile(function: Any, compiled: dict[Any, Any]) -> Any:
    """Callees come first, each for the one signature that its annotations give."""
    if function not in compiled:
        scope = dict(function.__globals__)
        for name in function.__code__.co_names:
            if isinstance(scope.get(name), FunctionType):
                scope[name] = _compile(scope[name], compiled)
        signature = tuple(_TYPES[kind] for name, kind in function.__annotations__.items() if name != "return")
        compiled[function] = numba.njit(signature, **_OPTIONS)(FunctionType(function.__code__, scope))
    return compiled[function]


def portable_assembly(kernel: Callable[..., int]) -> str:
    """LLVM assembly that exports the kernel as native.ENTRY_SYMBOL, and suits any processor.

    Numba would vectorise loops for this one, and a generic ARM target aborts on the vectors of SVE.
    """
    with global_compiler_lock:  # the setting is the whole process's
        settings: Any = config
        settings.reload_config()
        before, settings.LOOP_VECTORIZE = settings.LOOP_VECTORIZE, 0
        try:
            (result,) = _compile(kernel, {native.at: _at, native.prefetch: _prefetch}).overloads.values()
        finally:
            settings.LOOP_VECTORIZE = before
    module = binding.parse_assembly(result.library.get_llvm_str(), binding.create_context())
    for value in (*module.functions, *module.global_variables):
        if value.name == result.fndesc.llvm_func_name:
            value.name = native.ENTRY_SYMBOL
        elif not value.is_declaration:
            value.linkage = "internal"
    if "vscale" in (assembly := str(module)):
        raise InputError("the kernels cannot be compiled with NUMBA_OPT=max on this processor; unset it")
    return assembly


def object_code(assembly: str, machine: Any) -> bytes:
    """An object file for `machine`."""
    module = binding.parse_assembly(assembly, binding.create_context())
    module.triple, module.data_layout = machine.triple, str(machine.target_data)
    passes = binding.create_pass_builder(machine, binding.create_pipeline_tuning_options(speed_level=2))
    passes.getModulePassManager().run(module, passes)
    for function in module.functions:
        if function.is_declaration and not function.name.startswith("llvm."):
            raise TypeError(f"a kernel needs {function.name} from numba's runtime")
    return machine.emit_object(module)
