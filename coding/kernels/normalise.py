"""Brings any list of words to the one codeword of its monomial, summing repeated indices on the way."""

from coding.kernels.merging import merge_powers, sort
from coding.kernels.spaces import is_mixed, sum_mixed
from coding.kernels.state import (
    AREA,
    CULPRIT,
    KEEP_ORDER,
    LINE,
    LONGEST,
    MIXED,
    RULE,
    SECOND_OPTION,
    STATUS,
    TRACE_4,
    TRACE_N,
    TRIPLE_INDEX,
    WEIGHT_OVERFLOW,
)
from coding.kernels.words import (
    DOT,
    FIELD,
    FIRST_INDEX,
    GAMMA5_HV_SLOT,
    GAMMA5_SLOT,
    MATRICES,
    PAIR,
    SYMBOL,
    UNIT,
    exponent_of,
    field_of,
    kind_of,
    pack,
    pack_power,
)
from coding.native.pointers import Pointer, at

# While a term is unpacked, each slot carries a tag above it: its line, or the kind of its word and a flag.
_NOT_A_MATRIX = 1 << 15


def normalise(
    state: Pointer, dimensions: Pointer, raw: Pointer, out: Pointer, work: Pointer
) -> tuple[int, int]:
    """Write the codeword of the zero-terminated `raw` to `out`; return its length and an integer factor.

    `dimensions` holds each slot's space, as `spaces.py` describes.
    """
    pairs, slots, string = work, at(work, state[AREA]), at(work, 2 * state[AREA])
    size, pair_count, slot_count = _unpack(raw, out, pairs, slots)
    weight, is_trace = 1, state[RULE] == TRACE_N or state[RULE] == TRACE_4
    is_uniform = is_trace and state[SECOND_OPTION] == 1  # the first pass has also checked the indices
    if pair_count or (slot_count and not is_uniform):
        if not is_uniform and is_mixed(dimensions, pairs, pair_count, slots, slot_count):
            state[MIXED] = 1
            repeated, pair_count = 0, sum_mixed(state, dimensions, pairs, pair_count, slots, slot_count)
        else:
            repeated = _repeated_indices(state, pairs, pair_count, slots, slot_count)
        for k in range(0, pair_count, 2):
            a, b = pairs[k], pairs[k + 1]
            if a == b and a >= FIRST_INDEX:
                size, weight = _times_square(state, dimensions, a, out, size, weight)
                continue
            if repeated:
                if b >= FIRST_INDEX and dimensions[b] != 4:  # only the name of a summed index depends on this
                    a, b = b, a
                later, count = at(pairs, k + 2), pair_count - k - 2
                if _absorb(a, b, repeated, later, count, slots, slot_count):
                    continue
                if _absorb(b, a, repeated, later, count, slots, slot_count):
                    continue
            a, b = min(a, b), max(a, b)
            out[size] = pack(PAIR, a, b, 0, 0) if b >= FIRST_INDEX else pack_power(DOT, a, b, 1)
            size += 1
    sort(slots, slot_count, 15)
    while slot_count and slots[slot_count - 1] >> 15 >= _NOT_A_MATRIX:
        slot_count -= 4
        out[size], sign = _pack_epsilon(at(slots, slot_count))
        size, weight = size + 1, weight * sign
    packed = start = 0  # the matrices' words wait in `pairs`, which is free by now
    while start < slot_count:
        line, chiral, length = slots[start] >> 15, False, 0
        while start < slot_count and slots[start] >> 15 == line:
            slot = slots[start] & FIELD
            start += 1
            if slot == GAMMA5_SLOT:
                chiral, weight = not chiral, -weight if length & 1 else weight
            elif length and string[length - 1] == slot and not _keeps_square(line, slot, out, size):
                size, weight = _times_square(state, dimensions, slot, out, size, weight)
                length -= 1
            else:
                string[length] = slot
                length += 1
        first, step = 0, 1
        if line == state[LINE] and is_trace:
            while length > 1 and string[first] == string[first + length - 1]:
                size, weight = _times_square(state, dimensions, string[first], out, size, weight)
                first, length, weight = first + 1, length - 2, -weight if chiral else weight
            if length & 1 or (chiral and length < 4):
                return 0, 0
            state[LONGEST] = max(state[LONGEST], length)
            if length and not state[KEEP_ORDER]:
                turn, step = _least_rotation(at(string, first), length)
                first += turn
                if chiral and (turn & 1) != (step < 0):
                    weight = -weight
        packed = _pack_string(line, chiral, string, first, step, length, pairs, packed)
    sort(out, size, 0)
    size, sign = merge_powers(state, out, size)
    for k in range(packed):
        out[size + k] = pairs[k]
    return size + packed, weight * sign


