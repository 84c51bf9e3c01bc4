"""γ5 = iγ⁰γ¹γ²γ³ in any dimension, the scheme of 't Hooft and Veltman. It stays where it is written."""

from coding.kernels.children import begin, parity, put, put_matrix, put_string, take
from coding.kernels.spaces import lies_inside, project
from coding.kernels.strings import cheapest_repeat, remove_repeat
from coding.kernels.words import (
    EPSILON,
    FIRST_DUMMY,
    GAMMA5_HV_SLOT,
    IMAGINARY_WORD,
    TRACE_EPSILON,
    field_of,
    kind_of,
    pack,
)
from coding.native.pointers import Pointer, at


def find_gamma5(string: Pointer, start: int, length: int) -> int:
    while start < length and string[start] != GAMMA5_HV_SLOT:
        start += 1
    return start


def move_left(
    state: Pointer, children: Pointer, rest: Pointer, dimensions: Pointer, line: int, s: Pointer, length: int
) -> bool:
    """a γ5 = γ5 (a − 2ā), with ā the four-dimensional part; False if no γ5 has a matrix to its left."""
    j = i = find_gamma5(s, 1, length)
    if j >= length:
        return False
    while i and s[i - 1] != GAMMA5_HV_SLOT and lies_inside(dimensions[s[i - 1]], 4):
        i -= 1
    splits = i > 0 and s[i - 1] != GAMMA5_HV_SLOT
    for child in range(1 + splits):
        begin(children, parity(j - i) * (1 - 3 * child), rest)
        put_string(children, line, s, 0, i - splits)
        put_matrix(children, line, GAMMA5_HV_SLOT)
        if splits:
            put_matrix(
                children, line, project(state, dimensions, s[i - 1], FIRST_DUMMY) if child else s[i - 1]
            )
        put_string(children, line, s, i, j)
        put_string(children, line, s, j + 1, length)
    return True


def trace_gamma5(
    state: Pointer,
    children: Pointer,
    rest: Pointer,
    dimensions: Pointer,
    line: int,
    s: Pointer,
    length: int,
    four: bool,
) -> bool:
    """One step to Tr(γ5 S) = −i Σ ± ε(a, b, c, d) Tr(S without a, b, c, d); False if γ5 is gone.

    The tensor starts with four dummies, which are filled one by one, with four-dimensional parts if `four`.
    Meanwhile γ5 marks the place in the string behind the last slot taken.
    """
    mark, tensor = find_gamma5(s, 0, length), 0
    if mark == length:
        return False
    while rest[tensor] and kind_of(rest[tensor]) != TRACE_EPSILON:
        tensor += 1
    if rest[tensor]:
        _fill_tensor(state, children, rest, tensor, dimensions, line, s, mark, length, four)
    elif mark:  # a trace is cyclic
        begin(children, 1, rest)
        put_string(children, line, s, mark, length)
        put_string(children, line, s, 0, mark)
    elif not move_left(state, children, rest, dimensions, line, s, length) and length > 4 and length & 1:
        i, j = cheapest_repeat(dimensions, s, length, length, False, True)
        if j:
            remove_repeat(children, rest, dimensions, line, s, length, i, j, 1, False)
        else:
            begin(children, -1, rest)
            put(children, IMAGINARY_WORD)
            put(children, pack(TRACE_EPSILON, FIRST_DUMMY, FIRST_DUMMY + 1, FIRST_DUMMY + 2, FIRST_DUMMY + 3))
            put_string(children, line, s, 0, length)
    return True


def _fill_tensor(
    state: Pointer,
    children: Pointer,
    rest: Pointer,
    tensor: int,
    dimensions: Pointer,
    line: int,
    s: Pointer,
    mark: int,
    length: int,
    four: bool,
) -> None:
    end, filled = tensor, 0
    while rest[end]:
        end += 1
    word = take(at(rest, tensor), end - tensor + 1, 0)
    while field_of(word, filled) < FIRST_DUMMY:
        filled += 1
    for k in range(mark + 1, length - (3 - filled)):
        slot = project(state, dimensions, s[k], FIRST_DUMMY) if four else s[k]
        child = word + (slot - field_of(word, filled) << 45 - 15 * filled)
        begin(children, parity(k - 1), rest)
        put(children, child - (TRACE_EPSILON - EPSILON << 60) if filled == 3 else child)
        put_string(children, line, s, 0, mark)
        put_string(children, line, s, mark + 1, k)
        if filled < 3:
            put_matrix(children, line, GAMMA5_HV_SLOT)
        put_string(children, line, s, k + 1, length)
