"""One step of a trace, normalised to Tr 1 = 1."""

from coding.kernels.children import (
    begin,
    parity,
    put,
    put_matrix,
    put_pair,
    put_reversed,
    put_string,
)
from coding.kernels.epsilons import contract_epsilons
from coding.kernels.spaces import is_four_dimensional, lies_inside
from coding.kernels.strings import cheapest_repeat, remove_repeat
from coding.kernels.words import (
    FIRST_DUMMY,
    FIRST_INDEX,
    GAMMA5_SLOT,
    IMAGINARY_WORD,
    MATRICES,
    TRACE_EPSILON,
    UNIT,
    field_of,
    kind_of,
    pack,
    pack_power,
)
from coding.native.pointers import Pointer, at


def trace_step(
    children: Pointer,
    rest: Pointer,
    dimensions: Pointer,
    line: int,
    string: Pointer,
    length: int,
    chiral: bool,
    four: bool,
) -> bool:
    """Returns whether the children's strings must keep their order. `string` has room for two copies.

    `four` says that the string is four-dimensional; only then may it be `chiral`.
    """
    tensors, links, dummy = _trace_epsilons(rest) if four else (0, 0, 0)
    # Two tensors are contracted at once, unless one's index is in the string: it may yet meet a third,
    # with fewer terms. So no choice ever depends on the codes of the names.
    if tensors > 1 and links != 1:
        _append_string(rest, line, string, length)
        contract_epsilons(children, rest, dimensions, TRACE_EPSILON, string)
        return True
    if length <= 4:
        if chiral:  # Tr(γ5 a b c d) = -i ε(a, b, c, d)
            begin(children, -1, rest)
            put_matrix(children, line, GAMMA5_SLOT)
            put(children, IMAGINARY_WORD)
            put(children, pack(TRACE_EPSILON, string[0], string[1], string[2], string[3]))
        else:
            _pair_off(children, rest, line, string, length, length == 4)
        return False
    for k in range(length):
        string[length + k] = string[k]
    i, j = cheapest_repeat(dimensions, string, length, 2 * length, four, True)
    if j:
        sign, chisholm = parity(i) if chiral else 1, four and string[i] >= FIRST_INDEX
        remove_repeat(children, rest, dimensions, line, at(string, i), length, 0, j - i, sign, chisholm)
        return False
    if chiral or tensors or (four and length > 8):
        _reduce_triple(children, rest, line, string, length, dummy)
        return True
    # The least slot stands first. If that is an index, all are, and few children would merge on the way.
    _pair_off(children, rest, line, string, length, length == 6 and string[0] >= FIRST_INDEX)
    return False


def _pair_off(children: Pointer, rest: Pointer, line: int, s: Pointer, length: int, fully: bool) -> None:
    """Tr(a b c d ...) = a·b Tr(c d ...) - a·c Tr(b d ...) + ...; `fully` goes on, for four or six slots."""
    left = at(s, length)
    for partner in range(1, length):
        for k in range(1, length - 1):
            left[k - 1] = s[k + (k >= partner)]
        for second in range(1, length - 2 if fully else 2):
            begin(children, parity(partner + second), rest)
            put_pair(children, s[0], s[partner])
            if not fully:
                put_string(children, line, left, 0, length - 2)
                continue
            put_pair(children, left[0], left[second])
            if length == 6:
                put_pair(children, left[2 if second == 1 else 1], left[2 if second == 3 else 3])


def _trace_epsilons(rest: Pointer) -> tuple[int, int, int]:
    """How many tensors the trace has made, how many of its own indices they hold, and an unused one."""
    tensors, links, dummy, k = 0, 0, FIRST_DUMMY, 0
    while rest[k]:
        if kind_of(rest[k]) == TRACE_EPSILON:
            tensors, dummy = tensors + 1, max(dummy, field_of(rest[k], 3) + 1)
            links += int(field_of(rest[k], 2) >= FIRST_DUMMY) + int(field_of(rest[k], 3) >= FIRST_DUMMY)
        k += 1
    return tensors, links, dummy


def _append_string(rest: Pointer, line: int, string: Pointer, length: int) -> None:
    end = 0
    while rest[end]:
        end += 1
    for k in range(length):
        rest[end + k] = pack(MATRICES, line, string[k], 0, 0)
    rest[end + length] = 0


def _reduce_triple(children: Pointer, rest: Pointer, line: int, s: Pointer, length: int, dummy: int) -> None:
    """a b c = a·b c - a·c b + b·c a - i ε(a, b, c, σ) γ5 γ^σ, in four dimensions."""
    for kept in range(3):
        begin(children, parity(kept), rest)
        put_pair(children, s[1 if kept == 0 else 0], s[1 if kept == 2 else 2])
        put_matrix(children, line, s[kept])
        put_string(children, line, s, 3, length)
    begin(children, -1, rest)
    put(children, IMAGINARY_WORD)
    put(children, pack(TRACE_EPSILON, s[0], s[1], s[2], dummy))
    put_matrix(children, line, GAMMA5_SLOT)
    put_matrix(children, line, dummy)
    put_string(children, line, s, 3, length)


def join_lines(
    children: Pointer,
    rest: Pointer,
    dimensions: Pointer,
    line: int,
    string: Pointer,
    length: int,
    chiral: bool,
    weight: int,
) -> bool:
    """Chisholm's γ_μ Tr(γ^μ S) = 2 (S + S^R), with `weight` for the 2; False if no index is shared.

    A negative weight asks for the mean over all such indices, and must be divisible by their number.
    """
    shared = 0
    for k in range(length):
        string[length + k] = string[k]
        shared += _place_on_other_line(rest, string[k]) >= 0
    if not shared or not is_four_dimensional(dimensions, string, length):
        return False
    if chiral and not _takes_gamma5(rest, dimensions):
        return False
    if length & 1:
        return True
    nothing = at(string, 2 * length)
    nothing[0] = 0
    for k in range(length):
        place = _place_on_other_line(rest, string[k])
        if place < 0:
            continue
        for reverse in range(2):
            begin(
                children,
                (weight if weight > 0 else -weight // shared) * (parity(k + 1) if chiral else 1),
                nothing,
            )
            position = 0
            while rest[position]:
                word = rest[position]
                if position == place:
                    _put_inside(
                        children, field_of(word, 0), at(string, k + 1), length - 1, chiral, reverse == 1
                    )
                elif word != pack_power(UNIT, line, 0, 1) and word != pack(MATRICES, line, GAMMA5_SLOT, 0, 0):
                    put(children, word)
                position += 1
        if weight > 0:
            break
    return True


def _takes_gamma5(rest: Pointer, dimensions: Pointer) -> bool:
    """A γ5 that enters another line would anticommute there, which is right only in four dimensions."""
    k = 0
    while rest[k]:
        if kind_of(rest[k]) == MATRICES and not lies_inside(dimensions[field_of(rest[k], 1)], 4):
            return False
        k += 1
    return True


def _put_inside(
    children: Pointer, line: int, string: Pointer, length: int, chiral: bool, reverse: bool
) -> None:
    if reverse:
        put_reversed(children, line, string, 0, length)
    if chiral:
        put_matrix(children, line, GAMMA5_SLOT)
    if not reverse:
        put_string(children, line, string, 0, length)


def _place_on_other_line(rest: Pointer, slot: int) -> int:
    k = 0
    while slot >= FIRST_INDEX and rest[k]:
        if kind_of(rest[k]) == MATRICES and field_of(rest[k], 1) == slot:
            return k
        k += 1
    return -1
