"""Run a formula: on arrays in float64, or at one point at any precision."""

import collections
import contextlib
import functools
import math
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from radcorr._formula.assembly import LANES, assembly
from radcorr._formula.values import Value, in_order

Floats = NDArray[np.float64]
_POINTS_PER_TASK = 1 << 15
_INPUT_GUARD_BITS = 512  # inputs stay wider than the arithmetic, so that their differences are exact


class Formula:
    """Named outputs as functions of the variables in them. Arguments that it does not use are ignored."""

    def __init__(self, outputs: Mapping[str, Value]) -> None:
        self.outputs = dict(outputs)
        self._steps = list(in_order(self.outputs.values()))
        self._variables = [step for step in self._steps if step.operation == "variable"]
        self._kernels: dict[frozenset[str], Callable[[int, int, int, int], None]] = {}

    def on_arrays(self, arguments: Mapping[str, ArrayLike], threads: int = 1) -> dict[str, Floats]:
        """Evaluate in float64, with broadcasting. What is constant along the last axis is computed once."""
        arrays = [np.asarray(arguments[value.detail], dtype=np.float64) for value in self._variables]
        shape = np.broadcast_shapes(*(array.shape for array in arrays))
        size = math.prod(shape)
        if not size:
            return {name: np.empty(shape) for name in self.outputs}
        columns = shape[-1] if shape and shape[-1] >= LANES else size
        tables = [_as_table(array, shape, columns) for array in arrays]
        varying = frozenset(v.detail for v, t in zip(self._variables, tables, strict=True) if t.shape[1] > 1)
        results = [np.empty((size // columns, max(columns, LANES))) for _ in self.outputs]
        _run(self._kernel(varying), tables + results, threads)
        return {name: r[:, :columns].reshape(shape) for name, r in zip(self.outputs, results, strict=True)}

    def at_precision(self, arguments: Mapping[str, Any], bits: int) -> dict[str, Any]:
        """Evaluate with `bits` of precision, on integers, floats, Fractions or mpmath numbers.

        The results are mpmath numbers. mpmath's global precision is neither read nor set.
        """
        from radcorr._formula.bigfloat import from_number, to_mpmath

        start, program, slots = self._program
        values = start.copy()
        for value in self._variables:
            values[slots[value]] = from_number(arguments[value.detail], bits + _INPUT_GUARD_BITS)
        for slot, operation, sources in program:
            if len(sources) == 2:  # nearly every step; this is the hot loop
                values[slot] = operation(values[sources[0]], values[sources[1]], bits)
            else:
                values[slot] = operation(*[values[source] for source in sources], bits)
        return {name: to_mpmath(values[slots[value]]) for name, value in self.outputs.items()}

    def _kernel(self, varying: frozenset[str]) -> Callable[[int, int, int, int], None]:
        from radcorr._formula import machine

        if varying not in self._kernels:
            source = assembly(
                self._variables, list(self.outputs.values()), varying, machine.has_register_tables()
            )
            self._kernels[varying] = machine.load(source)
        return self._kernels[varying]

    @functools.cached_property
    def _program(self) -> tuple[list[Any], list[tuple[int, Any, list[int]]], dict[Value, int]]:
        from radcorr._formula.bigfloat import from_number
        from radcorr._formula.multiprecision import OPERATIONS

        slots = {step: slot for slot, step in enumerate(self._steps)}
        start: list[Any] = [None] * len(slots)
        program: list[tuple[int, Any, list[int]]] = []
        for step, slot in slots.items():
            if step.operation == "constant" and step.detail.denominator.bit_count() == 1:
                start[slot] = from_number(step.detail, 0)
            elif step.operation == "constant":
                program.append((slot, functools.partial(from_number, step.detail), []))
            elif step.operation != "variable":
                program.append((slot, OPERATIONS[step.operation], [slots[a] for a in step.arguments]))
        return start, program, slots


def _as_table(array: Floats, shape: tuple[int, ...], columns: int) -> Floats:
    """The array as rows of `columns` (at least LANES), or as one column if it is constant along a row."""
    if array.size == 1:
        return array.reshape(1, 1)
    if columns == shape[-1] and array.shape[-1] == 1:
        return np.broadcast_to(array, (*shape[:-1], 1)).reshape(-1, 1)
    if columns == shape[-1] == array.size:
        table = np.ascontiguousarray(array.reshape(1, columns))
    else:
        table = np.ascontiguousarray(np.broadcast_to(array, shape).reshape(-1, columns))
    return table if columns >= LANES else np.pad(table, [(0, 0), (0, LANES - columns)], mode="edge")


def _run(kernel: Callable[[int, int, int, int], None], tables: list[Floats], threads: int) -> None:
    """Cut the last table's shape into tasks, none narrower than LANES, and share them among threads."""
    rows, columns = tables[-1].shape
    addresses = np.array([table.ctypes.data for table in tables], dtype=np.int64)
    row_strides = np.array([t.strides[0] if len(t) > 1 else 0 for t in tables], dtype=np.int64)
    column_strides = np.array([t.itemsize if t.shape[1] > 1 else 0 for t in tables], dtype=np.int64)
    pieces = max(1, columns // _POINTS_PER_TASK)
    height = max(1, _POINTS_PER_TASK // columns)
    edges = [columns * piece // pieces for piece in range(pieces + 1)]
    tasks = [(row, piece) for row in range(0, rows, height) for piece in range(pieces)]
    threads = max(1, min(threads, len(tasks) // 2))
    # Each thread works in a region of its own, so that no two wait for the same new page of memory.
    region = -(-len(tasks) // threads)
    waiting = collections.deque(task for start in range(region) for task in tasks[start::region])

    def work() -> None:
        with contextlib.suppress(IndexError):  # nothing is left
            while True:
                row, piece = waiting.popleft()
                corner = addresses + row * row_strides + edges[piece] * column_strides
                width = edges[piece + 1] - edges[piece]
                kernel(min(height, rows - row), width, corner.ctypes.data, row_strides.ctypes.data)

    with ThreadPoolExecutor(threads) as pool:
        try:
            helpers = [pool.submit(work) for _ in range(threads - 1)]
            work()
        finally:
            waiting.clear()  # after Ctrl-C the others stop too
    for helper in helpers:
        helper.result()
