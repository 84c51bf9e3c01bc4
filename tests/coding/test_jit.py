"""The kernel caches, in fresh processes on a small package of their own."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
JIT = """
from coding.jit import jit
from toy.callee import scaled

scaled = jit(scaled)

def shifted_by(offset):
    return jit(lambda x: scaled(x) + offset)

print(shifted_by(1)(2), shifted_by(2)(2))
"""
NATIVE = """
import numpy as np
from coding.native import Pointer, call
from toy.callee import scaled

def kernel(values: Pointer) -> int:
    return scaled(values[0]) + values[1]

print(call(kernel, np.array([2, 1])), call(kernel, np.array([2, 2])))
"""


class Toy:
    def __init__(self, folder, source):
        self.folder, self.cache = folder, folder / "cache"
        (folder / "toy").mkdir()
        self.write("caller", source)
        self.write(
            "callee", "from toy.constant import FACTOR\ndef scaled(x: int) -> int:\n    return FACTOR * x\n"
        )
        self.write("constant", "FACTOR = 10")

    def write(self, module, source):
        (self.folder / "toy" / f"{module}.py").write_text(source)

    def run(self, before=""):
        """What the package prints, whether it compiled, and whether it imported numba."""
        code = f"import logging, sys; logging.basicConfig(level='INFO'); {before}import toy.caller; "
        code += "print('numba' in sys.modules)"
        environment = {
            **os.environ,
            "RADCORR_CACHE_DIR": str(self.cache),
            "PYTHONPATH": str(ROOT),
            "NUMBA_DISABLE_JIT": "0",
        }
        done = subprocess.run(
            [sys.executable, "-B", "-c", code],
            cwd=self.folder,
            env=environment,
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, done.stderr
        values, imported = done.stdout.splitlines()
        return values, "compiling" in done.stderr, imported == "True"


@pytest.mark.parametrize("source", [JIT, NATIVE], ids=["jit", "native"])
def test_the_cache_is_used_and_never_stale(source, tmp_path):
    toy = Toy(tmp_path, source)
    assert toy.run() == ("21 22", True, True)
    toy.write("unrelated", "X = 1")
    assert toy.run() == ("21 22", False, source is JIT)
    toy.write("constant", "FACTOR = 20")
    assert toy.run() == ("41 42", True, True)
    for file in toy.cache.iterdir():
        file.write_bytes(file.read_bytes()[:-9])
    assert toy.run() == ("41 42", True, True)


@pytest.mark.parametrize("source", [JIT, NATIVE], ids=["jit", "native"])
def test_kernels_run_with_nowhere_to_write(source, tmp_path):
    toy = Toy(tmp_path, source)
    assert toy.run("import coding.cache; coding.cache.cache_folder = lambda: None; ")[0] == "21 22"
    assert {path.suffix for path in tmp_path.rglob("*") if path.is_file()} == {".py"}
