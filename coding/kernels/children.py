"""The list into which a rule writes the terms that replace one term.

Each child is an integer weight, its words in any order (matrices in theirs), and a zero. The first cell of
the list holds the position of the last zero.
"""

from coding.kernels.words import MATRICES, PAIR, pack
from coding.native.pointers import Pointer


def begin(children: Pointer, weight: int, shared: Pointer) -> None:
    """Start a child with the zero-terminated words that it shares with its parent."""
    end = children[0] + 1
    children[end] = weight
    k = 0
    while shared[k]:
        children[end + 1 + k] = shared[k]
        k += 1
    children[end + 1 + k] = 0
    children[0] = end + 1 + k


def put(children: Pointer, word: int) -> None:
    end = children[0]
    children[end], children[end + 1] = word, 0
    children[0] = end + 1


def put_pair(children: Pointer, first: int, second: int) -> None:
    put(children, pack(PAIR, first, second, 0, 0))


def put_matrix(children: Pointer, line: int, slot: int) -> None:
    put(children, pack(MATRICES, line, slot, 0, 0))


def put_string(children: Pointer, line: int, string: Pointer, start: int, stop: int) -> None:
    for k in range(start, stop):
        put_matrix(children, line, string[k])


def put_reversed(children: Pointer, line: int, string: Pointer, start: int, stop: int) -> None:
    for k in range(start, stop):
        put_matrix(children, line, string[start + stop - 1 - k])


def take(values: Pointer, count: int, position: int) -> int:
    """Remove one of `count` values and close the gap."""
    value = values[position]
    for k in range(position, count - 1):
        values[k] = values[k + 1]
    return value


def parity(count: int) -> int:
    return 1 - 2 * (count & 1)
