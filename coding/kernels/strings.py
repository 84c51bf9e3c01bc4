"""Identities within one string of matrices, which hold with or without a trace.

In every rule `rest` is the zero-terminated remainder of the term, which ends in the line's γ5 if it has one.
"""

from coding.kernels.children import begin, parity, put, put_matrix, put_pair, put_reversed, put_string
from coding.kernels.spaces import lies_inside
from coding.kernels.words import FIELD, FIRST_INDEX, GAMMA5_HV_SLOT, SYMBOL, pack_power
from coding.native.pointers import Pointer

_FAR = 1 << 20


def cheapest_repeat(
    dimensions: Pointer, string: Pointer, length: int, reach: int, four: bool, vectors: bool
) -> tuple[int, int]:
    """The positions of the two equal slots whose removal makes the fewest terms; (0, 0) if all differ.

    The second position stays below `reach`, which is more than `length` for a cyclic string written twice.
    Indices that are not four-dimensional go first, since the others range over a part of their space.
    """
    best, first, last = 4 * _FAR, 0, 0
    for i in range(length):
        slot = string[i]
        for j in range(i + 1, min(reach, i + length)):
            if string[j] == slot:
                cost = j - i
                if slot < FIRST_INDEX:
                    cost += 2 * _FAR if vectors else 4 * _FAR
                elif dimensions[slot] == 4:
                    cost += _FAR + (length if four and cost & 1 and cost > 3 else 0)
                if cost < best:
                    best, first, last = cost, i, j
                break
    return first, last


def remove_repeat(
    children: Pointer,
    rest: Pointer,
    dimensions: Pointer,
    line: int,
    s: Pointer,
    length: int,
    i: int,
    j: int,
    sign: int,
    four: bool,
) -> None:
    """Rewrite the string without the equal slots at i and j; `four` allows Chisholm's identities."""
    slot, between = s[i], j - i - 1
    if four and between != 2:
        # γ^μ S γ_μ = -2 S^R for an odd S, and γ^μ S a γ_μ = 2 (a S + S^R a).
        begin(children, -2 * sign if between & 1 else 2 * sign, rest)
        put_string(children, line, s, 0, i)
        put_reversed(children, line, s, i + 1, j if between & 1 else j - 1)
        if not between & 1:
            put_matrix(children, line, s[j - 1])
            put_string(children, line, s, j + 1, length)
            begin(children, 2 * sign, rest)
            put_string(children, line, s, 0, i)
            put_matrix(children, line, s[j - 1])
            put_string(children, line, s, i + 1, j - 1)
        put_string(children, line, s, j + 1, length)
        return
    sign *= parity(between)
    shortcut = min(between, 3) if slot >= FIRST_INDEX and between > 1 else 0
    for k in range(i + 1, i + 1 + shortcut):  # it holds for matrices within the space of the summed index
        shortcut *= lies_inside(dimensions[s[k]], dimensions[slot])
    if shortcut:
        # γ^μ a b γ_μ = (n - 4) a b + 4 a·b, and γ^μ a b c γ_μ = -(n - 4) a b c - 2 c b a.
        begin(children, 4 * sign if shortcut == 2 else 2 * sign, rest)
        put_string(children, line, s, 0, i)
        if shortcut == 2:
            put_pair(children, s[i + 1], s[i + 2])
        else:
            put_reversed(children, line, s, i + 1, i + 4)
        put_string(children, line, s, i + 1 + shortcut, j)
        put_string(children, line, s, j + 1, length)
        if four:
            return
        begin(children, -4 * sign, rest)
        _put_without(children, line, s, length, i, j)
    begin(children, sign, rest)
    put_pair(children, slot, slot)
    _put_without(children, line, s, length, i, j)
    for k in range(i + 1 + shortcut, j):  # the terms left behind as the second slot moves to the first
        begin(children, 2 * sign * parity(k - i), rest)
        put_pair(children, slot, s[k])
        _put_without(children, line, s, length, k, j)


def _put_without(children: Pointer, line: int, string: Pointer, length: int, i: int, j: int) -> None:
    for k in range(length):
        if k != i and k != j:
            put_matrix(children, line, string[k])


def order(children: Pointer, rest: Pointer, line: int, string: Pointer, length: int, ranks: Pointer) -> bool:
    """Anticommute the first slot that is out of order to its place; False if there is none."""
    for j in range(1, length):
        i = j
        while i and ranks[string[i - 1]] > ranks[string[j]]:
            i -= 1
            begin(children, 2 * parity(j - i - 1), rest)
            put_pair(children, string[i], string[j])
            _put_without(children, line, string, length, i, j)
        if i < j:
            begin(children, parity(j - i), rest)
            put_string(children, line, string, 0, i)
            put_matrix(children, line, string[j])
            put_string(children, line, string, i, j)
            put_string(children, line, string, j + 1, length)
            return True
    return False


def strip_ends(
    children: Pointer,
    rest: Pointer,
    line: int,
    string: Pointer,
    length: int,
    chiral: bool,
    left: int,
    right: int,
) -> None:
    """The Dirac equation: a vector at either end becomes a symbol. Each end is slot << 15 | symbol."""
    first = 1 if length and string[0] == GAMMA5_HV_SLOT else 0
    start = first + 1 if length > first and string[first] == left >> 15 else first
    stop = length - 1 if length > start and string[length - 1] == right >> 15 else length
    begin(children, -1 if start > first and (chiral or first == 1) else 1, rest)
    put_string(children, line, string, 0, first)
    put_string(children, line, string, start, stop)
    if start > first:
        put(children, pack_power(SYMBOL, left & FIELD, 0, 1))
    if stop < length:
        put(children, pack_power(SYMBOL, right & FIELD, 0, 1))
