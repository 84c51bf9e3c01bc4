"""Remembers what a rule makes of a term's matrices and tensors, for the terms that differ only in the rest.

The memory is a table of positions, after a cell that holds the end of the entries, and then the entries. An
entry is its length, its key's length, the key, and for each child a factor, a weight, a length and a
codeword. When the memory is full, all is forgotten.
"""

from coding.kernels.collector import hash_of
from coding.kernels.normalise import normalise
from coding.kernels.rules import rewrite
from coding.kernels.state import (
    AREA,
    CHISHOLM,
    COPY,
    FIRST_OPTION,
    KEY_AREA,
    LEFT_WIDTH,
    MEMO_MASK,
    MEMO_SIZE,
    RULE,
    TRACE_4,
    TRACE_N,
    WORK_AREAS,
)
from coding.kernels.words import PAIR, UNIT, kind_of
from coding.native.pointers import Pointer, at

KEY = 2


def children_of(
    state: Pointer, dimensions: Pointer, row: Pointer, ranks: Pointer, memo: Pointer, work: Pointer
) -> tuple[int, int]:
    """The position of the row's entry, and how many of the row's first words each child still lacks."""
    key, rule = at(work, KEY_AREA * state[AREA]), state[RULE]
    # Scalars and free indices take no part in a rule, once a first pass has normalised the row.
    is_normal = rule not in (COPY, CHISHOLM) and (rule not in (TRACE_N, TRACE_4) or state[FIRST_OPTION] > 0)
    settled = size = 0
    for k in range(state[LEFT_WIDTH]):
        is_settled = is_normal and 0 < kind_of(row[k]) <= PAIR
        settled += is_settled
        key[size] = row[k]
        size += row[k] != 0 and (not is_settled or kind_of(row[k]) == UNIT)
    cell = 1 + (hash_of(key, size) & state[MEMO_MASK])
    place = memo[cell]
    if place and memo[place + 1] == size:
        k = 0
        while k < size and memo[place + KEY + k] == key[k]:
            k += 1
        if k == size:
            return place, settled
    if memo[0] == 0 or memo[0] > state[MEMO_SIZE]:
        for k in range(state[MEMO_MASK] + 1):
            memo[1 + k] = 0
        memo[0] = state[MEMO_MASK] + 2
    place = memo[0]
    _write_entry(state, dimensions, key, size, ranks, at(memo, place), work)
    if is_normal:
        memo[cell], memo[0] = place, place + memo[place]
    return place, settled


def _write_entry(
    state: Pointer,
    dimensions: Pointer,
    key: Pointer,
    size: int,
    ranks: Pointer,
    entry: Pointer,
    work: Pointer,
) -> None:
    children = at(work, WORK_AREAS * state[AREA])
    rewrite(state, dimensions, key, size, ranks, work, children)
    for k in range(size):
        entry[KEY + k] = key[k]
    end, child = KEY + size, 1
    while child < children[0]:
        length, weight = normalise(state, dimensions, at(children, child + 1), at(entry, end + 3), work)
        if weight:
            entry[end], entry[end + 1], entry[end + 2] = children[child], weight, length
            end += 3 + length
        child += 1
        while children[child]:
            child += 1
        child += 1
    entry[0], entry[1] = end, size
