"""The kernel cache, in fresh processes on a small package of its own."""

import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]
NATIVE = """
import numpy as np
from coding.native.pointers import Pointer, call
from toy.callee import scaled

def kernel(values: Pointer) -> int:
    return scaled(values[0]) + values[1]

print(call(kernel, np.array([2, 1])), call(kernel, np.array([2, 2])))
"""


class Toy:
    def __init__(self, folder):
        self.folder, self.cache = folder, folder / "cache"
        (folder / "toy").mkdir()
        self.write("caller", NATIVE)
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


def test_the_cache_is_used_and_never_stale(tmp_path):
    toy = Toy(tmp_path)
    assert toy.run() == ("21 22", True, True)
    toy.write("unrelated", "X = 1")
    assert toy.run() == ("21 22", False, False)
    toy.write("constant", "FACTOR = 20")
    assert toy.run() == ("41 42", True, True)
    for file in toy.cache.iterdir():
        file.write_bytes(file.read_bytes()[:-9])
    assert toy.run() == ("41 42", True, True)


def test_kernels_run_with_nowhere_to_write(tmp_path):
    toy = Toy(tmp_path)
    assert toy.run("import coding.native.cache as cache; cache.cache_folder = lambda: None; ")[0] == "21 22"
    assert {path.suffix for path in tmp_path.rglob("*") if path.is_file()} == {".py"}
