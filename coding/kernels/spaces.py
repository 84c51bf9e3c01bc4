"""Sums over indices of different dimensions.

Every slot lies in a space, and a smaller space is a part of a larger one. A contraction therefore projects
on the smallest space that takes part. The projection of a vector or an index is a slot of its own, a part.

`dimensions` is three tables by slot. The first has the space: its dimension, minus the code of its symbol,
or 0 for a slot that no contraction changes, such as a four-vector. The second has the whole slot of a part,
and the third chains a whole slot to its parts.
"""

from coding.kernels.state import CULPRIT, MISSING_PART, STATUS, TRIPLE_INDEX, TWO_SCHEMES, UNRELATED_SPACES
from coding.kernels.words import FIELD, FIRST_INDEX, GAMMA5_HV_SLOT, GAMMA5_SLOT, LINK_SLOT
from coding.native.pointers import Pointer, at

WHOLE, NEXT_PART = FIELD + 1, 2 * (FIELD + 1)  # where the second and the third table start


def lies_inside(inner: int, outer: int) -> bool:
    """A symbolic dimension holds the four of space-time, but is not known to hold more."""
    return inner in (0, outer) or 0 < inner <= (4 if outer < 0 else outer)


def is_four_dimensional(dimensions: Pointer, slots: Pointer, count: int) -> bool:
    for k in range(count):  # noqa: SIM110 (numba has no generators)
        if dimensions[slots[k]] not in (0, 4):
            return False
    return True


def is_mixed(dimensions: Pointer, pairs: Pointer, pair_count: int, slots: Pointer, slot_count: int) -> bool:
    """Whether a term has a part, or slots of different spaces."""
    before = 0
    for k in range(pair_count + slot_count):
        slot = pairs[k] if k < pair_count else slots[k - pair_count] & FIELD
        space = dimensions[slot]
        if space:
            if dimensions[WHOLE + slot] or (before and space != before):
                return True
            before = space
    return False


def project(state: Pointer, dimensions: Pointer, slot: int, other: int) -> int:
    """The part of `slot` in the space of `other`. Python gives a part its code when it is first missed."""
    space = dimensions[other]
    if space == 0 or lies_inside(dimensions[slot], space):
        return slot
    if not lies_inside(space, dimensions[slot]):
        if state[STATUS] != MISSING_PART:  # the missing part may have been the smallest
            state[STATUS], state[CULPRIT] = UNRELATED_SPACES, slot << 15 | other
        return slot
    part = _whole(dimensions, slot)
    while part and dimensions[part] != space:
        part = dimensions[NEXT_PART + part]
    if not part:
        state[STATUS], state[CULPRIT] = MISSING_PART, slot << 15 | other
    return part if part else slot


def _whole(dimensions: Pointer, slot: int) -> int:
    return dimensions[WHOLE + slot] if dimensions[WHOLE + slot] else slot


def sum_mixed(
    state: Pointer, dimensions: Pointer, pairs: Pointer, pair_count: int, slots: Pointer, slot_count: int
) -> int:
    """Sum the indices of all pairs, and return the number of slots in the pairs that are left.

    The `slots` of matrices and tensors carry a tag above their 15 bits.
    """
    _check_slots(state, dimensions, pairs, pair_count, slots, slot_count)
    left = 0
    for k in range(0, pair_count, 2):
        a, b = pairs[k], pairs[k + 1]
        if lies_inside(dimensions[a], dimensions[b]):  # of two summed indices, the smaller space's stays
            a, b = b, a
        later, count = at(pairs, k + 2), pair_count - k - 2
        if _absorb(state, dimensions, a, b, later, count, slots, slot_count):
            continue
        if _absorb(state, dimensions, b, a, later, count, slots, slot_count):
            continue
        pairs[left], pairs[left + 1] = _least_marked(state, dimensions, a, b)
        left += 2
    for i in range(slot_count):
        for j in range(slot_count):
            a, b = slots[i] & FIELD, slots[j] & FIELD
            if a >= FIRST_INDEX and _whole(dimensions, a) == _whole(dimensions, b):
                slots[i] += project(state, dimensions, a, b) - a
    return left


def _check_slots(
    state: Pointer, dimensions: Pointer, pairs: Pointer, pair_count: int, slots: Pointer, slot_count: int
) -> None:
    for i in range(pair_count + slot_count):
        slot, count = pairs[i] if i < pair_count else slots[i - pair_count], 0
        whole = _whole(dimensions, slot & FIELD)
        for j in range(pair_count + slot_count):
            other = pairs[j] if j < pair_count else slots[j - pair_count]
            count += _whole(dimensions, other & FIELD) == whole
            if whole == GAMMA5_HV_SLOT and other == slot - GAMMA5_HV_SLOT + GAMMA5_SLOT:
                state[STATUS] = TWO_SCHEMES
        if whole >= FIRST_INDEX and count > 2:
            state[STATUS], state[CULPRIT] = TRIPLE_INDEX, whole


def _absorb(
    state: Pointer,
    dimensions: Pointer,
    index: int,
    partner: int,
    pairs: Pointer,
    pair_count: int,
    slots: Pointer,
    slot_count: int,
) -> bool:
    """Put the projected `partner` in the place of the other occurrence of `index`, if there is one."""
    if index < FIRST_INDEX:
        return False
    for k in range(pair_count):
        if _whole(dimensions, pairs[k]) == _whole(dimensions, index):
            summed = project(state, dimensions, index, pairs[k])
            is_implied = lies_inside(dimensions[pairs[k ^ 1]], dimensions[summed])
            pairs[k] = partner if is_implied else project(state, dimensions, partner, summed)
            return True
    for k in range(slot_count):
        slot = slots[k] & FIELD
        if _whole(dimensions, slot) == _whole(dimensions, index):
            slots[k] += project(state, dimensions, partner, project(state, dimensions, index, slot)) - slot
            return True
    return False


def _least_marked(state: Pointer, dimensions: Pointer, a: int, b: int) -> tuple[int, int]:
    """The one way to write a pair: with two parts of one space, or with none if a whole slot implies it."""
    whole_a, whole_b = _whole(dimensions, a), _whole(dimensions, b)
    if LINK_SLOT in (a, b) or (a == whole_a and b == whole_b):
        return a, b
    if dimensions[a] and dimensions[b]:
        a, b = project(state, dimensions, a, b), project(state, dimensions, b, a)
    return (whole_a, whole_b) if a == whole_a or b == whole_b else (a, b)
