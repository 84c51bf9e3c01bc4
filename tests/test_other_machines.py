"""The kernels, cross-compiled for machines that the tests do not run on."""

import re
import struct

import numpy as np
import pytest
from llvmlite import binding

import radcorr
from coding.kernels.driver import run
from coding.native import compiler
from coding.native.pointers import ENTRY_SYMBOL, Pointer
from radcorr._formula import evaluation
from radcorr._formula.assembly import assembly
from tests.momenta import radiative_event

# On Windows llvmlite loads ELF. What each loader finds by itself is in the C library, or in ntdll.
C_LIBRARY = {"memcpy", "memmove", "memset"}
MACHINES = {
    "arm": ("aarch64-unknown-linux-gnu", "neoverse-n1", C_LIBRARY),
    "arm with sve": ("aarch64-unknown-linux-gnu", "neoverse-v1", C_LIBRARY),
    "apple silicon": ("arm64-apple-darwin23.0.0", "apple-m1", C_LIBRARY | {"bzero"}),
    "intel mac": ("x86_64-apple-darwin21.0.0", "skylake", C_LIBRARY | {"__bzero"}),
    "windows": ("x86_64-pc-windows-msvc-elf", "haswell", C_LIBRARY | {"__chkstk"}),
}


def machine(triple, cpu=""):
    binding.initialize_all_targets()
    binding.initialize_all_asmprinters()
    try:
        return binding.Target.from_triple(triple).create_target_machine(cpu=cpu, opt=2, jit=True)
    except RuntimeError:
        pytest.skip(f"this llvmlite has no target for {triple}")


def elf_symbols(code):
    (start,), (count,) = struct.unpack_from("<Q", code, 40), struct.unpack_from("<H", code, 60)
    sections = list(struct.iter_unpack("<4xI16xQQI20x", code[start : start + 64 * count]))
    ((_, at, size, names),) = (section for section in sections if section[0] == 2)
    for name, section in struct.iter_unpack("<I2xH16x", code[at + 24 : at + size]):
        yield sections[names][1] + name, section != 0


def mach_o_symbols(code):
    at = 32
    while (command := struct.unpack_from("<5I", code, at))[0] != 2:
        at += command[1]
    _, _, at, count, names = command
    for name, section in struct.iter_unpack("<IxB10x", code[at : at + 16 * count]):
        yield names + name + 1, section != 0  # C names start with an underscore


def symbols(code):
    """The names that an object file defines, and those that it needs."""
    entries = elf_symbols(code) if code.startswith(b"\x7fELF") else mach_o_symbols(code)
    named = [(code[at : code.index(0, at)].decode(), defined) for at, defined in entries]
    return ({name for name, defined in named if defined == kind} for kind in (True, False))


def check_kernel(source, name):
    triple, _, known = MACHINES[name]
    defined, needed = symbols(compiler.object_code(source, machine(triple)))
    assert ENTRY_SYMBOL in defined and needed <= known


def check_formula(source, name):
    triple, cpu, known = MACHINES[name]
    module = binding.parse_assembly(source, binding.create_context())
    defined, needed = symbols(machine(triple, cpu).emit_object(module))
    assert "formula" in defined and needed <= known


def formula_sources(monkeypatch, job):
    """The assembly of each formula that the job runs, as it is written for a processor without AVX-512."""
    sources, kernel = set(), evaluation.Formula._kernel

    def recorded(self, varying):
        sources.add(assembly(self._variables, list(self.outputs.values()), varying, False))
        return kernel(self, varying)

    monkeypatch.setattr(evaluation.Formula, "_kernel", recorded)
    job()
    assert sources
    return sources


def total(values: Pointer) -> int:
    result = 0
    for i in range(values[0]):
        result += values[i]
    return result


@pytest.fixture(scope="module")
def small_kernel():
    return compiler.portable_assembly(total)


@pytest.fixture(scope="module")
def engine():
    return compiler.portable_assembly(run)


def test_numba_leaves_the_vectors_to_the_target(small_kernel):
    assert not re.search(r"<(vscale x )?\d+ x i64>", small_kernel)
    assert compiler.config.LOOP_VECTORIZE


@pytest.mark.parametrize("name", MACHINES)
def test_a_missing_symbol_would_be_seen(name):
    source = "declare void @absent()\ndefine void @formula() {\ncall void @absent()\nret void\n}"
    defined, needed = symbols(machine(MACHINES[name][0]).emit_object(binding.parse_assembly(source)))
    assert "formula" in defined and needed == {"absent"}


@pytest.mark.parametrize("name", MACHINES)
def test_a_small_kernel_and_a_small_formula(monkeypatch, small_kernel, name):
    check_kernel(small_kernel, name)
    for source in formula_sources(monkeypatch, lambda: radcorr.spence(np.linspace(-3, 3, 9))):
        check_formula(source, name)


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name in MACHINES if name != "arm with sve"])  # one generic ARM
def test_the_engine(engine, name):
    assert not re.search(r"vscale|llvm\.x86|llvm\.aarch64", engine)
    check_kernel(engine, name)


@pytest.mark.slow
@pytest.mark.parametrize("name", MACHINES)
def test_the_formulas(monkeypatch, name):
    def job():
        radcorr.spence(np.linspace(-3, 3, 9) + 1j)
        radcorr.delta("bhabha", sqrt_s=1, theta=np.linspace(1, 2, 9), workers=1)
        radcorr.radiative_m2("annihilation", radiative_event())

    for source in formula_sources(monkeypatch, job):
        check_formula(source, name)
