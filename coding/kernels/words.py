"""The codeword: a monomial is a sorted row of 64-bit words, padded with zeros.

A word is a 3-bit kind and four 15-bit fields. A slot is the code of a vector, an index or γ5.

    SYMBOL    code   0      exponent
    DOT       slot   slot   exponent       two vectors, the lower code first
    UNIT      line   0      1              FORM's gi_: the term is a matrix on this line, if only the unit one
    PAIR      slot   slot   0      0       a component or the metric, the lower code first
    EPSILON   slot   slot   slot   slot    ascending
    MATRICES  line   slot   slot   slot    the next one to three matrices of the line; γ5 stands first

The exponent fills two fields and is biased. A monomial takes as many words as it needs. These functions
serve the kernels, Python integers and NumPy arrays alike.
"""

from coding.native.pointers import Integers

SYMBOL, DOT, UNIT, PAIR, EPSILON, TRACE_EPSILON, MATRICES = range(1, 8)  # TRACE_EPSILON: made inside trace4

FIELD = (1 << 15) - 1
EXPONENT_BITS = 30
BIAS = 1 << 29
MAX_EXPONENT = 100_000_000

GAMMA5_SLOT = 1
GAMMA5_HV_SLOT = 2  # 't Hooft and Veltman's γ5, which may stand anywhere in a string
FIRST_VECTOR = 3
FIRST_INDEX = 1 << 14
FIRST_DUMMY = FIELD - 255  # summed indices that the engine makes and removes again
LINK_SLOT = FIELD  # the summed index that ties a vector's value to the place where the vector stood
IMAGINARY_CODE = 1
IMAGINARY_WORD = SYMBOL << 60 | IMAGINARY_CODE << 45 | BIAS + 1


def pack(kind: int, first: int, second: int, third: int, fourth: int) -> int:
    return kind << 60 | first << 45 | second << 30 | third << 15 | fourth


def pack_power(kind: int, first: int, second: int, exponent: int) -> int:
    return kind << 60 | first << 45 | second << 30 | exponent + BIAS


def kind_of(word: Integers) -> Integers:
    return word >> 60


def field_of(word: Integers, position: int) -> Integers:
    return word >> 45 - 15 * position & FIELD


def exponent_of(word: Integers) -> Integers:
    return (word & 2 * BIAS - 1) - BIAS


def base_of(word: Integers) -> Integers:
    """What all powers of one symbol or scalar product share."""
    return word >> EXPONENT_BITS
