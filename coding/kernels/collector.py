"""Collects like terms as they are made, in an open hash table over the rows of the result.

A cell of the table holds the upper half of a row's hash and, below it, the row's number plus one.
"""

from coding.kernels.state import (
    CAPACITY,
    FULL,
    INDEXED,
    ROWS,
    STATUS,
    TABLE_MASK,
    TOO_NARROW,
    WIDEST,
    WIDTH,
)
from coding.native.pointers import Pointer, at

_MIXER = -0x61C8864680B583EB  # 2^64 divided by the golden ratio
_LOW = (1 << 32) - 1


def hash_of(words: Pointer, size: int) -> int:
    value = 0
    for k in range(size):
        if words[k]:
            value = (value ^ words[k]) * _MIXER
            value ^= value >> 29 & (1 << 35) - 1
    return value * _MIXER >> 32


def likely_row(state: Pointer, table: Pointer, key: int) -> int:
    """The row that a hash points to at the first try, or -1."""
    cell = table[key & state[TABLE_MASK]]
    return (cell & _LOW) - 1 if cell >> 32 == key else -1


def find_row(state: Pointer, table: Pointer, rows: Pointer, words: Pointer, size: int, key: int) -> int:
    """The number of the row with this codeword and hash, added if it is new; -1 if there is no room."""
    width = state[WIDTH]
    state[WIDEST] = max(state[WIDEST], size)
    if size > width:
        state[STATUS] = TOO_NARROW
        return -1
    cell = key & state[TABLE_MASK]
    while table[cell]:
        if table[cell] >> 32 == key:
            number = (table[cell] & _LOW) - 1
            row = at(rows, number * width)
            k = 0
            while k < size and row[k] == words[k]:
                k += 1
            if k == size and (size == width or row[size] == 0):
                return number
        cell = cell + 1 & state[TABLE_MASK]
    number = state[ROWS]
    if number == state[CAPACITY]:
        state[STATUS] = FULL
        return -1
    row = at(rows, number * width)
    for k in range(size):
        row[k] = words[k]
    table[cell] = key << 32 | number + 1
    state[ROWS] = state[INDEXED] = number + 1
    return number


def index_rows(state: Pointer, table: Pointer, rows: Pointer) -> None:
    """Fill a new table after the result has grown."""
    for number in range(state[INDEXED], state[ROWS]):
        key = hash_of(at(rows, number * state[WIDTH]), state[WIDTH])
        cell = key & state[TABLE_MASK]
        while table[cell]:
            cell = cell + 1 & state[TABLE_MASK]
        table[cell] = key << 32 | number + 1
    state[INDEXED] = state[ROWS]
