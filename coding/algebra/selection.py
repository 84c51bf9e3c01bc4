"""Finds factors in the codewords of an expression, and collects by them."""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any

import numpy as np

from coding.algebra.expression import Denominator, Expression, Symbol, as_expression, denominators_in
from coding.algebra.factors import Component, Dot, Epsilon, Metric, String
from coding.algebra.listing import distinct_rows, lines_of
from coding.algebra.slots import Index, Vector
from coding.errors import InputError
from coding.kernels.words import (
    DOT,
    EPSILON,
    FIRST_INDEX,
    MATRICES,
    PAIR,
    SYMBOL,
    TRACE_EPSILON,
    UNIT,
    base_of,
    exponent_of,
    field_of,
    kind_of,
)
from coding.terms.arrays import Terms, reduced
from coding.terms.codes import namesakes, with_parts

_IS_SLOT = np.zeros((8, 4), dtype=bool)  # by kind of word and field
_IS_SLOT[[DOT, PAIR], :2] = _IS_SLOT[[EPSILON, TRACE_EPSILON]] = _IS_SLOT[MATRICES, 1:] = True
_KINDS = {Symbol: [SYMBOL], Dot: [DOT], Epsilon: [EPSILON], String: [UNIT, MATRICES]}


def places_of(words: np.ndarray, slot: int) -> np.ndarray:
    """Where a slot stands, by term, word and field."""
    return (
        np.stack([field_of(words, position) == slot for position in range(4)], axis=-1)
        & _IS_SLOT[kind_of(words)]
    )


def power_word(factor: Any) -> int:
    """The word of a symbol or a scalar product, or of a power of one."""
    if isinstance(factor, Expression) and len(factor) == 1 and factor.is_scalar():
        words, numerators, denominator = factor.packed
        if np.count_nonzero(words) == 1 and numerators[0] == 1 == denominator:
            return words.item(0)
    raise InputError(f"expected a symbol or a scalar product, not {repr(factor)[:60]}")


def exponents_of(words: np.ndarray, word: int) -> tuple[np.ndarray, np.ndarray]:
    """Where the powers of this word's base stand, and each term's exponent."""
    found = base_of(words) == base_of(word)
    exponents = np.zeros(len(words), dtype=np.int64)
    exponents[np.nonzero(found)[0]] = exponent_of(words[found])
    return found, exponents


def coefficient(expression: Expression, monomial: Expression, power: int) -> Expression:
    """The terms that hold each factor of the monomial in exactly its power, divided by them."""
    if not isinstance(monomial, Expression) or len(monomial) != 1 or monomial.is_number():
        raise InputError(f"expected a product of symbols, scalar products or tensors, not {monomial!r:.60}")
    if not isinstance(power, int | np.integer) or not (monomial.is_scalar() or power in (0, 1)):
        raise InputError(f"the power must be a whole number, and 0 or 1 for a tensor, not {power!r:.40}")
    terms, wanted = expression.packed, [word for word in monomial.packed.words[0].tolist() if word]
    found, matches = np.zeros(terms.words.shape, dtype=bool), np.ones(terms.size, dtype=bool)
    for word in wanted:
        if kind_of(word) <= DOT:
            own, exponents = exponents_of(terms.words, word)
            matches &= exponents == power * exponent_of(word)
        elif kind_of(word) == MATRICES:  # a line's string counts as one factor
            string = [other for other in wanted if other >> 45 == word >> 45] * power
            own = terms.words >> 45 == word >> 45
            matches &= own.sum(axis=1) == len(string)
            for column, expected in zip(terms.without(~own).words.T, string, strict=False):
                matches &= column == expected
        else:
            own = terms.words == word
            matches &= own.sum(axis=1) == power * wanted.count(word)
        found |= own
    number = Fraction(int(monomial.packed.numerators[0]), monomial.packed.denominator)
    return Expression(terms.without(found).select(matches)) / as_expression(number) ** power


def codes_of(words: np.ndarray, slot: Index | Vector) -> list[int]:
    """The codes of a slot and its parts. A vector of the same name would be passed over, and is refused."""
    for code in namesakes(slot.code) if isinstance(slot, Vector) else ():
        if any(places_of(words, part).any() for part in with_parts(code)):
            raise InputError(
                f"the expression holds a vector {slot} that does not have {slot.dimension} dimensions"
            )
    return with_parts(slot.code)


def _chosen_words(words: np.ndarray, choice: Any) -> np.ndarray:
    if choice is Component or choice is Metric:
        return (kind_of(words) == PAIR) & ((field_of(words, 0) >= FIRST_INDEX) == (choice is Metric))
    if isinstance(choice, type) and choice in _KINDS:
        return np.isin(kind_of(words), _KINDS[choice])
    if isinstance(choice, Vector | Index):
        found = np.asarray(np.any([places_of(words, code) for code in codes_of(words, choice)], axis=(0, -1)))
        for line in lines_of(words):
            on_line = (kind_of(words) == MATRICES) & (field_of(words, 0) == line)
            found |= on_line & (found & on_line).any(axis=1, keepdims=True)
        return found
    if isinstance(choice, Expression) and len(choice) == 1 and np.count_nonzero(choice.packed.words) == 1:
        word = choice.packed.words.item(0)
        if kind_of(word) in (PAIR, EPSILON):
            return words == word
    return base_of(words) == base_of(power_word(choice))


def collect(expression: Expression, chosen: Iterable[Any]) -> dict[Expression, Expression]:
    terms = expression.packed
    found = np.zeros(terms.words.shape, dtype=bool)
    for choice in chosen:
        own = np.zeros_like(found) if choice is Denominator else _chosen_words(terms.words, choice)
        for denominator in denominators_in(terms.words):  # each is chosen with whatever it holds
            is_held = choice is Denominator or _chosen_words(denominator.packed.words, choice).any()
            own[base_of(terms.words) == denominator.base] = is_held
        found |= own
    if not expression:
        return {}
    monomials, numbers = distinct_rows(terms.without(~found).words)
    order = np.argsort(numbers, kind="stable")
    words, numerators = terms.without(found).words[order], terms.numerators[order]
    stops = np.cumsum(np.bincount(numbers)).tolist()
    unity = np.ones(1, dtype=np.int64)
    return {
        Expression(Terms(monomial[None], unity)): Expression(
            reduced(words[start:stop], numerators[start:stop], terms.denominator)
        )
        for monomial, start, stop in zip(monomials, [0, *stops], stops, strict=False)
    }
