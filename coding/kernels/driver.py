"""The engine's one entry point: apply a rule to every term, normalise the children and collect them."""

from coding.kernels.children import begin, parity, put_reversed
from coding.kernels.collector import find_row, hash_of, index_rows
from coding.kernels.epsilons import contract_epsilons
from coding.kernels.normalise import normalise
from coding.kernels.state import (
    AREA,
    BATCH_AREA,
    BATCH_SIZE,
    CHANGED,
    CHILD,
    CHISHOLM,
    CONTRACT_EPSILONS,
    COPY,
    DONE,
    FIRST_OPTION,
    KEEP_ORDER,
    LEFT_ROWS,
    LEFT_WIDTH,
    LINE,
    LOG_CAPACITY,
    LOGGED,
    MAX_COEFFICIENT,
    MULTIPLY,
    ORDER_STRING,
    OVERFLOW,
    PARENT,
    PAUSED,
    REVERSE,
    RIGHT_WIDTH,
    RULE,
    SECOND_OPTION,
    STATUS,
    STRIP_ENDS,
    TABLE_MASK,
    TRACE_4,
    TRACE_N,
    WORK_AREAS,
)
from coding.kernels.strings import cheapest_repeat, is_four_dimensional, order, remove_repeat, strip_ends
from coding.kernels.traces import join_lines, trace_step
from coding.native import Pointer, at, prefetch
from coding.words import FIRST_INDEX, GAMMA5_SLOT, MATRICES, field_of, kind_of, pack

_PLACE, _FACTOR, _SIZE, _WEIGHT, _HASH, _CODEWORD = range(6)  # a child that waits in the batch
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
    work: Pointer,
) -> int:
    """Work until done or until the returned status asks Python for something; a second call resumes.

    For MULTIPLY, `guide` holds each left row's range of right rows; for ORDER_STRING, each slot's rank.
    `rows` and `coefficients` start as zeros.
    """
    state[STATUS] = DONE
    index_rows(state, table, rows)
    area, multiply, made = state[AREA], state[RULE] == MULTIPLY, 0
    batch, children = at(work, BATCH_AREA * area), at(work, WORK_AREAS * area)
    for parent in range(state[PARENT], state[LEFT_ROWS]):
        row = at(left, parent * state[LEFT_WIDTH])
        if multiply:
            shared = _copy(row, state[LEFT_WIDTH], work)
            child, stop = max(state[CHILD], guide[2 * parent]), guide[2 * parent + 1]
        else:
            _rewrite(state, dimensions, row, guide, work, children)
            shared, child, stop = 0, max(state[CHILD], 1), children[0]
        while child < stop:
            # Several children are made before any is looked up, so that their cache misses overlap.
            count = 0
            while child < stop and count < BATCH_SIZE:
                entry = at(batch, count * area)
                entry[_PLACE] = child
                if multiply:
                    _copy(at(right, child * state[RIGHT_WIDTH]), state[RIGHT_WIDTH], at(work, shared))
                    raw, entry[_FACTOR] = work, right_coefficients[child]
                else:
                    raw, entry[_FACTOR] = at(children, child + 1), children[child]
                    child += 1
                    while children[child]:
                        child += 1
                child += 1
                size, weight = normalise(state, dimensions, raw, at(entry, _CODEWORD), at(work, 4 * area))
                if state[STATUS] != DONE:
                    return state[STATUS]
                entry[_SIZE], entry[_WEIGHT], entry[_HASH] = size, weight, hash_of(at(entry, _CODEWORD), size)
                prefetch(table, entry[_HASH] & state[TABLE_MASK])
                count += weight != 0
            made += count
            for k in range(count):
                entry = at(batch, k * area)
                number = find_row(state, table, rows, at(entry, _CODEWORD), entry[_SIZE], entry[_HASH])
                if number >= 0 and state[LOG_CAPACITY]:
                    _log(state, log, number, parent, entry[_PLACE if multiply else _FACTOR], entry[_WEIGHT])
                elif number >= 0:
                    _add(
                        state,
                        at(coefficients, number),
                        left_coefficients[parent],
                        entry[_FACTOR],
                        entry[_WEIGHT],
                    )
                if state[STATUS] != DONE:
                    state[PARENT], state[CHILD] = parent, entry[_PLACE]
                    return state[STATUS]
        state[CHILD] = 0
        if made > _CHILDREN_PER_CALL:
            state[PARENT] = parent + 1
            return PAUSED
    return DONE


def _copy(row: Pointer, width: int, target: Pointer) -> int:
    size = 0
    while size < width and row[size]:
        target[size] = row[size]
        size += 1
    target[size] = 0
    return size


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


def _split(row: Pointer, width: int, line: int, rest: Pointer, string: Pointer) -> tuple[int, bool]:
    """Take a line's matrices out of a row, all but γ5; return their number and whether γ5 is there."""
    size, length, chiral = 0, 0, False
    for k in range(width):
        word = row[k]
        if kind_of(word) != MATRICES:
            rest[size] = word
            size += word != 0
            continue
        for position in range(1, 4):
            slot = field_of(word, position)
            if field_of(word, 0) == line and slot > GAMMA5_SLOT:
                string[length] = slot
                length += 1
            elif slot:
                chiral |= field_of(word, 0) == line
                rest[size] = pack(MATRICES, field_of(word, 0), slot, 0, 0)
                size += 1
    rest[size] = 0
    return length, chiral


def _rewrite(
    state: Pointer, dimensions: Pointer, row: Pointer, ranks: Pointer, work: Pointer, children: Pointer
) -> None:
    """List the children of one term. A term that the rule leaves alone is its own child."""
    rule, line, first, second = state[RULE], state[LINE], state[FIRST_OPTION], state[SECOND_OPTION]
    rest, string = work, at(work, state[AREA])
    length, chiral = _split(row, state[LEFT_WIDTH], line, rest, string)
    children[0] = 0
    changed = True
    if rule == TRACE_N or rule == TRACE_4:  # noqa: SIM109 (a tuple would be built for each term)
        changed = first > 0 and length == first
        if changed:
            state[KEEP_ORDER] = trace_step(
                children, rest, dimensions, line, string, length, chiral, rule == TRACE_4
            )
        else:
            state[KEEP_ORDER] = first > 0
    elif rule == CHISHOLM:
        changed = join_lines(children, rest, dimensions, line, string, length, chiral, second)
    elif rule == CONTRACT_EPSILONS:
        _copy(row, state[LEFT_WIDTH], rest)
        changed = contract_epsilons(children, rest, dimensions, first, string)
    elif rule == STRIP_ENDS:
        strip_ends(children, rest, line, string, length, chiral, first, second)
    elif rule == REVERSE:  # the adjoint of γ5 S is -S^R γ5
        begin(children, -parity(length) if chiral else 1, rest)
        put_reversed(children, line, string, 0, length)
    elif rule == COPY:
        changed = False
    else:
        four = is_four_dimensional(dimensions, string, length)
        i, j = cheapest_repeat(dimensions, string, length, length, four, rule == ORDER_STRING)
        if j:
            remove_repeat(children, rest, line, string, length, i, j, 1, four and string[i] >= FIRST_INDEX)
        else:
            changed = rule == ORDER_STRING and order(children, rest, line, string, length, ranks)
    if changed:
        state[CHANGED] = 1
    else:
        _copy(row, state[LEFT_WIDTH], rest)
        begin(children, first if rule == CHISHOLM else 1, rest)
