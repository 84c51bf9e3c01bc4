"""A formula as LLVM assembly: a loop over the rows of a table, and over vectors of its columns."""

import functools
import struct
from collections import ChainMap
from collections.abc import Collection, Iterable, MutableMapping, Sequence

from radcorr._formula.float64 import EXPANSIONS, EXPANSIONS_WITH_TABLES
from radcorr._formula.values import Value, in_order

LANES = 8  # one AVX-512 register; more only spill
_REALS, _INTEGERS, _FLAGS = (f"<{LANES} x {kind}>" for kind in ("double", "i64", "i1"))
_ONE_MINUS_ROOT_HALF = 0x3FF0000000000000 - 0x3FE6A09E667F3BCD  # as bit patterns
_PERMUTE = "@llvm.x86.avx512.vpermi2var.pd.512"
_TWO_TO_52 = 0x4330000000000000

# Steps of each operation: {0}, {1}, {2} are its arguments, and {_} is the step before.
_STEPS = {
    "add": [f"fadd contract {_REALS} {{0}}, {{1}}"],
    "multiply": [f"fmul contract {_REALS} {{0}}, {{1}}"],
    "divide": [f"fdiv {_REALS} {{0}}, {{1}}"],
    "negate": [f"fneg contract {_REALS} {{0}}"],
    "abs": [f"call {_REALS} @llvm.fabs.v{LANES}f64({_REALS} {{0}})"],
    "sqrt": [f"call {_REALS} @llvm.sqrt.v{LANES}f64({_REALS} {{0}})"],
    "copysign": [f"call {_REALS} @llvm.copysign.v{LANES}f64({_REALS} {{0}}, {_REALS} {{1}})"],
    "less": [f"fcmp olt {_REALS} {{0}}, {{1}}"],
    "and": [f"and {_FLAGS} {{0}}, {{1}}"],
    "or": [f"or {_FLAGS} {{0}}, {{1}}"],
    "not": [f"xor {_FLAGS} {{0}}, splat (i1 true)"],
    "where": [f"select {_FLAGS} {{0}}, {_REALS} {{1}}, {_REALS} {{2}}"],
    "binade": [  # 2⁵² + 1023 + round(log₂ x)
        f"bitcast {_REALS} {{0}} to {_INTEGERS}",
        f"add {_INTEGERS} {{_}}, splat (i64 {_ONE_MINUS_ROOT_HALF})",
        f"lshr {_INTEGERS} {{_}}, splat (i64 52)",
        f"or {_INTEGERS} {{_}}, splat (i64 {_TWO_TO_52})",
        f"bitcast {_INTEGERS} {{_}} to {_REALS}",
    ],
    "sixteenth": [  # the lowest four bits count the quarters of binades from 2 to 32
        f"bitcast {_REALS} {{0}} to {_INTEGERS}",
        f"lshr {_INTEGERS} {{_}}, splat (i64 50)",
    ],
    "power_of_two": [  # 2ᵏ from k + 1023 in the lowest bits
        f"bitcast {_REALS} {{0}} to {_INTEGERS}",
        f"shl {_INTEGERS} {{_}}, splat (i64 52)",
        f"bitcast {_INTEGERS} {{_}} to {_REALS}",
    ],
}
_HEAD = f"""
declare {_REALS} @llvm.fabs.v{LANES}f64({_REALS})
declare {_REALS} @llvm.sqrt.v{LANES}f64({_REALS})
declare {_REALS} @llvm.copysign.v{LANES}f64({_REALS}, {_REALS})
declare {_REALS} {_PERMUTE}({_REALS}, {_INTEGERS}, {_REALS})
declare i64 @llvm.smin.i64(i64, i64)
define void @formula(i64 %rows, i64 %columns, ptr %addresses, ptr %row_strides) nounwind {{
entry:
%last = sub i64 %columns, {LANES}
br label %rows.top
rows.top:
%row = phi i64 [0, %entry], [%row.next, %rows.end]"""
# The last vector of a row overlaps the one before, so a row has at least LANES columns.
_COLUMNS = """br label %columns.before
columns.before:
br label %columns.top
columns.top:
%start = phi i64 [0, %columns.before], [%start.next, %columns.end]
%column = call i64 @llvm.smin.i64(i64 %start, i64 %last)"""
_FOOT = f"""br label %columns.end
columns.end:
%start.next = add i64 %start, {LANES}
%more.columns = icmp slt i64 %start.next, %columns
br i1 %more.columns, label %columns.top, label %rows.end
rows.end:
%row.next = add i64 %row, 1
%more.rows = icmp slt i64 %row.next, %rows
br i1 %more.rows, label %rows.top, label %exit
exit:
ret void
}}"""
_Registers = MutableMapping[Value, str]


@functools.cache
def _parts(value: Value, tables: bool) -> tuple[Value, ...]:
    expand = (EXPANSIONS_WITH_TABLES if tables else EXPANSIONS).get(value.operation)
    return value.arguments if expand is None else (expand(*value.arguments),)


