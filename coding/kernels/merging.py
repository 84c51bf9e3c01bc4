"""Sorting and joining lists of words."""

from coding.kernels.state import EXPONENT_OVERFLOW, STATUS
from coding.kernels.words import IMAGINARY_WORD, MAX_EXPONENT, UNIT, base_of, exponent_of, kind_of
from coding.native.pointers import Pointer


def copy_row(row: Pointer, width: int, target: Pointer) -> int:
    """Copy a row's words and end them with a zero; return their number."""
    size = 0
    while size < width and row[size]:
        target[size] = row[size]
        size += 1
    target[size] = 0
    return size


def sort(values: Pointer, count: int, ignored_bits: int) -> int:
    """A stable insertion sort, as the lists are short and nearly in order; returns the permutation's sign."""
    sign = 1
    for k in range(1, count):
        value, place = values[k], k
        while place and values[place - 1] >> ignored_bits > value >> ignored_bits:
            values[place] = values[place - 1]
            place, sign = place - 1, -sign
        values[place] = value
    return sign


def merge_powers(state: Pointer, words: Pointer, count: int) -> tuple[int, int]:
    """Add the exponents of equal bases in a sorted list, with i² = -1; return the new length and a sign."""
    size, sign, k = 0, 1, 0
    while k < count:
        word = words[k]
        k += 1
        if kind_of(word) <= UNIT:
            exponent = exponent_of(word)
            while k < count and base_of(words[k]) == base_of(word):
                exponent += exponent_of(words[k])
                k += 1
            if base_of(word) == base_of(IMAGINARY_WORD):
                sign, exponent = -1 if exponent & 2 else 1, exponent & 1
            elif kind_of(word) == UNIT:
                exponent = 1
            elif abs(exponent) > MAX_EXPONENT:
                state[STATUS] = EXPONENT_OVERFLOW
            if exponent == 0:
                continue
            word += exponent - exponent_of(word)
        words[size] = word
        size += 1
    return size, sign


def merge(first: Pointer, count: int, second: Pointer, size: int, out: Pointer) -> bool:
    """Merge two codewords, of which only the second may hold matrices; return whether they share a base."""
    i = j = 0
    has_equal_bases = False
    while i < count and j < size:
        a, b = first[i], second[j]
        has_equal_bases |= base_of(a) == base_of(b)
        out[i + j] = min(a, b)
        i, j = i + (a < b), j + (a >= b)
    for k in range(i, count):
        out[k + size] = first[k]
    for k in range(j, size):
        out[count + k] = second[k]
    return has_equal_bases
