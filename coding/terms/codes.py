"""The symbol tables: every name gets its code on first use, and keeps it for the life of the process."""

import threading
from collections.abc import Hashable
from typing import Any

import numpy as np

from coding.errors import InputError, LimitError
from coding.kernels.words import FIELD, FIRST_DUMMY, FIRST_INDEX, FIRST_VECTOR, IMAGINARY_CODE

_lock = threading.Lock()


class CodeTable:
    def __init__(self, what: str, first: int, stop: int) -> None:
        self._what, self._first, self._stop = what, first, stop
        self._codes: dict[Hashable, int] = {}
        self._keys: list[Any] = []

    def code(self, key: Hashable) -> int:
        if key not in self._codes:
            with _lock:
                if key not in self._codes:
                    if self._first + len(self._keys) == self._stop:
                        raise LimitError(
                            f"one process can hold at most {len(self._keys)} different {self._what}"
                        )
                    self._keys.append(key)
                    self._codes[key] = self._first + len(self._keys) - 1
        return self._codes[key]

    def key(self, code: int) -> Any:
        return self._keys[code - self._first]


IMAGINARY_NAME = "i_"
SYMBOLS = CodeTable("symbols", IMAGINARY_CODE, FIELD + 1)
SYMBOLS.code(IMAGINARY_NAME)
VECTORS = CodeTable("vectors", FIRST_VECTOR, FIRST_INDEX)
INDICES = CodeTable("indices", FIRST_INDEX, FIRST_DUMMY)  # by name and entry in DIMENSIONS
LINES = CodeTable("spin lines", 1, FIELD + 1)

DIMENSIONS = np.full(FIELD + 1, 4, dtype=np.int64)  # by slot: the dimension, or minus the code of its symbol


def checked_name(name: object) -> str:
    """A name that every output format can hold. Those that end in '_' are the engine's and FORM's own."""
    if not isinstance(name, str) or not name.isidentifier() or name.endswith("_") or name.startswith("_"):
        raise InputError(
            f"{str(name)[:40]!r} is no name: use a letter, then letters, digits or inner underscores"
        )
    return name


def line_code(line: object) -> int:
    if isinstance(line, str):
        return LINES.code(checked_name(line))
    if not isinstance(line, int | np.integer) or line < 0 or line >= 2**31:
        raise InputError(
            f"a spin line is a whole number from 0 to 2147483647 or a name, not {str(line)[:40]}"
        )
    return LINES.code(int(line))
