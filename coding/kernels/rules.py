"""Applies the job's rule to one term."""

from coding.kernels.children import begin, parity, put_reversed
from coding.kernels.epsilons import contract_epsilons
from coding.kernels.gamma5 import find_gamma5, move_left, trace_gamma5
from coding.kernels.merging import copy_row
from coding.kernels.spaces import is_four_dimensional
from coding.kernels.state import (
    AREA,
    CHANGED,
    CHISHOLM,
    CONTRACT_EPSILONS,
    COPY,
    FIRST_OPTION,
    KEEP_ORDER,
    LINE,
    MOVE_GAMMA5,
    ORDER_STRING,
    REVERSE,
    RULE,
    SECOND_OPTION,
    STRIP_ENDS,
    TRACE_4,
    TRACE_GAMMA5,
    TRACE_N,
    UNFIT,
)
from coding.kernels.strings import cheapest_repeat, order, remove_repeat, strip_ends
from coding.kernels.traces import join_lines, trace_step
from coding.kernels.words import FIRST_INDEX, GAMMA5_HV_SLOT, GAMMA5_SLOT, MATRICES, field_of, kind_of, pack
from coding.native.pointers import Pointer, at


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


def rewrite(
    state: Pointer,
    dimensions: Pointer,
    row: Pointer,
    width: int,
    ranks: Pointer,
    work: Pointer,
    children: Pointer,
) -> None:
    """List the children of one term. A term that the rule leaves alone is its own child."""
    rule, line, first, second = state[RULE], state[LINE], state[FIRST_OPTION], state[SECOND_OPTION]
    rest, string = work, at(work, state[AREA])
    length, chiral = _split(row, width, line, rest, string)
    children[0] = 0
    changed = True
    if rule in (TRACE_N, TRACE_4):
        changed = first > 0 and length == first
        if changed:
            state[KEEP_ORDER] = trace_step(
                children, rest, dimensions, line, string, length, chiral, rule == TRACE_4
            )
        else:
            state[KEEP_ORDER] = first > 0
        if first == 0 and (
            find_gamma5(string, 0, length) < length
            or (rule == TRACE_4 and not is_four_dimensional(dimensions, string, length))
        ):
            state[UNFIT] = 1
    elif rule == CHISHOLM:
        changed = join_lines(children, rest, dimensions, line, string, length, chiral, second)
    elif rule == CONTRACT_EPSILONS:
        copy_row(row, width, rest)
        changed = contract_epsilons(children, rest, dimensions, first, string)
    elif rule == STRIP_ENDS:
        strip_ends(children, rest, line, string, length, chiral, first, second)
    elif rule == REVERSE:  # the adjoint of γ5 S is -S^R γ5
        sign = -parity(length) if chiral else 1
        for k in range(length):
            sign *= -1 if string[k] == GAMMA5_HV_SLOT else 1
        begin(children, sign, rest)
        put_reversed(children, line, string, 0, length)
    elif rule == MOVE_GAMMA5:
        changed = move_left(state, children, rest, dimensions, line, string, length)
    elif rule == TRACE_GAMMA5:
        changed = trace_gamma5(state, children, rest, dimensions, line, string, length, first == 1)
    elif rule == COPY:
        changed = False
    else:
        four = is_four_dimensional(dimensions, string, length)
        i, j = cheapest_repeat(dimensions, string, length, length, four, rule == ORDER_STRING)
        if j:
            chisholm = four and string[i] >= FIRST_INDEX
            remove_repeat(children, rest, dimensions, line, string, length, i, j, 1, chisholm)
        else:
            changed = rule == ORDER_STRING and order(children, rest, line, string, length, ranks)
    if changed:
        state[CHANGED] = 1
    else:
        copy_row(row, width, rest)
        begin(children, first if rule == CHISHOLM else 1, rest)
