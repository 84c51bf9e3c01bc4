"""An expression as a table of factors, in an order that depends on their names and not on their codes."""

import functools
from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from coding.algebra.expression import Expression, I, Symbol, denominators_in
from coding.algebra.factors import Component, Dot, Epsilon, Metric, String, decode
from coding.algebra.slots import name_order, slot_order
from coding.kernels.words import MATRICES, UNIT, exponent_of, field_of, kind_of, pack_power

_CLASS_ORDER = {Symbol: 1, Dot: 2, Component: 3, Metric: 4, Epsilon: 5, String: 6}


class FactorTable(NamedTuple):
    """Term k is numerators[k] / denominator times powers[n] for n in cells[k]; n = len(powers) is padding."""

    powers: list[tuple[Any, int]]
    cells: np.ndarray
    numerators: np.ndarray
    denominator: int


@functools.lru_cache(maxsize=1 << 14)
def _entry(words: tuple[int, ...]) -> tuple[tuple[Any, ...], tuple[Any, int]]:
    """A sort key, and the factor with its power."""
    for denominator in denominators_in(np.array(words)):
        return (7, str(denominator), -exponent_of(words[0])), (denominator, exponent_of(words[0]))
    factor, power = decode(words)
    if isinstance(factor, Symbol):
        key = (0 if factor is I else 1, name_order(factor.name), -power)
    else:
        line = name_order(str(getattr(factor, "line", "")))
        key = (_CLASS_ORDER[type(factor)], (line, len(factor.slots), *map(slot_order, factor.slots)), -power)
    return key, (factor, power)


def lines_of(words: np.ndarray) -> list[int]:
    """The codes of the spin lines that have matrices."""
    return np.flatnonzero(np.bincount(field_of(words[kind_of(words) == MATRICES], 0))).tolist()


def distinct_rows(words: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The different rows, and each row's number among them."""
    order = np.lexsort(words.T)
    ordered = words[order]
    is_new = np.concatenate(([True], (ordered[1:] != ordered[:-1]).any(axis=1)))
    numbers = np.empty(len(words), dtype=np.int64)
    numbers[order] = np.cumsum(is_new) - 1
    return ordered[is_new], numbers


def _distinct_words(words: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Like np.unique with its inverse, but it sorts only a sample and what the sample has missed."""
    found = np.array(sorted(set(words[:: len(words) // 500 + 1].ravel().tolist())))
    numbers = np.minimum(np.searchsorted(found, words), len(found) - 1)
    is_missed = found[numbers] != words
    missed, numbers[is_missed] = np.unique(words[is_missed], return_inverse=True)
    numbers[is_missed] += len(found)
    return np.concatenate((found, missed)), numbers


def _number_factors(expression: Expression) -> tuple[list[tuple[int, ...]], np.ndarray]:
    """The words of each different factor, with () for none, and a row of their numbers for each term."""
    terms = expression.packed
    words, columns = terms.words, []
    if terms.size == 1 and kind_of(int(words.max())) < MATRICES:  # the commonest case by far
        return [(word,) if word else () for word in words[0].tolist()], np.arange(terms.width)[None]
    keys: list[tuple[int, ...]] = []
    for line in lines_of(words):
        on_line = (kind_of(terms.words) == MATRICES) & (field_of(terms.words, 0) == line)
        strings, numbers = distinct_rows(terms.without(~on_line).words[:, : on_line.sum(axis=1).max()])
        columns.append(numbers[:, None] + len(keys))
        keys += [tuple(filter(None, string)) for string in strings.tolist()]
        is_implied = (words == pack_power(UNIT, line, 0, 1)) & on_line.any(axis=1, keepdims=True)
        words = np.where(on_line | is_implied, 0, words)
    singles, numbers = _distinct_words(words)
    columns.append(numbers + len(keys) if keys else numbers)
    keys += [(word,) if word else () for word in singles.tolist()]
    return keys, np.hstack(columns) if len(columns) > 1 else columns[0]


def tabulate(expression: Expression) -> FactorTable:
    _, numerators, denominator = expression.packed
    if not expression:
        return FactorTable([], np.zeros((0, 0), dtype=np.int64), numerators, 1)
    keys, numbers = _number_factors(expression)
    entries = sorted(((_entry(key), number) for number, key in enumerate(keys) if key), key=lambda e: e[0][0])
    powers = [power for (_, power), _ in entries]
    ranks = np.full(len(keys), len(powers), dtype=np.int32)
    ranks[[number for _, number in entries]] = np.arange(len(powers))
    cells = np.sort(ranks[numbers], axis=1).astype(np.min_scalar_type(len(powers)))
    flips = np.array([*(len(factor) == 1 and factor.packed.numerators[0] < 0 for factor, _ in powers), False])
    if flips.any():  # a tensor's slots are in another order by name than by code
        numerators = np.where(flips[cells].sum(axis=1) % 2, -numerators, numerators)
    order = np.lexsort(cells.T[::-1])
    return FactorTable(powers, cells[order], numerators[order], denominator)


def list_terms(expression: Expression) -> Iterator[tuple[Fraction, tuple[tuple[Any, int], ...]]]:
    powers, cells, numerators, denominator = tabulate(expression)
    padding = len(powers)
    for numerator, row in zip(numerators.tolist(), cells, strict=True):
        yield Fraction(numerator, denominator), tuple([powers[n] for n in row.tolist() if n != padding])
