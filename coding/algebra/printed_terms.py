"""Reads a long run of printed terms as arrays, with one step of Python for each different factor."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from coding.algebra.expression import Expression
from coding.errors import InputError
from coding.limits import check_bits
from coding.terms import machine
from coding.terms.arrays import reduced
from coding.text.syntax import PrintedTerms

_MOST_WORDS = 60  # of a term; more would widen the rows of all the others


def _products(values: list[int], numbers: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """The product of each term's values, in int64 if none can overflow."""
    bits = np.add.reduceat(
        np.array([abs(value).bit_length() * (abs(value) > 1) for value in values])[numbers], starts
    ).max()
    check_bits(bits / 2)
    return np.multiply.reduceat(np.array(values, dtype=np.int64 if bits < 62 else object)[numbers], starts)


def sum_of(run: PrintedTerms, values: Mapping[str, Any]) -> Expression | None:
    """`values` has those of `run.factors`, a divisor's inverted. None unless each is a single term."""
    if not all(isinstance(value, Expression) and len(value) == 1 for value in values.values()):
        return None
    rows, tops, bottoms = [], [], []
    for token in run.different:
        if token in values:
            words, numerators, bottom = values[token].packed
            row, top = [word for word in words[0].tolist() if word], int(numerators[0])
        elif token.startswith("/"):
            row, top, bottom = [], 1, int(token[1:])
        else:
            row, top, bottom = [], int(token + "1" if token in ("+", "-") else token), 1
        if not bottom:
            raise InputError("division by zero")
        rows.append(row)
        tops.append(top)
        bottoms.append(bottom)
    place = {token: n for n, token in enumerate(run.different)}
    numbers = np.fromiter(map(place.__getitem__, run.tokens), dtype=np.int64, count=len(run.tokens))
    is_sign = (numbers == place.get("+", -1)) | (numbers == place.get("-", -1))
    starts, term = np.flatnonzero(is_sign), np.cumsum(is_sign) - 1
    lengths = np.array([len(row) for row in rows])[numbers]
    columns = np.cumsum(lengths) - lengths
    columns -= columns[starts][term]
    if (width := int((columns + lengths).max())) > _MOST_WORDS:
        return None
    words = np.zeros((len(starts), max(width, 1)), dtype=np.int64)
    for n in range(int(lengths.max())):
        has = np.flatnonzero(lengths > n)
        words[term[has], columns[has] + n] = np.array([(row[n:] or [0])[0] for row in rows])[numbers[has]]
    above, below = _products(tops, numbers, starts), _products(bottoms, numbers, starts)
    denominator = 1
    for bottom in set(below.tolist()):
        check_bits((denominator := math.lcm(denominator, bottom)).bit_length())
    if denominator > 1:
        above = above.astype(object) * (denominator // below.astype(object))
    return Expression(machine.normalised(reduced(words, above, denominator)))
