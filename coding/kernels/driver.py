"""The engine's one entry point: apply a rule to every term, normalise the children and collect them."""

from coding.kernels.collector import find_row, hash_of, index_rows, likely_row
from coding.kernels.memo import KEY, children_of
from coding.kernels.merging import copy_row, merge, merge_powers
from coding.kernels.normalise import normalise
from coding.kernels.state import (
    AREA,
    BATCH_AREA,
    BATCH_SIZE,
    CHILD,
    DONE,
    LEFT_ROWS,
    LEFT_WIDTH,
    LOG_CAPACITY,
    LOGGED,
    MAX_COEFFICIENT,
    MULTIPLY,
    OVERFLOW,
    PARENT,
    PAUSED,
    RIGHT_WIDTH,
    RULE,
    STATUS,
    TABLE_MASK,
    WIDTH,
)
from coding.kernels.words import DOT, kind_of
from coding.native.pointers import Pointer, at, prefetch

_PARENT, _CHILD, _FACTOR, _SIZE, _WEIGHT, _HASH, _CODEWORD = range(7)  # a child that waits in the batch
_CHILDREN_PER_CALL = 1 << 20  # Python sees Ctrl-C only between calls


def run(
    state: Pointer,
    dimensions: Pointer,
    left: Pointer,
    left_coefficients: Pointer,
    right: Pointer,
    right_coefficients: Pointer,
    guide: Pointer,
    rows: Pointer,
    coefficients: Pointer,
    table: Pointer,
    log: Pointer,
    memo: Pointer,
    work: Pointer,
) -> int:
    """Work until done or until the returned status asks Python for something; a second call resumes.

    For MULTIPLY, `guide` holds each left row's range of right rows; for ORDER_STRING, each slot's rank.
    `rows` and `coefficients` start as zeros. After OVERFLOW or MISSING_PART the job must restart.
    """
    state[STATUS] = DONE
    index_rows(state, table, rows)
    area, multiply = state[AREA], state[RULE] == MULTIPLY
    batch, count, made = at(work, BATCH_AREA * area), 0, 0
    first_child = state[CHILD]
    for parent in range(state[PARENT], state[LEFT_ROWS]):
        row = at(left, parent * state[LEFT_WIDTH])
        if multiply:
            known, kept = memo, copy_row(row, state[LEFT_WIDTH], work)
            child, stop = max(first_child, guide[2 * parent]), guide[2 * parent + 1]
        else:
            place, kept = children_of(state, dimensions, row, guide, memo, work)
            known = at(memo, place)
            child, stop = max(first_child, KEY + known[1]), known[0]
        first_child = 0
        while child < stop:
            entry = at(batch, count * area)
            entry[_PARENT], entry[_CHILD], codeword = parent, child, at(entry, _CODEWORD)
            if multiply:
                size, weight = _product(
                    state, dimensions, kept, at(right, child * state[RIGHT_WIDTH]), codeword, work
                )
                entry[_FACTOR], child = right_coefficients[child], child + 1
            else:
                size, sign = kept + known[child + 2], 1
                if merge(row, kept, at(known, child + 3), known[child + 2], codeword):
                    size, sign = merge_powers(state, codeword, size)
                entry[_FACTOR], weight = known[child], sign * known[child + 1]
                child += 3 + known[child + 2]
            entry[_SIZE], entry[_WEIGHT], entry[_HASH] = size, weight, hash_of(codeword, size)
            prefetch(table, entry[_HASH] & state[TABLE_MASK])
            count, made = count + (weight != 0), made + 1
            if count == BATCH_SIZE:
                if _collect(state, batch, count, left_coefficients, rows, coefficients, table, log) != DONE:
                    return state[STATUS]
                count = 0
        if made > _CHILDREN_PER_CALL:
            state[PARENT], state[CHILD] = parent + 1, 0
            return _collect(state, batch, count, left_coefficients, rows, coefficients, table, log) or PAUSED
    return _collect(state, batch, count, left_coefficients, rows, coefficients, table, log)


def _product(
    state: Pointer, dimensions: Pointer, size: int, right: Pointer, out: Pointer, work: Pointer
) -> tuple[int, int]:
    """Multiply the `size` words at the start of `work` by a row. A scalar row needs only to be merged in."""
    count = copy_row(right, state[RIGHT_WIDTH], at(work, size))
    if count and kind_of(right[count - 1]) > DOT:
        return normalise(state, dimensions, work, out, at(work, state[AREA]))
    merge(right, count, work, size, out)
    return merge_powers(state, out, count + size)


def _collect(
    state: Pointer,
    batch: Pointer,
    count: int,
    parents: Pointer,
    rows: Pointer,
    coefficients: Pointer,
    table: Pointer,
    log: Pointer,
) -> int:
    """Add a batch of children to the result. Made first and looked up later, their cache misses overlap."""
    for k in range(count):
        number = likely_row(state, table, batch[k * state[AREA] + _HASH])
        if number >= 0:
            prefetch(rows, number * state[WIDTH])
            prefetch(coefficients, number)
    for k in range(count):
        if state[STATUS] != DONE:
            break
        entry = at(batch, k * state[AREA])
        number = find_row(state, table, rows, at(entry, _CODEWORD), entry[_SIZE], entry[_HASH])
        if number >= 0 and state[LOG_CAPACITY]:
            factor = entry[_CHILD if state[RULE] == MULTIPLY else _FACTOR]
            _log(state, log, number, entry[_PARENT], factor, entry[_WEIGHT])
        elif number >= 0:
            _add(state, at(coefficients, number), parents[entry[_PARENT]], entry[_FACTOR], entry[_WEIGHT])
        if state[STATUS] != DONE:
            state[PARENT], state[CHILD] = entry[_PARENT], entry[_CHILD]
    return state[STATUS]


def _add(state: Pointer, total: Pointer, first: int, second: int, third: int) -> None:
    if abs(float(first) * float(second) * float(third)) >= MAX_COEFFICIENT / 2:
        state[STATUS] = OVERFLOW
        return
    total[0] += first * second * third
    if abs(total[0]) >= MAX_COEFFICIENT:
        state[STATUS] = OVERFLOW


def _log(state: Pointer, log: Pointer, number: int, parent: int, factor: int, weight: int) -> None:
    if state[LOGGED] == state[LOG_CAPACITY]:
        state[STATUS] = PAUSED
        return
    entry = at(log, 4 * state[LOGGED])
    entry[0], entry[1], entry[2], entry[3] = number, parent, factor, weight
    state[LOGGED] += 1