def _unpack(raw: Pointer, scalars: Pointer, pairs: Pointer, slots: Pointer) -> tuple[int, int, int]:
    size = pair_count = slot_count = k = 0
    while raw[k]:
        word = raw[k]
        kind, a, b = kind_of(word), field_of(word, 0), field_of(word, 1)
        k += 1
        if kind <= UNIT:
            scalars[size] = pack_power(DOT, b, a, exponent_of(word)) if kind == DOT and a > b else word
            size += 1
        elif kind == PAIR:
            pairs[pair_count], pairs[pair_count + 1] = a, b
            pair_count += 2
        else:
            tag = a if kind == MATRICES else _NOT_A_MATRIX | kind
            for position in range(1 if kind == MATRICES else 0, 4):
                if field_of(word, position):
                    slots[slot_count] = tag << 15 | field_of(word, position)
                    slot_count += 1
    return size, pair_count, slot_count


def _repeated_indices(
    state: Pointer, pairs: Pointer, pair_count: int, slots: Pointer, slot_count: int
) -> int:
    """A mask in which bit (code mod 64) is set for every index that may occur twice."""
    once = twice = 0
    for k in range(pair_count + slot_count):
        slot = pairs[k] if k < pair_count else slots[k - pair_count] & FIELD
        if slot >= FIRST_INDEX:
            bit = 1 << (slot & 63)
            if twice & bit and _count(slot, pairs, pair_count) + _count(slot, slots, slot_count) > 2:
                state[STATUS], state[CULPRIT] = TRIPLE_INDEX, slot
            twice |= once & bit
            once |= bit
    return twice


def _count(slot: int, slots: Pointer, count: int) -> int:
    found = 0
    for k in range(count):
        found += slots[k] & FIELD == slot
    return found


def _absorb(
    index: int, partner: int, repeated: int, pairs: Pointer, pair_count: int, slots: Pointer, slot_count: int
) -> bool:
    """Put `partner` in the place of the other occurrence of `index`, if there is one."""
    if index >= FIRST_INDEX and repeated >> (index & 63) & 1:
        for k in range(pair_count):
            if pairs[k] == index:
                pairs[k] = partner
                return True
        for k in range(slot_count):
            if slots[k] & FIELD == index:
                slots[k] += partner - index
                return True
    return False


def _keeps_square(line: int, slot: int, scalars: Pointer, size: int) -> bool:
    """A string with FORM's unit matrix keeps its squares, as it does in FORM."""
    found = False
    for k in range(size):
        found |= scalars[k] == pack_power(UNIT, line, 0, 1)
    return found and slot != GAMMA5_HV_SLOT


def _times_square(
    state: Pointer, dimensions: Pointer, slot: int, out: Pointer, size: int, weight: int
) -> tuple[int, int]:
    """Multiply by p·p for a vector, or by the dimension for an index."""
    if slot == GAMMA5_HV_SLOT:
        return size, weight
    if slot < FIRST_INDEX:
        out[size] = pack_power(DOT, slot, slot, 1)
    elif dimensions[slot] < 0:
        out[size] = pack_power(SYMBOL, -dimensions[slot], 0, 1)
    elif abs(float(weight) * dimensions[slot]) < 2.0**62:
        return size, weight * dimensions[slot]
    else:
        state[STATUS] = WEIGHT_OVERFLOW
        return size, weight
    return size + 1, weight


def _pack_epsilon(slots: Pointer) -> tuple[int, int]:
    sign = sort(slots, 4, 0)
    if slots[0] == slots[1] or slots[1] == slots[2] or slots[2] == slots[3]:
        sign = 0
    kind = slots[0] >> 15 & 7
    return pack(kind, slots[0] & FIELD, slots[1] & FIELD, slots[2] & FIELD, slots[3] & FIELD), sign


def _least_rotation(string: Pointer, length: int) -> tuple[int, int]:
    """Start and direction of the least reading of a cyclic string, which it writes out thrice."""
    least = string[0]
    for k in range(length):
        string[k + length] = string[k + 2 * length] = string[k]
        least = min(least, string[k])
    best, best_step = length, 1
    for start in range(length, 2 * length):
        if string[start] == least:
            for step in range(-1, 2, 2):
                for k in range(length):
                    difference = string[start + k * step] - string[best + k * best_step]
                    if difference:
                        if difference < 0:
                            best, best_step = start, step
                        break
    return best, best_step


def _pack_string(
    line: int, chiral: bool, string: Pointer, first: int, step: int, length: int, out: Pointer, size: int
) -> int:
    shift = -1
    for k in range(-1 if chiral else 0, length):
        if shift < 0:
            out[size] = pack(MATRICES, line, 0, 0, 0)
            size, shift = size + 1, 30
        out[size - 1] |= (GAMMA5_SLOT if k < 0 else string[first + k * step]) << shift
        shift -= 15
    return size
