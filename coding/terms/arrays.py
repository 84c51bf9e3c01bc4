"""A sum of terms as arrays: codewords, exact numerators and one denominator."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from coding.kernels.state import MAX_COEFFICIENT
from coding.limits import check_bits


class Terms(NamedTuple):
    """`words` has a row for each term. The numerators are int64 below 2^62, or else Python integers."""

    words: np.ndarray
    numerators: np.ndarray
    denominator: int = 1

    @property
    def size(self) -> int:
        return len(self.numerators)

    @property
    def width(self) -> int:
        return self.words.shape[1]

    def select(self, rows: np.ndarray) -> "Terms":
        """The rows that a mask marks."""
        return self if rows.all() else reduced(self.words[rows], self.numerators[rows], self.denominator)

    def with_words(self, words: np.ndarray) -> "Terms":
        return Terms(words, self.numerators, self.denominator)

    def without(self, unwanted: np.ndarray) -> "Terms":
        """Drop the marked words and close the gaps. Like terms are not collected."""
        order = np.argsort(unwanted, axis=1, kind="stable")
        return self.with_words(np.take_along_axis(np.where(unwanted, 0, self.words), order, axis=1))

    def scaled(self, factor: Fraction | int) -> "Terms":
        if factor == 1:
            return self
        if factor == 0:
            return ZERO
        return reduced(
            self.words, _times(self.numerators, factor.numerator), self.denominator * factor.denominator
        )


def largest(numerators: np.ndarray) -> int:
    return int(np.abs(numerators).max(initial=0))


def _times(numerators: np.ndarray, factor: int) -> np.ndarray:
    if factor == 1:
        return numerators
    fits = max(largest(numerators), 1) * abs(factor) < MAX_COEFFICIENT
    return (numerators if fits else numerators.astype(object)) * factor


def reduced(words: np.ndarray, numerators: np.ndarray, denominator: int) -> Terms:
    """In lowest terms, and in int64 if the numerators fit."""
    if not len(numerators):
        return ZERO
    if denominator != 1:
        common = math.gcd(int(np.gcd.reduce(numerators)), denominator)
        if common != 1:
            numerators = numerators if common < MAX_COEFFICIENT else numerators.astype(object)
            numerators, denominator = numerators // common, denominator // common
        check_bits(denominator.bit_length())
    if numerators.dtype == object:
        top = largest(numerators)
        check_bits(top.bit_length())
        if top < MAX_COEFFICIENT:
            numerators = numerators.astype(np.int64)
    return Terms(words, numerators, denominator)


def from_rows(rows: Sequence[Sequence[int]], coefficients: Sequence[Fraction | int]) -> Terms:
    """Terms from lists of words, as they are: neither normalised nor collected."""
    width = max([1, *map(len, rows)])
    words = np.array([[*row, *[0] * (width - len(row))] for row in rows], dtype=np.int64)
    denominator = math.lcm(*(value.denominator for value in coefficients))
    numerators = [value.numerator * (denominator // value.denominator) for value in coefficients]
    if denominator == 1 and numerators and max(map(abs, numerators)) < MAX_COEFFICIENT:
        return Terms(words, np.array(numerators, dtype=np.int64))
    return reduced(words, np.array(numerators, dtype=object), denominator)


def stacked(parts: Sequence[Terms]) -> Terms:
    """All the rows over one denominator, in order and not collected."""
    denominator = math.lcm(*(part.denominator for part in parts))
    check_bits(denominator.bit_length())
    words = np.zeros((sum(part.size for part in parts), max(part.width for part in parts)), dtype=np.int64)
    start = 0
    for part in parts:
        words[start : start + part.size, : part.width] = part.words
        start += part.size
    numerators = [_times(part.numerators, denominator // part.denominator) for part in parts]
    return Terms(words, np.concatenate(numerators), denominator)


ZERO = Terms(np.zeros((0, 1), dtype=np.int64), np.zeros(0, dtype=np.int64))
ONE = from_rows([[]], [1])