def _double(number: float) -> str:
    return f"double 0x{struct.pack('>d', number).hex()}"


class _Writer:
    def __init__(self, tables: bool) -> None:
        self.lines = [_HEAD]
        self.tables = tables

    def parts(self, value: Value) -> tuple[Value, ...]:
        return _parts(value, self.tables)

    def _parts_always_needed(self, value: Value) -> tuple[Value, ...]:
        return value.arguments[::2] if value.operation == "rarely" else self.parts(value)

    def step(self, instruction: str) -> str:
        register = f"%r{len(self.lines)}"
        self.lines.append(f"{register} = {instruction}")
        return register

    def row_address(self, slot: int) -> str:
        address, stride = (
            self.step(f"load {kind}, ptr {self.step(f'getelementptr {kind}, ptr {table}, i64 {slot}')}")
            for kind, table in (("ptr", "%addresses"), ("i64", "%row_strides"))
        )
        return self.step(f"getelementptr i8, ptr {address}, i64 {self.step(f'mul i64 %row, {stride}')}")

    def column_address(self, row_address: str) -> str:
        return self.step(f"getelementptr double, ptr {row_address}, i64 %column")

    def spread(self, address: str) -> str:
        number = self.step(f"load double, ptr {address}")
        first = self.step(f"insertelement {_REALS} poison, double {number}, i32 0")
        return self.step(f"shufflevector {_REALS} {first}, {_REALS} poison, <{LANES} x i32> zeroinitializer")

    def compute(self, roots: Iterable[Value], registers: _Registers) -> None:
        for value in in_order(roots, registers, self._parts_always_needed):
            registers[value] = self._register(value, registers)

    def _register(self, value: Value, registers: _Registers) -> str:
        if value.operation in ("constant", "nan"):
            return f"splat ({_double(float('nan' if value.detail is None else value.detail))})"
        if value.operation in EXPANSIONS:
            return registers[self.parts(value)[0]]
        if value.operation == "pick":
            return self._pick(value.detail, registers[value.arguments[0]])
        if value.operation == "rarely":
            return self._rare_branch(value, registers)
        register = ""
        for step in _STEPS[value.operation]:
            register = self.step(step.format(*(registers[a] for a in value.arguments), _=register))
        return register

    def _pick(self, table: Sequence[float], positions: str) -> str:
        low, high = (f"{_REALS} <{', '.join(map(_double, half))}>" for half in (table[:LANES], table[LANES:]))
        return self.step(f"call {_REALS} {_PERMUTE}({low}, {_INTEGERS} {positions}, {high})")

    def _rare_branch(self, value: Value, registers: _Registers) -> str:
        condition, rare, usual = value.arguments
        bits = self.step(f"bitcast {_FLAGS} {registers[condition]} to i{LANES}")
        needed = self.step(f"icmp ne i{LANES} {bits}, 0")
        label = f"b{len(self.lines)}"
        self.lines.append(
            f"br label %{label}.test\n{label}.test:\n"
            f"br i1 {needed}, label %{label}.rare, label %{label}.join, !prof !0\n{label}.rare:"
        )
        inside = ChainMap({}, registers)
        self.compute([rare], inside)
        mixed = self.step(_STEPS["where"][0].format(*(inside[a] for a in value.arguments)))
        self.lines.append(f"br label %{label}.done\n{label}.done:\nbr label %{label}.join\n{label}.join:")
        return self.step(f"phi {_REALS} [{mixed}, %{label}.done], [{registers[usual]}, %{label}.test]")


def assembly(
    variables: Sequence[Value], outputs: Sequence[Value], varying: Collection[str], tables: bool
) -> str:
    """The function `formula(rows, columns, addresses, row_strides)`, with variables first, then outputs.

    Only the variables named in `varying` change along a row; all that does not depend on them is
    computed once per row. `tables` needs AVX-512.
    """
    writer = _Writer(tables)
    addresses = [writer.row_address(slot) for slot in range(len(variables) + len(outputs))]
    inputs = dict(zip(variables, addresses, strict=False))
    changing = {value for value in variables if value.detail in varying}
    registers = {value: writer.spread(at) for value, at in inputs.items() if value not in changing}
    fixed = []
    for value in in_order(outputs, changing.copy(), writer.parts):
        if changing.isdisjoint(writer.parts(value)):
            fixed.append(value)
        else:
            changing.add(value)
    writer.compute(fixed, registers)
    writer.lines.append(_COLUMNS)
    for value, address in inputs.items():
        if value in changing:
            registers[value] = writer.step(f"load {_REALS}, ptr {writer.column_address(address)}, align 8")
    for value, address in zip(outputs, addresses[len(variables) :], strict=True):
        writer.compute([value], registers)
        writer.lines.append(
            f"store {_REALS} {registers[value]}, ptr {writer.column_address(address)}, align 8"
        )
    return "\n".join([*writer.lines, _FOOT, '!0 = !{!"branch_weights", i32 1, i32 100}'])
