"""The symbol tables: every name gets its code on first use, and keeps it for the life of the process."""

import threading
from collections.abc import Hashable
from typing import Any

import numpy as np

from coding.errors import InputError, LimitError
from coding.kernels.spaces import NEXT_PART, WHOLE
from coding.kernels.words import (
    FIELD,
    FIRST_DUMMY,
    FIRST_INDEX,
    FIRST_VECTOR,
    GAMMA5_HV_SLOT,
    IMAGINARY_CODE,
    LINK_SLOT,
)

_lock = threading.RLock()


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
# A slot's key is its name and its space, and for a part also the part's dimension.
VECTORS = CodeTable("vectors", FIRST_VECTOR, FIRST_INDEX)
_VECTORS_BY_NAME: dict[str, list[int]] = {}
INDICES = CodeTable("indices", FIRST_INDEX, FIRST_DUMMY)
LINES = CodeTable("spin lines", 1, FIELD + 1)

DIMENSIONS = np.zeros(3 * (FIELD + 1), dtype=np.int64)  # the tables of coding.kernels.spaces
DIMENSIONS[FIRST_DUMMY:LINK_SLOT] = 4
# The identities of four dimensions must pass over this γ5, so it counts as a part of a space of its own.
DIMENSIONS[GAMMA5_HV_SLOT], DIMENSIONS[WHOLE + GAMMA5_HV_SLOT] = 2**31, GAMMA5_HV_SLOT


def slot_key(code: int) -> tuple[Any, ...]:
    return tuple((VECTORS if code < FIRST_INDEX else INDICES).key(code))


def vector_code(name: str, space: int) -> int:
    code = VECTORS.code((name, space))
    DIMENSIONS[code] = 0 if space == 4 else space
    if code not in _VECTORS_BY_NAME.setdefault(name, []):
        _VECTORS_BY_NAME[name].append(code)
    return code


def namesakes(vector: int) -> list[int]:
    """The vectors of the same name and of other dimensions."""
    whole = DIMENSIONS[WHOLE + vector] or vector
    return [code for code in _VECTORS_BY_NAME[VECTORS.key(vector)[0]] if code != whole]


def part_code(slot: int, dimension: int) -> int:
    """The code of a slot's projection on a smaller space."""
    whole = last = int(DIMENSIONS[WHOLE + slot]) or slot
    with _lock:
        code = (VECTORS if whole < FIRST_INDEX else INDICES).code((*slot_key(whole), dimension))
        if not DIMENSIONS[code]:
            DIMENSIONS[code], DIMENSIONS[WHOLE + code] = dimension, whole
            while DIMENSIONS[NEXT_PART + last]:
                last = DIMENSIONS[NEXT_PART + last]
            DIMENSIONS[NEXT_PART + last] = code
    return code


def with_parts(slot: int) -> list[int]:
    """A whole slot and those of its parts that have a code. A part has none but itself."""
    codes = [slot]
    while not DIMENSIONS[WHOLE + slot] and DIMENSIONS[NEXT_PART + codes[-1]]:
        codes.append(int(DIMENSIONS[NEXT_PART + codes[-1]]))
    return codes


def has_odd_dimension() -> bool:
    """Whether any slot so far has one."""
    return bool((DIMENSIONS[:WHOLE].clip(0) & 1).any())


def unrelated_spaces(first: int, second: int) -> InputError:
    names = [str(space) if space > 0 else SYMBOLS.key(-space) for space in (first, second)]
    return InputError(
        f"the dimensions {names[0]} and {names[1]} meet in one sum, and neither is known to be the smaller; "
        "use one symbol, and at most 4 beside it"
    )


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
